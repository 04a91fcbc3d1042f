//! Says why an earlier moment cannot be had.

use crate::session::past::{Gap, MAX_ENTRIES, NoPast};
use crate::text::wording::grouped;
use crate::text::{Diagnostic, ErrorKind};

impl From<NoPast> for Diagnostic {
    fn from(cause: NoPast) -> Diagnostic {
        const START_AFRESH: &str = "`:reload` or `:reset` starts a session whose past is kept";
        const SMALLER: &str = "try the program on a smaller input";
        let (why, help) = match cause {
            NoPast::Interrupted => return Diagnostic::error(ErrorKind::Limit, "interrupted"),
            NoPast::Gap(Gap::OutOfMemory) => {
                ("a form ran out of memory, and a second run would not stop at the same step", START_AFRESH)
            }
            NoPast::Gap(Gap::OutputFailed) => {
                ("a form was stopped because its output could not be written", START_AFRESH)
            }
            NoPast::Gap(Gap::CutShort) => {
                ("a derivation or the stepper stopped a form that was changing the heap", START_AFRESH)
            }
            NoPast::Gap(Gap::TooLong) => {
                (&*format!("the session has more than {} forms", grouped(MAX_ENTRIES)), START_AFRESH)
            }
            NoPast::Gap(Gap::NotKept) => ("marking keeps none", "try it at the prompt"),
            NoPast::Diverged => ("a second run did not end as the first did", START_AFRESH),
            NoPast::NoRoom => {
                ("the session and a second run of it do not both fit the memory limit", SMALLER)
            }
            NoPast::TooDeep => ("its calls nest too deeply to be watched", SMALLER),
        };
        Diagnostic::error(ErrorKind::Other, format!("the past cannot be had again: {why}")).help(help)
    }
}
