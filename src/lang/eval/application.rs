//! A call that is about to run, or is running.

use std::rc::Rc;

use crate::lang::runtime::{Closure, Values};
use crate::lang::source::Span;

/// A function and its arguments, ready to run.
pub struct Application {
    pub closure: Rc<Closure>,
    pub arguments: Values,
    pub site: Span,
    pub(super) seen: Seen,
}

impl Application {
    pub fn new(closure: Rc<Closure>, arguments: Values, site: Span) -> Box<Application> {
        Box::new(Application { seen: Seen::of(&closure, site), closure, arguments, site })
    }

    /// The caller's variables end here.
    pub(super) fn replace_with(&mut self, mut next: Application) {
        next.seen.follow(&self.seen);
        next.site = next.site.or_if_in_library(self.site);
        *self = next;
    }
}

/// What an observer knows of a call, and of those whose place it has taken.
pub struct Seen {
    /// The prelude's calls of its own functions are not shown.
    pub is_hidden: bool,
    /// Whether the observer has been told of one of those calls.
    pub has_had_a_call: bool,
    /// The expressions that tail calls have given up. The observer sees them end when their value is known.
    pub unfinished: u32,
}

impl Seen {
    pub fn of(closure: &Closure, site: Span) -> Seen {
        Seen {
            is_hidden: site.in_library() && closure.lambda.span.in_library(),
            has_had_a_call: false,
            unfinished: 0,
        }
    }

    pub fn follow(&mut self, caller: &Seen) {
        self.has_had_a_call = caller.has_had_a_call;
        self.unfinished = self.unfinished.saturating_add(caller.unfinished);
    }
}
