//! CLU: variables that refer to objects, and call by sharing.

pub mod entity;
mod expressions;
mod loops;
mod names;
mod operations;
mod parse;
mod statements;
mod syntax;

use std::collections::HashSet;
use std::rc::Rc;

use entity::Signature;
use names::{Translator, name};
pub use parse::{VOCABULARY, program as parse};
use syntax::{CluProgram, Procedure, StatementKind};

use super::emit::{self, after, binding, cell, form, list, nothing, sequence, standard, text, with_body};
use super::scope::{Global, Meaning};
use super::tokens::{Identifier, Tokens};
use super::types::Type;
use super::{Request, Translation, TranslationResult};
use crate::imperative::PhraseKind;
use crate::imperative::problem::ProblemKind;
use crate::lang::Span;
use crate::lang::reader::Sexp;
use crate::text::Purpose;
use entity::Entity;

pub(super) fn translate(tokens: &mut Tokens, request: Request) -> TranslationResult {
    let program = parse(tokens, request.purpose).map_err(|error| vec![error])?;
    let mut translator = Translator::after(request, &program);
    let mut translation = Translation::default();
    for (constant, value) in translator.equates(&program.top.equates) {
        translation.forms.push(form(constant.span, "define", [name(&constant), value]));
    }
    let signatures: Vec<_> = program.procedures.iter().map(|it| translator.signature(it)).collect();
    let runs_once = request.purpose == Purpose::Program && tokens.count("start_up") == 2;
    for (procedure, signature) in program.procedures.iter().zip(signatures) {
        translator.procedure(procedure, &signature, runs_once && is_start_up(procedure), &mut translation);
    }
    let declared =
        program.top.equates.iter().map(|it| &it.name).chain(program.procedures.iter().map(|it| &it.name));
    translation.globals.extend(declared.filter_map(|it| Some(global(it, translator.entity(&it.name)?))));
    let end = after(program.top.span);
    let last = match request.purpose {
        Purpose::Program => translator.start(&program, end),
        Purpose::Preload => nothing(end),
        Purpose::Input => {
            translator.jumps = vec![Vec::new()];
            let steps = translator.statements(&program.top, &mut |variable, declared| {
                define(variable, declared, &mut translation)
            });
            let answer = program.answer.as_ref().map(|expr| match translator.effect(expr) {
                (call, None) => sequence(end, [call, nothing(end)]),
                (value, Some(found)) => {
                    translator.facts.answer = found;
                    value
                }
            });
            sequence(program.top.span, [steps].into_iter().chain(answer))
        }
    };
    translation.forms.push(last);
    translation.facts = translator.facts;
    translator.errors.into_result(translation)
}

fn is_start_up(procedure: &Procedure) -> bool {
    &*procedure.name.name == "start_up"
}

fn global(identifier: &Identifier, entity: Entity) -> Global {
    Global {
        definition: names::spelling(&identifier.name),
        ..Global::new(identifier, PhraseKind::DeclareVariable, Meaning::Clu(entity))
    }
}

/// Makes the variable a definition.
fn define(variable: &Identifier, declared: &Type, translation: &mut Translation) -> bool {
    translation.forms.push(form(after(variable.span), "define", [name(variable), cell(variable, None)]));
    translation.globals.push(global(variable, Entity::Variable(declared.clone())));
    true
}

impl<'p> Translator<'p> {
    /// A translator that knows the earlier inputs' names, except those that this program declares again.
    fn after(request: Request, program: &CluProgram) -> Translator<'p> {
        let mut replaced: HashSet<_> = program.top.equates.iter().map(|it| &it.name.name).collect();
        replaced.extend(program.procedures.iter().map(|it| &it.name.name));
        for statement in &program.top.statements {
            if let StatementKind::Declare(all, _) = &statement.kind {
                replaced.extend(all.iter().flat_map(|it| &it.names).map(|it| &it.name));
            }
        }
        let mut translator = Translator::default();
        translator.marks = request.marks;
        for global in request.earlier.iter().filter(|global| !replaced.contains(&global.name.name)) {
            if let Meaning::Clu(entity) = &global.meaning {
                translator.declare(&global.name, entity.clone());
            }
        }
        translator
    }

    fn signature(&mut self, procedure: &Procedure) -> Rc<Signature> {
        let parameters = procedure
            .parameters
            .iter()
            .flat_map(|it| vec![self.resolved(&it.declared); it.names.len()])
            .collect();
        let signature =
            Rc::new(Signature { parameters, result: procedure.result.as_ref().map(|it| self.resolved(it)) });
        self.declare(&procedure.name, Entity::Procedure(signature.clone()));
        signature
    }

    /// If `start_up` runs just once, its outermost variables are definitions, so they can be drawn after the run.
    fn procedure(
        &mut self,
        procedure: &'p Procedure,
        signature: &Signature,
        is_run_once: bool,
        translation: &mut Translation,
    ) {
        let Procedure { span, body, .. } = procedure;
        let parameters: Vec<&Identifier> = procedure.parameters.iter().flat_map(|it| &it.names).collect();
        self.result = Some(signature.result.clone());
        self.jumps = vec![Vec::new()];
        let mut steps = self.scoped(|it| {
            for (name, of) in parameters.iter().zip(&signature.parameters) {
                it.declare(name, Entity::Variable(of.clone()));
            }
            it.open_body(body, &mut |variable, declared| {
                is_run_once && define(variable, declared, translation)
            })
        });
        if signature.result.is_some() {
            let owed = format!("`{}` ended without giving its result", procedure.name.name);
            steps = sequence(*span, [steps, form(span.closing(), "error", [text(*span, &owed)])]);
        }
        if !self.jumps[0].is_empty() {
            steps = with_body(*span, "block", standard(*span, "return"), steps);
        }
        self.result = None;
        let cells = parameters.iter().map(|it| binding(name(it), cell(it, Some(name(it))))).collect();
        let header = list(*span, [&procedure.name].into_iter().chain(parameters.iter().copied()).map(name));
        translation.forms.push(with_body(
            *span,
            "define",
            header,
            emit::scope(*span, "let-local", cells, steps),
        ));
    }

    fn start(&mut self, program: &CluProgram, end: Span) -> Sexp {
        match program.procedures.iter().find(|procedure| is_start_up(procedure)) {
            Some(it) if it.parameters.is_empty() => {
                return sequence(end, [list(it.name.span, [name(&it.name)]), nothing(end)]);
            }
            Some(it) => self.errors.add(ProblemKind::StartUpWithParameters, it.name.span),
            None => self.errors.add(ProblemKind::NoStartUp, end),
        }
        nothing(end)
    }
}
