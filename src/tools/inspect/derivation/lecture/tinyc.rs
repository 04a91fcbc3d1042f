//! TinyC: `(g, s) ⇓ (g', rv)` and `(g, e) ⇓ (g', v)`, where `g` is the stack of declarations.

use super::super::Formula;
use super::super::Piece::{self, Code, Math, Revised, Words};
use super::super::text::plain;
use super::record::{End, Node};
use super::rule::Rule;
use super::state::State;
use super::{Under, Writer};
use crate::imperative::PhraseKind;
use crate::lang::machine::with_room;
use crate::text::wording::shortened;

pub fn pair(state: State, second: Piece) -> Formula {
    vec![Math("("), state.g(), Math(", "), second, Math(")")]
}

pub fn outcome(end: &End) -> Formula {
    pair(
        end.after,
        Code(if end.jump.is_some() { format!("return({})", end.value) } else { end.value.clone() }),
    )
}

impl<'r> Writer<'r> {
    /// `(g s) ⇓ (g', rv)`: the declarations are the first stack.
    pub(super) fn tinyc_program(&mut self, declarations: &[&'r Node], program: &'r Node) {
        let mut under = None;
        if !declarations.is_empty() {
            let start =
                vec![Math("("), program.before.g(), Math(" "), Code(self.text(program.span)), Math(")")];
            under = self.line(None, Rule::Program, start, program.end.as_ref(), outcome);
            self.initial_values(under, declarations);
        }
        self.statements(under, program, &self.children(program), program.before);
    }

    /// Writes a premise for each initial value. A number needs none: the lecture's declarations have only numbers.
    fn initial_values(&mut self, under: Under, declarations: &[&'r Node]) {
        let values: Vec<&Node> =
            declarations.iter().flat_map(|declaration| self.children(declaration)).collect();
        for value in values.into_iter().filter(|value| value.kind() != PhraseKind::Literal) {
            self.statement(under, value);
        }
    }

    /// `(g.l, ss) ⇓ (g'.l', rv)`, which still has the block's variables.
    fn statements(&mut self, under: Under, block: &Node, ran: &[&'r Node], start: State) {
        let after = ran.last().map_or(Some(start), |last| last.end.as_ref().map(|end| end.after));
        let end = block.end.as_ref().zip(after).map(|(end, after)| End { after, ..end.clone() });
        if block.phrase.parts.is_empty() {
            self.line(under, Rule::Empty, pair(start, Math("∘")), end.as_ref(), outcome);
        }
        self.sequence(under, block, ran, end.as_ref());
    }

    pub(super) fn tinyc_phrase(&mut self, under: Under, node: &'r Node, text: &str) {
        let children = self.children(node);
        let end = node.end.as_ref();
        let test = children.first().and_then(|test| test.value());
        let rule = match node.kind() {
            // As on the slides, `e;` has the rule of `e`.
            PhraseKind::Statement => {
                for it in children {
                    with_room(|| self.tinyc_phrase(under, it, text));
                }
                return;
            }
            PhraseKind::Program => return self.tinyc_program(&[], node),
            PhraseKind::While => return self.tinyc_loop(under, node, text),
            PhraseKind::Call => return self.call(under, node, text),
            PhraseKind::Assignment => return self.tinyc_assignment(under, node, text),
            PhraseKind::If if children.first().is_some_and(|test| test.is_false()) => Rule::IfFalse,
            PhraseKind::If => Rule::IfTrue,
            PhraseKind::Block => Rule::Block,
            PhraseKind::Return => Rule::Return,
            PhraseKind::Literal => Rule::Int,
            PhraseKind::Variable => Rule::Var,
            PhraseKind::Operation => Rule::Op,
            PhraseKind::Fetch => Rule::Fetch,
            PhraseKind::Store => Rule::Store,
            PhraseKind::Address => Rule::Address,
            PhraseKind::Allocate => Rule::Alloc,
            PhraseKind::Free => Rule::Release,
            PhraseKind::Print => Rule::Print,
            _ => Rule::Declare,
        };
        let under = self.judgement(under, rule, text, node.before, end);
        if rule == Rule::Block {
            let first = node.phrase.parts.first().copied().flatten();
            let count = children
                .iter()
                .take_while(|it| first.is_none_or(|first| it.span.start < first.start))
                .count();
            let (declarations, ran) = children.split_at(count);
            self.initial_values(under, declarations);
            let start =
                declarations.last().map_or(Some(node.before), |last| last.end.as_ref().map(|end| end.after));
            if let Some(start) = start {
                self.statements(under, node, ran, start);
            }
            return;
        }
        for (index, child) in children.iter().enumerate() {
            self.statement(under, child);
            if let (Rule::IfTrue, 0, Some(value)) = (rule, index, test) {
                self.condition(under, vec![Code(value.to_owned()), Math(" ≠ 0")]);
            }
        }
        let Some(end) = end else { return };
        match rule {
            Rule::Var => self.condition(
                under,
                vec![node.before.g(), Math("@"), Code(node.name()), Math(" = "), Code(end.value.clone())],
            ),
            Rule::IfFalse if children.len() == 1 => {
                self.judgement(under, Rule::Block, "{}", end.after, Some(end));
            }
            Rule::Print => self.output(under, node),
            _ => {}
        }
    }

    /// `(g, x = e) ⇓ (g'@x ← v, v)`. Earlier releases named the new stack there, and defined it in a last premise.
    fn tinyc_assignment(&mut self, under: Under, node: &'r Node, text: &str) {
        let children = self.children(node);
        let computed =
            children.last().and_then(|value| value.end.as_ref()).map_or(node.before, |end| end.after);
        let update = |end: &End| {
            vec![computed.g(), Math("@"), Code(node.name()), Math(" ← "), Code(end.value.clone())]
        };
        let start = pair(node.before, Code(shortened(text, self.code_width)));
        let under = self.line(under, Rule::Assign, start, node.end.as_ref(), |end| {
            let stack = Revised { current: update(end), earlier: vec![end.after.g()] };
            vec![Math("("), stack, Math(", "), Code(end.value.clone()), Math(")")]
        });
        for child in children {
            self.statement(under, child);
        }
        if let Some(end) = &node.end {
            let earlier = [vec![end.after.g(), Math(" = ")], update(end)].concat();
            self.condition(under, vec![Revised { current: Vec::new(), earlier }]);
            if end.after.store > computed.store {
                self.updates.entry(end.after.store).or_insert_with(|| update(end));
            }
        }
    }

    /// The second premise of each turn is `s; while (e) s`.
    fn tinyc_loop(&mut self, mut under: Under, node: &'r Node, text: &str) {
        let body_text = self.part(node, 2).unwrap_or_default();
        let again = format!("{}; {text}", body_text.trim_end_matches(';'));
        for turn in self.children(node).chunks(2) {
            let rule = if turn[0].is_false() { Rule::WhileFalse } else { Rule::WhileTrue };
            under = self.judgement(under, rule, text, turn[0].before, node.end.as_ref());
            self.statement(under, turn[0]);
            if let Some(body) = turn.get(1) {
                let rule = if body.jump().is_some() { Rule::SeqReturn } else { Rule::Seq };
                under = self.judgement(under, rule, &again, body.before, node.end.as_ref());
                self.statement(under, body);
            }
        }
    }

    fn call(&mut self, under: Under, node: &'r Node, text: &str) {
        let mut arguments = self.children(node);
        let body = arguments.pop_if(|last| last.kind() == PhraseKind::Body);
        let rule = match body.and_then(|body| body.end.as_ref()).zip(node.value()) {
            Some((end, value)) if end.value != value => Rule::CallVoid,
            Some((end, _)) if end.jump.is_some() => Rule::CallReturn,
            _ => Rule::Call,
        };
        let under = self.judgement(under, rule, text, node.before, node.end.as_ref());
        self.condition(
            under,
            [vec![node.before.g(), Math("@"), Code(node.name()), Math(" = ")], node.meaning.clone()].concat(),
        );
        let listed = |part: &dyn Fn(&Node) -> String| {
            format!("({})", arguments.iter().map(|it| part(it)).collect::<Vec<_>>().join(", "))
        };
        let after = body.map(|body| body.before).or(node
            .end
            .as_ref()
            .and(arguments.last())
            .and_then(|it| Some(it.end.as_ref()?.after)));
        let given = after.map(|after| End {
            after,
            value: listed(&|it| it.value().unwrap_or("?").to_owned()),
            is_false: false,
            jump: None,
        });
        if body.is_some() || !arguments.is_empty() {
            let all = self.judgement(
                under,
                Rule::Args,
                &listed(&|it| self.text(it.span)),
                node.before,
                given.as_ref(),
            );
            for argument in arguments.iter() {
                self.statement(all, argument);
            }
        }
        let Some(body) = body else {
            if node.end.is_some() {
                self.condition(
                    under,
                    vec![Words("its body was loaded before `:set lang`, and is not shown")],
                );
            }
            return;
        };
        let mut parameters = self.children(body);
        let statement = parameters.pop_if(|last| !last.kind().declares());
        parameters.sort_by_key(|parameter| parameter.span);
        let declarations: String =
            parameters.iter().map(|parameter| plain(&parameter.meaning) + "; ").collect();
        let block = format!("{{{declarations}{}}}", self.part(body, 0).unwrap_or_default());
        let under = self.judgement(under, Rule::Block, &block, body.before, body.end.as_ref());
        if let Some(statement) = &statement {
            self.statement(under, statement);
        }
    }
}
