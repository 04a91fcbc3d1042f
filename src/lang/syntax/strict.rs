//! `--strict`: refuses whatever the course's Java interpreter would not run.

use std::collections::HashSet;

use super::parse::{NameUse, Parsed};
use super::{Builtin, Context, Keyword};
use crate::lang::reader::typography::{is_space, plain, plain_word};
use crate::lang::reader::{Lexer, Sexp, Token, TokenKind};
use crate::lang::source::decode::Encoding;
use crate::lang::source::wording::quoted;
use crate::lang::source::{Diagnostic, ErrorKind, SourceId, Sources, Span};

/// The course's interpreter reads a number with no fraction as a Java `int`.
const LARGEST_WHOLE: f64 = i32::MAX as f64;

/// Whether `name` is one of the textbook's own forms or functions.
pub fn is_textbook_name(name: &str) -> bool {
    matches!(name, "define" | "let" | "letrec" | "lambda" | "if" | "+" | "-" | "*" | "/" | "=" | "<" | ">")
        || matches!(name, "cons" | "car" | "cdr" | "list" | "null?" | "number?" | "boolean?" | "string?")
        || matches!(name, "list?" | "pair?" | "unit?" | "procedure?" | "ref" | "deref" | "set!" | "free")
        || matches!(name, "read" | "require")
}

fn lacks(what: &str, span: Span, instead: impl Into<String>) -> Diagnostic {
    Diagnostic::syntax(format!("the course's interpreter lacks {what}"), span).help(instead)
}

/// The refusal for a form, built-in or prelude function that the textbook does not have.
pub fn addition_refusal(name: &str, span: Span) -> Diagnostic {
    let instead = match name {
        "begin" => "put steps in order with `let`: `(let ((done first)) second)`",
        "let*" | "let-local" => "nest one `let` inside another",
        "cond" | "else" => "nest one `if` inside another",
        "and" => "write `(if a b #f)`",
        "or" => "write `(if a #t b)`",
        "not" => "write `(if a #f #t)`",
        "while" | "block" | "leave" => "write a recursive function",
        "<=" => "write `(if (> a b) #f #t)`",
        ">=" => "write `(if (< a b) #f #t)`",
        "display" | "newline" | "fresh-line" | "error" => "make the text the program's value",
        _ if name.starts_with("array") || name.starts_with("record") => "use a list of references",
        _ => "define it yourself, with a name of letters, digits, `_` and `$`",
    };
    lacks(&quoted(name), span, instead)
}

/// Replaces each form that breaks a rule of spelling, shape or order with its refusal.
pub fn check_text(
    sources: &Sources,
    source: SourceId,
    sexps: Vec<Parsed<Sexp>>,
    context: Context,
) -> Vec<Parsed<Sexp>> {
    let mut checked = Vec::new();
    if matches!(sources.get(source).encoding, Encoding::Utf16 { .. } | Encoding::Utf8WithMark) {
        let message = "the course's interpreter lacks support for UTF-16 and byte-order marks";
        checked.push(Err(Diagnostic::error(ErrorKind::Syntax, message).help("save the file as plain UTF-8")));
    }
    let mut refusals = spelling_refusals(&sources.get(source).text, source, context.is_file).peekable();
    let last_form = sexps.iter().rposition(Result::is_ok).unwrap_or_default();
    let mut expression: Option<Span> = None;
    for (index, item) in sexps.into_iter().enumerate() {
        let span =
            item.as_ref().map_or_else(|diagnostic| diagnostic.span().unwrap_or_default(), |sexp| sexp.span);
        checked.extend(
            std::iter::from_fn(|| refusals.next_if(|(at, _)| *at < span.start)).map(|(_, error)| Err(error)),
        );
        let inside =
            std::iter::from_fn(|| refusals.next_if(|(at, _)| *at < span.end)).reduce(|first, _| first);
        checked.push(match (item, inside) {
            (Err(warning), _) if !warning.is_error() && index < last_form => {
                Err(lacks("support for a surplus bracket: it would drop all that follows", span, "remove it"))
            }
            (Ok(_), Some((_, refusal))) => Err(refusal),
            (Ok(sexp), None) => check_shape(&sexp).and(check_order(&sexp, &mut expression)).map(|()| sexp),
            (other, _) => other,
        });
    }
    checked.extend(refusals.map(|(_, error)| Err(error)));
    checked
}

