//! What the targets in `.fuzz/` do with arbitrary text. It is in no ordinary build.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use crate::host::Folder;
use crate::imperative::Language;
use crate::lang::machine::{Interrupt, Options, with_room};
use crate::session::{Capture, Interpreter};
use crate::text::{Recovery, Source, decode};
use crate::tools::marking::{Homework, Marker, Submission, feedback, report};
use crate::tools::shell::{Gatherer, Origin, Shell};
use crate::tools::transcript::parse::Transcript;

fn limits() -> Options {
    Options { timeout: Some(Duration::from_millis(20)), max_memory_mib: 32, ..Options::default() }
}

/// Parses, runs and draws each error, and gives how many of those there were.
fn errors_in(text: &str, language: Option<Language>, options: Options) -> usize {
    let capture = Rc::new(RefCell::new(Capture::new(1 << 20)));
    let mut interpreter = Interpreter::new(options.into(), capture, Interrupt::default());
    let mut errors = 0;
    for item in interpreter.parse(
        Source { recovery: Recovery::NextDefinition, ..Source::new("text", text) },
        language,
        true,
    ) {
        let result =
            item.and_then(|form| interpreter.run(&form, true).map_err(|it| interpreter.explain(&it)));
        if let Err(diagnostic) = result {
            let report = diagnostic.render(interpreter.state().sources(), false);
            assert!(report.starts_with("Error") || report.starts_with("Warning"), "{report}");
            errors += 1;
        }
    }
    errors
}

/// The most errors that the text gives as RefLang, with and without strict mode. It is checked too.
pub fn reflang(text: &str) -> usize {
    let errors = |strict| with_room(|| errors_in(text, None, Options { strict, ..limits() }));
    let mut checker =
        Interpreter::new(limits().into(), Rc::new(RefCell::new(Capture::new(0))), Interrupt::default());
    for finding in checker.check(vec![(Source::new("text", &text.replace("require", "")), None)], &[]) {
        finding.render(checker.state().sources(), false);
    }
    errors(false).max(errors(true))
}

/// The most errors that the text gives in any of the other languages.
pub fn front_ends(text: &str) -> usize {
    let errors = |language| with_room(|| errors_in(text, Some(language), limits()));
    Language::ALL.into_iter().map(errors).max().unwrap_or_default()
}

/// Marks an empty submission against the bytes, which writes no file, and gives the reports.
pub fn transcript(bytes: &[u8]) -> String {
    // A device could make it wait for ever.
    let Some((text, encoding)) = decode::decode(bytes).ok().filter(|(text, _)| !text.contains("dev/")) else {
        return String::new();
    };
    let transcript = Transcript::parse(Path::new("text"), &text, encoding);
    with_room(|| {
        let Ok(homework) = Homework::of(&transcript) else { return String::new() };
        let marks = Marker { homework, options: limits(), preloads: Vec::new(), budget: None }
            .mark(Submission::default());
        feedback::for_student(&marks) + &report::gradescope(&marks)
    })
}

/// All that the inputs print at the prompt, with each error in full.
pub fn session(inputs: &str, plain: bool) -> String {
    let capture = Rc::new(RefCell::new(Capture::new(1 << 20)));
    capture.borrow_mut().whole_reports = usize::MAX;
    let options = Options { plain, max_steps: Some(100_000), ..Options::default() };
    with_room(|| {
        let mut shell = Shell::new(
            Origin::Pipe,
            options.into(),
            capture.clone(),
            Interrupt::default(),
            Folder::default(),
        );
        for input in Gatherer::default().inputs(&inputs.lines().collect::<Vec<_>>()) {
            shell.submit(&input);
        }
    });
    format!("{:#?}", capture.borrow_mut().take())
}
