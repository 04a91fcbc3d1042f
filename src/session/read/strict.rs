//! `--strict`: refuses whatever the course's Java interpreter would not run.

use std::collections::HashSet;

use super::names::{NameUse, each_use};
use super::{Items, Reading, Refusal, Rules, TextError, TextProblem};
use crate::lang::reader::{Sexp, Token, TokenKind};
use crate::lang::syntax::{Builtin, Definitions, ExprKind, Form, Keyword, Standard, is_textbook_name};
use crate::lang::{Problem, SourceId, Span};
use crate::text::decode::Encoding;
use crate::text::typography::{is_space, plain, plain_word};
use crate::text::{Lexer, Sources};

/// The course's interpreter reads a number with no fraction as a Java `int`.
const MAX_WHOLE: f64 = i32::MAX as f64;

fn refused(refusal: Refusal, span: Span) -> TextProblem {
    Problem::new(TextError::Refused(refusal), span)
}

/// Replaces each form that breaks a rule of spelling, shape or order with its refusal.
pub fn check_text(sources: &Sources, source: SourceId, sexps: Items<Sexp>, reading: Reading) -> Items<Sexp> {
    let mut checked = Vec::new();
    if matches!(sources.get(source).encoding, Encoding::Utf16 { .. } | Encoding::Utf8WithMark) {
        checked.push(Err(refused(Refusal::Encoding, Span::new(source, 0..0))));
    }
    let mut refusals = spelling_refusals(&sources.get(source).text, source, reading).peekable();
    let last_form = sexps.iter().rposition(Result::is_ok).unwrap_or_default();
    let mut expression: Option<Span> = None;
    for (index, item) in sexps.into_iter().enumerate() {
        let span = item.as_ref().map_or_else(|problem| problem.span, |sexp| sexp.span);
        while let Some(before) = refusals.next_if(|refusal| refusal.span.start < span.start) {
            checked.push(Err(before));
        }
        let mut first_inside = None;
        while let Some(inside) = refusals.next_if(|refusal| refusal.span.start < span.end) {
            first_inside = first_inside.or(Some(inside));
        }
        checked.push(match (item, first_inside) {
            (Err(problem), _) if problem.kind.is_warning() && index < last_form => {
                Err(refused(Refusal::SurplusBracket, span))
            }
            (Ok(_), Some(refusal)) => Err(refusal),
            (Ok(sexp), None) => check_shape(&sexp).and(check_order(&sexp, &mut expression)).map(|()| sexp),
            (other, _) => other,
        });
    }
    checked.extend(refusals.map(Err));
    checked
}

fn spelling_refusals(text: &str, source: SourceId, reading: Reading) -> impl Iterator<Item = TextProblem> {
    let end = Token { kind: TokenKind::Comment, range: text.len()..text.len(), starts_line: false };
    let mut previous_end = 0;
    Lexer::new(text).chain([end]).filter_map(move |token| {
        let gap = std::mem::replace(&mut previous_end, token.range.end)..token.range.start;
        let odd_space =
            text[gap.clone()].char_indices().find(|&(_, c)| is_space(c) && !c.is_ascii_whitespace());
        Some(match odd_space {
            Some((at, c)) => {
                let start = gap.start + at;
                refused(Refusal::SpecialSpace(c), Span::new(source, start..start + c.len_utf8()))
            }
            None => refused(token_refusal(&token, text, reading)?, Span::new(source, token.range)),
        })
    })
}

fn token_refusal(token: &Token, text: &str, reading: Reading) -> Option<Refusal> {
    let typed = &text[token.range.clone()];
    let mut rest_of_line = text[token.range.end..].chars().take_while(|&c| c != '\n');
    let is_plain_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '$');
    let is_typographic = match token.kind {
        TokenKind::Text(_) => !(typed.starts_with('"') && typed.ends_with('"')),
        TokenKind::Comment => typed.chars().take(2).any(|c| plain(c) != c),
        _ => plain_word(typed) != typed,
    };
    Some(match &token.kind {
        TokenKind::Text(_) if is_typographic => Refusal::TypographicQuotes,
        _ if is_typographic => Refusal::Typography,
        TokenKind::Comment if typed.starts_with([';', '#']) => Refusal::Comment,
        TokenKind::Open { square: true } => Refusal::SquareBrackets,
        TokenKind::Number(number)
            if typed.contains(['e', 'E']) || typed.trim_start_matches('-').starts_with('.') =>
        {
            Refusal::NumberSpelling(*number)
        }
        TokenKind::Number(number) if number.abs() > MAX_WHOLE && !typed.contains('.') => {
            Refusal::LargeWholeNumber(*number)
        }
        TokenKind::Text(_) if typed.ends_with("\\\"") && rest_of_line.any(|c| c == '"') => {
            Refusal::StringEndsInBackslash
        }
        TokenKind::Name(name)
            if is_plain_name(name)
                && let Some(letter) = name.chars().find(|c| ('\u{80}'..='\u{ff}').contains(c)) =>
        {
            Refusal::AccentedLetter(letter)
        }
        TokenKind::Name(_) if typed == "$" && token.starts_line && reading != Reading::Input => {
            Refusal::Prompt
        }
        TokenKind::Name(name) if !is_plain_name(name) && !is_textbook_name(name) => {
            match Standard::named(name) {
                Some(_) => Refusal::Addition(name.clone()),
                None => Refusal::NameSpelling(name.clone()),
            }
        }
        _ => return None,
    })
}

