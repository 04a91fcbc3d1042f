//! A derivation as a LaTeX document. A tree that is too large for the page is cut into named parts.

use std::collections::VecDeque;
use std::mem::take;

use super::typeset::{Block, typeset, wrapped};
use super::{Derivation, Formula};

const PREAMBLE: &str = r"\documentclass[10pt]{article}
\usepackage[a4paper,landscape,margin=12mm,includefoot]{geometry}
\usepackage{amsmath}
\usepackage{mathpartir}
\setlength{\parindent}{0pt}
\begin{document}
\footnotesize
";
/// The width of a page, in characters.
const PAGE_WIDTH: usize = 165;
/// The space between two premises, in characters.
const GAP: usize = 4;
const MAX_LABEL_WIDTH: usize = 13;
const MAX_TREE_HEIGHT: usize = 8;
const PREMISES_PER_PART: usize = 4;
/// This character stands on both sides of a part's index until the part has a name. Typeset text never holds it.
const PART_MARK: char = '\0';

/// The mean width of a character in the small fonts, in centimetres.
const CHARACTER_WIDTH: f64 = 0.152;
/// The room that a part's name takes, as in `D12 = `.
const NAME_WIDTH: usize = 6;
/// When the user gives a width, a part has about as many lines as fit on a slide.
const MAX_LINES_PER_PART: usize = 12;

/// The TeX macro that typesets one part. It shrinks the part to fit, in case we have estimated its width too low.
const PART_MACRO: &str = r"\def\derivationpart#1{\setbox0=\hbox{$\displaystyle#1$}%
\par\noindent\ifdim\wd0>\hsize\resizebox{\hsize}{!}{\box0}\else\box0\fi\par}";

#[derive(Clone, Copy)]
pub struct Latex {
    /// Whether the text is meant for `\input`, and so has no preamble.
    pub is_fragment: bool,
    /// The width that the user has asked for, in centimetres.
    pub width: Option<f64>,
}

/// The parts that have been cut out, by number.
struct Parts {
    cut: Vec<String>,
    /// The width in characters, if the user has asked for one.
    columns: Option<usize>,
}

impl Derivation {
    pub fn latex(&self, Latex { is_fragment, width }: Latex) -> String {
        let columns = width.map(|width| (width / CHARACTER_WIDTH) as usize);
        let mut blocks: Vec<Block> = self.lines.iter().map(|_| Block::default()).collect();
        let mut body = String::new();
        let mut parts_so_far = 0;
        let ends = self.roots.iter().skip(1).copied().chain([self.lines.len()]);
        for (&root, end) in self.roots.iter().zip(ends) {
            let mut parts = Parts { cut: Vec::new(), columns };
            for index in (root..end).rev() {
                let line = &self.lines[index];
                let premises = line.premises.iter().map(|&premise| take(&mut blocks[premise])).collect();
                blocks[index] = parts.inference(line.rule, &line.formula, premises);
            }
            body += &parts.under(take(&mut blocks[root].latex), &mut parts_so_far);
        }
        body.extend(self.notice.iter().map(|notice| format!("The derivation {notice}.\n\n")));
        body += "\\raggedright where\n\n";
        for entry in &self.key {
            body += &match columns {
                Some(columns) => format!("\\derivationpart{{{}}}\n", wrapped(entry, columns).latex),
                None => format!("${}$\n\n", typeset(entry)),
            };
        }
        if let Some(width) = width {
            let measure =
                format!("\\ifdim\\linewidth<{width}cm \\hsize=\\linewidth\\else\\hsize={width}cm\\fi");
            body = format!(
                "\\par\\begingroup\\footnotesize\\parskip=1ex\n{measure}\n{PART_MACRO}\n{body}\\par\\endgroup\n"
            );
        } else if is_fragment {
            body = format!("\\begingroup\n{body}\\par\\endgroup\n");
        }
        if is_fragment {
            return format!("% This needs the packages amsmath, graphicx and mathpartir.\n{body}");
        }
        let graphics = if width.is_some() { "\\usepackage{graphicx}\n\\setlength" } else { "\\setlength" };
        format!("{}{body}\\end{{document}}\n", PREAMBLE.replace("\\setlength", graphics))
    }
}

