//! IMP: each line applies one of the lecture's semantic functions. Under it are the applications that its equation
//! uses.

use super::super::Formula;
use super::super::Piece::{self, Code, Math, Words};
use super::record::{End, Node};
use super::rule::Rule;
use super::state::State;
use super::{Under, Writer};
use crate::imperative::PhraseKind;

/// `function ⟦phrase⟧ env sto`
pub fn applied(function: &'static str, phrase: Piece, state: State) -> Formula {
    [of(function, phrase), vec![state.env(), Math(" "), state.sto()]].concat()
}

fn of(function: &'static str, phrase: Piece) -> Formula {
    vec![Words(function), Math(" "), Math("⟦"), phrase, Math("⟧"), Math(" ")]
}

/// `value 3`, or `variable l1`
fn argument(kind: PhraseKind, end: &End) -> Formula {
    vec![Words(if kind == PhraseKind::GiveValue { "value " } else { "variable " }), Code(end.value.clone())]
}

fn with_store(node: &Node, end: &End) -> Formula {
    [vec![Math("(")], node.meaning.clone(), vec![Math(", "), end.after.sto(), Math(")")]].concat()
}

impl<'r> Writer<'r> {
    pub(super) fn imp_phrase(&mut self, under: Under, node: &'r Node) {
        let text = self.text(node.span);
        let mut children = self.children(node);
        let end = node.end.as_ref();
        let start = |function| applied(function, Code(text.clone()), node.before);
        let value = |end: &End| vec![Code(end.value.clone())];
        let under = match node.kind() {
            PhraseKind::Sequence => return self.sequence(under, node, &children, end),
            PhraseKind::While => return self.imp_loop(under, node, &text),
            PhraseKind::Skip => self.judgement(under, Rule::Skip, "skip", node.before, end),
            PhraseKind::Assignment => self.judgement(under, Rule::Assign, &text, node.before, end),
            PhraseKind::Print => self.judgement(under, Rule::Print, &text, node.before, end),
            PhraseKind::If => self.judgement(under, Rule::If, &text, node.before, end),
            PhraseKind::Let | PhraseKind::Program => {
                self.judgement(under, Rule::Let, &text, node.before, end)
            }
            PhraseKind::ProcedureCall => self.judgement(under, Rule::Call, &text, node.before, end),
            PhraseKind::Call => self.line(under, Rule::Call, start("evaluate"), end, value),
            PhraseKind::Conditional => self.line(under, Rule::If, start("evaluate"), end, value),
            PhraseKind::LetIn => self.line(under, Rule::Let, start("evaluate"), end, value),
            kind @ (PhraseKind::GiveValue | PhraseKind::GiveVariable) => {
                self.line(under, Rule::Actual, start("give-argument"), end, |end| argument(kind, end))
            }
            kind if kind.declares() => {
                self.line(under, Rule::Declare, start("elaborate"), end, |end| with_store(node, end))
            }
            _ => {
                children.retain(|child| self.has_own_equation(child));
                self.line(under, Rule::Value, start("evaluate"), end, value)
            }
        };
        if matches!(
            node.kind(),
            PhraseKind::Call | PhraseKind::ProcedureCall | PhraseKind::GiveVariable | PhraseKind::Assignment
        ) {
            let find = vec![
                Words("find"),
                Math("("),
                node.before.env(),
                Math(", "),
                Code(node.name()),
                Math(") = "),
            ];
            self.condition(under, [find, node.meaning.clone()].concat());
        }
        let body = children.pop_if(|last| last.kind() == PhraseKind::Body);
        for child in children.iter() {
            self.statement(under, child);
        }
        if let Some(body) = &body {
            self.body(under, body, &children);
        }
        if node.kind() == PhraseKind::Print {
            self.output(under, node);
        }
    }

    /// Whether the expression needs lines of its own. Plain arithmetic needs none, but a call or an `if` inside it
    /// does.
    fn has_own_equation(&self, node: &Node) -> bool {
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            if !matches!(node.kind(), PhraseKind::Literal | PhraseKind::Variable | PhraseKind::Operation) {
                return true;
            }
            pending.extend(self.children(node));
        }
        false
    }

    fn imp_loop(&mut self, mut under: Under, node: &'r Node, text: &str) {
        for turn in self.children(node).chunks(2) {
            under = self.judgement(under, Rule::While, text, turn[0].before, node.end.as_ref());
            for part in turn.iter() {
                self.statement(under, part);
            }
        }
    }

    /// The copies in, the body and the copies out. The stores between them are the lecture's σ, σ′ and σ″.
    fn body(&mut self, under: Under, body: &'r Node, actuals: &[&Node]) {
        let parts = self.children(body);
        for &part in &parts {
            let position = body.phrase.parts.iter().skip(1).position(|formal| *formal == Some(part.span));
            let actual = position
                .and_then(|at| actuals.get(at))
                .and_then(|it| Some(argument(it.kind(), it.end.as_ref()?)));
            let given = [vec![Math("(")], actual.unwrap_or_default(), vec![Math(")")]].concat();
            let formal = Code(self.text(part.span));
            let store = vec![Math(" "), part.before.sto()];
            let end = part.end.as_ref();
            match part.kind() {
                PhraseKind::CopyIn => {
                    self.line(under, Rule::In, [of("copy-in", formal), given, store].concat(), end, |end| {
                        with_store(part, end)
                    })
                }
                PhraseKind::CopyOut => {
                    // `copy-out` is given only the parameter's binding, and not the whole environment.
                    let name = vec![Math("("), Words("bind"), Math("("), Code(part.name()), Math(", ")];
                    let current = [name, part.meaning.clone(), vec![Math("))")]].concat();
                    let binding = Piece::Revised { current, earlier: vec![part.before.env()] };
                    let start = [of("copy-out", formal), vec![binding, Math(" ")], given, store].concat();
                    self.line(under, Rule::Out, start, end, |end| vec![end.after.sto()])
                }
                PhraseKind::BindParameter => {
                    self.line(under, Rule::Bind, [of("bind-parameter", formal), given].concat(), end, |_| {
                        part.meaning.clone()
                    })
                }
                _ => {
                    self.statement(under, part);
                    under
                }
            };
        }
        let command = parts.iter().find(|part| {
            !matches!(part.kind(), PhraseKind::CopyIn | PhraseKind::CopyOut | PhraseKind::BindParameter)
        });
        if let Some((command, end)) =
            command.zip(command.and_then(|it| it.end.as_ref())).filter(|_| body.end.is_some())
        {
            let stores = [("σ = ", body.before), (", σ′ = ", command.before), (", σ″ = ", end.after)];
            self.condition(
                under,
                stores.into_iter().flat_map(|(name, state)| [Math(name), state.sto()]).collect(),
            );
        }
    }
}
