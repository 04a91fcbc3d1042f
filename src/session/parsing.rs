//! Takes a source in any of the languages to its forms.

use std::rc::Rc;

use super::past::Change;
use super::read::{self, Reading};
use super::{Interpreter, report, sizes};
use crate::imperative::{self, Declarations, Facts, Language, PhraseMarker, Translated, Translation};
use crate::lang::machine::{Options, with_room};
use crate::lang::syntax::{self, Form};
use crate::lang::{SourceId, reader};
use crate::text::{Diagnostic, Purpose, Source};

/// More would push the first error, which matters most, off the screen.
const MAX_STATIC_ERRORS_SHOWN: usize = 50;

/// The forms in order, with each error or warning in its place.
pub type Program = Vec<Result<Form, Diagnostic>>;

/// The source, marked with its language. `None` is RefLang.
pub(super) fn in_language(source: Source, language: Option<Language>) -> Source {
    Source { translation: language.map(|language| Rc::new(Translated::new(language)) as Rc<_>), ..source }
}

impl Interpreter {
    /// Runs RefLang that is built into the interpreter, and so is clean and right.
    pub(super) fn load_library(&mut self, library: Source) {
        let text = library.text.clone();
        let source = self.host.sources.add_library(library);
        with_room(|| {
            let sexps = reader::read(&text, source).expect("a library can be read");
            for form in syntax::parse(&sexps).expect("a library is well formed") {
                assert!(self.run(&form, false).is_ok(), "a library holds only definitions");
            }
        });
    }

    /// The forms and diagnostics of `source`, which is RefLang unless `language` says otherwise.
    pub fn parse(&mut self, source: Source, language: Option<Language>, is_file: bool) -> Program {
        let source = match self.add_source(source, language) {
            Ok(source) => source,
            Err(error) => return vec![Err(error)],
        };
        with_room(|| match language {
            Some(language) => self.translate(source, language),
            None => {
                self.host.parse(&self.machine, source, if is_file { Reading::File } else { Reading::Input })
            }
        })
    }

    /// Adds the source to the session, if there is memory enough to parse it.
    pub fn add_source(&mut self, source: Source, language: Option<Language>) -> Result<SourceId, Diagnostic> {
        let source = in_language(Source { scope: self.scope, ..source }, language);
        sizes::add_source(source, &self.host.sources, &mut self.machine)
            .map_err(|name| report::no_room_to_read(&name, self.machine.options()))
    }

    /// Gives a translation what it needs to run.
    fn prepare_for(&mut self, language: Language) {
        let (name, library) = imperative::support(language);
        if !self.support.contains(&name) {
            self.support.push(name);
            // The objects that its functions make are shown in this language's words.
            let translated = Translated::new(language);
            translated.set_facts(Facts::default());
            self.load_library(Source {
                translation: Some(Rc::new(translated)),
                ..Source::new(name, library)
            });
            self.change(Change::Scopes);
        }
        // CLU has no `free`.
        if language == Language::Clu {
            if !self.machine.options().gc {
                self.change(Change::Options(Options { gc: true, ..self.machine.options().clone() }));
            }
            self.change(Change::CollectSoon);
        }
    }

    /// A whole program sees nothing that was declared before it, unless the session is in its language.
    fn translate(&mut self, source: SourceId, language: Language) -> Program {
        let nothing = Declarations::default();
        self.declarations.keep_defined(|name| self.machine.globals().find(self.scope, name).is_some());
        let is_own_language = self.language == Some(language);
        let stands_alone = self.host.sources.get(source).purpose == Purpose::Program && !is_own_language;
        let earlier = if stands_alone { &nothing } else { &self.declarations };
        let marks = if self.marks_phrases || is_own_language { PhraseMarker::On } else { PhraseMarker::Off };
        let Translation { forms, globals, warnings, facts } =
            match imperative::translate(language, &self.host.sources, source, earlier, marks) {
                Ok(translation) => translation,
                Err(errors) => {
                    let errors = report::front_end_problems(&errors, &self.host.sources)
                        .into_iter()
                        .map(Err)
                        .collect();
                    return report::noting_colour_codes(errors, self.host.sources.get(source));
                }
            };
        self.prepare_for(language);
        self.declarations.declare(globals);
        Translated::of(source, &self.host.sources).expect("the source has its language").set_facts(facts);
        let forms = self.host.with_rules(&self.machine, source, Reading::File, |rules| {
            read::forms(&self.host.sources, source, forms.into_iter().map(Ok).collect(), rules)
        });
        let forms = report::program(forms, Vec::new(), source, Reading::File, self.state());
        report::front_end_problems(&warnings, &self.host.sources).into_iter().map(Err).chain(forms).collect()
    }

    /// Reports the program's warnings and errors, and gives its forms if it has no error.
    pub fn accept(&self, program: Program) -> Option<Vec<Form>> {
        let mut forms = Vec::new();
        let mut errors = 0;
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
            self.host.report(&Diagnostic::warning(format!(
                "only the first {MAX_STATIC_ERRORS_SHOWN} errors are shown"
            )));
        }
        (errors == 0).then_some(forms)
    }
}
