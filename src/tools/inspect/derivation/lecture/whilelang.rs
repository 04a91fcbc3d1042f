//! While: `σ, s ⇓ σ'` and `σ, e ⇓ v`. A statement that ends by a jump gives `σ', break` or the like.

use super::super::Formula;
use super::super::Piece::{Code, Math};
use super::record::{End, Node};
use super::rule::Rule;
use super::{Under, Writer};
use crate::imperative::PhraseKind;

pub fn outcome(end: &End) -> Formula {
    let jump = end.jump.iter().flat_map(|(kind, label)| {
        let word = match kind {
            PhraseKind::Break => "break",
            PhraseKind::Continue => "continue",
            _ => "goto",
        };
        [Math(", "), Code(label.as_ref().map_or(word.to_owned(), |label| format!("{word} {label}")))]
    });
    [end.after.sigma()].into_iter().chain(jump).collect()
}

/// A loop as the lecture defines it: `start; while test do { body; step }`.
struct Loop {
    start: Option<String>,
    test: String,
    body: String,
    step: Option<String>,
}

impl Loop {
    fn turn(&self) -> String {
        self.step.as_ref().map_or(self.body.clone(), |step| format!("{{ {}; {step} }}", self.body))
    }

    fn text(&self) -> String {
        format!("while {} do {}", self.test, self.turn())
    }
}

impl<'r> Writer<'r> {
    pub(super) fn while_statement(&mut self, under: Under, node: &'r Node) {
        let text = self.text(node.span);
        let children = self.children(node);
        let end = node.end.as_ref();
        let rule = match node.kind() {
            PhraseKind::Literal | PhraseKind::Variable | PhraseKind::Operation => {
                return self.expression(under, node, text);
            }
            PhraseKind::Sequence => return self.sequence(under, node, &children, end),
            PhraseKind::Assignment => return self.assignment(under, node, &text),
            PhraseKind::If => return self.choice(under, node, &text),
            kind if kind.is_loop() => return self.any_loop(under, node, &text),
            PhraseKind::Increment | PhraseKind::Decrement => {
                let under = self.judgement(under, Rule::Def, &text, node.before, end);
                return self.stepping(under, node);
            }
            PhraseKind::Skip => Rule::Skip,
            PhraseKind::Print => Rule::Print,
            PhraseKind::Switch => Rule::Switch,
            PhraseKind::Label => Rule::Label,
            _ => Rule::Jump,
        };
        let under =
            self.judgement(under, rule, if rule == Rule::Skip { "skip" } else { &text }, node.before, end);
        for child in children {
            self.statement(under, child);
        }
        if node.kind() == PhraseKind::Print {
            self.output(under, node);
        }
    }

    /// An expression has no premises, because the lecture takes its rules from an earlier lecture.
    fn expression(&mut self, under: Under, node: &Node, text: String) {
        let start = vec![node.before.sigma(), Math(", "), Code(text)];
        let line =
            self.line(under, Rule::Value, start, node.end.as_ref(), |end| vec![Code(end.value.clone())]);
        // A finished expression is written as a side condition, which has no rule.
        if let Some(line) = line.filter(|_| node.end.is_some()) {
            self.derivation.lines[line].rule = None;
        }
    }

    fn assignment(&mut self, under: Under, node: &'r Node, text: &str) {
        let under = self.judgement(under, Rule::Assign, text, node.before, node.end.as_ref());
        for value in self.children(node) {
            self.statement(under, value);
        }
    }

    /// `x := x + 1`
    fn stepping(&mut self, under: Under, node: &'r Node) {
        let sum =
            format!("{} {} 1", node.name(), if node.kind() == PhraseKind::Increment { "+" } else { "-" });
        let under = self.judgement(
            under,
            Rule::Assign,
            &format!("{} := {sum}", node.name()),
            node.before,
            node.end.as_ref(),
        );
        for value in self.children(node) {
            self.expression(under, value, sum.clone());
        }
    }

    fn choice(&mut self, mut under: Under, node: &'r Node, text: &str) {
        let children = self.children(node);
        let end = node.end.as_ref();
        let mut text = text.to_owned();
        let [test, then, otherwise] = [0, 1, 2].map(|part| self.part(node, part));
        if otherwise.is_none() {
            under = self.judgement(under, Rule::Def, &text, node.before, end);
            text = format!("if {} then {} else skip", test.unwrap_or_default(), then.unwrap_or_default());
        }
        let is_false = children.first().is_some_and(|test| test.is_false());
        let under = self.judgement(
            under,
            if is_false { Rule::IfFalse } else { Rule::IfTrue },
            &text,
            node.before,
            end,
        );
        for child in children {
            self.statement(under, child);
        }
        if is_false && otherwise.is_none() {
            self.judgement(under, Rule::Skip, "skip", node.before, end);
        }
    }

