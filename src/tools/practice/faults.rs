//! Finds what is wrong with a teacher's drill. `reflang test` and a lesson both ask here.

use super::answers::{is_right, is_same};
use super::program::{Program, Reply};
use crate::lang::SourceId;
use crate::lang::reader::{self, Sexp};
use crate::lang::syntax::Keyword;
use crate::session::Printed;
use crate::text::ErrorKind;
use crate::text::wording::{counted, quoted};
use crate::tools::transcript::answers::agrees;

const IF_MEANT: &str = "if you mean that, end the `:drill` line with `fails`";

pub struct Fault {
    /// In the transcript.
    pub line: usize,
    pub words: String,
    pub effect: Effect,
}

/// What a lesson does about a fault. `reflang test` fails on each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    RefusesFile,
    LeavesDrillOut,
    Warns,
}

pub fn first_fault(program: &Program) -> Option<Fault> {
    unmeant_error(program).or_else(|| useless_belief(program)).or_else(|| unreached_line(program))
}

/// A belief can be told from the truth, and from the others, only by an answer of its own.
fn useless_belief(program: &Program) -> Option<Fault> {
    let drill = &program.drill;
    let id = quoted(&drill.heading.id);
    let right = program.answer();
    for (index, belief) in drill.beliefs.iter().enumerate() {
        let answer = quoted(&belief.answer);
        let words = if is_right(&belief.answer, &right) {
            format!("a belief of {id} predicts {answer}, which is the right answer")
        } else if drill.beliefs[..index].iter().any(|earlier| is_same(&earlier.answer, &belief.answer)) {
            format!("two beliefs of {id} predict the same answer, {answer}")
        } else {
            continue;
        };
        return Some(Fault { line: drill.line, words, effect: Effect::RefusesFile });
    }
    None
}

/// An error before the question, or an error in it that looks like a slip.
fn unmeant_error(program: &Program) -> Option<Fault> {
    let drill = &program.drill;
    if drill.heading.is_meant_to_fail || program.answer_past_limit().is_some() {
        return None;
    }
    for (index, (exchange, reply)) in drill.exchanges.iter().zip(program.replies()).enumerate() {
        let Some(Printed::Error { kind, headline, .. }) = reply.printed.iter().find(|it| it.is_error())
        else {
            continue;
        };
        let id = quoted(&drill.heading.id);
        let what = if index + 1 < drill.exchanges.len() {
            format!("an input before the question of {id} fails")
        } else if is_slip(*kind, reply, program) {
            format!("the question of {id} fails by what looks like a slip")
        } else {
            return None;
        };
        // An error that the file has written down may be meant.
        let effect =
            if agrees(&exchange.expected, &reply.printed) { Effect::Warns } else { Effect::LeavesDrillOut };
        let advice = match kind {
            ErrorKind::File => "a drill can carry its files with `:embed`",
            _ => IF_MEANT,
        };
        return Some(Fault {
            line: exchange.input.first_line,
            words: format!("{what} ({headline}); {advice}"),
            effect,
        });
    }
    None
}

/// A question on scope may well use a name that is out of sight. It is a slip if nothing binds the name at all.
fn is_slip(kind: ErrorKind, reply: &Reply, program: &Program) -> bool {
    let code = program.drill.code();
    let Some(name) = &reply.unknown_name else { return matches!(kind, ErrorKind::Syntax | ErrorKind::File) };
    if program.drill.language().is_some() {
        let words = code.split(|c: char| !c.is_alphanumeric() && c != '_');
        return words.filter(|word| word == name).count() == 1;
    }
    reader::read(&code, SourceId::default()).is_ok_and(|sexps| !binds(&sexps, name))
}

fn binds(sexps: &[Sexp], name: &str) -> bool {
    let mut waiting = Vec::from_iter(sexps);
    while let Some(sexp) = waiting.pop() {
        let items = sexp.items().unwrap_or_default();
        let is_definition = sexp.head() == Some(Keyword::Define.name());
        let defined = items.get(1).filter(|_| is_definition).and_then(|it| spelling(it).or(it.head()));
        if defined == Some(name) || sexp.binders().iter().any(|binder| spelling(binder) == Some(name)) {
            return true;
        }
        waiting.extend(items);
    }
    false
}

fn spelling(sexp: &Sexp) -> Option<&str> {
    sexp.name().map(|name| &**name)
}

fn unreached_line(program: &Program) -> Option<Fault> {
    let drill = &program.drill;
    let (line, count) = drill.heading.at?;
    if program.answer_past_limit().is_some() || program.picture()?.line.is_some() {
        return None;
    }
    let lines = drill.code().lines().count();
    let reason = match count {
        _ if line > lines => format!("its program has only {}", counted(lines, "line")),
        1 => "nothing starts to run there".to_owned(),
        _ => format!("that line runs fewer than {count} times"),
    };
    let words = format!("`at={line}` of {} names no moment: {reason}", quoted(&drill.heading.id));
    Some(Fault { line: drill.line, words, effect: Effect::Warns })
}
