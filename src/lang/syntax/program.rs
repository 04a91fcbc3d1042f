//! A whole text to its forms.

use super::parse::{OwnNames, Parser};
use super::scope::Scope;
use super::{Form, strict};
use crate::lang::reader::{
    Name, Sexp, {self},
};
use crate::lang::source::{Diagnostic, ErrorKind, MAX_SOURCE_BYTES, SourceId, Sources};
use crate::lang::syntax::Context;

/// The forms in order, with each error or warning in its place.
pub type Program = Vec<Result<Form, Diagnostic>>;

/// Later errors are counted but not kept, so that a large file of noise costs little.
const MAX_DIAGNOSTICS: usize = 100;

pub fn parse_source(sources: &Sources, source: SourceId, context: Context) -> Program {
    if sources.get(source).text.len() > MAX_SOURCE_BYTES {
        return vec![Err(Diagnostic::error(
            ErrorKind::Limit,
            "this text is larger than the limit of 16 MiB",
        ))];
    }
    if context.is_file
        && let Some(mistake) = reader::transcript_mistake(sources, source)
    {
        return vec![Err(mistake)];
    }
    // A `$` alone on a line is a pasted prompt, unless the program uses that name.
    let is_bare_prompt = |sexp: &Sexp| sexp.name().is_some_and(|name| &**name == "$");
    let mut sexps = capped(reader::read(sources, source));
    let defines_dollar = sexps.iter().flatten().filter_map(defined_name).any(|name| &**name == "$");
    if !defines_dollar && !(context.is_defined)("$") {
        sexps.retain(|sexp| !sexp.as_ref().is_ok_and(is_bare_prompt));
    }
    let warnings = (context.warnings)(&sexps.iter().flatten().collect::<Vec<_>>());
    if context.strict {
        sexps = strict::check_text(sources, source, sexps, context);
    }
    parse_forms(merged(sexps, warnings), context)
}

/// Each warning stands before the first form that it is about.
fn merged(sexps: Vec<Result<Sexp, Diagnostic>>, warnings: Vec<Diagnostic>) -> Vec<Result<Sexp, Diagnostic>> {
    if warnings.is_empty() {
        return sexps;
    }
    let (mut items, mut warnings) = (Vec::new(), warnings.into_iter().peekable());
    for item in sexps {
        let start =
            item.as_ref().map_or_else(Diagnostic::span, |sexp| Some(sexp.span)).map(|span| span.start);
        items.extend(warnings.next_if(|warning| warning.span().map(|span| span.start) <= start).map(Err));
        items.push(item);
    }
    items
}

pub fn parse_forms(sexps: Vec<Result<Sexp, Diagnostic>>, context: Context) -> Program {
    let anywhere = sexps.iter().flatten().filter_map(defined_name).cloned().collect();
    let mut own = OwnNames { session: context, above: Default::default(), anywhere };
    capped(sexps.into_iter().map(|sexp| {
        let (scope, outside_names) = (Scope::default(), Vec::new());
        let mut parser = Parser { own: &own, scope, outside_names, size: 0, requires_later: false };
        let form = parser.form(&sexp?)?;
        context.requires_later.update(|earlier| earlier || parser.requires_later);
        if context.strict {
            strict::check_names(&parser.outside_names, context)?;
        }
        if let Form::Define { name, .. } = &form {
            own.above.insert(name.clone());
        }
        Ok(form)
    }))
}

fn defined_name(sexp: &Sexp) -> Option<&Name> {
    let target = sexp.items().filter(|_| sexp.head() == Some("define"))?.get(1)?;
    target.items().and_then(<[Sexp]>::first).unwrap_or(target).name()
}

fn capped<T>(items: impl Iterator<Item = Result<T, Diagnostic>>) -> Vec<Result<T, Diagnostic>> {
    let (mut errors, mut warnings) = (0, 0);
    let mut kept: Vec<_> = items
        .filter(|item| {
            let Err(diagnostic) = item else { return true };
            let count = if diagnostic.is_error() { &mut errors } else { &mut warnings };
            *count += 1;
            *count <= MAX_DIAGNOSTICS
        })
        .collect();
    if errors > MAX_DIAGNOSTICS {
        kept.push(Err(Diagnostic::warning(format!("only the first {MAX_DIAGNOSTICS} errors are shown"))));
    }
    kept
}
