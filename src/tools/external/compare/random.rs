//! Random programs, and smaller versions of them.
//!
//! They come from a grammar in which each expression has a sort, and each name always holds one sort. So a program
//! stays within what every version of the language has, and does not use the value of `free`, however it is shrunk.

use fastrand::Rng;

use super::aspects::{Aspects, aspects};
use super::checks::Program;

const MAX_DEPTH: u32 = 5;

/// A capital letter is a sort: the whole Answer, the Contents of a named cell, a Number, a Boolean, a Reference to a
/// number, a Pointer to such a reference, a Function on numbers, a cell that Holds one, a List, and what is Unused.
/// Each has its simplest expressions, and then the others.
const GRAMMAR: [(char, &[&str], &[&str]); 10] = [
    ('A', &["0"], &["N", "(list N C C)", "(list N N C)"]),
    ('C', &["(deref r)", "(deref s)"], &["(deref r)", "(deref s)", "(deref (deref p))"]),
    (
        'N',
        &["0", "1", "2", "7", "n", "m"],
        &[
            "(+ N N)",
            "(+ N N N)",
            "(+ N N N N)",
            "(- N N)",
            "(- N N N)",
            "(* N N)",
            "(* N N N)",
            "(deref R)",
            "(deref R)",
            "(deref R)",
            "(set! R N)",
            "(set! R N)",
            "(set! R N)",
            "(F N)",
            "(F N)",
            "(car L)",
            "((lambda (r n) N) R N)",
        ],
    ),
    ('B', &["#t", "#f"], &["(< N N)", "(= N N)", "(> N N)", "(null? (cdr L))", "(deref (ref B))"]),
    (
        'R',
        &["r", "s", "(ref 1)"],
        &["r", "s", "(ref N)", "(ref N)", "(deref P)", "(set! P R)", "(car (list R R))"],
    ),
    ('P', &["p", "(ref r)"], &["p", "(ref R)"]),
    ('F', &["f", "(lambda (n) n)"], &["(lambda (n) N)", "(lambda (m) N)", "(deref H)", "(set! H F)"]),
    ('H', &["h"], &["h", "(ref F)"]),
    ('L', &["(list 1)"], &["(list N N)", "(cons N L)", "(deref (ref L))"]),
    (
        'U',
        &["0"],
        &["(set! R N)", "(set! P R)", "(set! H F)", "(free R)", "(free (ref N))", "(free (ref R))"],
    ),
];

/// These give the sort of their `T`.
const FOR_ANY_SORT: [&str; 8] = [
    "(let ((u U)) T)",
    "(let ((u U)) T)",
    "(let ((n N)) T)",
    "(let ((r R)) T)",
    "(let ((s R) (m N) (r R)) T)",
    "(let ((p P)) T)",
    "(let ((f F)) T)",
    "(if B T T)",
];

const DEFINITIONS: [(&str, &str); 7] = [
    ("n", "3"),
    ("m", "4"),
    ("r", "(ref 5)"),
    ("s", "(ref 6)"),
    ("p", "(ref (ref 8))"),
    ("f", "(lambda (x) (+ x 1))"),
    ("h", "(ref (lambda (x) x))"),
];

#[derive(Clone)]
pub struct Expression {
    sort: char,
    /// Each capital letter stands for the next of `parts`.
    shape: &'static str,
    parts: Vec<Expression>,
}

fn choices(sort: char) -> (&'static [&'static str], &'static [&'static str]) {
    GRAMMAR.iter().find(|(it, ..)| *it == sort).map_or((&[], &[]), |(_, simple, others)| (simple, others))
}

/// The same on a 32-bit computer, which `Rng::usize` is not.
fn pick(rng: &mut Rng, shapes: &[&'static str]) -> &'static str {
    shapes[rng.u32(..shapes.len() as u32) as usize]
}

impl Expression {
    /// It seldom has anything of `avoided`.
    pub fn random(rng: &mut Rng, avoided: &Aspects) -> Expression {
        let depth = rng.u32(2..=MAX_DEPTH);
        Expression::of_sort('A', depth, rng, avoided)
    }

    fn of_sort(sort: char, depth: u32, rng: &mut Rng, avoided: &Aspects) -> Expression {
        let (simple, others) = choices(sort);
        let shapes = match rng.u32(..4) {
            _ if depth == 0 => simple,
            0 if !"CU".contains(sort) => &FOR_ANY_SORT,
            _ => others,
        };
        let shape =
            Some(pick(rng, shapes)).filter(|shape| aspects(&[shape.to_string()]).is_disjoint(avoided));
        let shape = shape.unwrap_or_else(|| pick(rng, simple));
        let part = |letter: char| {
            let depth = depth - rng.u32(1..=2).min(depth);
            Expression::of_sort(if letter == 'T' { sort } else { letter }, depth, rng, avoided)
        };
        Expression { sort, shape, parts: shape.chars().filter(char::is_ascii_uppercase).map(part).collect() }
    }

    fn text(&self) -> String {
        let mut parts = self.parts.iter();
        let piece = |c: char| match c.is_ascii_uppercase().then(|| parts.next()).flatten() {
            Some(part) => part.text(),
            None => c.to_string(),
        };
        self.shape.chars().map(piece).collect()
    }

    /// The expression, after a definition of each name in it.
    pub fn program(&self) -> Program {
        let text = self.text();
        let is_used = |name: &str| text.split([' ', '(', ')']).any(|word| word == name);
        let used = DEFINITIONS.iter().filter(|(name, _)| is_used(name));
        used.map(|(name, value)| format!("(define {name} {value})")).chain([text.clone()]).collect()
    }

    /// Each way to replace one expression in it with a simple one, or with one from inside it, or to drop an
    /// operand. The shortest are first.
    pub fn smaller(&self) -> Vec<Expression> {
        let mut variants = self.variants();
        let size = |it: &Expression| {
            let text = it.text();
            (text.split(' ').count(), it.program().len(), text)
        };
        let own_size = size(self);
        variants.retain(|variant| size(variant) < own_size);
        variants.sort_by_cached_key(size);
        variants.dedup_by_key(|variant| variant.text());
        variants
    }

    fn variants(&self) -> Vec<Expression> {
        let simple = choices(self.sort).0.iter();
        let mut variants: Vec<Expression> =
            simple.map(|shape| Expression { sort: self.sort, shape, parts: Vec::new() }).collect();
        self.find_inside(self.sort, &mut variants);
        variants.extend((0..self.parts.len()).filter_map(|index| self.without_operand(index)));
        for (index, part) in self.parts.iter().enumerate() {
            for variant in part.variants() {
                let mut whole = self.clone();
                whole.parts[index] = variant;
                variants.push(whole);
            }
        }
        variants
    }

    /// `None` unless the grammar has the same form with one number fewer.
    fn without_operand(&self, index: usize) -> Option<Expression> {
        let shorter = self.shape.replacen(" N N", " N", 1);
        let shape = choices(self.sort).1.iter().find(|shape| **shape == shorter && shorter != self.shape)?;
        let mut parts = self.parts.clone();
        (parts.remove(index).sort == 'N').then_some(Expression { sort: self.sort, shape, parts })
    }

    fn find_inside(&self, sort: char, found: &mut Vec<Expression>) {
        for part in &self.parts {
            if part.sort == sort || sort == 'A' && "CNBL".contains(part.sort) {
                found.push(Expression { sort, shape: "T", parts: vec![part.clone()] });
            }
            part.find_inside(sort, found);
        }
    }
}
