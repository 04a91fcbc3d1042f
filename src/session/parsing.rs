//! Takes a source in any of the languages to its forms.

use super::Interpreter;
use super::explain::out_of_memory;
use crate::imperative::{self, Scope, Translation};
use crate::machine::{Options, with_room};
use crate::source::Language;
use crate::source::{Diagnostic, ErrorKind, Purpose, Source, SourceId};
use crate::syntax::{Context, Form, Program, parse_forms, parse_source};
use std::cell::Cell;

/// More would push the first error, which matters most, off the screen.
const MAX_STATIC_ERRORS_SHOWN: usize = 50;

impl Interpreter {
    pub(super) fn load_library(&mut self, name: &str, text: &str) {
        let source = self.machine.sources_mut().add_library(name, text);
        let context = Context {
            is_defined: &|_| false,
            is_provided: &|_| false,
            is_called_as_standard: &|_| false,
            strict: false,
            is_file: false,
            requires_later: &Cell::default(),
        };
        with_room(|| {
            for form in parse_source(self.machine.sources(), source, context) {
                let defined = form.is_ok_and(|form| self.run(&form, false).is_ok());
                assert!(defined, "{name} holds only well-formed definitions");
            }
        });
    }

    /// The forms and diagnostics of `source`, which is RefLang unless `language` says otherwise.
    pub fn parse(&mut self, source: Source, language: Option<Language>, is_file: bool) -> Program {
        let has_colour_codes = source.text.contains("\x1b[");
        let mut program = self.parse_in(source, language, is_file);
        if let Some(Err(first_error)) = program.iter_mut().find(|item| has_colour_codes && item.is_err()) {
            first_error.notes = vec![(
                "help",
                "this text holds a terminal's colour codes; copy it again as plain text".to_owned(),
            )];
        }
        program
    }

    /// Adds the source to the session, if there is memory enough to parse it.
    pub fn admit(&mut self, source: Source, language: Option<Language>) -> Result<SourceId, Diagnostic> {
        self.machine.admit(Source { language, ..source }).map_err(|name| {
            Diagnostic::error(ErrorKind::Limit, out_of_memory(self.machine.options()))
                .note(format!("there is no room to read `{name}`"))
                .help("`--max-memory` changes the limit")
        })
    }

    fn parse_in(&mut self, source: Source, language: Option<Language>, is_file: bool) -> Program {
        let source = match self.admit(source, language) {
            Ok(source) => source,
            Err(error) => return vec![Err(error)],
        };
        let Some(language) = language else {
            return with_room(|| {
                self.machine.with_context(source, is_file, |context| {
                    parse_source(self.machine.sources(), source, context)
                })
            });
        };
        with_room(|| self.translate(source, language))
    }

    /// Gives a translation what it needs to run.
    fn prepare_for(&mut self, language: Language) {
        let (name, library) = imperative::support(language);
        if !self.support.contains(&name) {
            self.support.push(name);
            self.load_library(name, library);
        }
        self.machine.sources_mut().note_translated(language);
        // CLU has no `free`.
        if language == Language::Clu {
            if !self.machine.options().gc {
                self.machine.set_options(Options { gc: true, ..self.machine.options().clone() });
            }
            self.machine.collect_soon();
        }
    }

    /// A whole program sees nothing that was declared before it, unless the session is in its language.
    fn translate(&mut self, source: SourceId, language: Language) -> Program {
        let (machine, nothing) = (&self.machine, Scope::default());
        self.scope.keep_defined(|name| machine.globals().is_own(name));
        let is_own_language = machine.options().language == Some(language);
        let stands_alone = machine.sources().get(source).purpose == Purpose::Program && !is_own_language;
        let scope = if stands_alone { &nothing } else { &self.scope };
        match imperative::translate(
            language,
            machine.sources(),
            source,
            scope,
            self.marks_phrases || is_own_language,
        ) {
            Ok(Translation { forms, globals, warnings }) => {
                self.prepare_for(language);
                self.scope.declare(globals);
                let items = warnings.into_iter().map(Err).chain(forms.into_iter().map(Ok)).collect();
                self.machine.with_context(source, true, |context| parse_forms(items, context))
            }
            Err(errors) => errors.into_iter().map(Err).collect(),
        }
    }

    /// Reports the program's warnings and errors, and gives its forms if it has no error.
    pub fn accept(&self, program: Program) -> Option<Vec<Form>> {
        let (mut forms, mut errors) = (Vec::new(), 0);
        for item in program {
            match item {
                Ok(form) => forms.push(form),
                Err(diagnostic) => {
                    errors += usize::from(diagnostic.is_error());
                    if errors <= MAX_STATIC_ERRORS_SHOWN {
                        self.machine.report(&diagnostic);
                    }
                }
            }
        }
        if errors > MAX_STATIC_ERRORS_SHOWN {
            self.machine.report(&Diagnostic::warning(format!(
                "only the first {MAX_STATIC_ERRORS_SHOWN} errors are shown"
            )));
        }
        (errors == 0).then_some(forms)
    }
}
