//! Signs that a list ends in the wrong place: its indentation, and the number and the look of its parts.

use super::outline::{Item, Role};
use super::scene::Scene;
use crate::lang::syntax::{Arity, Binds, Keyword, Standard};

/// A sign of this weight is ground enough to move a bracket. A weak sign needs another beside it, because a part that
/// is missing or extra is often just that.
pub const STRONG: usize = 2;
const WEAK: usize = 1;

pub struct Misfit {
    /// The offset of the list.
    pub list: usize,
    /// The offset at which the list seems to end. `None` if it seems to go on after its `)`.
    pub should_end: Option<usize>,
    pub weight: usize,
}

/// The misfits in the items of a paragraph.
pub fn misfits(items: &[Item], scene: &Scene) -> Vec<Misfit> {
    let mut search = Search { scene, paragraph: items, found: Vec::new() };
    search.among(items);
    for list in items.iter().flat_map(Item::all).filter(|item| item.is_list()) {
        search.layout(list);
        search.parts(list);
        search.unused_values(list);
        // The test of an `if` is often on the first line, with the branches indented in any way.
        let has_test = list.has_head(&["if", "while"]);
        search.among(list.inside.get(if has_test { 2 } else { 0 }..).unwrap_or_default());
    }
    search.found
}

struct Search<'s> {
    scene: &'s Scene<'s>,
    paragraph: &'s [Item<'s>],
    found: Vec<Misfit>,
}

impl Search<'_> {
    fn ends_early(&mut self, list: &Item, weight: usize) {
        self.found.push(Misfit { list: list.start, should_end: None, weight });
    }

    fn ends_late(&mut self, list: &Item, last_part: &Item, weight: usize) {
        self.found.push(Misfit { list: list.start, should_end: Some(last_part.end()), weight });
    }

    /// A line that is indented past the bracket of the list before it was meant to be inside that list.
    fn among(&mut self, siblings: &[Item]) {
        for pair in siblings.windows(2).filter(|pair| pair[0].is_list()) {
            let is_under = pair[1].starts_line && pair[1].column > pair[0].column;
            let is_heading = matches!(pair[0].role, Role::Parameters | Role::Bindings);
            if is_under && !is_heading || pair[0].keyword() == Some(Keyword::Cond) && is_clause(&pair[1]) {
                self.ends_early(&pair[0], STRONG);
            }
        }
    }

    /// A line that is not indented past a list's bracket was meant to be outside it.
    fn layout(&mut self, list: &Item) {
        // After `(define f (lambda (x)`, the body is indented from the start of that line.
        let margin = if list.keyword().is_some() { list.indent } else { list.column };
        for pair in list.inside.windows(2).filter(|pair| pair[1].starts_line && pair[1].column <= margin) {
            // Some people indent nothing at all.
            if pair[1].column > 0 || pair[1].defined_name().is_some() {
                self.ends_late(list, &pair[0], STRONG);
            }
        }
    }

    /// `(+ a 1)` in a body, and not last: its value is thrown away.
    fn unused_values(&mut self, form: &Item) {
        let has_body = form.keyword().is_some_and(|it| it == Keyword::Begin || it.binds() != Binds::Nothing);
        let steps = form.inside.split_last().filter(|_| has_body).map_or(&[][..], |(_, steps)| steps);
        for step in steps.iter().filter(|it| it.role == Role::Expression && it.is_list() && it.is_pure()) {
            self.ends_early(step, WEAK);
        }
    }

    fn parts(&mut self, list: &Item) {
        let is_function = |item: &Item| self.scene.arity(item).is_some();
        let pair_before =
            |is_odd: &dyn Fn(&Item) -> bool| list.inside.windows(2).find(|pair| is_odd(&pair[1]));
        match (list.role, &list.inside[..]) {
            (Role::Expression, _) => self.operands(list),
            (Role::Binding | Role::Clause, [] | [_]) => self.ends_early(list, STRONG),
            (Role::Binding, [_, value, next, ..]) if next.is_list() && !is_function(value) => {
                self.ends_late(list, value, STRONG);
            }
            (Role::Clause, _) if let Some(pair) = pair_before(&is_clause) => {
                self.ends_late(list, &pair[0], STRONG)
            }
            (Role::Parameters, _) if let Some(pair) = pair_before(&|item| item.is_list()) => {
                self.ends_late(list, &pair[0], WEAK);
            }
            (Role::Bindings, _)
                if let Some(pair) =
                    pair_before(&|item| item.inside.len() != 2 || is_function(&item.inside[0])) =>
            {
                self.ends_late(list, &pair[0], WEAK);
            }
            _ => {}
        }
    }

    fn operands(&mut self, list: &Item) {
        let Some((head, operands)) = list.inside.split_first() else { return };
        let arity = match operands.first() {
            Some(name) if list.keyword() == Some(Keyword::Define) && !name.is_list() => {
                Some(Arity::Exactly(2))
            }
            _ => self.scene.arity(head),
        };
        match (arity, operands) {
            (Some(Arity::Exactly(wanted)), _) if operands.len() > wanted => {
                let extra = &operands[wanted];
                let takes_one_thing = list.has_head(&["define", "deref", "car", "cdr", "null?"]);
                let is_plain = extra.is_list() && takes_one_thing || extra.is_step() && head.text != "if";
                self.ends_late(list, &list.inside[wanted], if is_plain { STRONG } else { WEAK });
                if list.inside[wanted].is_list() {
                    self.ends_early(&list.inside[wanted], 0);
                }
            }
            (Some(arity), _) if !arity.admits(operands.len()) => {
                let may_lack_one = match operands {
                    [_, then] if head.text == "if" => !then.is_pure(),
                    _ => !operands.is_empty() && Standard::named(head.text).is_none(),
                };
                self.ends_early(list, if may_lack_one { WEAK } else { STRONG });
            }
            (_, [_]) if head.text == "-" => self.ends_early(list, WEAK),
            (_, [bindings, first, ..])
                if list.keyword().is_some_and(|it| it.binds() == Binds::Bindings)
                    && bindings.is_list()
                    && is_lost_binding(first, self.paragraph, self.scene) =>
            {
                self.ends_early(bindings, STRONG);
            }
            _ => {}
        }
    }
}

pub fn is_clause(item: &Item) -> bool {
    item.inside.len() > 1 && (item.inside[0].is_list() || item.head() == Some("else"))
}

/// `(y 2)` in the body of a `let`, where `y` is no function and is used as a value in the `code` after it.
pub fn is_lost_binding(item: &Item, code: &[Item], scene: &Scene) -> bool {
    let [name, _] = &item.inside[..] else { return false };
    let mut later = code.iter().flat_map(Item::all).filter(|other| other.start >= item.end());
    scene.is_unknown(name)
        && later.any(|other| other.role == Role::Expression && other.text == name.text)
        && code.iter().any(|other| other.has_operand(name.text))
}