    fn any_loop(&mut self, mut under: Under, node: &'r Node, text: &str) {
        let children = self.children(node);
        let end = node.end.as_ref();
        let [start, test, body, step] = [0, 1, 2, 3].map(|part| self.part(node, part));
        let test = test.filter(|test| test != ";").unwrap_or("true".to_owned());
        let mut form = Loop { start, test, body: body.unwrap_or_default(), step };
        if node.kind() == PhraseKind::Range {
            let variable = children.first().map(|start| start.name()).unwrap_or_default();
            form.start = form.start.map(|from| format!("{variable} := {from}"));
            form.test = format!("{variable} ≤ {}", form.test);
            form.step = Some(format!("{variable} := {variable} + 1"));
        }
        if let [body] = children[..]
            && node.kind() == PhraseKind::DoWhile
            && body.jump().is_some_and(|jump| jump.0 == PhraseKind::Break && node.stops(jump))
        {
            // The definition puts the first turn outside the loop, where nothing would stop its `break`.
            let under = self.judgement(under, Rule::DoBreak, text, node.before, end);
            return self.statement(under, body);
        }
        let mut rest = &children[..];
        if node.kind() != PhraseKind::While {
            under = self.judgement(under, Rule::Def, text, node.before, end);
        }
        let first_text =
            if node.kind() == PhraseKind::DoWhile { Some(&form.body) } else { form.start.as_ref() };
        if let (Some(first_text), Some((&first, later))) = (first_text, children.split_first()) {
            let has_left = later.is_empty() && first.end.is_some() && end.is_some();
            let (rule, its_end) =
                if has_left { (Rule::SeqJump, first.end.as_ref()) } else { (Rule::Seq, end) };
            under =
                self.judgement(under, rule, &format!("{first_text}; {}", form.text()), node.before, its_end);
            match node.kind() {
                PhraseKind::Range => self.assignment(under, first, first_text),
                _ => self.turn(under, node, first),
            }
            rest = later;
        }
        let own_text = if node.kind() == PhraseKind::While { text.to_owned() } else { form.text() };
        self.turns(under, node, &form, &own_text, rest);
    }

    /// The third premise of each turn is the rest of the loop.
    fn turns(&mut self, mut under: Under, node: &Node, form: &Loop, text: &str, ran: &[&'r Node]) {
        for turn in ran.chunks(if form.step.is_some() { 3 } else { 2 }) {
            let test = turn[0];
            let body = turn.get(1);
            let step = turn.get(2);
            let rule = match body.and_then(|body| body.jump()) {
                _ if test.is_false() => Rule::WhileFalse,
                Some(jump) if !node.stops(jump) => Rule::WhileJump,
                Some((PhraseKind::Break, _)) => Rule::WhileBreak,
                _ => Rule::WhileTrue,
            };
            under = self.judgement(under, rule, text, test.before, node.end.as_ref());
            self.expression(under, test, form.test.clone());
            let Some(&body) = body else { continue };
            let inner = match (&form.step, rule) {
                (None, _) => under,
                (_, Rule::WhileTrue) => self.judgement(
                    under,
                    Rule::Seq,
                    &form.turn(),
                    body.before,
                    step.and_then(|it| it.end.as_ref()),
                ),
                _ => self.judgement(under, Rule::SeqJump, &form.turn(), body.before, body.end.as_ref()),
            };
            self.turn(inner, node, body);
            if let Some(step) = &step {
                if node.kind() == PhraseKind::Range {
                    self.stepping(inner, step)
                } else {
                    self.statement(inner, step)
                }
            }
        }
    }

    /// Writes one turn's body. If a `continue` for this loop ends it, the rule `Resume` makes that a normal end.
    fn turn(&mut self, mut under: Under, node: &Node, body: &'r Node) {
        if let Some(end) = body
            .end
            .as_ref()
            .filter(|end| end.jump.as_ref().is_some_and(|it| it.0 == PhraseKind::Continue && node.stops(it)))
        {
            under = self.judgement(
                under,
                Rule::Resume,
                &self.text(body.span),
                body.before,
                Some(&End { jump: None, ..end.clone() }),
            );
        }
        self.statement(under, body);
    }
}