/// The course's interpreter stops reading after the first `expression`.
fn check_order(sexp: &Sexp, expression: &mut Option<Span>) -> Result<(), TextProblem> {
    if let Some(expression) = *expression {
        return Err(refused(Refusal::FormAfter { expression }, sexp.span));
    }
    *expression = (sexp.head() != Some("define")).then_some(sexp.span);
    Ok(())
}

fn check_shape(sexp: &Sexp) -> Result<(), TextProblem> {
    let Some(items) = sexp.items() else { return Ok(()) };
    let keyword = sexp.head().filter(|name| is_textbook_name(name)).and_then(Keyword::named);
    let bound: Vec<&Sexp> = match (keyword, items) {
        (Some(Keyword::Define), [_, target, ..]) if target.items().is_some() => {
            return Err(refused(Refusal::ShortDefine, target.span));
        }
        (Some(Keyword::Lambda | Keyword::Let | Keyword::Letrec), [_, _, _, second, ..]) => {
            return Err(refused(Refusal::SeveralExpressions, second.span));
        }
        (Some(Keyword::Let | Keyword::Letrec), [_, bindings, ..])
            if bindings.items().is_some_and(<[Sexp]>::is_empty) =>
        {
            return Err(refused(Refusal::NoBindings, bindings.span));
        }
        (Some(Keyword::Define), [_, name, ..]) => vec![name],
        (Some(_), _) => sexp.binders(),
        (None, _) => Vec::new(),
    };
    let mut seen = HashSet::new();
    for binder in bound {
        let Some(name) = binder.name() else { continue };
        if keyword == Some(Keyword::Letrec) && !seen.insert(name) {
            return Err(refused(Refusal::RepeatedInLetrec, binder.span));
        }
        if is_textbook_name(name) && !matches!(&**name, "read" | "require") {
            return Err(refused(Refusal::ReservedName(name.clone()), binder.span));
        }
    }
    items.iter().try_for_each(check_shape)
}

/// The first refusal of a name that the form uses and the program does not define.
pub fn check_names(
    form: &Form,
    definitions: &Definitions,
    sources: &Sources,
    rules: &Rules,
) -> Option<TextProblem> {
    let mut first = None;
    each_use(form, &mut |used| {
        let is_own =
            if used.in_function { definitions.has_later(used.name) } else { definitions.has_now(used.name) };
        if first.is_none() && !is_own {
            first = name_refusal(used, rules).map(|refusal| refused(refusal, name_in(used.span, sources)));
        }
    });
    first
}

/// The span of a name, or of the keyword of a form.
fn name_in(span: Span, sources: &Sources) -> Span {
    let name = Lexer::new(sources.text(span)).find(|token| matches!(token.kind, TokenKind::Name(_)));
    let start = span.start as usize;
    name.map_or(span, |name| Span::new(span.source, start + name.range.start..start + name.range.end))
}

fn name_refusal(
    NameUse { name, operands, in_function, next, .. }: NameUse,
    rules: &Rules,
) -> Option<Refusal> {
    if !is_textbook_name(name) {
        // At the prompt a later line may define the name. If none does, the call is refused when it runs.
        let is_settled = rules.reading != Reading::Input || !in_function;
        return (is_settled && rules.globals.provides(name)).then(|| Refusal::Addition(name.into()));
    }
    let Some(count) = operands.map(<[_]>::len) else {
        let number_after =
            next.and_then(|next| if let ExprKind::Number(number) = next.kind { Some(number) } else { None });
        return Some(Refusal::FormAsValue { name: name.into(), number_after });
    };
    match Builtin::named(name)? {
        Builtin::Subtract if count == 1 => Some(Refusal::Negation),
        builtin => (!builtin.arity().admits(count)).then_some(Refusal::OperandCount(builtin)),
    }
}
