//! Replays a transcript on another interpreter.

use std::cell::LazyCell;
use std::collections::HashSet;
use std::time::Instant;

use super::dialogue::{External, Reply};
pub use super::inputs::read_transcript;
use super::inputs::{line_for_each_form, one_line};
use super::values::{error_kind, is_respelling, is_value, opening_words};
use crate::lang::machine::Options;
use crate::session::Printed;
use crate::text::{Diagnostic, ErrorKind};
use crate::tools::shell::{Action, action};
use crate::tools::transcript::answers::{agrees, agrees_by};
use crate::tools::transcript::compare::{Line, is_explanation, matches, split_comment};
use crate::tools::transcript::parse::{Exchange, Transcript};
use crate::tools::transcript::replay::{Answer, Preload, Replay, Replayer, given_source};

/// Whether the input is a command that only reflang's own prompt has, such as `:heap`. It is left out.
pub fn is_left_out(exchange: &Exchange) -> bool {
    command(exchange).is_some_and(|it| !matches!(it, Action::Reset | Action::Question | Action::Hidden))
}

/// `run FILE` is no command here, since the course's interpreter has it too.
fn command(exchange: &Exchange) -> Option<Action> {
    action(&exchange.input.text).filter(|_| exchange.input.text.trim_start().starts_with(':'))
}

/// The error says that the interpreter did not start.
pub fn replay<'t>(
    transcript: &'t Transcript,
    external: &mut External,
    options: &Options,
    preloads: &[Preload],
) -> Result<Replay<'t>, Diagnostic> {
    let mut replay = Replay::of(transcript);
    let own_answers = LazyCell::new(|| own_answers(transcript, options, preloads));
    let loaded: Vec<String> = preloads.iter().flat_map(|it| line_for_each_form(&it.source().text)).collect();
    let opening = transcript.opening_and_questions().0.unwrap_or_default();
    let mut session = Session::new(external, loaded.clone());
    for (index, exchange) in transcript.exchanges.iter().enumerate() {
        let started = Instant::now();
        let mut printed = Vec::new();
        match (command(exchange), exchange.question()) {
            (_, Some(Ok(question))) => {
                let mut first = loaded.clone();
                first.extend(given_source(&question).iter().flat_map(|it| line_for_each_form(&it.text)));
                first.extend(
                    opening.iter().filter(|it| command(it).is_none()).map(|it| one_line(&it.input.text)),
                );
                session = Session::new(session.external, first);
            }
            (_, Some(Err(error))) => return Err(error),
            (Some(Action::Reset | Action::Drill), _) => session.reset(),
            (Some(_), _) => {}
            (None, _) => printed = session.answer(one_line(&exchange.input.text), &mut replay)?,
        }
        if !is_left_out(exchange) {
            let time = started.elapsed();
            let is_right = is_right(exchange, &printed, || agrees(&exchange.expected, &own_answers[index]));
            replay.answers.push(Answer { exchange, printed, is_right, time });
        }
    }
    discount_extra_lines(&mut replay.answers);
    Ok(replay)
}

/// The first line of the answer that is neither a value nor known to be an error. It may be either an error in the
/// student's own words or a line for debugging.
pub fn unmarked_line<'a>(answer: &'a Answer) -> Option<&'a str> {
    unmarked_lines(answer).next().filter(|_| !answer.printed.iter().any(Printed::is_error))
}

fn unmarked_lines<'a>(answer: &'a Answer) -> impl Iterator<Item = &'a str> {
    answer.printed.iter().filter_map(|part| if let Printed::Text(line) = part { Some(&**line) } else { None })
}

pub fn expects_error(exchange: &Exchange) -> bool {
    exchange.expected.first().is_some_and(|line| line.text.starts_with("Error"))
}

/// A kind of line that also comes beside a value is no error, so it does not meet an expected one.
fn discount_extra_lines(answers: &mut [Answer]) {
    let has_value = |answer: &&Answer| answer.printed.iter().any(|part| matches!(part, Printed::Value(_)));
    let beside_values = answers.iter().filter(|answer| !expects_error(answer.exchange)).filter(has_value);
    let extra: HashSet<String> = beside_values.flat_map(unmarked_lines).map(opening_words).collect();
    for answer in answers.iter_mut().filter(|answer| expects_error(answer.exchange)) {
        if unmarked_line(answer).is_some()
            && unmarked_lines(answer).all(|line| extra.contains(&opening_words(line)))
        {
            answer.is_right = false;
        }
    }
}

