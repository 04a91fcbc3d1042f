//! One formula as LaTeX.

use super::text::plain;
use super::{Formula, Piece};

/// By how many characters a line of a wrapped formula should at most be longer than the mean.
const SLACK: usize = 8;

/// A formula, and about how much room it takes.
#[derive(Clone)]
pub struct Block {
    pub latex: String,
    /// In characters.
    pub width: usize,
    pub lines: usize,
}

/// The formula on as many lines as it needs, each of at most `columns` characters.
pub fn wrapped(formula: &Formula, columns: usize) -> Block {
    let width = width_of(formula);
    if width <= columns {
        return Block { latex: typeset(formula), width, lines: 1 };
    }
    let mut lines = filled_lines(formula, columns);
    // Lines of about equal length leave no last line with only one word.
    let even_lines = filled_lines(formula, columns.min(width / lines.len() + SLACK));
    if even_lines.len() == lines.len() {
        lines = even_lines;
    }
    // The braces keep a line that starts with `[` from being taken for an option.
    let rows: Vec<String> = lines.iter().map(|line| format!("{{{}}}", typeset(line))).collect();
    let latex = format!("{{\\begin{{array}}[t]{{@{{}}l@{{}}}}{}\\end{{array}}}}", rows.join(" \\cr\n"));
    Block { latex, width: lines.iter().map(width_of).fold(0, usize::max), lines: lines.len() }
}

fn filled_lines(formula: &Formula, columns: usize) -> Vec<Formula> {
    let mut lines = Vec::new();
    let mut line = Vec::new();
    for word in words(formula, columns) {
        if width_of(&line) + width_of(&word) > columns && !line.is_empty() {
            lines.push(std::mem::take(&mut line));
        }
        line.extend(word);
    }
    lines.push(line);
    lines
}

pub fn width_of(formula: &Formula) -> usize {
    plain(formula).chars().count()
}

/// The runs of pieces that a line should not break inside. Code that is too long for a line breaks anywhere.
fn words(formula: &Formula, columns: usize) -> Vec<Formula> {
    let mut words = vec![Vec::new()];
    for piece in formula {
        let parts = match piece {
            Piece::Code(code) => code
                .split_inclusive(' ')
                .flat_map(|word| {
                    let letters: Vec<char> = word.chars().collect();
                    letters
                        .chunks(columns / 2)
                        .map(|part| Piece::Code(part.iter().collect()))
                        .collect::<Vec<_>>()
                })
                .collect(),
            other => vec![other.clone()],
        };
        for part in parts {
            let part = vec![part];
            let last = words.len() - 1;
            let may_break =
                plain(&part).ends_with(' ') || width_of(&words[last]) + width_of(&part) >= columns / 2;
            words[last].extend(part);
            if may_break {
                words.push(Vec::new());
            }
        }
    }
    words
}

pub fn typeset(formula: &Formula) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Math(" ") => "\\;".to_owned(),
        Piece::Math(signs) => signs.chars().map(math_sign).collect(),
        Piece::Words(words) => format!("\\textrm{{{words}}}"),
        Piece::Code(code) => format!("\\texttt{{{}}}", code.chars().map(code_character).collect::<String>()),
        Piece::Revised { current, .. } => typeset(current),
        Piece::Named(word, number) if word.chars().count() > 1 => format!("\\mathit{{{word}}}_{{{number}}}"),
        Piece::Named(letter, number) => {
            format!("{}_{{{number}}}", letter.chars().map(math_sign).collect::<String>().trim_end())
        }
    };
    formula.iter().map(piece).collect()
}

fn math_sign(sign: char) -> String {
    let command = match sign {
        '∈' => "\\in ",
        '∉' => "\\notin ",
        '⊆' => "\\subseteq ",
        '∪' => "\\cup ",
        '↦' => "\\mapsto ",
        '\\' => "\\setminus ",
        '…' => "\\dots ",
        'σ' => "\\sigma ",
        '⇓' => "\\Downarrow ",
        '⊢' => "\\vdash ",
        '⟦' => "[\\![",
        '⟧' => "]\\!]",
        '≠' => "\\neq ",
        '∅' => "\\emptyset ",
        '∘' => "\\circ ",
        '←' => "\\leftarrow ",
        '′' => "'",
        '″' => "''",
        '{' => "\\{",
        '}' => "\\}",
        _ => return sign.to_string(),
    };
    command.to_owned()
}

/// The typewriter font has all of ASCII in place. What pdflatex has no glyph for is given by its code point.
fn code_character(c: char) -> String {
    match c {
        ' ' => "\\ ".to_owned(),
        '…' => "\\ensuremath{\\dots}".to_owned(),
        '≤' => "\\ensuremath{\\le}".to_owned(),
        '≥' => "\\ensuremath{\\ge}".to_owned(),
        '∈' => "\\ensuremath{\\in}".to_owned(),
        'λ' => "\\ensuremath{\\lambda}".to_owned(),
        // The braces keep "!`" from becoming a ligature.
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '`' => format!("{{\\char{}}}", c as u32),
        'À'..='ÿ' if !"Ð×Þð÷þ".contains(c) => c.to_string(),
        _ if c.is_ascii_graphic() => c.to_string(),
        _ => format!("<U+{:04X}>", c as u32),
    }
}
