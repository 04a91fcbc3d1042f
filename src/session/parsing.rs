//! Takes a source in any of the languages to its forms.

use std::cell::Cell;
use std::rc::Rc;

use super::Interpreter;
use super::explain::{out_of_memory, with_advice};
use crate::imperative::{
    Declarations, Facts, Language, Translated, Translation, {self},
};
use crate::lang::machine::{Options, with_room};
use crate::lang::source::{Diagnostic, Purpose, Source, SourceId};
use crate::lang::syntax::{Context, Form, Program, parse_forms, parse_source};
use crate::session::advice::group_refusals;
use crate::session::explain::MORE_MEMORY;

/// More would push the first error, which matters most, off the screen.
const MAX_STATIC_ERRORS_SHOWN: usize = 50;

impl Interpreter {
    pub(super) fn load_library(&mut self, name: &str, text: &str) -> SourceId {
        let source = self.machine.sources_mut().add_library(name, text);
        let requires_later = Cell::default();
        let context = Context::empty(&requires_later);
        with_room(|| {
            for form in parse_source(self.machine.sources(), source, context) {
                let defined = form.is_ok_and(|form| self.run(&form, false).is_ok());
                assert!(defined, "{name} holds only well-formed definitions");
            }
        });
        source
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
    pub fn add_source(&mut self, source: Source, language: Option<Language>) -> Result<SourceId, Diagnostic> {
        let mut source = Source { scope: self.scope, ..source };
        if let Some(language) = language {
            // The facts are filled in once it has been translated.
            source.translation = Some(Rc::new(Translated { language, facts: Facts::default() }));
        }
        self.machine.add_source(source).map_err(|name| {
            out_of_memory(self.machine.options())
                .note(format!("there is no room to read `{name}`"))
                .help(MORE_MEMORY)
        })
    }

    fn parse_in(&mut self, source: Source, language: Option<Language>, is_file: bool) -> Program {
        let source = match self.add_source(source, language) {
            Ok(source) => source,
            Err(error) => return vec![Err(error)],
        };
        with_room(|| match language {
            Some(language) => self.translate(source, language),
            None => {
                let machine = &self.machine;
                let program =
                    machine.with_context(source, is_file, |it| parse_source(machine.sources(), source, it));
                program.into_iter().map(|item| item.map_err(|error| with_advice(error, machine))).collect()
            }
        })
    }

    /// Gives a translation what it needs to run.
    fn prepare_for(&mut self, language: Language) {
        let (name, library) = imperative::support(language);
        if !self.support.contains(&name) {
            self.support.push(name);
            let source = self.load_library(name, library);
            // The objects that its functions make are shown in this language's words.
            self.machine
                .sources_mut()
                .set_translation(source, Rc::new(Translated { language, facts: Facts::default() }));
        }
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
        let (machine, nothing) = (&self.machine, Declarations::default());
        self.declarations.keep_defined(|name| machine.globals().find(self.scope, name).is_some());
        let is_own_language = self.language == Some(language);
        let stands_alone = machine.sources().get(source).purpose == Purpose::Program && !is_own_language;
        let scope = if stands_alone { &nothing } else { &self.declarations };
        match imperative::translate(
            language,
            machine.sources(),
            source,
            scope,
            self.marks_phrases || is_own_language,
        ) {
            Ok(Translation { forms, globals, warnings, facts }) => {
                self.prepare_for(language);
                self.declarations.declare(globals);
                self.machine.sources_mut().set_translation(source, Rc::new(Translated { language, facts }));
                let items = warnings.into_iter().map(Err).chain(forms.into_iter().map(Ok)).collect();
                self.machine.with_context(source, true, |context| parse_forms(items, context))
            }
            Err(errors) => errors.into_iter().map(Err).collect(),
        }
    }

    /// Reports the program's warnings and errors, and gives its forms if it has no error.
    pub fn accept(&self, mut program: Program) -> Option<Vec<Form>> {
        group_refusals(program.iter_mut().filter_map(|item| item.as_mut().err()), self.machine.sources());
        let (mut forms, mut errors) = (Vec::new(), 0);
        for item in program {
            match item {
                Ok(form) => forms.push(form),
                Err(diagnostic) => {
                    errors += usize::from(diagnostic.is_error());
                    if errors <= MAX_STATIC_ERRORS_SHOWN {
                        self.report(&diagnostic);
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
