//! Guesses what was meant by a name that has no binding.

use crate::machine::Machine;
use crate::reader::{Lexer, TokenKind, is_name};
use crate::source::wording::{closest, quoted};
use crate::source::{Diagnostic, ErrorKind, Span};
use crate::syntax::{Builtin, Keyword, addition_refusal};

/// Local names are looked for in this many bytes before the fault.
const NEARBY_BYTES: usize = 2000;
const GLOBALS_CONSIDERED: usize = 1000;

pub fn unknown(name: &str, span: Span, machine: &Machine) -> Diagnostic {
    let globals = machine.globals();
    if machine.options().strict && globals.provides(name) {
        return addition_refusal(name, span);
    }
    let text = &machine.sources().get(span.source).text;
    let start = machine.sources().range(span).start;
    let nearby = &text[text.ceil_char_boundary(start.saturating_sub(NEARBY_BYTES))..start];
    // From the start of the top-level form, as far as the layout shows it.
    let form = &nearby[nearby.rfind("\n(").unwrap_or_default()..];
    let locals: Vec<_> = Lexer::new(form)
        .filter_map(|token| if let TokenKind::Name(name) = token.kind { Some(name) } else { None })
        .collect();
    let known = || {
        let own = locals
            .iter()
            .chain(globals.iter().take(GLOBALS_CONSIDERED).map(|(name, _)| name))
            .map(|name| &**name);
        own.chain(globals.standard_names()).chain(Builtin::NAMES.iter().chain(Keyword::NAMES).copied())
    };
    let is_known = |word: &str| known().any(|name| name == word);
    let help = habit(name).map(str::to_owned).or_else(|| infix(name, is_known)).or_else(|| {
        let guess = closest(name, known()).map(|guess| format!("did you mean `{guess}`?"));
        let stands_alone = machine.sources().line(span).1.start == start;
        guess
            .or(stands_alone
                .then(|| "define it first; if this line is a remark, start it with `//`".to_owned()))
    });
    Diagnostic::error(ErrorKind::UnknownName, format!("unknown name {}", quoted(name)))
        .at(span, "not defined")
        .help_if(help)
}

/// What RefLang has in place of another language's word.
fn habit(name: &str) -> Option<&'static str> {
    Some(match name {
        "true" | "false" => "the booleans are `#t` and `#f`",
        "null" | "nil" | "empty" => "the empty list is `(list)`",
        "eq?" | "eqv?" | "equal?" => "`=` compares any two values",
        "empty?" => "did you mean `null?`?",
        "first" => "did you mean `car`?",
        "rest" => "did you mean `cdr`?",
        "mod" | "modulo" => "did you mean `remainder`?",
        "box" | "malloc" => "did you mean `ref`?",
        "unbox" => "did you mean `deref`?",
        "set" | "set-box!" => "did you mean `set!`?",
        "λ" => "did you mean `lambda`?",
        "quote" => "RefLang has no quote; a list is `(list 1 2)`",
        "else" => {
            "`else` belongs in the last clause of a `cond`; `if` is `(if test then else)` without the word"
        }
        "exit" | "quit" => "leave the prompt with `:quit` or Ctrl-D",
        "help" => "at the prompt, type `:help`",
        _ => return None,
    })
}

/// `n-1` for `(- n 1)`.
fn infix(name: &str, is_known: impl Fn(&str) -> bool) -> Option<String> {
    name.match_indices(['-', '*', '<', '>', '=']).take(8).find_map(|(at, operator)| {
        let (left, right) = (&name[..at], &name[at + 1..]);
        let is_operand =
            |word: &str| if is_name(word) { is_known(word) } else { word.parse::<f64>().is_ok() };
        (is_known(left) && Builtin::named(left).is_none() && is_operand(right)).then(|| {
            format!("{} is one name; write {}", quoted(name), quoted(&format!("({operator} {left} {right})")))
        })
    })
}
