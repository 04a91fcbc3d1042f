//! IMP: each line applies one of the lecture's semantic functions, and under it are those that its equation uses.

use super::super::Formula;
use super::super::Piece::{self, Code, Math, Words};
use super::record::{End, Node};
use super::state::State;
use super::{Under, Writer};
use crate::reader::Rule;

/// `function ⟦phrase⟧ env sto`
pub fn applied(function: &'static str, phrase: Piece, state: State) -> Formula {
    [of(function, phrase), vec![state.env(), Math(" "), state.sto()]].concat()
}

fn of(function: &'static str, phrase: Piece) -> Formula {
    vec![Words(function), Math(" "), Math("⟦"), phrase, Math("⟧"), Math(" ")]
}

/// `value 3`, or `variable l1`
fn argument(rule: Rule, end: &End) -> Formula {
    vec![Words(if rule == Rule::GiveValue { "value " } else { "variable " }), Code(end.value.clone())]
}

fn with_store(node: &Node, end: &End) -> Formula {
    [vec![Math("(")], node.meaning.clone(), vec![Math(", "), end.after.sto(), Math(")")]].concat()
}

impl<'r> Writer<'r> {
    pub(super) fn imp_phrase(&mut self, under: Under, node: &'r Node) {
        let (text, mut children, end) = (self.text(node.span), self.children(node), node.end.as_ref());
        let start = |function| applied(function, Code(text.clone()), node.before);
        let value = |end: &End| vec![Code(end.value.clone())];
        let under = match node.rule() {
            Rule::Sequence => return self.sequence(under, node, &children, end),
            Rule::While => return self.imp_loop(under, node, &text),
            Rule::Skip => self.judgement(under, "Skip", "skip", node.before, end),
            Rule::Assignment => self.judgement(under, "Assign", &text, node.before, end),
            Rule::Print => self.judgement(under, "Print", &text, node.before, end),
            Rule::If => self.judgement(under, "If", &text, node.before, end),
            Rule::Let | Rule::Program => self.judgement(under, "Let", &text, node.before, end),
            Rule::ProcedureCall => self.judgement(under, "Call", &text, node.before, end),
            Rule::Call => self.line(under, "Call", start("evaluate"), end, value),
            Rule::Conditional => self.line(under, "If", start("evaluate"), end, value),
            Rule::LetIn => self.line(under, "Let", start("evaluate"), end, value),
            rule @ (Rule::GiveValue | Rule::GiveVariable) => {
                self.line(under, "Actual", start("give-argument"), end, |end| argument(rule, end))
            }
            rule if rule.declares() => {
                self.line(under, "Declare", start("elaborate"), end, |end| with_store(node, end))
            }
            _ => {
                children.retain(|child| self.has_own_equation(child));
                self.line(under, "Value", start("evaluate"), end, value)
            }
        };
        if matches!(node.rule(), Rule::Call | Rule::ProcedureCall | Rule::GiveVariable | Rule::Assignment) {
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
        let body = children.pop_if(|last| last.rule() == Rule::Body);
        children.iter().for_each(|child| self.statement(under, child));
        body.inspect(|body| self.body(under, body, &children));
        if node.rule() == Rule::Print {
            self.output(under, node);
        }
    }

    /// Arithmetic is one line, unless there is more inside it.
    fn has_own_equation(&self, node: &Node) -> bool {
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            if !matches!(node.rule(), Rule::Literal | Rule::Variable | Rule::Operation) {
                return true;
            }
            pending.extend(self.children(node));
        }
        false
    }

    fn imp_loop(&mut self, mut under: Under, node: &'r Node, text: &str) {
        for turn in self.children(node).chunks(2) {
            under = self.judgement(under, "While", text, turn[0].before, node.end.as_ref());
            turn.iter().for_each(|part| self.statement(under, part));
        }
    }

    /// The copies in, the body and the copies out. The stores between them are the lecture's σ, σ′ and σ″.
    fn body(&mut self, under: Under, body: &'r Node, actuals: &[&Node]) {
        let parts = self.children(body);
        for &part in &parts {
            let position = body.phrase.parts.iter().skip(1).position(|formal| *formal == Some(part.span));
            let actual = position
                .and_then(|at| actuals.get(at))
                .and_then(|it| Some(argument(it.rule(), it.end.as_ref()?)));
            let given = [vec![Math("(")], actual.unwrap_or_default(), vec![Math(")")]].concat();
            let (formal, store, end) =
                (Code(self.text(part.span)), vec![Math(" "), part.before.sto()], part.end.as_ref());
            match part.rule() {
                Rule::CopyIn => {
                    self.line(under, "In", [of("copy-in", formal), given, store].concat(), end, |end| {
                        with_store(part, end)
                    })
                }
                Rule::CopyOut => {
                    let start =
                        [of("copy-out", formal), vec![part.before.env(), Math(" ")], given, store].concat();
                    self.line(under, "Out", start, end, |end| vec![end.after.sto()])
                }
                Rule::BindParameter => {
                    self.line(under, "Bind", [of("bind-parameter", formal), given].concat(), end, |_| {
                        part.meaning.clone()
                    })
                }
                _ => {
                    self.statement(under, part);
                    under
                }
            };
        }
        let command = parts
            .iter()
            .find(|part| !matches!(part.rule(), Rule::CopyIn | Rule::CopyOut | Rule::BindParameter));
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
