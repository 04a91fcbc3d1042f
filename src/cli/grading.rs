//! `reflang grade`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::arguments::{Grade, GradeFormat};
use super::files::refuse_overwrite;
use super::reporting::{deliver, nothing_to_check, read_preloads};
use super::terminal::is_dumb;
use crate::cli::refusal::wrong_call;
use crate::cli::{Refusable, SharedTerminal};
use crate::host::{path, write};
use crate::lang::machine::Options;
use crate::session::{Console, Outcome};
use crate::text::wording::shortened;
use crate::text::{Diagnostic, ErrorKind, Sources};
use crate::tools::external::replay::read_transcript;
use crate::tools::marking::{
    Adjustments, Choices, Class, Gradebook, HandIn, Handback, Homework, Marker, Marks, USUAL_BUDGET,
    lines_in_copy, mark_interpreter, report, review, student_copy, verify,
};
use crate::tools::transcript::markers::commented_marker;
use crate::tools::transcript::parse::Transcript;

const BAR_WIDTH: usize = 30;

/// Low marks are a result, not a failure of the command.
pub fn grade(request: &Grade, options: Options, terminal: &SharedTerminal) -> Refusable<Outcome> {
    refuse_overwriting_inputs(request)?;
    let transcript = read_homework(request)?;
    let preloads = read_preloads(&request.load)?;
    let mut homework = Homework::of(&transcript)?;
    if !homework.has_checks() {
        return Ok(nothing_to_check("the transcript has no input with an expected answer", terminal));
    }
    if request.student_copy {
        deliver(&student_copy(&homework), request.output.as_deref(), terminal)?;
        let warning =
            |line| format!("the command on line {line} is in a comment, so it hides nothing from students");
        warn(commented_marker(&transcript).map(warning).as_slice(), terminal);
        return Ok(Outcome::Succeeded);
    }
    homework.lines_in_copy = lines_in_copy(&homework);
    if let Some(command) = &request.interpreter {
        let mut external = request.dialogue.external(command, &options);
        let marked = mark_interpreter(&homework, &mut external, &options, &preloads)?;
        let marks = [marked.marks];
        deliver_report(request, &report(request.format, &homework, &Class::default(), &marks)?, terminal)?;
        terminal.borrow_mut().print_error(&marked.failures);
        warn(&marked.doubts, terminal);
        for line in marks[0].loading_lines() {
            terminal.borrow_mut().print_error(&format!("{line}\n"));
        }
        warn(homework.copy_note.as_slice(), terminal);
        return Ok(Outcome::Succeeded);
    }
    // A teacher who has raised the limit for one form needs a budget with room for that.
    let usual_budget = options.max_steps.map(|steps| USUAL_BUDGET.max(steps.saturating_mul(2)));
    let marker = Marker { homework, options, preloads, budget: request.budget.or(usual_budget) };
    marker.check()?;
    if let Some(model) = &request.verify {
        let verdict = verify(&marker, model)?;
        deliver(&verdict.text, request.output.as_deref(), terminal)?;
        warn(&verdict.warnings, terminal);
        warn(marker.homework.copy_note.as_slice(), terminal);
        return Ok(if verdict.is_sound { Outcome::Succeeded } else { Outcome::Failed });
    }
    mark_class(request, &marker, terminal).map(|()| Outcome::Succeeded)
}

/// A homework for interpreters may have a form such as `(ref# 1)`, which RefLang reads as an input that never closes.
fn read_homework(request: &Grade) -> Refusable<Transcript> {
    let transcript = Transcript::read(&request.transcript)?;
    let has_open_input = transcript.exchanges.iter().any(|exchange| !exchange.input.is_complete);
    if request.interpreter.is_some() || request.student_copy && has_open_input {
        return read_transcript(&request.transcript);
    }
    Ok(transcript)
}

fn refuse_overwriting_inputs(request: &Grade) -> Refusable<()> {
    let others = [&request.verify, &request.gradebook, &request.adjust].into_iter().flatten();
    let inputs: Vec<&PathBuf> =
        request.submissions.iter().chain(&request.load).chain(others).chain([&request.transcript]).collect();
    for output in
        [&request.output, &request.feedback].into_iter().flatten().filter(|it| write::would_replace(it))
    {
        refuse_overwrite(Some(output), inputs.iter().copied())?;
        if let Some(folder) = inputs.iter().find(|input| path::is_inside(output, input)) {
            let message = format!(
                "the output would overwrite `{}`, which was handed in with `{}`",
                output.display(),
                folder.display()
            );
            return Err(Diagnostic::error(ErrorKind::File, message).help("write it outside that folder"));
        }
    }
    match &request.output {
        Some(output) if request.feedback.as_ref() == Some(output) => {
            Err(wrong_call("`-o` and `--feedback` name the same file"))
        }
        _ => Ok(()),
    }
}

