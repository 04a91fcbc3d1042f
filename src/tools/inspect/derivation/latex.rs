//! A derivation as a LaTeX document. A tree that is too large for the page is cut into named parts.

use std::collections::VecDeque;
use std::mem::take;

use super::text::plain;
use super::{Derivation, Formula, Piece};

const PREAMBLE: &str = r"\documentclass[10pt]{article}
\usepackage[a4paper,landscape,margin=12mm,includefoot]{geometry}
\usepackage{amsmath}
\usepackage{mathpartir}
\setlength{\parindent}{0pt}
\begin{document}
\footnotesize
";
/// In characters.
const PAGE_WIDTH: usize = 165;
const TALLEST_TREE: usize = 8;
const PREMISES_PER_PART: usize = 4;
/// Stands on both sides of a part's index until the part has a name. Typeset text cannot hold it.
const PART_MARK: char = '\0';

/// A typeset subtree, and about how much room it takes.
#[derive(Default)]
struct Block {
    latex: String,
    width: usize,
    height: usize,
}

/// The parts that have been cut out, by number.
#[derive(Default)]
struct Parts(Vec<String>);

impl Derivation {
    pub fn latex(&self) -> String {
        let mut blocks: Vec<Block> = self.lines.iter().map(|_| Block::default()).collect();
        let mut document = PREAMBLE.to_owned();
        let mut parts_so_far = 0;
        let ends = self.roots.iter().skip(1).copied().chain([self.lines.len()]);
        for (&root, end) in self.roots.iter().zip(ends) {
            let mut parts = Parts::default();
            for index in (root..end).rev() {
                let line = &self.lines[index];
                let premises = line.premises.iter().map(|&premise| take(&mut blocks[premise])).collect();
                blocks[index] = parts.inference(line.rule, &line.formula, premises);
            }
            document += &parts.under(take(&mut blocks[root].latex), &mut parts_so_far);
        }
        document.extend(self.notice.iter().map(|notice| format!("The derivation {notice}.\n\n")));
        document += "\\raggedright where\n\n";
        document.extend(self.key.iter().map(|entry| format!("${}$\n\n", typeset(entry))));
        document + "\\end{document}\n"
    }
}

impl Parts {
    /// The tree and then its parts, which are numbered as they are met.
    fn under(mut self, tree: String, parts_so_far: &mut usize) -> String {
        let (mut document, mut pending) = (String::new(), VecDeque::from([tree]));
        while let Some(latex) = pending.pop_front() {
            document += "\\begin{mathpar}\n";
            for (position, piece) in latex.split(PART_MARK).enumerate() {
                let Some(index) = piece.parse::<usize>().ok().filter(|_| position % 2 == 1) else {
                    document += piece;
                    continue;
                };
                *parts_so_far += 1;
                let name = format!("\\mathcal{{D}}_{{{parts_so_far}}}");
                pending.push_back(format!("{name} = {}", take(&mut self.0[index])));
                document += &name;
            }
            document += "\n\\end{mathpar}\n\n";
        }
        document
    }

    fn inference(&mut self, rule: Option<&str>, formula: &Formula, mut premises: Vec<Block>) -> Block {
        let (conclusion, width) = (typeset(formula), plain(formula).chars().count());
        let Some(rule) = rule else { return Block { latex: conclusion, width, height: 0 } };
        while premises.len() > 2 * PREMISES_PER_PART {
            let group = |group: &mut [Block]| {
                self.fit(group, PAGE_WIDTH);
                self.cut_out(joined(group, " \\qquad\n"))
            };
            premises = premises.chunks_mut(PREMISES_PER_PART).map(group).collect();
        }
        let label_width = rule.len() + 3;
        self.fit(&mut premises, PAGE_WIDTH - label_width);
        Block {
            latex: format!("\\inferrule*[right={rule}]{{{} }}{{{conclusion}}}", joined(&premises, " \\\\\n")),
            width: width.max(total_width(&premises)) + label_width,
            height: 1 + premises.iter().map(|premise| premise.height).max().unwrap_or_default(),
        }
    }

    /// Cuts out the premises that are too tall, and then the widest until the rest fit.
    fn fit(&mut self, premises: &mut [Block], room: usize) {
        for premise in premises.iter_mut().filter(|premise| premise.height >= TALLEST_TREE) {
            *premise = self.cut_out(take(&mut premise.latex));
        }
        while total_width(premises) > room
            && let Some(widest) = premises.iter_mut().filter(|it| it.height > 0).max_by_key(|it| it.width)
        {
            *widest = self.cut_out(take(&mut widest.latex));
        }
    }

    fn cut_out(&mut self, latex: String) -> Block {
        self.0.push(latex);
        Block { latex: format!("{PART_MARK}{}{PART_MARK}", self.0.len() - 1), width: 4, height: 0 }
    }
}

fn total_width(premises: &[Block]) -> usize {
    premises.iter().map(|premise| premise.width + 4).sum()
}

fn joined(premises: &[Block], separator: &str) -> String {
    premises.iter().map(|premise| premise.latex.as_str()).collect::<Vec<_>>().join(separator)
}

fn typeset(formula: &Formula) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Math(" ") => "\\;".to_owned(),
        Piece::Math(signs) => signs.chars().map(math_sign).collect(),
        Piece::Words(words) => format!("\\textrm{{{words}}}"),
        Piece::Code(code) => format!("\\texttt{{{}}}", code.chars().map(code_character).collect::<String>()),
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