/// Each refusal with its offset, in order.
fn spelling_refusals(text: &str, source: SourceId, is_file: bool) -> impl Iterator<Item = (u32, Diagnostic)> {
    let end = Token { kind: TokenKind::Comment, range: text.len()..text.len(), starts_line: false };
    let mut previous_end = 0;
    Lexer::new(text).chain([end]).filter_map(move |token| {
        let gap = std::mem::replace(&mut previous_end, token.range.end)..token.range.start;
        let odd_space =
            text[gap.clone()].char_indices().find(|&(_, c)| is_space(c) && !c.is_ascii_whitespace());
        let refusal = match odd_space {
            Some((at, c)) => {
                let span = Span::new(source, gap.start + at..gap.start + at + c.len_utf8());
                lacks(&format!("the special space U+{:04X}", c as u32), span, "type an ordinary space")
            }
            None => token_refusal(&token, text, Span::new(source, token.range.clone()), is_file)?,
        };
        Some((refusal.span()?.start, refusal))
    })
}

fn token_refusal(token: &Token, text: &str, span: Span, is_file: bool) -> Option<Diagnostic> {
    let (typed, after) = (&text[token.range.clone()], &text[token.range.end..]);
    let is_plain_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '$');
    let is_typographic = match token.kind {
        TokenKind::Text(_) => !(typed.starts_with('"') && typed.ends_with('"')),
        TokenKind::Comment => typed.chars().take(2).any(|c| plain(c) != c),
        _ => plain_word(typed) != typed,
    };
    Some(match &token.kind {
        TokenKind::Text(_) if is_typographic => lacks("typographic quotes", span, "write `\"` at both ends"),
        _ if is_typographic => lacks(
            "repairs for typographic characters",
            span,
            format!("retype it as {}", quoted(&plain_word(typed))),
        ),
        TokenKind::Comment if typed.starts_with([';', '#']) => {
            lacks("this kind of comment", span, "write `//`")
        }
        TokenKind::Open { square: true } => lacks("square brackets", span, "write `(` and `)`"),
        TokenKind::Number(number)
            if typed.contains(['e', 'E']) || typed.trim_start_matches('-').starts_with('.') =>
        {
            lacks("this way to write a number", span, digits_advice(*number))
        }
        TokenKind::Number(number) if number.abs() > LARGEST_WHOLE && !typed.contains('.') => {
            lacks("whole numbers past ±2147483647", span, digits_advice(*number))
        }
        TokenKind::Text(_)
            if typed.ends_with("\\\"") && after.chars().take_while(|&c| c != '\n').any(|c| c == '"') =>
        {
            let instead =
                "it takes the last `\\\"` for a quote inside the string; put the next string on a new line";
            lacks("strings that end in a backslash", span, instead)
        }
        TokenKind::Name(name)
            if is_plain_name(name)
                && let Some(letter) = name.chars().find(|c| ('\u{80}'..='\u{ff}').contains(c)) =>
        {
            lacks(&format!("the letter `{letter}` in a name"), span, "write it without accents")
        }
        TokenKind::Name(_) if typed == "$" && token.starts_line && is_file => {
            lacks("support for `$` prompts in a file", span, "remove the `$`")
        }
        TokenKind::Name(name) if !is_plain_name(name) && !is_textbook_name(name) => {
            if Keyword::named(name).is_some() || Builtin::named(name).is_some() {
                return Some(addition_refusal(name, span));
            }
            let suggestion = name.trim_end_matches(['?', '!']).replace(|c| "-?!*<>=".contains(c), "_");
            let instead = match name.split_inclusive(['?', '!']).next().filter(|word| is_textbook_name(word))
            {
                Some(word) => format!(
                    "put a space after `{word}`: {}",
                    quoted(&name.replacen(word, &format!("{word} "), 1))
                ),
                None => format!("a name has letters, digits, `_` and `$`: write {}", quoted(&suggestion)),
            };
            lacks(&format!("names such as {}", quoted(name)), span, instead)
        }
        _ => return None,
    })
}

