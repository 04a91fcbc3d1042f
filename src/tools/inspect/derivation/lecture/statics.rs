//! TinyC's static semantics: `V, F ⊢ s ok` and `⊢ gdecs decs V, F`.

use std::collections::HashMap;

use super::super::Piece::{self, Code, Math, Words};
use super::super::text::plain;
use super::super::{Derivation, Formula, reason};
use super::Under;
use super::rule::Rule;
use crate::imperative::if_chain::{Arm, MAX_NESTED_ARMS};
use crate::imperative::tinyc::parse::{
    Declaration, Expr, ExprKind, Function, Identifier, Own, Statement, StatementKind, TinyCProgram, Variable,
};
use crate::imperative::{Global, phrase_text};
use crate::lang::Span;
use crate::lang::reader::Name;
use crate::text::wording::{counted, shortened};
use crate::text::{Diagnostic, Sources};

const MAX_NAMES_SHOWN: usize = 24;

/// A premise has failed, or the tree has reached its limit.
struct Ended;
type Checked = Result<(), Ended>;

struct Checker<'a> {
    sources: &'a Sources,
    derivation: Derivation,
    variables: Vec<Name>,
    functions: Vec<(Name, usize)>,
    /// Under `V` and under `F`: the text of each set that has been named, with its number.
    numbers: HashMap<&'static str, HashMap<String, usize>>,
    /// The front end's first error. It checks types too, which the lecture's rules do not.
    error: Option<&'a Diagnostic>,
    max_steps: usize,
    code_width: usize,
}

/// `earlier` are the globals that the program does not declare itself.
pub fn statics(
    program: &TinyCProgram,
    earlier: &[Global],
    error: Option<&Diagnostic>,
    sources: &Sources,
    max_steps: usize,
    code_width: usize,
) -> Derivation {
    let variables = earlier.iter().filter(|it| it.arity().is_none()).map(|it| it.name.name.clone()).collect();
    let functions = earlier.iter().filter_map(|it| Some((it.name.name.clone(), it.arity()?))).collect();
    let derivation = Derivation::default();
    let numbers = HashMap::new();
    let mut checker =
        Checker { sources, derivation, variables, functions, numbers, error, max_steps, code_width };
    checker.program(program).ok();
    checker.derivation.key.sort_by_key(|entry| matches!(entry[0], Piece::Named("F", _)));
    checker.derivation
}

fn set(items: impl ExactSizeIterator<Item = String>) -> Formula {
    let count = items.len();
    let mut shown: Vec<Formula> =
        items.skip(count.saturating_sub(MAX_NAMES_SHOWN)).map(|item| vec![Code(item)]).collect();
    shown.splice(
        0..0,
        (count > MAX_NAMES_SHOWN).then(|| vec![Code(format!("… {} more", count - MAX_NAMES_SHOWN))]),
    );
    if count == 0 {
        vec![Math("∅")]
    } else {
        [vec![Math("{")], shown.join(&Math(", ")), vec![Math("}")]].concat()
    }
}

fn span_of(declaration: &Declaration) -> Span {
    match declaration {
        Declaration::Variable(Variable { span, .. }) | Declaration::Function(Function { span, .. }) => *span,
    }
}

