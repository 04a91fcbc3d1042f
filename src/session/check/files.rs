//! Parses the programs to check and the files that they require, and lists what they define.

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};

use super::known::{Definitions, File, Known};
use crate::imperative::Language;
use crate::lang::reader::Name;
use crate::lang::runtime::{Closure, Value};
use crate::lang::syntax::{Builtin, Expr, ExprKind, Form};
use crate::lang::{SourceId, Span};
use crate::session::interpreter::Interpreter;
use crate::session::read::{Reading, defined_names, each_use};
use crate::text::{Diagnostic, Source};

#[derive(Default)]
pub struct Parsed {
    pub files: Vec<File>,
    pub definitions: Definitions,
    pub reports: Vec<Diagnostic>,
}

pub fn parse(
    interpreter: &mut Interpreter,
    programs: Vec<(Source, Option<Language>)>,
    given: &[Name],
) -> Parsed {
    let mut parsed = Parsed::default();
    for name in given {
        parsed.define_unseen(name, Span::default(), interpreter);
    }
    let mut seen: HashSet<PathBuf> =
        programs.iter().filter_map(|(source, _)| source.path.as_deref()).map(identity).collect();
    for (source, language) in programs {
        if language.is_some() {
            parsed.add_translated(source, language, interpreter);
            continue;
        }
        let mut waiting = VecDeque::from([(source, false)]);
        while let Some((source, is_required)) = waiting.pop_front() {
            let asking_file = source.path.clone();
            let (forms, requires) = parsed.read(source, interpreter);
            parsed.files.push(File { forms, is_required });
            for (name, span) in requires {
                let file = interpreter.folder().locate(&name, asking_file.as_deref());
                if !seen.insert(identity(&file)) {
                    continue;
                }
                match interpreter.folder().read(&file) {
                    Ok(source) => waiting.push_back((source, true)),
                    Err(error) => {
                        parsed.reports.push(error.at(span, ""));
                        parsed.definitions.is_incomplete = true;
                    }
                }
            }
        }
    }
    parsed.definitions.add_files(&parsed.files);
    parsed
}

/// One path for all the names of a file.
fn identity(file: &Path) -> PathBuf {
    file.canonicalize().unwrap_or_else(|_| file.to_owned())
}

/// The name of each file that is required, and where that name stands.
type Requires = Vec<(Box<str>, Span)>;

impl Parsed {
    /// For a definition that will not be walked.
    fn define_unseen(&mut self, name: &Name, span: Span, interpreter: &mut Interpreter) {
        self.definitions.add_given(name, Known::default());
        interpreter.machine.define(name, Value::Unit, span);
    }

    /// The other languages have static rules of their own.
    fn add_translated(&mut self, source: Source, language: Option<Language>, interpreter: &mut Interpreter) {
        for item in interpreter.parse(source, language, true) {
            match item {
                Ok(Form::Define { name, span, .. }) => self.define_unseen(&name, span, interpreter),
                Ok(Form::Expression(_)) => {}
                Err(report) => self.reports.push(report),
            }
        }
    }

    fn read(&mut self, source: Source, interpreter: &mut Interpreter) -> (Vec<Form>, Requires) {
        let id = match interpreter.add_source(source, None) {
            Ok(id) => id,
            Err(error) => {
                self.reports.push(error);
                return Default::default();
            }
        };
        let mut forms = Vec::new();
        let mut has_errors = false;
        for item in interpreter.host.parse(&interpreter.machine, id, Reading::FileToCheck) {
            match item {
                Ok(form) => forms.push(form),
                Err(report) => {
                    has_errors |= report.is_error();
                    self.reports.push(report);
                }
            }
        }
        for form in &forms {
            // Parsing asks the machine which names there are, and advice asks it about functions.
            if let Form::Define { name, value, span } = form {
                let value = match &value.kind {
                    ExprKind::Lambda(lambda) => Value::Closure(Closure::new(lambda, [].into())),
                    _ => Value::Unit,
                };
                interpreter.machine.define(name, value, *span);
            }
        }
        let has_own_require = interpreter.value_of(Builtin::Require.name()).is_some();
        let requires = if has_own_require { Vec::new() } else { self.requires(&forms) };
        if has_errors {
            self.allow_for_broken_forms(&forms, &requires, id, interpreter);
        }
        (forms, requires)
    }

    /// After any other use of `require` than `(require "…")`, the definitions are not all known.
    fn requires(&mut self, forms: &[Form]) -> Requires {
        let mut files = Vec::new();
        for form in forms {
            each_use(form, &mut |used| match used.operands {
                _ if used.name != Builtin::Require.name() => {}
                Some([Expr { kind: ExprKind::Text(name), span, .. }]) => {
                    files.push((name.content.clone(), *span))
                }
                _ => self.definitions.is_incomplete = true,
            });
        }
        files
    }

    /// A form that did not parse has its error already, and the uses of what it would define need no more.
    fn allow_for_broken_forms(
        &mut self,
        forms: &[Form],
        requires: &Requires,
        source: SourceId,
        interpreter: &mut Interpreter,
    ) {
        let text = interpreter.host.sources.get(source).text.clone();
        self.definitions.is_incomplete |= text.matches("(require").count() > requires.len();
        let mut unparsed: HashMap<Name, isize> = HashMap::new();
        for (name, _) in defined_names(&text) {
            *unparsed.entry(name).or_default() += 1;
        }
        for form in forms {
            if let Form::Define { name, .. } = form {
                *unparsed.entry(name.clone()).or_default() -= 1;
            }
        }
        for (name, _) in unparsed.iter().filter(|(_, count)| **count > 0) {
            self.define_unseen(name, Span::new(source, 0..0), interpreter);
        }
    }
}
