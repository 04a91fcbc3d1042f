//! The commands that take a program.

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::rc::Rc;

use super::arguments::{Program, Run};
use super::files::refuse_overwrite;
use super::prompt;
use super::refusal::{Refusable, wrong_call};
use super::terminal::{SharedTerminal, has_colour};
use crate::host::{Folder, file, write};
use crate::imperative::{self, Declarations, Language, PhraseMarker};
use crate::lang::machine::{Interrupt, Options, Reason};
use crate::lang::syntax::Form;
use crate::session::past::Stack;
use crate::session::{Interpreter, Outcome, Settings, front_end_problems};
use crate::text::wording::counted;
use crate::text::{Diagnostic, ErrorKind, Purpose, Source};
use crate::tools::debug::Debugger;
use crate::tools::inspect::{Breakpoint, Leaks, PictureFormat, View};
use crate::tools::shell::{Origin, Shell, take_switches};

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
pub fn read_or_take_from_pipe(program: &Program) -> Refusable<Parts> {
    if !program.is_empty() {
        return read(program);
    }
    if io::stdin().is_terminal() {
        return Err(wrong_call("expected a FILE or `-e TEXT`"));
    }
    Ok(vec![(standard_input()?, program.lang.and_then(|name| name.language()))])
}

fn standard_input() -> Refusable<Source> {
    let source =
        file::read_to_limit(io::stdin().lock()).and_then(|bytes| file::source_from_bytes("<stdin>", &bytes));
    source.map_err(|cause| cause.diagnostic("<stdin>"))
}

fn run_parts(interpreter: &mut Interpreter, parts: Parts) -> Outcome {
    for (source, language) in parts {
        take_switches(&source, interpreter);
        let outcome = interpreter.run_file(source, language, true);
        if outcome != Outcome::Succeeded {
            return outcome;
        }
    }
    Outcome::Succeeded
}

pub fn run(
    Run { program, interactive, leaks }: &Run,
    options: Options,
    terminal: &SharedTerminal,
) -> Refusable<Outcome> {
    let language = program.lang.and_then(|name| name.language());
    let has_keyboard = io::stdin().is_terminal();
    let (mut interpreter, outcome) =
        if *interactive || (program.is_empty() && (language.is_none() || has_keyboard)) {
            let parts = read(program)?;
            let origin = if has_keyboard { Origin::Keyboard } else { Origin::Pipe };
            let settings = Settings { language, options };
            let mut shell =
                Shell::new(origin, settings, terminal.clone(), Interrupt::default(), Folder::default());
            let outcome = prompt::converse(&mut shell, parts, terminal)?;
            (shell.interpreter, outcome)
        } else {
            let parts = read_or_take_from_pipe(program)?;
            let mut interpreter = Interpreter::new(options.into(), terminal.clone(), Interrupt::default());
            if *leaks {
                interpreter.track_losses();
            }
            let outcome = run_parts(&mut interpreter, parts);
            (interpreter, outcome)
        };
    // A Ctrl-C that came before is not meant for the report.
    interpreter.state().interrupt().clear();
    let report = if *leaks && outcome != Outcome::OutputClosed {
        Leaks::find(&mut interpreter).map(Leaks::for_scrolling)
    } else {
        None
    };
    if let Some(report) = &report {
        terminal
            .borrow_mut()
            .print_error(&report.render(interpreter.state().sources(), has_colour(&io::stderr())));
    }
    let has_leaked = report.is_some_and(|report| report.lost_cells > 0);
    // The process is about to end, and freeing a large heap cell by cell would only delay that.
    std::mem::forget(interpreter);
    Ok(if has_leaked { Outcome::Failed } else { outcome })
}

pub fn debug(program: &Program, options: Options, terminal: &SharedTerminal) -> Refusable<Outcome> {
    if program.is_empty() {
        return Err(wrong_call("expected a FILE or `-e TEXT`"));
    }
    let origin = if io::stdin().is_terminal() { Origin::Keyboard } else { Origin::Pipe };
    let mut shell =
        Shell::new(origin, options.into(), terminal.clone(), Interrupt::default(), Folder::default());
    prompt::debug(&mut shell, read(program)?, terminal)
}

/// A program that fails is drawn as it stood then.
pub fn draw(
    program: &Program,
    output: &Path,
    options: Options,
    terminal: &SharedTerminal,
) -> Refusable<Outcome> {
    let format = PictureFormat::of_path(output)?;
    let parts = read_or_take_from_pipe(program)?;
    refuse_overwrite(Some(output), &program.files)?;
    let mut interpreter = Interpreter::new(options.into(), terminal.clone(), Interrupt::default());
    let Some(forms) = parse(&mut interpreter, parts) else { return Ok(Outcome::Failed) };
    let result = interpreter.muted(write::is_standard_output(output), |it| it.run_forms(&forms, true));
    let is_programs_error =
        result.as_ref().is_err_and(|it| !matches!(it.reason, Reason::Limit(_) | Reason::Output(_)));
    let outcome = interpreter.conclude(result);
    let picture = if is_programs_error {
        // Only a watcher sees the frames. If the past cannot be had again, the heap is drawn without them.
        let at_error = Debugger::at_last_error(&interpreter).and_then(|(debugger, _)| {
            debugger.draw(move |state, stack| format.draw(state, stack), &interpreter)
        });
        at_error
            .map_err(|cause| {
                interpreter.show(&Diagnostic::warning("the picture has no frames").note(cause.message))
            })
            .ok()
            .or_else(|| format.draw(interpreter.state(), &Stack::default()))
    } else {
        format.draw(interpreter.state(), &Stack::default())
    };
    Ok(picture.map_or(Outcome::Interrupted, |picture| outcome.max(interpreter.write_file(output, &picture))))
}

