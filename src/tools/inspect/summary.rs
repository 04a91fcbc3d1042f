//! A value in a few words, with the variables inside its closures in sight.

use crate::imperative::cell_name;
use crate::lang::runtime::{Closure, RefVal, Value};
use crate::text::Sources;
use crate::text::values::preview;
use crate::text::wording::{counted, shortened};

/// Like `(1 λ(op) {fst = 1, snd = loc:0})`, in at most `width` characters.
pub fn summary(value: &Value, width: usize) -> String {
    let mut text = String::new();
    push(&mut text, value, width);
    shortened(&text, width)
}

/// `loc:0`, or `loc:0 (x)` for the cell of another language's variable.
pub fn cell_title(cell: &RefVal, sources: &Sources) -> String {
    cell_name(cell, sources)
        .map_or_else(|| cell.to_string(), |name| format!("{cell} ({})", shortened(name, 20)))
}

/// `left out: 12 cells and 1 name`, unless nothing is.
pub fn left_out(cells: usize, names: usize) -> Option<String> {
    let counts = [(cells, "cell"), (names, "name")].into_iter().filter(|(count, _)| *count > 0);
    let parts: Vec<String> = counts.map(|(count, noun)| counted(count, noun)).collect();
    (!parts.is_empty()).then(|| format!("left out: {}", parts.join(" and ")))
}

/// `λ(x y)`
pub fn signature(closure: &Closure) -> String {
    let parameters = closure.lambda.parameters.iter().take(12);
    format!("λ({})", parameters.map(|name| shortened(name, 20)).collect::<Vec<_>>().join(" "))
}

/// Each level adds a character, so `width` also bounds the recursion.
fn push(text: &mut String, value: &Value, width: usize) {
    let is_full = |text: &str| text.chars().nth(width).is_some();
    match value {
        _ if is_full(text) => {}
        Value::Pair(pair) => {
            let end = value.pairs().take(width).last().map(|last| &last.cdr);
            let items: Vec<&Value> = match end {
                Some(Value::Nil | Value::Pair(_)) => {
                    value.pairs().take(width).map(|pair| &pair.car).collect()
                }
                _ => vec![&pair.car, &pair.cdr],
            };
            for (index, item) in items.into_iter().enumerate() {
                text.push(if index == 0 { '(' } else { ' ' });
                push(text, item, width);
            }
            text.push(')');
        }
        Value::Closure(closure) => {
            text.push_str(&signature(closure));
            for (index, (name, captured)) in closure.variables().take(width).enumerate() {
                text.push_str(&format!("{}{} = ", if index == 0 { " {" } else { ", " }, shortened(name, 20)));
                push(text, captured, width);
            }
            text.extend(closure.variables().next().map(|_| '}'));
        }
        atom => text.push_str(&preview(atom, width)),
    }
}
