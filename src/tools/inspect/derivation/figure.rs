//! Lays out a tree of inferences in a given width. All widths are in characters.
//!
//! The premises of a rule stand side by side if they can. If not, the side conditions and the axioms go on lines
//! of their own, under the others. A premise never stands over one that has a line, because it would look
//! like a part of that one.

use super::Formula;
use super::typeset::{Block, width_of, wrapped};

/// The space between two premises.
const GAP: usize = 4;
/// The space between a rule's line and its name.
const LABEL_GAP: usize = 2;
/// A formula is not wrapped in less room than this, where it would be hard to read.
const MIN_WRAPPED_WIDTH: usize = 32;
/// The room that a part's name takes, as in `D12`.
const NAME_WIDTH: usize = 3;
/// This character stands on both sides of a part's index until the part has a name. Typeset text never holds it.
pub const PART_MARK: char = '\0';

pub enum Figure<'d> {
    SideCondition(&'d Formula),
    Inference {
        rule: &'static str,
        conclusion: &'d Formula,
        premises: Vec<Figure<'d>>,
    },
    /// Some of the premises of a rule that has very many.
    Group(Vec<Figure<'d>>),
    /// The name of a part that has been cut out, by its index.
    Part(usize),
}

impl<'d> Figure<'d> {
    /// The figure in `room`. The block is wider than that if the figure cannot be made to fit.
    pub fn laid_out(&self, room: usize) -> Block {
        match self {
            Figure::SideCondition(formula) => formula_in(formula, room),
            Figure::Part(index) => {
                Block { latex: format!("{PART_MARK}{index}{PART_MARK}"), width: NAME_WIDTH, lines: 1 }
            }
            Figure::Group(premises) => {
                let premises = premises_in(premises, room);
                Block { latex: format!("\\inferrule*{{}}{{{} }}", premises.latex), ..premises }
            }
            Figure::Inference { rule, conclusion, premises } => {
                let room = room.saturating_sub(label_width(rule));
                let premises = premises_in(premises, room);
                let conclusion = formula_in(conclusion, room);
                Block {
                    latex: format!(
                        "\\inferrule*[right={rule}]{{{} }}{{{}}}",
                        premises.latex, conclusion.latex
                    ),
                    width: premises.width.max(conclusion.width) + label_width(rule),
                    lines: premises.lines + conclusion.lines,
                }
            }
        }
    }

    /// A side condition, or an axiom with its name in brackets in place of its line. `None` for any other figure.
    fn without_line(&self, room: usize) -> Option<Block> {
        match self {
            Figure::SideCondition(_) => Some(self.laid_out(room)),
            Figure::Inference { rule, conclusion, premises } if premises.is_empty() => {
                let label_width = label_width(rule) + "()".len();
                let formula = formula_in(conclusion, room.saturating_sub(label_width));
                let latex = format!("{}\\;\\RightTirName{{({rule})}}", formula.latex);
                Some(Block { latex, width: formula.width + label_width, ..formula })
            }
            _ => None,
        }
    }

    pub fn has_premises(&self) -> bool {
        matches!(self, Figure::Inference { premises, .. } if !premises.is_empty())
    }
}

fn label_width(rule: &str) -> usize {
    rule.len() + LABEL_GAP
}

fn formula_in(formula: &Formula, room: usize) -> Block {
    wrapped(formula, if room < MIN_WRAPPED_WIDTH { width_of(formula) } else { room })
}

fn premises_in(premises: &[Figure], room: usize) -> Block {
    let blocks = each_laid_out(premises, room);
    if row_width(&blocks) <= room {
        return side_by_side(&blocks);
    }
    // The names of parts stay in the top row if there is one, so that they keep their order with the subtrees.
    let has_subtree = premises.iter().any(Figure::has_premises);
    let mut top = Vec::new();
    let mut rows: Vec<Vec<Block>> = Vec::new();
    for (premise, block) in premises.iter().zip(blocks) {
        match premise.without_line(room) {
            Some(block) => add_to_rows(block, &mut rows, room),
            None if !has_subtree => add_to_rows(block, &mut rows, room),
            None => top.push(block),
        }
    }
    if !top.is_empty() {
        rows.insert(0, top);
    }
    let rows: Vec<Block> = rows.iter().map(|row| side_by_side(row)).collect();
    Block {
        latex: joined(&rows, " \\\\\\\\\n"),
        width: rows.iter().map(|row| row.width).fold(0, usize::max),
        lines: rows.iter().map(|row| row.lines).sum(),
    }
}

/// The subtrees and the names of parts must share one row. A subtree may use all the room that the names leave. If
/// the subtrees then do not fit together, each gets an equal share.
fn each_laid_out(premises: &[Figure], room: usize) -> Vec<Block> {
    let subtrees = premises.iter().filter(|premise| premise.has_premises()).count();
    let names = premises.iter().filter(|premise| matches!(premise, Figure::Part(_))).count();
    let shared_room = room.saturating_sub(names * (NAME_WIDTH + GAP) + subtrees.saturating_sub(1) * GAP);
    let with_share = |share: usize| -> Vec<Block> {
        premises.iter().map(|it| it.laid_out(if it.has_premises() { share } else { room })).collect()
    };
    let blocks = with_share(shared_room);
    let used = premises.iter().zip(&blocks).filter(|(it, _)| it.has_premises()).map(|(_, block)| block.width);
    if subtrees > 1 && used.sum::<usize>() > shared_room {
        with_share(shared_room / subtrees)
    } else {
        blocks
    }
}

/// Puts the block at the end of the last row, or else starts a new row with it.
fn add_to_rows(block: Block, rows: &mut Vec<Vec<Block>>, room: usize) {
    match rows.last_mut() {
        Some(row) if row_width(row) + GAP + block.width <= room => row.push(block),
        _ => rows.push(vec![block]),
    }
}

fn row_width(row: &[Block]) -> usize {
    row.iter().map(|block| block.width + GAP).sum::<usize>().saturating_sub(GAP)
}

/// mathpartir would break a row at a `\\`, by a rule of its own, so the premises are joined by a space.
fn side_by_side(row: &[Block]) -> Block {
    let lines = row.iter().map(|block| block.lines).fold(0, usize::max);
    Block { latex: joined(row, " \\qquad\n"), width: row_width(row), lines }
}

fn joined(blocks: &[Block], separator: &str) -> String {
    blocks.iter().map(|block| block.latex.as_str()).collect::<Vec<_>>().join(separator)
}
