//! A derivation as an indented tree: each conclusion, and under it its premises.

use super::{Derivation, Formula, Piece};
use crate::tools::inspect::trace::MAX_INDENT;

impl Derivation {
    pub(super) fn text(&self) -> String {
        let mut text = String::new();
        for &root in &self.roots {
            self.write_tree(&mut text, root);
            text.push('\n');
        }
        text.extend(self.notice.iter().map(|notice| format!("… {notice}\n\n")));
        text += "where\n";
        text.extend(self.key.iter().map(|entry| format!("  {}\n", plain(entry))));
        text
    }

    fn write_tree(&self, text: &mut String, root: usize) {
        // For each level above the line: whether more premises follow there.
        let mut continues: Vec<bool> = Vec::new();
        let mut pending = vec![(root, 0, false)];
        while let Some((index, depth, has_next)) = pending.pop() {
            let line = &self.lines[index];
            continues.truncate(depth);
            text.extend(
                continues.iter().skip(1).take(MAX_INDENT).map(|&more| if more { "│  " } else { "   " }),
            );
            if depth > MAX_INDENT {
                text.push_str(&format!("[{depth}] "));
            }
            if depth > 0 {
                text.push_str(if has_next { "├─ " } else { "└─ " });
            }
            text.extend(line.rule.map(|rule| format!("{rule}  ")));
            *text += &plain(&line.formula);
            text.push('\n');
            continues.push(has_next);
            pending.extend(
                line.premises
                    .iter()
                    .rev()
                    .enumerate()
                    .map(|(later, &premise)| (premise, depth + 1, later > 0)),
            );
        }
    }
}

pub(super) fn plain(formula: &Formula) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Math(text) | Piece::Words(text) => (*text).to_owned(),
        Piece::Code(text) => text.clone(),
        Piece::Named(letter, number) => format!("{letter}{number}"),
        Piece::Revised { current, .. } => plain(current),
    };
    formula.iter().map(piece).collect()
}
