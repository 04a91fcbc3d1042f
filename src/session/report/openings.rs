//! Recognises the interpreter's own errors in a transcript, which is text, and so has only words to name a kind.

use crate::text::ErrorKind;

/// An error that only the interpreter gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OwnError {
    /// The limit on steps or on time.
    OutOfTime,
    /// A value of another kind was stored in a cell of the typed heap.
    TypedHeap,
    Other(ErrorKind),
}

/// How the first line of each such error starts.
const OPENINGS: [(&str, OwnError); 10] = [
    ("Error: timed out after ", OwnError::OutOfTime),
    ("Error: stopped at the limit of ", OwnError::OutOfTime),
    ("Error: recursion too deep: ", OwnError::Other(ErrorKind::Limit)),
    ("Error: out of memory: the ", OwnError::Other(ErrorKind::Limit)),
    ("Error:null", OwnError::Other(ErrorKind::UseAfterFree)),
    ("Error: dangling pointer: ", OwnError::Other(ErrorKind::UseAfterFree)),
    ("Error: double free of ", OwnError::Other(ErrorKind::DoubleFree)),
    ("Error: unknown name `", OwnError::Other(ErrorKind::UnknownName)),
    ("Error: a call expects a function", OwnError::Other(ErrorKind::NotAFunction)),
    ("Error: the typed heap expects ", OwnError::TypedHeap),
];

impl OwnError {
    /// The error whose first line this is, if it is one.
    pub fn of(line: &str) -> Option<OwnError> {
        // A homework may leave out how long the run took.
        let opens =
            |opening: &str| line.starts_with(opening) || opening.strip_suffix(" after ") == Some(line);
        OPENINGS.iter().find(|(opening, _)| opens(opening)).map(|(_, error)| *error)
    }

    pub fn kind(self) -> ErrorKind {
        match self {
            OwnError::OutOfTime => ErrorKind::Limit,
            OwnError::TypedHeap => ErrorKind::WrongKind,
            OwnError::Other(kind) => kind,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::rc::Rc;
    use std::time::Duration;

    use super::*;
    use crate::imperative::Language;
    use crate::lang::machine::{Interrupt, Options, with_room};
    use crate::session::{Capture, Interpreter, Printed};
    use crate::text::Source;

    fn run(program: &str, language: Option<Language>, options: Options) -> Vec<Printed> {
        with_room(|| {
            let capture = Rc::new(RefCell::new(Capture::new(1 << 20)));
            let mut interpreter = Interpreter::new(options.into(), capture.clone(), Interrupt::default());
            interpreter.run_file(Source::new("test", program), language, false);
            capture.borrow_mut().take()
        })
    }

    #[test]
    fn each_opening_is_that_of_a_real_programs_error() {
        let usual = Options::default;
        let runs: [Vec<Printed>; OPENINGS.len()] = [
            run("(while #t)", None, Options { timeout: Some(Duration::from_millis(1)), ..usual() }),
            run("(while #t)", None, Options { max_steps: Some(100), ..usual() }),
            run("(define (f) (+ 1 (f))) (f)", None, usual()),
            run("(list (ref 1) (ref 2))", None, Options { heap_size: Some(1), ..usual() }),
            run("(define r (ref 1)) (free r) (deref r)", None, usual()),
            run("int *f() { int x = 1; return &x; } int y = *f();", Some(Language::TinyC), usual()),
            run("(define r (ref 1)) (free r) (free r)", None, usual()),
            run("nothing", None, usual()),
            run("(1 2)", None, usual()),
            run("(set! (ref 1) #t)", None, Options { typed_heap: true, ..usual() }),
        ];
        for ((opening, error), printed) in OPENINGS.into_iter().zip(runs) {
            let Some(Printed::Error { kind, headline, .. }) = printed.first() else {
                panic!("{opening}: {printed:?}")
            };
            assert!(headline.starts_with(opening), "{opening}: {headline}");
            assert_eq!((OwnError::of(headline), *kind), (Some(error), error.kind()));
        }
    }
}
