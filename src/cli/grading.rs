//! `reflang grade`.

use std::fs;
use std::io::{
    IsTerminal, Write, {self},
};
use std::path::{Path, PathBuf};

use super::arguments::{Grade, GradeFormat};
use super::files::refuse_overwrite;
use super::reporting::{deliver, nothing_to_check, read_preloads};
use super::terminal::is_dumb;
use crate::cli::refusal::wrong_call;
use crate::cli::{Refusable, SharedTerminal};
use crate::host::write;
use crate::lang::machine::Options;
use crate::lang::source::{Diagnostic, ErrorKind};
use crate::session::Outcome;
use crate::tools::marking::{Homework, Marker, Marks, Submission, feedback, mark_all, report};
use crate::tools::shell::OutputKind;
use crate::tools::transcript::parse::Transcript;

/// Low marks are a result, not a failure of the command.
pub fn grade(request: &Grade, options: Options, terminal: &SharedTerminal) -> Refusable<Outcome> {
    let total = request.submissions.len();
    if request.format == GradeFormat::Gradescope && total != 1 {
        return Err(wrong_call(&format!("`--format gradescope` expects one submission, got {total}")));
    }
    let inputs = request.submissions.iter().chain(&request.load).chain(&request.verify);
    refuse_overwrite(request.output.as_deref(), inputs.chain([&request.transcript]))?;
    let (transcript, preloads) = (Transcript::read(&request.transcript)?, read_preloads(&request.load)?);
    let marker = Marker { homework: Homework::of(&transcript)?, options, preloads };
    if !marker.homework.has_checks() {
        return Ok(nothing_to_check("the transcript has no input with an expected answer", terminal));
    }
    marker.check()?;
    if let Some(model) = &request.verify {
        Submission::read(model)?;
        let (is_sound, text) =
            feedback::verdict(&marker.mark_file(model), &marker.mark(Submission::default()));
        deliver(&text, request.output.as_deref(), terminal)?;
        return Ok(if is_sound { Outcome::Succeeded } else { Outcome::Failed });
    }
    let feedback_files =
        request.feedback.as_deref().map(|it| feedback_files(it, &request.submissions)).transpose()?;
    let class = mark_with_progress(&marker, &request.submissions, terminal);
    for (file, marks) in feedback_files.iter().flatten().zip(&class) {
        write::write_whole(file, feedback::for_student(marks).as_bytes())?;
    }
    let is_for_a_file = request.output.as_deref().is_some_and(|path| !write::is_standard_output(path));
    let report = match request.format {
        GradeFormat::Table => report::table(&marker.homework, &class),
        GradeFormat::Gradescope => report::gradescope(&class[0]),
        GradeFormat::Csv => match report::csv(&marker.homework, &class) {
            // Without the mark, Excel takes a file for the system's old code page.
            Ok(csv) if is_for_a_file => format!("\u{feff}{csv}"),
            csv => csv.map_err(|cause| Diagnostic::error(ErrorKind::File, cause.to_string()))?,
        },
    };
    deliver(&report, request.output.as_deref(), terminal)?;
    Ok(Outcome::Succeeded)
}

fn feedback_files(folder: &Path, submissions: &[PathBuf]) -> Refusable<Vec<PathBuf>> {
    let files: Vec<PathBuf> =
        feedback::file_names(submissions).iter().map(|name| folder.join(name)).collect();
    for file in &files {
        refuse_overwrite(Some(file), submissions)?;
        OutputKind::Feedback.check_may_replace(file)?;
    }
    fs::create_dir_all(folder).map_err(|cause| {
        Diagnostic::error(ErrorKind::File, format!("cannot make the folder `{}`: {cause}", folder.display()))
    })?;
    Ok(files)
}

fn mark_with_progress(marker: &Marker, submissions: &[PathBuf], terminal: &SharedTerminal) -> Vec<Marks> {
    let (shows_progress, total) = (io::stderr().is_terminal() && !is_dumb(), submissions.len());
    let status = |text: &str| drop(shows_progress.then(|| write!(io::stderr(), "\r\x1b[K{text}")));
    status(&format!("graded 0 of {total}"));
    let class = mark_all(marker, submissions, |done| status(&format!("graded {done} of {total}")));
    status("");
    for marks in &class {
        for line in marks.loading_lines() {
            terminal
                .borrow_mut()
                .print_error(&format!("Warning: while loading {}: {line}\n", marks.submission));
        }
    }
    class
}
