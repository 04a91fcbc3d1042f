//! `reflang grade`.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::arguments::{Grade, GradeFormat};
use super::files::refuse_overwrite;
use super::reporting::{deliver, nothing_to_check, read_preloads};
use super::terminal::is_dumb;
use crate::cli::refusal::wrong_call;
use crate::cli::{Refusable, SharedTerminal};
use crate::host::write;
use crate::lang::machine::Options;
use crate::session::Outcome;
use crate::text::wording::shortened;
use crate::text::{Diagnostic, ErrorKind};
use crate::tools::marking::{
    Class, Gradebook, HandIn, Homework, Marker, Marks, Submission, USUAL_BUDGET, feedback, report,
    student_copy,
};
use crate::tools::shell::OutputKind;
use crate::tools::transcript::parse::Transcript;

const BAR_WIDTH: usize = 30;

/// Low marks are a result, not a failure of the command.
pub fn grade(request: &Grade, options: Options, terminal: &SharedTerminal) -> Refusable<Outcome> {
    let inputs =
        request.submissions.iter().chain(&request.load).chain(&request.verify).chain(&request.gradebook);
    refuse_overwrite(request.output.as_deref(), inputs.chain([&request.transcript]))?;
    let (transcript, preloads) = (Transcript::read(&request.transcript)?, read_preloads(&request.load)?);
    let homework = Homework::of(&transcript)?;
    if !homework.has_checks() {
        return Ok(nothing_to_check("the transcript has no input with an expected answer", terminal));
    }
    if request.student_copy {
        deliver(&student_copy(&homework), request.output.as_deref(), terminal)?;
        return Ok(Outcome::Succeeded);
    }
    // A teacher who has raised the limit for one form needs a budget with room for that.
    let usual_budget = options.max_steps.map(|steps| USUAL_BUDGET.max(steps.saturating_mul(2)));
    let marker = Marker { homework, options, preloads, budget: request.budget.or(usual_budget) };
    marker.check()?;
    if let Some(model) = &request.verify {
        let model = marker.mark_model(model)?;
        let (is_sound, text) = feedback::verdict(&model, &marker.mark(Submission::default()));
        deliver(&text, request.output.as_deref(), terminal)?;
        return Ok(if is_sound { Outcome::Succeeded } else { Outcome::Failed });
    }
    mark_class(request, &marker, terminal).map(|()| Outcome::Succeeded)
}

fn mark_class(request: &Grade, marker: &Marker, terminal: &SharedTerminal) -> Refusable<()> {
    // Whatever can be refused is looked at before the marking, which may take long.
    let class = class_of(request)?;
    let read_gradebook = |path: &PathBuf| Gradebook::read(path, request.column.as_deref(), class.platform);
    let gradebook = request.gradebook.as_ref().map(read_gradebook).transpose()?;
    let feedback_files = request
        .feedback
        .as_deref()
        .map(|folder| feedback_files(folder, &class, &request.submissions))
        .transpose()?;

    let marks = mark_with_progress(marker, &class.hand_ins);
    for (file, marks) in feedback_files.iter().flatten().zip(&marks) {
        write::write_whole(file, feedback::for_student(marks).as_bytes())?;
    }
    let mut warnings = Vec::new();
    for marks in marks.iter().filter(|_| !class.is_download) {
        warnings.extend(
            marks.loading_lines().iter().map(|line| format!("while loading {}: {line}", marks.submission)),
        );
    }
    let file = request.output.as_deref().filter(|path| !write::is_standard_output(path));
    if let Some(gradebook) = gradebook {
        let (text, mismatches) = gradebook.filled(&marks);
        warnings.extend(mismatches);
        if let Some(file) = file {
            write::write_whole(file, &gradebook.sheet.encoded(&text))?;
            deliver(&report(request.format, marker, &class, &marks)?, None, terminal)?;
        } else {
            deliver(&text, None, terminal)?;
        }
    } else {
        // Without this mark, Excel reads a CSV in the system's old code page.
        let mark = if file.is_some() && request.format == GradeFormat::Csv { "\u{feff}" } else { "" };
        deliver(&(mark.to_owned() + &report(request.format, marker, &class, &marks)?), file, terminal)?;
    }
    let warnings: String =
        warnings.iter().map(|warning| format!("Warning: {}\n", shortened(warning, 10_000))).collect();
    terminal.borrow_mut().print_error(&(warnings + &report::review_list(&marker.homework, &marks)));
    Ok(())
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

fn report(format: GradeFormat, marker: &Marker, class: &Class, marks: &[Marks]) -> Refusable<String> {
    match format {
        GradeFormat::Table => Ok(report::table(&marker.homework, marks)),
        GradeFormat::Gradescope => Ok(report::gradescope(&marks[0])),
        GradeFormat::Csv => report::csv(&marker.homework, marks, class.is_download)
            .map_err(|cause| Diagnostic::error(ErrorKind::File, cause.to_string())),
    }
}

fn feedback_files(folder: &Path, class: &Class, submissions: &[PathBuf]) -> Refusable<Vec<PathBuf>> {
    let files: Vec<PathBuf> =
        feedback::file_names(&class.hand_ins).iter().map(|name| folder.join(name)).collect();
    for file in &files {
        refuse_overwrite(Some(file), submissions)?;
        OutputKind::Feedback.check_may_replace(file)?;
    }
    fs::create_dir_all(folder).map_err(|cause| {
        Diagnostic::error(ErrorKind::File, format!("cannot make the folder `{}`: {cause}", folder.display()))
    })?;
    Ok(files)
}

fn mark_with_progress(marker: &Marker, hand_ins: &[HandIn]) -> Vec<Marks> {
    let (shows_progress, total) = (io::stderr().is_terminal() && !is_dumb(), hand_ins.len());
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