/// What reflang itself prints for each input.
fn own_answers(transcript: &Transcript, options: &Options, preloads: &[Preload]) -> Vec<Vec<Printed>> {
    let mut session = Replayer::new(transcript, options, false);
    let mut answers = Vec::new();
    for exchange in &transcript.exchanges {
        for file in preloads.iter().filter(|_| session.shell.is_new_session).collect::<Vec<&Preload>>() {
            session.load(file.source(), file.language());
        }
        answers.push(session.answer(exchange, |_| true).printed);
    }
    answers
}

struct Session<'e> {
    external: &'e mut External,
    /// What is typed at the start of the session.
    first: Vec<String>,
    /// The inputs that have been answered since. After a breakdown they are typed again, for their definitions.
    answered: Vec<String>,
}

impl<'e> Session<'e> {
    fn new(external: &'e mut External, first: Vec<String>) -> Session<'e> {
        external.end_session();
        Session { external, first, answered: Vec::new() }
    }

    fn reset(&mut self) {
        self.external.end_session();
        self.answered.clear();
    }

    fn answer(&mut self, line: String, replay: &mut Replay) -> Result<Vec<Printed>, Diagnostic> {
        if line.is_empty() {
            return Ok(Vec::new());
        }
        if !self.external.is_running() {
            for (index, earlier) in self.first.iter().chain(&self.answered).enumerate() {
                let printed = printed(self.external.ask(earlier)?);
                if index < self.first.len() && earlier.starts_with("(define") {
                    replay.note_load_errors(&printed);
                }
                if !self.external.is_running() {
                    return Ok(printed);
                }
            }
        }
        let reply = self.external.ask(&line)?;
        self.answered.extend(reply.breakdown.is_none().then_some(line));
        Ok(printed(reply))
    }
}

/// A breakdown becomes an error of the kind `Limit`, which no expected line matches.
fn printed(reply: Reply) -> Vec<Printed> {
    let error = |kind, headline| Printed::Error { kind, headline, place: None, report: String::new() };
    let part = |line: String| match error_kind(&line) {
        _ if is_value(&line) => Printed::Value(line),
        Some(kind) => error(kind, line),
        None => Printed::Text(line),
    };
    let breakdown = reply.breakdown.map(|it| error(ErrorKind::Limit, format!("(the interpreter {it})")));
    reply.lines.into_iter().map(part).chain(breakdown).collect()
}

pub fn has_broken_down(printed: &[Printed]) -> bool {
    matches!(printed.last(), Some(Printed::Error { kind: ErrorKind::Limit, .. }))
}

/// An expected error stands for any message, unless its words are neither the lecture's nor reflang's own.
fn is_right(exchange: &Exchange, printed: &[Printed], is_own_answer: impl FnOnce() -> bool) -> bool {
    let expected = &exchange.expected;
    let agrees = |expected, printed: &[Printed]| agrees_by(expected, printed.iter(), is_same_line);
    if has_broken_down(printed) {
        return false;
    } else if agrees(expected, printed) {
        return true;
    }
    let Some(at) = expected.iter().position(|line| line.text.starts_with("Error")) else { return false };
    let is_general = matches!(split_comment(&expected[at].text).0, "Error" | "Error:" | "Error:null");
    // The message may take several lines, as when the parser complains too.
    at < printed.len()
        && agrees(&expected[..at], &printed[..at])
        && expected[at + 1..].iter().all(|line| is_explanation(&line.text))
        && !printed[at..].iter().any(|part| matches!(part, Printed::Value(_)))
        && (is_general || is_own_answer())
}

fn is_same_line(expected: &str, (got, error): Line) -> bool {
    matches(expected, (got, error))
        || matches(expected, (got, None))
        || is_respelling(split_comment(expected).0, got)
}
