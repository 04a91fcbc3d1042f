//! The commands that take a program.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::arguments::{Program, Run, wrong_call};
use super::terminal::has_colour;
use super::{Refusable, SharedTerminal, prompt};
use crate::imperative::{self, Language};
use crate::inspect::{Leaks, PictureFormat, Snapshot, View};
use crate::machine::{Interrupt, Options};
use crate::session::{Interpreter, Outcome};
use crate::shell::{Origin, Shell};
use crate::source::{Source, file};
use crate::syntax::Form;

type Parts = Vec<(Source, Option<Language>)>;

/// Reads every part first, so that nothing runs if one is missing.
fn read(program: &Program) -> Refusable<Parts> {
    let language = |path: &Path| program.lang.map_or_else(|| Language::of_path(path), |name| name.language());
    let files = program.files.iter().map(|path| {
        let source = if path == Path::new("-") { standard_input() } else { file::read_source(path) };
        source.map(|source| (source, language(path)))
    });
    let texts = program.texts.iter().map(|text| Ok((Source::new("<text>", text), language(Path::new("")))));
    files.chain(texts).collect()
}

/// With no file and no text, the program comes down a pipe.
fn read_or_take_from_pipe(program: &Program) -> Refusable<Parts> {
    match program.is_empty() {
        false => read(program),
        true if io::stdin().is_terminal() => Err(wrong_call("expected a FILE or `-e TEXT`")),
        true => Ok(vec![(standard_input()?, program.lang.and_then(|name| name.language()))]),
    }
}

fn standard_input() -> Refusable<Source> {
    let source =
        file::read_to_limit(io::stdin().lock()).and_then(|bytes| file::source_from_bytes("<stdin>", &bytes));
    source.map_err(|cause| cause.diagnostic("<stdin>"))
}

fn run_parts(interpreter: &mut Interpreter, parts: Parts) -> Outcome {
    let mut outcomes =
        parts.into_iter().map(|(source, language)| interpreter.run_file(source, language, true));
    outcomes.find(|outcome| *outcome != Outcome::Succeeded).unwrap_or(Outcome::Succeeded)
}

pub fn run(
    Run { program, interactive, leaks }: &Run,
    options: Options,
    terminal: &SharedTerminal,
) -> Refusable<Outcome> {
    let is_reflang = program.lang.and_then(|name| name.language()).is_none();
    let (mut interpreter, outcome) = if *interactive || (program.is_empty() && is_reflang) {
        let parts = read(program)?;
        let origin = if io::stdin().is_terminal() { Origin::Keyboard } else { Origin::Pipe };
        let mut shell = Shell::new(origin, options, terminal.clone(), Interrupt::default());
        let outcome = prompt::converse(&mut shell, parts, terminal)?;
        (shell.interpreter, outcome)
    } else {
        let parts = read_or_take_from_pipe(program)?;
        let mut interpreter = Interpreter::new(options, terminal.clone(), Interrupt::default());
        if *leaks {
            interpreter.machine.track_losses();
        }
        let outcome = run_parts(&mut interpreter, parts);
        (interpreter, outcome)
    };
    let has_leaked = *leaks && outcome != Outcome::OutputClosed && {
        let leaks = Leaks::find(&mut interpreter.machine);
        terminal
            .borrow_mut()
            .print_error(&leaks.render(interpreter.machine.sources(), has_colour(&io::stderr())));
        leaks.has_lost_cells
    };
    // The process is about to end, and freeing a large heap cell by cell would only delay that.
    std::mem::forget(interpreter);
    Ok(if has_leaked { Outcome::Failed } else { outcome })
}

/// A program that fails is drawn as it stood then.
pub fn draw(
    program: &Program,
    output: &Path,
    options: Options,
    terminal: &SharedTerminal,
) -> Refusable<Outcome> {
    let (format, parts) = (PictureFormat::of_path(output)?, read_or_take_from_pipe(program)?);
    refuse_overwrite(program, Some(output))?;
    let mut interpreter = Interpreter::new(options, terminal.clone(), Interrupt::default());
    let Some(forms) = parse(&mut interpreter, parts) else { return Ok(Outcome::Failed) };
    let result = interpreter.run_forms(&forms, true);
    let outcome = interpreter.conclude(result);
    let picture = format.draw(&Snapshot::of_session(&interpreter.machine));
    Ok(outcome.max(interpreter.write_file(output, &picture)))
}

pub fn show(
    program: &Program,
    view: View,
    options: Options,
    terminal: &SharedTerminal,
) -> Refusable<Outcome> {
    let parts = read_or_take_from_pipe(program)?;
    refuse_overwrite(program, view.file())?;
    let mut interpreter = Interpreter::new(options, terminal.clone(), Interrupt::default());
    Ok(parse(&mut interpreter, parts).map_or(Outcome::Failed, |forms| view.show(&mut interpreter, &forms)))
}

fn parse(interpreter: &mut Interpreter, parts: Parts) -> Option<Vec<Form>> {
    let mut forms = Vec::new();
    for (source, language) in parts {
        let program = interpreter.parse(source, language, true);
        forms.extend(interpreter.accept(program)?);
    }
    Some(forms)
}

fn refuse_overwrite(program: &Program, output: Option<&Path>) -> Refusable<()> {
    let output = output.and_then(|output| output.canonicalize().ok());
    let is_output = |file: &PathBuf| output.is_some() && file.canonicalize().ok() == output;
    if program.files.iter().any(is_output) {
        Err(wrong_call("the output would overwrite the program"))
    } else {
        Ok(())
    }
}

pub fn translate(program: &Program, terminal: &SharedTerminal) -> Refusable<Outcome> {
    let mut interpreter = Interpreter::new(Options::default(), terminal.clone(), Interrupt::default());
    for (source, language) in read_or_take_from_pipe(program)? {
        let language =
            language.ok_or_else(|| wrong_call("expected a .tc, .while or .imp file, or `--lang`"))?;
        let source = interpreter.machine.sources_mut().add(source);
        match imperative::translate(language, interpreter.machine.sources(), source) {
            Ok(forms) => terminal.borrow_mut().print(&imperative::listing(&forms)),
            Err(errors) => {
                interpreter.accept(errors.into_iter().map(Err).collect());
                return Ok(Outcome::Failed);
            }
        }
    }
    Ok(Outcome::Succeeded)
}
