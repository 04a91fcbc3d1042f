//! The words for each problem of a RefLang text.

use super::strict;
use crate::lang::Span;
use crate::lang::reader::{MAX_NESTING, ReadError, is_name};
use crate::lang::syntax::{Binds, Builtin, Keyword, ParseError, Part, Standard};
use crate::session::read::{MAX_PROBLEMS, TextError, TextProblem};
use crate::text::typography::plain_word;
use crate::text::wording::{counted, grouped, listed_up_to, quoted};
use crate::text::{Diagnostic, ErrorKind, FooterKind, Sources};

const MAX_SESSIONS_NAMED: usize = 8;
const TRANSCRIPT_HELP: &str =
    "a transcript has `$` prompts and their answers; replay it with `reflang test FILE`";

pub fn word(TextProblem { kind, span }: &TextProblem, sources: &Sources) -> Diagnostic {
    let span = *span;
    match kind {
        TextError::Read(error) => of_reader(*error, span, sources),
        TextError::Parse(error) => of_parser(*error, span),
        TextError::Unclosed { next_form, comment } => unclosed(span, *next_form, *comment, sources),
        TextError::Prose => Diagnostic::syntax("this line is not RefLang", span)
            .help("if it is a label or a remark, make it a comment: start it with `//`"),
        TextError::Transcript { sessions } => {
            Diagnostic::syntax("this looks like a transcript, not a program", span)
                .help(transcript_help(sessions, sources))
        }
        TextError::Refused(refusal) => strict::word(refusal, span, sources),
        TextError::TooLarge => {
            Diagnostic::error(ErrorKind::Limit, "this text is larger than the limit of 16 MiB")
        }
        TextError::TooManyErrors => {
            Diagnostic::warning(format!("only the first {MAX_PROBLEMS} errors are shown"))
        }
    }
}

/// A file that has definitions of its own is a program, into which the `sessions` were pasted.
fn transcript_help(sessions: &[Span], sources: &Sources) -> String {
    if sessions.is_empty() {
        return TRANSCRIPT_HELP.to_owned();
    }
    let lines = |session: &Span| match (sources.line(*session).0, sources.line(session.closing()).0) {
        (first, last) if first == last => first.to_string(),
        (first, last) => format!("{first} to {last}"),
    };
    let lines = listed_up_to(&sessions.iter().map(lines).collect::<Vec<_>>(), MAX_SESSIONS_NAMED);
    format!("lines {lines} are a pasted session; comment them out: start each with `//`")
}

fn of_reader(error: ReadError, span: Span, sources: &Sources) -> Diagnostic {
    match error {
        ReadError::UnknownWord => unknown_word(&plain_word(sources.text(span)), span),
        ReadError::UnclosedString => Diagnostic::syntax("this string is never closed", span)
            .help("a string ends with `\"` on the same line; write `\\n` for a line break"),
        ReadError::UnclosedComment => {
            Diagnostic::syntax("this comment is never closed", span).help("end it with `*/`")
        }
        ReadError::UnclosedBracket => unclosed(span, None, None, sources),
        ReadError::SurplusBracket => {
            Diagnostic::warning("this bracket closes nothing, and is ignored").at(span, "")
        }
        ReadError::MismatchedBracket { opener, expected, found } => {
            Diagnostic::syntax(format!("expected `{expected}`, found `{found}`"), span)
                .also(opener, "opened here")
        }
        ReadError::NestedTooDeeply => {
            let message = format!("brackets nest deeper than the limit of {}", grouped(MAX_NESTING));
            Diagnostic::syntax(message, span).help("give the inner parts names")
        }
    }
}

fn unclosed(opener: Span, next_form: Option<Span>, comment: Option<Span>, sources: &Sources) -> Diagnostic {
    let message = format!("the bracket opened on line {} is never closed", sources.line(opener).0);
    let error = Diagnostic::error(ErrorKind::Syntax, message).at(opener, "opened here");
    if let Some(comment) = comment {
        let opening: String =
            sources.text(comment).chars().take_while(|c| "#;/ ".contains(*c)).take(2).collect();
        return error
            .also(comment, "this is a comment")
            .help(format!("`{opening}` began a comment, which hides the `)` after it"));
    }
    match next_form {
        Some(next) => error
            .also(next, format!("the form on line {} looks like the next one", sources.line(next).0))
            .help("add the missing `)` before it"),
        None => error.help("the input ends in the middle of this form; add the missing `)`"),
    }
}

