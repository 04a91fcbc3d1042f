//! A derivation as a LaTeX document. A tree that is too large for the page is cut into named parts.

use std::collections::{HashMap, VecDeque};
use std::mem::take;

use super::Derivation;
use super::figure::{Figure, PART_MARK};
use super::typeset::{Block, typeset, wrapped};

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
/// How many lines of a tree fit on a page, and on a slide.
const MAX_LINES_ON_PAGE: usize = 20;
const MAX_LINES_ON_SLIDE: usize = 14;
/// If a rule with more premises than this does not fit, they are put in groups of this many.
const MAX_PREMISES_PER_GROUP: usize = 8;

/// The mean width of a character in the small fonts, in centimetres.
const CHARACTER_WIDTH: f64 = 0.152;
/// The room that a part's name takes, as in `D12 = `.
const NAME_WIDTH: usize = 6;

/// The TeX macro that typesets one part. It shrinks the part to fit, in case we have estimated its width too low.
/// The rules' names are made smaller than the formulas, to save room.
const PART_MACRO: &str = r"\def\RightTirName#1{\hbox{\scriptsize\textsc{#1}}}
\def\derivationpart#1{\setbox0=\hbox{$\displaystyle#1$}%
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
    pub(super) fn latex(&self, Latex { is_fragment, width }: Latex) -> String {
        let columns = width.map(|width| (width / CHARACTER_WIDTH) as usize);
        let mut body = String::new();
        let mut parts_so_far = 0;
        for &root in &self.roots {
            let mut parts = Parts { cut: Vec::new(), columns };
            let tree = parts.tree(self, root);
            body += &parts.under(tree, &mut parts_so_far);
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

    /// Cuts the tree from its leaves down, and gives the LaTeX of what is left at its root.
    fn tree(&mut self, derivation: &Derivation, root: usize) -> String {
        // Each line comes after its conclusion here, so in reverse it comes before.
        let mut order = vec![root];
        let mut next = 0;
        while let Some(&index) = order.get(next) {
            order.extend(&derivation.lines[index].premises);
            next += 1;
        }
        let mut figures = HashMap::new();
        for &index in order.iter().rev() {
            let line = &derivation.lines[index];
            let premises = line.premises.iter().filter_map(|premise| figures.remove(premise)).collect();
            let mut figure = match line.rule {
                Some(rule) => Figure::Inference { rule, conclusion: &line.formula, premises },
                None => Figure::SideCondition(&line.formula),
            };
            self.make_fit(&mut figure, if index == root { self.page_width() } else { self.part_width() });
            figures.insert(index, figure);
        }
        figures[&root].laid_out(self.page_width()).latex
    }

    fn page_width(&self) -> usize {
        self.columns.unwrap_or(PAGE_WIDTH)
    }

    fn part_width(&self) -> usize {
        self.page_width() - NAME_WIDTH
    }

    /// Cuts out premises until the figure fits, or until no cut would help. The largest goes first, and an axiom
    /// never does.
    fn make_fit(&mut self, figure: &mut Figure, room: usize) {
        let max_lines = if self.columns.is_some() { MAX_LINES_ON_SLIDE } else { MAX_LINES_ON_PAGE };
        loop {
            let Block { width, lines, .. } = figure.laid_out(room);
            let (Figure::Inference { premises, .. } | Figure::Group(premises)) = figure else { return };
            if width <= room && lines <= max_lines {
                return;
            }
            if premises.len() > MAX_PREMISES_PER_GROUP {
                *premises = self.grouped(take(premises));
                continue;
            }
            let size = |premise: &Figure| {
                let block = premise.laid_out(room);
                block.width * block.lines
            };
            let largest = premises.iter_mut().filter(|it| it.has_premises()).max_by_key(|it| size(it));
            let Some(largest) = largest else { return };
            *largest = self.cut_out(largest);
        }
    }

    /// Cuts out all the premises, several to a part, and gives the names of those parts.
    fn grouped<'d>(&mut self, premises: Vec<Figure<'d>>) -> Vec<Figure<'d>> {
        let group_size = premises.len().div_ceil(premises.len().div_ceil(MAX_PREMISES_PER_GROUP));
        let mut premises = premises.into_iter().peekable();
        let mut names = Vec::new();
        while premises.peek().is_some() {
            let mut group = Figure::Group(premises.by_ref().take(group_size).collect());
            self.make_fit(&mut group, self.part_width());
            names.push(self.cut_out(&group));
        }
        names
    }

    fn cut_out<'d>(&mut self, figure: &Figure) -> Figure<'d> {
        self.cut.push(figure.laid_out(self.part_width()).latex);
        Figure::Part(self.cut.len() - 1)
    }
}