fn digits_advice(number: f64) -> String {
    let fraction = if number.abs() > LARGEST_WHOLE && number.fract() == 0.0 { ".0" } else { "" };
    format!("write digits: {}", quoted(&format!("{number}{fraction}")))
}

fn check_order(sexp: &Sexp, expression: &mut Option<Span>) -> Parsed<()> {
    if let Some(earlier) = *expression {
        let instead = "put the definitions first, then at most one expression; `(list a b)` shows two values";
        return Err(lacks("forms after the first expression", sexp.span, instead)
            .also(earlier, "it stops reading here"));
    }
    *expression = (sexp.head() != Some("define")).then_some(sexp.span);
    Ok(())
}

fn check_shape(sexp: &Sexp) -> Parsed<()> {
    let Some(items) = sexp.items() else { return Ok(()) };
    let inner: Vec<&Sexp> = items.get(1).and_then(Sexp::items).unwrap_or_default().iter().collect();
    let bound: Vec<&Sexp> = match (sexp.head(), items) {
        (Some("define"), [_, target, ..]) if target.items().is_some() => {
            return Err(lacks(
                "this short form of `define`",
                target.span,
                "write `(define f (lambda (x) …))`",
            ));
        }
        (Some("lambda" | "let" | "letrec"), [_, _, _, second, ..]) => {
            return Err(lacks(
                "several expressions in a body",
                second.span,
                "write `(let ((done first)) second)`",
            ));
        }
        (Some("let" | "letrec"), [_, bindings, ..]) if bindings.items().is_some_and(<[Sexp]>::is_empty) => {
            return Err(lacks("a `let` with no bindings", bindings.span, "write the body alone"));
        }
        (Some("define"), [_, name, ..]) => vec![name],
        (Some("lambda"), _) => inner,
        (Some("let" | "letrec"), _) => inner.iter().filter_map(|pair| pair.items()?.first()).collect(),
        _ => Vec::new(),
    };
    let mut seen = HashSet::new();
    for name in bound {
        if sexp.head() == Some("letrec") && name.name().is_some_and(|name| !seen.insert(name)) {
            let instead = "it would use the first, where this interpreter uses the last; keep one";
            return Err(lacks("a way to bind one name twice in a `letrec`", name.span, instead));
        }
        let is_reserved = |word: &str| is_textbook_name(word) && !matches!(word, "read" | "require");
        if let Some(word) = name.name().filter(|word| is_reserved(word)) {
            return Err(lacks(
                &format!("a way to rebind its keyword `{word}`"),
                name.span,
                "choose another name",
            ));
        }
    }
    items.iter().try_for_each(check_shape)
}

/// Checks the names that a form uses but the program does not define.
pub fn check_names(outside_names: &[NameUse], context: Context) -> Parsed<()> {
    for NameUse { name, span, operands, in_function, number_after } in outside_names {
        let is_provided = (context.is_provided)(name);
        // At the prompt a later line may define the name. If none does, the call is refused when it runs.
        let is_settled = context.is_file || !in_function;
        match (is_textbook_name(name), operands) {
            (false, _) if is_provided && is_settled => return Err(addition_refusal(name, *span)),
            (true, None) => {
                let parameters =
                    if Builtin::named(name).is_some_and(|b| b.arity().admits(2)) { "a b" } else { "a" };
                let instead = match number_after {
                    Some(number) if &**name == "-" => {
                        format!("for a negative number, leave out the space: `-{number}`")
                    }
                    _ => format!("wrap it: `(lambda ({parameters}) ({name} {parameters}))`"),
                };
                return Err(lacks(&format!("`{name}` as a value"), *span, instead));
            }
            (true, Some(1)) if &**name == "-" => return Err(lacks("`(- e)`", *span, "write `(- 0 e)`")),
            (true, Some(count)) => {
                if let Some(arity) =
                    Builtin::named(name).map(Builtin::arity).filter(|arity| !arity.admits(*count))
                {
                    return Err(lacks(&format!("this use of `{name}`"), *span, format!("give it {arity}")));
                }
            }
            _ => {}
        }
    }
    Ok(())
}