fn of_parser(error: ParseError, span: Span) -> Diagnostic {
    match error {
        ParseError::EmptyBrackets => {
            Diagnostic::syntax("expected an expression, found `()`", span).help("the empty list is `(list)`")
        }
        ParseError::NestedDefine => Diagnostic::syntax("`define` is for the top level only", span)
            .help("name a value here with `let`, or a recursive function with `letrec`")
            .help("if this was meant to be at the top level, a bracket above it is still open"),
        ParseError::OperandCount { form, wanted, got } => {
            let message =
                format!("{} expects {}, got {got}", quoted(form.name()), counted(wanted, "operand"));
            Diagnostic::syntax(message, span)
                .footer(FooterKind::Shape, format!("its shape is `{}`", shape(form)))
        }
        ParseError::Expected { keyword, part, .. } => expected(keyword, part, span),
    }
}

/// For the forms whose operands the parser counts.
fn shape(form: Standard) -> String {
    match form {
        Standard::Keyword(keyword) => keyword.shape().to_owned(),
        Standard::Builtin(Builtin::Ref) => "(ref value)".to_owned(),
        Standard::Builtin(Builtin::Assign) => "(set! reference value)".to_owned(),
        Standard::Builtin(builtin) => format!("({} reference)", builtin.name()),
    }
}

fn expected(keyword: Keyword, part: Part, span: Span) -> Diagnostic {
    let list = match keyword.binds() {
        Binds::Parameters | Binds::NameAndParameters => "its parameters",
        Binds::Bindings | Binds::Nothing => "its bindings",
        Binds::OneBinding => "a name and its value",
    };
    let words = match part {
        Part::Name => "a name here",
        Part::NameAndExpression => "a name and one expression",
        Part::Binding => "each name and its value in brackets of their own",
        Part::Lambda => "a `lambda`: it binds functions only",
        Part::ListAndBody => &format!("{list} and a body"),
        Part::List => &format!("{list} in brackets"),
        Part::Body => &format!("a body after {list}"),
        Part::AnyClause => "at least one clause",
        Part::Clause => "a test and a result, in brackets",
        Part::NothingAfterElse => "`else` to be the last clause",
    };
    let name = keyword.name();
    let error = Diagnostic::syntax(format!("`{name}` expects {words}"), span)
        .footer(FooterKind::Shape, format!("the shape of `{name}` is `{}`", keyword.shape()));
    match part {
        Part::NameAndExpression => error.help("a function is `(define f (lambda (x) …))`"),
        Part::Lambda => error.help("bind other values with `let`"),
        _ => error,
    }
}

fn unknown_word(word: &str, span: Span) -> Diagnostic {
    if matches!(word, "#lang" | "'" | "`") || word.starts_with("#|") {
        return Diagnostic::syntax(format!("this is Racket: RefLang has no {}", racket_feature(word)), span)
            .help("RefLang needs no `#lang` line and has no quote: a list is `(list 1 2)` or `(list)`, a string is \"text\"");
    }
    let help = match word {
        "#true" | "#false" | "#T" | "#F" => "the booleans are `#t` and `#f`".to_owned(),
        "." => "a pair is made with `(cons a b)`".to_owned(),
        _ if word.chars().all(|c| ".…?".contains(c)) => {
            "this is a placeholder; write your own code in its place".to_owned()
        }
        _ if word.contains(',') => "spaces separate operands, not commas: `(list 1 2)`".to_owned(),
        _ if word.contains(['{', '}']) => "RefLang groups with `(` and `)`".to_owned(),
        _ if word.starts_with("loc:") => {
            format!(
                "a reference cannot be typed, only made with `ref`. If this is an answer: {TRANSCRIPT_HELP}"
            )
        }
        _ if let Some(name) = word.strip_prefix('&').filter(|name| is_name(name)) => {
            format!("a variable has no address; make it a reference, as in `(define {name} (ref 0))`")
        }
        _ if let Some(name) = word.strip_prefix('!').filter(|name| is_name(name)) => {
            format!("write `(deref {name})` for a cell's value, or `(not {name})` for the opposite of a test")
        }
        _ if word.starts_with(':') => "a command works at the prompt, on a line of its own".to_owned(),
        _ if word.starts_with('#') => "a comment starts with `//`, or with `#` and a space".to_owned(),
        _ if word.starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '.') => {
            "a number looks like `12`, `1.5` or `1e3`, and a name cannot start with a digit".to_owned()
        }
        _ => "a name holds letters, digits and `_ $ - ? ! * < > =`; a comment starts with `//`".to_owned(),
    };
    Diagnostic::syntax(format!("expected a name, a number or a string, found {}", quoted(word)), span)
        .help(help)
}

fn racket_feature(word: &str) -> &'static str {
    match word {
        "#lang" => "`#lang`",
        "'" | "`" => "quote",
        _ => "`#|` comments; write `/* … */`",
    }
}