/// Runs the program until a line of its last part is about to run for the `count`th time, and draws it then.
pub fn draw_at(
    program: &Program,
    output: &Path,
    (line, count): (usize, usize),
    options: Options,
    terminal: &SharedTerminal,
) -> Refusable<Outcome> {
    let format = PictureFormat::of_path(output)?;
    let parts = read_or_take_from_pipe(program)?;
    refuse_overwrite(Some(output), &program.files)?;
    let mut interpreter = Interpreter::new(options.into(), terminal.clone(), Interrupt::default());
    interpreter.marks_phrases = true;
    let Some(forms) = parse(&mut interpreter, parts) else { return Ok(Outcome::Failed) };
    let breakpoint = Rc::new(RefCell::new(Breakpoint::new(
        &forms,
        line,
        count,
        Box::new(move |state, stack| format.draw(state, stack)),
        interpreter.state().sources(),
    )));
    interpreter.set_observer(Some(breakpoint.clone()));
    let result = interpreter.muted(write::is_standard_output(output), |it| it.run_forms(&forms, true));
    interpreter.set_observer(None);
    if let Some(picture) = &breakpoint.borrow().picture {
        return Ok(interpreter.write_file(output, picture));
    }
    let outcome = interpreter.conclude(result);
    let error = match breakpoint.borrow().arrivals {
        0 => Diagnostic::error(ErrorKind::Other, format!("line {line} never runs, so there is no picture"))
            .help("name a line on which a statement or an expression starts"),
        times => Diagnostic::error(
            ErrorKind::Other,
            format!("line {line} runs only {}, so there is no picture", counted(times, "time")),
        ),
    };
    Ok(outcome.max(interpreter.report(&error)))
}

pub fn show(
    program: &Program,
    view: View,
    options: Options,
    terminal: &SharedTerminal,
) -> Refusable<Outcome> {
    let parts = read_or_take_from_pipe(program)?;
    refuse_overwrite(view.file(), &program.files)?;
    let mut interpreter = Interpreter::new(options.into(), terminal.clone(), Interrupt::default());
    interpreter.marks_phrases = matches!(view, View::Page { .. });
    Ok(parse(&mut interpreter, parts).map_or(Outcome::Failed, |forms| view.show(&mut interpreter, &forms)))
}

/// A program that is all in one of the other languages is derived by that language's rules.
pub fn derive(
    program: &Program,
    view: View,
    given: Option<&str>,
    is_static: bool,
    options: Options,
    terminal: &SharedTerminal,
) -> Refusable<Outcome> {
    let mut parts = read_or_take_from_pipe(program)?;
    refuse_overwrite(view.file(), &program.files)?;
    let language = parts[0].1.filter(|_| parts.iter().all(|(_, language)| *language == parts[0].1));
    if is_static && (language != Some(Language::TinyC) || parts.len() > 1) {
        return Err(wrong_call("`--static` expects one TinyC program"));
    }
    let mut interpreter = Interpreter::new(options.into(), terminal.clone(), Interrupt::default());
    interpreter.marks_phrases = language.is_some();
    if let Some(text) = given {
        let source = Source { purpose: Purpose::Preload, ..Source::new("<given>", text) };
        let outcome = interpreter.muted(true, |it| it.run_file(source, language, false));
        if outcome != Outcome::Succeeded {
            return Ok(outcome);
        }
    }
    // An exercise may be an expression, and need not be a whole program.
    for (source, _) in parts.iter_mut().filter(|_| language.is_some()) {
        source.purpose = Purpose::Input;
    }
    if is_static {
        return Ok(view.show_static(&mut interpreter, parts.remove(0).0));
    }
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

pub fn translate(program: &Program, options: Options, terminal: &SharedTerminal) -> Refusable<Outcome> {
    let mut interpreter = Interpreter::new(options.into(), terminal.clone(), Interrupt::default());
    for (source, language) in read_or_take_from_pipe(program)? {
        let language =
            language.ok_or_else(|| wrong_call("expected a .tc, .while, .imp or .clu file, or `--lang`"))?;
        let source = interpreter.add_source(source, Some(language)).map_err(|error| vec![error]);
        match source.and_then(|source| {
            let sources = interpreter.state().sources();
            imperative::translate(language, sources, source, &Declarations::default(), PhraseMarker::Off)
                .map_err(|errors| front_end_problems(&errors, sources))
        }) {
            Ok(translation) => {
                let warnings = front_end_problems(&translation.warnings, interpreter.state().sources());
                interpreter.accept(warnings.into_iter().map(Err).collect());
                terminal.borrow_mut().print(&imperative::listing(language, &translation.forms))
            }
            Err(errors) => {
                interpreter.accept(errors.into_iter().map(Err).collect());
                return Ok(Outcome::Failed);
            }
        }
    }
    Ok(Outcome::Succeeded)
}
