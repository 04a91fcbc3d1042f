//! Who sees whose names, in a session that holds the teacher's files, a submission and the checks.

use std::collections::HashSet;

use crate::lang::reader::Name;
use crate::lang::runtime::{Lookup, Visible};
use crate::lang::source::GlobalScope;
use crate::session::Interpreter;
use crate::tools::shell::Question;

/// The `--load` files, and what a question gives.
pub const GIVEN: GlobalScope = GlobalScope(0);
pub const SUBMISSION: GlobalScope = GlobalScope(1);
pub const CHECKS: GlobalScope = GlobalScope(2);

/// Each side sees the other's names, but a check's definition never changes what a name means to the submission.
pub fn arrange(interpreter: &mut Interpreter, question: &Question) {
    let standard: HashSet<Name> = interpreter.state().globals().provided_names().map(Name::from).collect();
    let withheld: HashSet<Name> = question.without.iter().map(|name| name.as_str().into()).collect();
    let given = (GIVEN, Visible::AllBut(withheld.clone()));
    let (submission, checks) = ((SUBMISSION, Visible::all()), (CHECKS, Visible::AllBut(standard)));
    let teachers = |layers| Lookup {
        layers,
        withheld: HashSet::new(),
        obeys_strict_mode: false,
        calls_skip_data: false,
    };
    interpreter
        .set_lookup(GIVEN, teachers(vec![submission.clone(), checks.clone(), (GIVEN, Visible::all())]));
    let layers = vec![submission.clone(), checks, given.clone()];
    interpreter
        .set_lookup(SUBMISSION, Lookup { layers, withheld: withheld.clone(), ..Lookup::only(SUBMISSION) });
    let layers = vec![(CHECKS, Visible::all()), submission, given];
    interpreter.set_lookup(CHECKS, Lookup { withheld, calls_skip_data: true, ..teachers(layers) });
}
