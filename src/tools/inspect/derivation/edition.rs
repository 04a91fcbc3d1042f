//! Some formulas were written differently by earlier releases. Saved sessions hold those, so a derivation keeps both.

use super::{Derivation, Formula, Piece};

#[derive(Clone, Copy)]
pub enum Edition {
    Current,
    Earlier,
}

impl Derivation {
    /// A copy with no [`Piece::Revised`] in it. A premise that this edition has no formula for is left out.
    pub(super) fn in_edition(&self, edition: Edition) -> Derivation {
        let mut copy = self.clone();
        let formulas = copy.lines.iter_mut().map(|line| &mut line.formula);
        for formula in formulas.chain(&mut copy.key) {
            *formula = in_edition(std::mem::take(formula), edition);
        }
        copy.remove_premises(|line| line.formula.is_empty());
        copy
    }
}

fn in_edition(formula: Formula, edition: Edition) -> Formula {
    let mut chosen = Vec::new();
    for piece in formula {
        match (piece, edition) {
            (Piece::Revised { current, .. }, Edition::Current) => chosen.extend(current),
            (Piece::Revised { earlier, .. }, Edition::Earlier) => chosen.extend(earlier),
            (piece, _) => chosen.push(piece),
        }
    }
    chosen
}