impl Parts {
    /// The LaTeX of the tree, and then of its parts, which are numbered in the order that they are mentioned.
    fn under(mut self, tree: String, parts_so_far: &mut usize) -> String {
        let mut document = String::new();
        let mut pending = VecDeque::from([tree]);
        while let Some(latex) = pending.pop_front() {
            let (opening, closing) = match self.columns {
                Some(_) => ("\\derivationpart{", "}\n\n"),
                None => ("\\begin{mathpar}\n", "\n\\end{mathpar}\n\n"),
            };
            document += opening;
            for (position, piece) in latex.split(PART_MARK).enumerate() {
                let Some(index) = piece.parse::<usize>().ok().filter(|_| position % 2 == 1) else {
                    document += piece;
                    continue;
                };
                *parts_so_far += 1;
                let name = format!("\\mathcal{{D}}_{{{parts_so_far}}}");
                let part = take(&mut self.cut[index]);
                // The name is centred. Beside the last line of a wrapped conclusion, it would look like a part of
                // that line.
                pending.push_back(match self.columns {
                    Some(_) => format!("{name} = \\vcenter{{\\hbox{{${part}$}}}}"),
                    None => format!("{name} = {part}"),
                });
                document += &name;
            }
            document += closing;
        }
        document
    }

    fn inference(&mut self, rule: Option<&str>, formula: &Formula, mut premises: Vec<Block>) -> Block {
        let page = self.columns.map_or(PAGE_WIDTH, |columns| columns - NAME_WIDTH);
        // A side condition leaves room for the longest name that its rule could have.
        let label_width = rule.map_or(MAX_LABEL_WIDTH, |rule| rule.len() + 3);
        let conclusion = wrapped(formula, self.columns.map_or(usize::MAX, |_| page - label_width - GAP));
        let Some(rule) = rule else { return conclusion };
        while premises.len() > 2 * PREMISES_PER_PART {
            let group = |group: &mut [Block]| {
                self.fit(group, page);
                let rows = self.rows(group, page);
                self.cut_out(if rows.len() == 1 {
                    joined(group, " \\qquad\n")
                } else {
                    format!("\\inferrule*{{}}{{{} }}", stacked(&rows))
                })
            };
            premises = premises.chunks_mut(PREMISES_PER_PART).map(group).collect();
        }
        self.fit(&mut premises, page - label_width);
        let rows = self.rows(&premises, page - label_width);
        let tallest = |row: &&[Block]| row.iter().map(|premise| premise.lines).max().unwrap_or_default();
        Block {
            latex: format!("\\inferrule*[right={rule}]{{{} }}{{{}}}", stacked(&rows), conclusion.latex),
            width: rows.iter().map(|row| total_width(row)).fold(conclusion.width, usize::max) + label_width,
            lines: conclusion.lines + rows.iter().map(tallest).sum::<usize>(),
            height: 1 + premises.iter().map(|premise| premise.height).max().unwrap_or_default(),
        }
    }

    /// The premises in rows that fit. Without a width, mathpartir breaks the rows itself.
    fn rows<'b>(&self, premises: &'b [Block], room: usize) -> Vec<&'b [Block]> {
        let mut rows = Vec::new();
        let mut start = 0;
        for end in 1..premises.len() {
            if self.columns.is_some() && total_width(&premises[start..=end]) > room {
                rows.push(&premises[start..end]);
                start = end;
            }
        }
        rows.push(&premises[start..]);
        rows
    }

    /// Cuts out the premises that are too tall, and then the widest until the rest fit.
    fn fit(&mut self, premises: &mut [Block], room: usize) {
        let has_width = self.columns.is_some();
        let is_too_tall = |it: &Block| {
            it.height >= MAX_TREE_HEIGHT || has_width && it.height > 0 && it.lines > MAX_LINES_PER_PART / 2
        };
        for premise in premises.iter_mut().filter(|premise| is_too_tall(premise)) {
            *premise = self.cut_out(take(&mut premise.latex));
        }
        while total_width(premises) > room
            && let Some(widest) = premises.iter_mut().filter(|it| it.height > 0).max_by_key(|it| it.width)
        {
            *widest = self.cut_out(take(&mut widest.latex));
        }
    }

    fn cut_out(&mut self, latex: String) -> Block {
        self.cut.push(latex);
        Block {
            latex: format!("{PART_MARK}{}{PART_MARK}", self.cut.len() - 1),
            width: 4,
            lines: 1,
            height: 0,
        }
    }
}

fn total_width(premises: &[Block]) -> usize {
    premises.iter().map(|premise| premise.width + GAP).sum()
}

fn stacked(rows: &[&[Block]]) -> String {
    rows.iter().map(|row| joined(row, " \\\\\n")).collect::<Vec<_>>().join(" \\\\\\\\\n")
}

fn joined(premises: &[Block], separator: &str) -> String {
    premises.iter().map(|premise| premise.latex.as_str()).collect::<Vec<_>>().join(separator)
}