fn mark_class(request: &Grade, marker: &Marker, terminal: &SharedTerminal) -> Refusable<()> {
    // Whatever can be refused is looked at before the marking, which may take long.
    let mut class = class_of(request)?;
    let choices = Choices {
        id: request.id_column.as_deref(),
        grade: request.column.as_deref(),
        group: request.group_column.as_deref(),
    };
    let gradebook =
        request.gradebook.as_ref().map(|path| Gradebook::read(path, choices, class.platform)).transpose()?;
    let read_adjustments = |path: &Path| {
        Adjustments::read(path, &marker.homework, &mut class, gradebook.as_ref().map(Gradebook::roster))
    };
    let adjustments = request.adjust.as_deref().map(read_adjustments).transpose()?;
    let handback = request.feedback.as_ref().map(|path| Handback::at(path, &class)).transpose()?;

    let mut marks = mark_with_progress(marker, &class.hand_ins);
    let mut summary = adjustments.map(|adjustments| adjustments.apply(&mut marks)).unwrap_or_default();
    let mut warnings = review::compare_deliveries(&mut marks);
    warnings.extend(marker.homework.copy_note.clone());
    for marks in marks.iter().filter(|_| !class.is_download) {
        warnings.extend(
            marks.loading_lines().iter().map(|line| format!("while loading {}: {line}", marks.submission)),
        );
    }
    let file = request.output.as_deref().filter(|path| !write::is_standard_output(path));
    if let Some(gradebook) = gradebook {
        let filled = gradebook.fill(&mut marks);
        summary += &filled.summary;
        warnings.extend(filled.warnings);
        if let Some(file) = file {
            write::write_whole(file, &gradebook.sheet.encoded(&filled.text))?;
            deliver(&report(request.format, &marker.homework, &class, &marks)?, None, terminal)?;
        } else {
            deliver(&filled.text, None, terminal)?;
        }
    } else {
        deliver_report(request, &report(request.format, &marker.homework, &class, &marks)?, terminal)?;
    }
    let mut unwritten = handback.map(|handback| handback.write(&marks)).unwrap_or_default();
    warnings.append(&mut unwritten.warnings);

    terminal.borrow_mut().print_error(&summary);
    warn(&warnings, terminal);
    // A run with one submission, or with the students' copy, may be a student's own.
    let is_class = class.is_download || marks.len() > 1;
    let advice = if is_class && marker.homework.copy_note.is_none() {
        " Give the scores with `--adjust FILE`."
    } else {
        ""
    };
    for line in review::manual_questions(&marks) {
        terminal.borrow_mut().print_error(&format!("{line}{advice}\n"));
    }
    terminal.borrow_mut().print_error(&review::list(&marks));
    if is_class {
        terminal.borrow_mut().print_error(&review::by_check(&marks));
    }
    let last_error = unwritten.errors.pop();
    for error in &unwritten.errors {
        terminal.borrow_mut().report(error, &Sources::default());
    }
    last_error.map_or(Ok(()), |error| Err(error.note("the marks and the other feedback were written")))
}

fn warn(warnings: &[String], terminal: &SharedTerminal) {
    let text: String =
        warnings.iter().map(|warning| format!("Warning: {}\n", shortened(warning, 10_000))).collect();
    terminal.borrow_mut().print_error(&text);
}

fn class_of(request: &Grade) -> Refusable<Class> {
    if request.format != GradeFormat::Gradescope {
        let class = Class::of(&request.submissions, request.class)?;
        return if class.hand_ins.is_empty() { Err(wrong_call("the class is empty")) } else { Ok(class) };
    }
    match &request.submissions[..] {
        _ if request.class || request.gradebook.is_some() => {
            Err(wrong_call("`--format gradescope` expects one submission, not a class"))
        }
        [only] => Ok(Class { hand_ins: vec![HandIn::at(only)], ..Class::default() }),
        all => Err(wrong_call(&format!("`--format gradescope` expects one submission, got {}", all.len()))),
    }
}

fn deliver_report(request: &Grade, report: &str, terminal: &SharedTerminal) -> Refusable<()> {
    let file = request.output.as_deref().filter(|path| !write::is_standard_output(path));
    // Without this mark, Excel reads a CSV in the system's old code page.
    let mark = if file.is_some() && request.format == GradeFormat::Csv { "\u{feff}" } else { "" };
    deliver(&format!("{mark}{report}"), file, terminal)
}

fn report(format: GradeFormat, homework: &Homework, class: &Class, marks: &[Marks]) -> Refusable<String> {
    match format {
        GradeFormat::Table => Ok(report::table(homework, marks)),
        GradeFormat::Gradescope => Ok(report::gradescope(&marks[0])),
        GradeFormat::Csv => report::csv(homework, marks, class.is_download)
            .map_err(|cause| Diagnostic::error(ErrorKind::File, cause.to_string())),
    }
}

fn mark_with_progress(marker: &Marker, hand_ins: &[HandIn]) -> Vec<Marks> {
    let shows_progress = io::stderr().is_terminal() && !is_dumb();
    let total = hand_ins.len();
    let show = |text: &str| {
        if shows_progress {
            write!(io::stderr(), "\r\x1b[K{text}").ok();
        }
    };
    let show_bar = |done: usize| {
        show(&format!("[{:BAR_WIDTH$}] graded {done} of {total}", "#".repeat(BAR_WIDTH * done / total)))
    };
    show_bar(0);
    let marks = marker.mark_all(hand_ins, show_bar);
    show("");
    marks
}
