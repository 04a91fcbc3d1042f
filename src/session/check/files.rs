//! Parses the programs to check and the files that they require, and lists what they define.

use std::collections::{HashMap, VecDeque};
use std::path::PathBuf;

use super::known::{Definitions, File, Known};
use crate::host::path;
use crate::imperative::Language;
use crate::lang::reader::{Name, TokenKind};
use crate::lang::runtime::Value;
use crate::lang::syntax::Form;
use crate::lang::{SourceId, Span};
use crate::session::interpreter::Interpreter;
use crate::session::read::Reading;
use crate::session::report::advice::defined_names;
use crate::text::{Diagnostic, Lexer, Source};

#[derive(Default)]
pub struct Parsed {
    pub files: Vec<File>,
    pub definitions: Definitions,
    pub findings: Vec<Diagnostic>,
}

pub fn parse(
    interpreter: &mut Interpreter,
    programs: Vec<(Source, Option<Language>)>,
    given: &[Name],
) -> Parsed {
    let mut parsed = Parsed::default();
    for name in given {
        parsed.define(name, Known::default(), false, Span::default(), interpreter);
    }
    let mut seen: Vec<PathBuf> = programs.iter().filter_map(|(source, _)| source.path.clone()).collect();
    for (source, language) in programs {
        if language.is_some() {
            parsed.add_translated(source, language, interpreter);
            continue;
        }
        let mut waiting = VecDeque::from([(source, false)]);
        while let Some((source, is_required)) = waiting.pop_front() {
            let Some(id) = parsed.add(source, is_required, interpreter) else { continue };
            for (file, span) in parsed.required_by(id, interpreter) {
                if seen.iter().any(|other| *other == file || path::is_same_file(other, &file)) {
                    continue;
                }
                match interpreter.folder().read(&file) {
                    Ok(source) => waiting.push_back((source, true)),
                    Err(error) => {
                        parsed.findings.push(error.at(span, ""));
                        parsed.definitions.is_incomplete = true;
                    }
                }
                seen.push(file);
            }
        }
    }
    parsed
}

impl Parsed {
    fn define(
        &mut self,
        name: &Name,
        always: Known,
        is_in_order: bool,
        span: Span,
        interpreter: &mut Interpreter,
    ) {
        self.definitions.add(name, always, is_in_order);
        // Parsing and advice ask the machine which names there are.
        interpreter.machine.define(name, Value::Unit, span);
    }

    /// The other languages have static rules of their own.
    fn add_translated(&mut self, source: Source, language: Option<Language>, interpreter: &mut Interpreter) {
        for item in interpreter.parse(source, language, true) {
            match item {
                Ok(Form::Define { name, span, .. }) => {
                    self.define(&name, Known::default(), false, span, interpreter)
                }
                Ok(Form::Expression(_)) => {}
                Err(finding) => self.findings.push(finding),
            }
        }
    }

    fn add(&mut self, source: Source, is_required: bool, interpreter: &mut Interpreter) -> Option<SourceId> {
        let id = interpreter.add_source(source, None).map_err(|error| self.findings.push(error)).ok()?;
        let mut forms = Vec::new();
        let mut has_errors = false;
        for item in interpreter.host.parse(&interpreter.machine, id, Reading::FileToCheck) {
            match item {
                Ok(form) => forms.push(form),
                Err(finding) => {
                    has_errors |= finding.is_error();
                    self.findings.push(finding);
                }
            }
        }

        // A definition that did not parse has its error already, and the uses of its name need no more.
        let mut unparsed: HashMap<Name, isize> = HashMap::new();
        for (name, _) in defined_names(&interpreter.host.sources.get(id).text) {
            *unparsed.entry(name).or_default() += 1;
        }
        let defines_ref = unparsed.contains_key("ref");
        for form in &forms {
            if let Form::Define { name, value, span } = form {
                let always =
                    Known::at_a_glance(value, &|name| defines_ref || interpreter.machine.hides(name, *span));
                self.define(name, always.bound_at(*span, 0), !is_required, *span, interpreter);
                *unparsed.entry(name.clone()).or_default() -= 1;
            }
        }
        for (name, count) in unparsed {
            if count > 0 && (has_errors || !self.definitions.names.contains_key(&name)) {
                self.define(&name, Known::default(), false, Span::new(id, 0..0), interpreter);
            }
        }
        self.files.push(File { forms, is_required });
        Some(id)
    }

    /// The file of each `(require "…")`. After any other use of `require`, the definitions are not all known.
    fn required_by(&mut self, id: SourceId, interpreter: &Interpreter) -> Vec<(PathBuf, Span)> {
        let source = interpreter.state().sources().get(id);
        let mut files = Vec::new();
        if self.definitions.names.contains_key("require") {
            return files;
        }
        let mut tokens = Lexer::new(&source.text).filter(|token| !matches!(token.kind, TokenKind::Comment));
        while tokens.any(|token| matches!(&token.kind, TokenKind::Name(name) if &**name == "require")) {
            match tokens.next().map(|token| (token.kind, token.range)) {
                Some((TokenKind::Text(name), range)) => {
                    files.push((
                        interpreter.folder().locate(&name.content, source.path.as_deref()),
                        Span::new(id, range),
                    ));
                }
                _ => self.definitions.is_incomplete = true,
            }
        }
        files
    }
}
