//! Takes a RefLang text to its forms, as people really write it: with pasted prompts, labels and broken forms.
//!
//! It goes on after a problem, so that one run can show them all. `report` puts the problems into words.

mod names;
mod problems;
mod recovery;
mod strict;
mod tokens;

pub use names::{defined_names, each_use};
pub use problems::{Refusal, TextError, TextProblem};
pub use tokens::Tokens;

use crate::lang::reader::{Name, Sexp, SexpKind};
use crate::lang::runtime::Globals;
use crate::lang::syntax::{Builtin, Definitions, Form, ParseError, defined_name, parse_form};
use crate::lang::{Problem, SourceId, Span};
use crate::text::{MAX_SOURCE_BYTES, Sources};

/// Later problems are counted but not kept, so that a large file of noise costs little.
pub const MAX_PROBLEMS: usize = 100;
/// Each problem inside a form costs one more parse of that form.
const MAX_PROBLEMS_IN_A_FORM: usize = 20;

/// The forms or the s-expressions in order, with each problem in its place.
pub type Items<T> = Vec<Result<T, TextProblem>>;

/// What the text is read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// One input among many.
    Input,
    /// A whole program.
    File,
    /// A whole program that will be checked and not run. A malformed form is given too, after its problems, with a
    /// call of `error` in place of each malformed part.
    FileToCheck,
}

pub struct Rules<'a> {
    pub reading: Reading,
    pub is_strict: bool,
    /// Whether the name has lost any standard meaning, through the texts before this one.
    pub is_defined: &'a dyn Fn(&str) -> bool,
    /// Whether the name has its standard meaning straight after a bracket, although it is defined.
    pub is_standard_in_calls: Option<&'a dyn Fn(&str) -> bool>,
    pub globals: &'a Globals,
}

pub fn sexps(sources: &Sources, source: SourceId, rules: &Rules) -> Items<Sexp> {
    if sources.get(source).text.len() > MAX_SOURCE_BYTES {
        return vec![Err(Problem::new(TextError::TooLarge, Span::new(source, 0..0)))];
    }
    if rules.reading != Reading::Input
        && let Some(problem) = recovery::transcript(sources, source)
    {
        return vec![Err(problem)];
    }
    let mut sexps = capped(recovery::forms(sources, source));
    // A `$` alone on a line is a pasted prompt, unless the program uses that name.
    let defines_dollar = sexps.iter().flatten().filter_map(defined_name).any(|name| &**name == "$");
    if !defines_dollar && !(rules.is_defined)("$") {
        sexps.retain(|item| !item.as_ref().is_ok_and(|sexp| sexp.name().is_some_and(|name| &**name == "$")));
    }
    sexps
}

pub fn forms(sources: &Sources, source: SourceId, mut sexps: Items<Sexp>, rules: &Rules) -> Items<Form> {
    let is_strict = rules.is_strict && sources.get(source).translation.is_none();
    if is_strict {
        sexps = strict::check_text(sources, source, sexps, rules.reading);
    }
    let mut definitions = Definitions::new(sexps.iter().flatten(), rules.is_defined);
    capped(sexps.into_iter().flat_map(|item| {
        let mut sexp = match item {
            Ok(sexp) => sexp,
            Err(problem) => return vec![Err(problem)],
        };
        if let Some(is_standard) = rules.is_standard_in_calls {
            names::make_calls_standard(&mut sexp, is_standard);
        }
        let mut items = parse(sexp, &definitions, rules.reading);
        if let Some(Ok(form)) = items.last() {
            if names::may_require_in_a_call(form) {
                rules.globals.may_change_midway.set(true);
            }
            match is_strict.then(|| strict::check_names(form, &definitions, sources, rules)).flatten() {
                Some(refusal) => *items.last_mut().expect("the form is there") = Err(refusal),
                None => definitions.add(form),
            }
        }
        items
    }))
}

/// The names that the forms around `place` bind.
pub fn names_bound_around(place: Span, sources: &Sources) -> Vec<Name> {
    let holds = |sexp: &Sexp| sexp.span.start <= place.start && place.end <= sexp.span.end;
    let outermost = recovery::forms(sources, place.source).flatten().find(holds);
    let mut names = Vec::new();
    let mut form = outermost.as_ref();
    while let Some(items) = form.and_then(Sexp::items) {
        // A name is not bound yet in the list that binds it.
        if !items.get(1).is_some_and(holds) {
            names.extend(form.iter().flat_map(|form| form.binders()).filter_map(Sexp::name).cloned());
        }
        form = items.iter().find(|item| holds(item));
    }
    names
}

/// The form or its problem. A form that is to be checked comes after all of its problems.
fn parse(mut sexp: Sexp, definitions: &Definitions, reading: Reading) -> Items<Form> {
    let mut items = Vec::new();
    loop {
        let Problem { kind, span } = match parse_form(&sexp, definitions) {
            Ok(form) => {
                items.push(Ok(form));
                return items;
            }
            Err(problem) => problem,
        };
        items.push(Err(Problem::new(TextError::Parse(kind), span)));
        let malformed = if let ParseError::Expected { form, .. } = kind { form } else { span };
        if reading != Reading::FileToCheck || malformed == sexp.span || items.len() == MAX_PROBLEMS_IN_A_FORM
        {
            return items;
        }
        replace_with_error(&mut sexp, malformed);
    }
}

fn replace_with_error(sexp: &mut Sexp, span: Span) {
    if sexp.span == span {
        let parts = [SexpKind::StandardName(Builtin::Error.name().into()), SexpKind::Boolean(false)];
        sexp.kind = SexpKind::List(parts.map(|kind| Sexp { span, kind }).into());
    } else if let SexpKind::List(items) = &mut sexp.kind
        && let Some(item) = items.iter_mut().find(|item| span.start < item.span.end)
    {
        replace_with_error(item, span);
    }
}

fn capped<T>(items: impl Iterator<Item = Result<T, TextProblem>>) -> Items<T> {
    let mut kept = Vec::new();
    let mut errors = 0;
    let mut warnings = 0;
    let mut last_place = Span::default();
    for item in items {
        if let Err(problem) = &item {
            let count = if problem.kind.is_warning() { &mut warnings } else { &mut errors };
            *count += 1;
            last_place = problem.span;
            if *count > MAX_PROBLEMS {
                continue;
            }
        }
        kept.push(item);
    }
    if errors > MAX_PROBLEMS {
        kept.push(Err(Problem::new(TextError::TooManyErrors, last_place)));
    }
    kept
}