impl Checker<'_> {
    fn variable_set(&mut self) -> Piece {
        self.named("V", set(self.variables.iter().map(|name| shortened(name, 20))))
    }

    fn function_set(&mut self) -> Piece {
        self.named(
            "F",
            set(self.functions.iter().map(|(name, arity)| format!("{} : {arity}", shortened(name, 20)))),
        )
    }

    /// The name of a set, such as `V1`. A set that is new is added to the key.
    fn named(&mut self, letter: &'static str, content: Formula) -> Piece {
        let numbers = self.numbers.entry(letter).or_default();
        let next = numbers.len();
        let number = *numbers.entry(plain(&content)).or_insert(next);
        if number == next {
            self.derivation.key.push([vec![Piece::Named(letter, number), Math(" = ")], content].concat());
        }
        Piece::Named(letter, number)
    }

    fn code(&self, span: Span) -> Piece {
        Code(phrase_text(span, self.sources, self.code_width))
    }

    /// `V, F ⊢ phrase verdict`, and under it the premises.
    fn judge(
        &mut self,
        under: Under,
        rule: Rule,
        span: Span,
        verdict: Formula,
        premises: impl FnOnce(&mut Self, Under) -> Checked,
    ) -> Checked {
        if self.derivation.lines.len() >= self.max_steps {
            self.derivation.notice =
                Some(format!("stopped at the limit of {}", counted(self.max_steps, "step")));
            return Err(Ended);
        }
        let start = vec![
            self.variable_set(),
            Math(", "),
            self.function_set(),
            Math(" ⊢ "),
            self.code(span),
            Math(" "),
        ];
        let line = self.derivation.add(under, Some(rule.name()), start);
        let checked = premises(self, Some(line)).and_then(|()| self.check_types(Some(line), span));
        self.conclude(line, verdict, checked)
    }

    /// Ends the line with its verdict if all its premises hold, and otherwise with `fails` or `?`.
    fn conclude(&mut self, line: usize, verdict: Formula, checked: Checked) -> Checked {
        let otherwise = if self.derivation.notice.is_some() { Math("?") } else { Words("fails") };
        self.derivation.lines[line].formula.extend(if checked.is_ok() { verdict } else { vec![otherwise] });
        checked
    }

    fn check_types(&mut self, line: Under, span: Span) -> Checked {
        let is_here =
            |error: &&Diagnostic| error.span().is_some_and(|at| span.start <= at.start && at.end <= span.end);
        match self.error.filter(is_here) {
            Some(error) => self.premise(line, false, vec![reason(error)]),
            None => Ok(()),
        }
    }

    fn premise(&mut self, under: Under, holds: bool, formula: Formula) -> Checked {
        self.derivation.add(
            under,
            None,
            [if holds { Vec::new() } else { vec![Words("fails: ")] }, formula].concat(),
        );
        if holds { Ok(()) } else { Err(Ended) }
    }

    fn require_declared(&mut self, under: Under, Identifier { name, .. }: &Identifier) -> Checked {
        let formula = vec![Code(shortened(name, 20)), Math(" ∈ "), self.variable_set()];
        self.premise(under, self.variables.contains(name), formula)
    }

    fn require_new(&mut self, under: Under, Identifier { name, .. }: &Identifier) -> Checked {
        let formula = vec![Code(shortened(name, 20)), Math(" ∉ "), self.variable_set()];
        self.premise(under, !self.variables.contains(name), formula)
    }

    fn program(&mut self, program: &TinyCProgram) -> Checked {
        let Some((first, last)) = program.declarations.first().zip(program.declarations.last()) else {
            return self.main(None, program);
        };
        let all = span_of(first).to(program.main);
        let gdecs = span_of(first).to(span_of(last));
        let all = Span { end: all.end.max(gdecs.end), ..all };
        let root = self.derivation.add(
            None,
            Some(Rule::Program.name()),
            vec![Math("⊢ "), self.code(all), Math(" ")],
        );
        let line = self.derivation.add(
            Some(root),
            Some(Rule::Decs.name()),
            vec![Math("⊢ "), self.code(gdecs), Math(" ")],
        );
        let checked =
            program.declarations.iter().try_for_each(|declaration| self.declaration(Some(line), declaration));
        let declared = if checked.is_ok() {
            vec![Words("decs "), self.variable_set(), Math(", "), self.function_set()]
        } else {
            Vec::new()
        };
        let checked = self.conclude(line, declared, checked).and_then(|()| self.main(Some(root), program));
        self.conclude(root, vec![Words("ok")], checked)
    }

    fn main(&mut self, under: Under, program: &TinyCProgram) -> Checked {
        self.statements(under, &program.statements)?;
        program.answer.iter().try_for_each(|expr| self.expr(under, expr))
    }

    fn declaration(&mut self, under: Under, declaration: &Declaration) -> Checked {
        let Function { span, name, parameters, body, .. } = match declaration {
            Declaration::Variable(variable) => return self.variable_declaration(under, variable),
            Declaration::Function(function) => function,
        };
        let declared = set([format!("{} : {}", shortened(&name.name, 20), parameters.len())].into_iter());
        self.judge(
            under,
            Rule::FunDec,
            *span,
            [vec![Words("decs "), Math("∅, ")], declared].concat(),
            |it, under| {
                let outside = it.variables.len();
                parameters.iter().try_for_each(|(_, parameter)| it.require_new(under, parameter))?;
                for (_, parameter) in parameters {
                    if it.variables.contains(&parameter.name) {
                        let twice =
                            vec![Code(shortened(&parameter.name, 20)), Words(" is one parameter only")];
                        it.premise(under, false, twice)?;
                    }
                    it.variables.push(parameter.name.clone());
                }
                let formula = vec![Code(shortened(&name.name, 20)), Math(" ∉ "), it.function_set()];
                it.premise(under, it.functions.iter().all(|(known, _)| *known != name.name), formula)?;
                it.functions.push((name.name.clone(), parameters.len()));
                it.statement(under, body).map(|()| it.variables.truncate(outside))
            },
        )
    }

    fn variable_declaration(
        &mut self,
        under: Under,
        Variable { span, name, initial, .. }: &Variable,
    ) -> Checked {
        let verdict =
            [vec![Words("decs ")], set([shortened(&name.name, 20)].into_iter()), vec![Math(", ∅")]].concat();
        self.judge(under, Rule::VarDec, *span, verdict, |it, under| {
            it.require_new(under, name)?;
            initial
                .iter()
                .filter(|value| !matches!(value.kind, ExprKind::Integer(_)))
                .try_for_each(|value| it.expr(under, value))?;
            it.variables.push(name.name.clone());
            Ok(())
        })
    }

    fn statements(&mut self, under: Under, statements: &[Statement]) -> Checked {
        let each =
            |it: &mut Self, under| statements.iter().try_for_each(|statement| it.statement(under, statement));
        match statements {
            [first, .., last] => {
                self.judge(under, Rule::Stmts, first.span.to(last.span), vec![Words("ok")], each)
            }
            _ => each(self, under),
        }
    }

    fn statement(&mut self, under: Under, Statement { span, kind }: &Statement) -> Checked {
        let (rule, test, inner): (_, Option<&Expr>, Vec<&Statement>) = match kind {
            StatementKind::Global(declaration) => return self.declaration(under, declaration),
            StatementKind::Block(variables, statements) | StatementKind::Rest(variables, statements) => {
                return self.judge(under, Rule::Block, *span, vec![Words("ok")], |it, under| {
                    it.block(under, variables, statements)
                });
            }
            StatementKind::Expression(expr) => (Rule::Stmt, Some(expr), Vec::new()),
            StatementKind::Return(value) => (Rule::Return, value.as_ref(), Vec::new()),
            StatementKind::If(chain) => return self.choice(under, &chain.arms, chain.otherwise.as_deref()),
            StatementKind::While(test, body) => (Rule::While, Some(test), vec![body]),
        };
        self.judge(under, rule, *span, vec![Words("ok")], |it, under| {
            test.into_iter().try_for_each(|expr| it.expr(under, expr))?;
            inner.into_iter().try_for_each(|statement| it.statement(under, statement))
        })
    }

    fn choice(
        &mut self,
        under: Under,
        arms: &[Arm<Expr, Statement>],
        otherwise: Option<&Statement>,
    ) -> Checked {
        let Some(first) = arms.first() else {
            return otherwise.map_or(Ok(()), |statement| self.statement(under, statement));
        };
        let (own, later) = arms.split_at(if arms.len() > MAX_NESTED_ARMS { arms.len() } else { 1 });
        self.judge(under, Rule::If, first.span, vec![Words("ok")], |it, under| {
            for arm in own {
                it.expr(under, &arm.test)?;
                it.statement(under, &arm.then)?;
            }
            it.choice(under, later, otherwise)
        })
    }

    fn block(&mut self, under: Under, variables: &[Variable], statements: &[Statement]) -> Checked {
        let outside = self.variables.len();
        if let Some((first, last)) = variables.first().zip(variables.last()) {
            let verdict =
                [vec![Words("decs ")], set(variables.iter().map(|it| shortened(&it.name.name, 20)))].concat();
            self.judge(under, Rule::Decs, first.span.to(last.span), verdict, |it, under| {
                variables.iter().try_for_each(|variable| it.variable_declaration(under, variable))
            })?;
        }
        self.statements(under, statements).map(|()| self.variables.truncate(outside))
    }

    fn expr(&mut self, under: Under, expr: &Expr) -> Checked {
        let (rule, name, parts): (_, Option<&Identifier>, Vec<&Expr>) = match &expr.kind {
            ExprKind::Variable(name) => (Rule::Var, Some(name), Vec::new()),
            ExprKind::Unary(_, operand) => (Rule::Op, None, vec![operand]),
            ExprKind::Chain(first, rest) => {
                (Rule::Op, None, [&**first].into_iter().chain(rest.iter().map(|it| &it.1)).collect())
            }
            ExprKind::Own(own) => match &**own {
                Own::Assign(Expr { kind: ExprKind::Variable(name), .. }, value) => {
                    (Rule::Assign, Some(name), vec![value])
                }
                Own::Assign(target, value) => (Rule::Assign, None, vec![target, value]),
                Own::Address(name) => (Rule::Address, Some(name), Vec::new()),
                Own::Call(name, arguments) => (Rule::Call, Some(name), arguments.iter().collect()),
                Own::Primitive(_, operand) => (Rule::Op, None, vec![operand]),
                Own::Malloc => (Rule::Op, None, Vec::new()),
            },
            _ => (Rule::Int, None, Vec::new()),
        };
        self.judge(under, rule, expr.span, vec![Words("ok")], |it, under| {
            match name {
                Some(Identifier { name, .. }) if rule == Rule::Call => {
                    let formula = vec![
                        Code(format!("{} : {}", shortened(name, 20), parts.len())),
                        Math(" ∈ "),
                        it.function_set(),
                    ];
                    it.premise(under, it.functions.contains(&(name.clone(), parts.len())), formula)?;
                }
                Some(name) => it.require_declared(under, name)?,
                None => {}
            }
            parts.iter().try_for_each(|part| it.expr(under, part))
        })
    }
}
