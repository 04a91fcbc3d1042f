//! Lays a translation out as text that people can read and RefLang can run.

use std::collections::HashSet;

use crate::imperative::Language;
use crate::lang::reader::{Sexp, SexpKind, TokenKind};
use crate::text::Lexer;

const MAX_COLUMNS: usize = 80;

/// The forms as a program, after the support functions that they need.
pub fn listing(language: Language, forms: &[Sexp]) -> String {
    let mut program = String::new();
    for form in forms {
        let start = program.len();
        lay_out(&mut program, form, 0);
        program.push('\n');
        if program[start..].lines().count() > 1 {
            let after_one_liner = start > 0 && !program[..start].ends_with("\n\n");
            program.insert_str(start, if after_one_liner { "\n" } else { "" });
            program.push('\n');
        }
    }
    let support = support_for(&program, super::support(language).1);
    let heading = if support.is_empty() { "" } else { "// The program\n\n" };
    format!("{support}{heading}{}\n", program.trim_end())
}

fn support_for<'t>(program: &'t str, definitions: &'t str) -> String {
    let names = |text| {
        Lexer::new(text)
            .filter_map(|token| if let TokenKind::Name(name) = token.kind { Some(name) } else { None })
    };
    let mut used: HashSet<_> = names(program).collect();
    let mut support = String::new();
    // Each function uses only those above it, so one pass from the bottom finds all that are needed.
    for definition in definitions.trim_end().rsplit("\n\n") {
        if names(definition).nth(1).is_some_and(|defined| used.contains(&defined)) {
            used.extend(names(definition));
            support = format!("{definition}\n\n{support}");
        }
    }
    support
}

fn lay_out(out: &mut String, sexp: &Sexp, column: usize) {
    let start = out.len();
    let fits = on_one_line(out, sexp, start + MAX_COLUMNS.saturating_sub(column).max(30));
    let Some(items @ [_, ..]) = sexp.items().filter(|_| !fits || has_several_steps(sexp)) else { return };
    out.truncate(start);
    // How many items share the first line, and where the others start.
    let (leading, indent) = match sexp.head() {
        Some("begin") => (1, 2),
        Some("define" | "lambda" | "let" | "let*" | "let-local" | "letrec" | "while" | "block") => (2, 2),
        Some(head) if head.chars().count() <= 12 => (2, head.chars().count() + 2),
        Some(_) => (1, 2),
        None => (1, 1),
    };
    out.push('(');
    for (index, item) in items.iter().enumerate() {
        let item_column = match index {
            0 => column + 1,
            _ if index < leading => {
                out.push(' ');
                column + 2 + sexp.head().map_or(0, |head| head.chars().count())
            }
            _ => {
                out.push('\n');
                out.push_str(&" ".repeat((column + indent).min(MAX_COLUMNS)));
                column + indent
            }
        };
        lay_out(out, item, item_column);
    }
    out.push(')');
}

/// Statements read best one to a line.
fn has_several_steps(sexp: &Sexp) -> bool {
    let items = sexp.items().unwrap_or_default();
    match sexp.head() {
        Some("begin") if items.len() > 2 => true,
        Some("let" | "let*" | "let-local" | "while" | "block" | "lambda") if items.len() > 3 => true,
        _ => items.iter().any(has_several_steps),
    }
}

/// Writes `sexp` on one line, and says whether `out` is still within `limit`. It stops early when that fails.
fn on_one_line(out: &mut String, sexp: &Sexp, limit: usize) -> bool {
    match &sexp.kind {
        SexpKind::Number(number) if number.abs() > 1e20 => out.push_str(&format!("{number:e}")),
        SexpKind::Number(number) => out.push_str(&number.to_string()),
        SexpKind::Boolean(truth) => out.push_str(if *truth { "#t" } else { "#f" }),
        SexpKind::Text(text) => out.extend(["\"", &text.spelling, "\""]),
        SexpKind::Name(name) | SexpKind::StandardName(name) => out.push_str(name),
        SexpKind::Marked(_, inside) => return on_one_line(out, inside, limit),
        SexpKind::List(items) => {
            out.push('(');
            for (index, item) in items.iter().enumerate() {
                out.push_str(if index == 0 { "" } else { " " });
                if out.len() > limit || !on_one_line(out, item, limit) {
                    return false;
                }
            }
            out.push(')');
        }
    }
    out.len() <= limit
}
