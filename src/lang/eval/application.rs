//! A call that is about to run, or is running.

use std::rc::Rc;

use crate::lang::Span;
use crate::lang::runtime::{Closure, Values};

/// A function and its arguments, ready to run.
pub struct Application {
    pub closure: Rc<Closure>,
    pub arguments: Values,
    pub site: Span,
    pub(super) observed: ObservedCalls,
}

impl Application {
    pub fn new(closure: Rc<Closure>, arguments: Values, site: Span) -> Box<Application> {
        Box::new(Application { observed: ObservedCalls::of(&closure, site), closure, arguments, site })
    }

    /// The caller's variables end here.
    pub(super) fn replace_with(&mut self, mut next: Application) {
        next.observed.follow(&self.observed);
        next.site = next.site.or_if_in_library(self.site);
        *self = next;
    }
}

/// What an observer knows of a call, and of those whose place it has taken.
pub struct ObservedCalls {
    /// The call or else the function, whichever is the program's own. It is in the prelude if both are.
    pub place: Span,
    /// Whether the observer has been told of one of those calls.
    pub is_announced: bool,
    /// The expressions that tail calls have given up. The observer sees them end when their value is known.
    pub unfinished: u32,
}

impl ObservedCalls {
    pub fn of(closure: &Closure, site: Span) -> ObservedCalls {
        ObservedCalls {
            place: site.or_if_in_library(closure.lambda.span),
            is_announced: false,
            unfinished: 0,
        }
    }

    pub fn follow(&mut self, caller: &ObservedCalls) {
        self.is_announced = caller.is_announced;
        self.unfinished = self.unfinished.saturating_add(caller.unfinished);
    }
}
