//! Who sees whose names, in a session that holds the teacher's files, a submission and the checks.

use std::collections::HashSet;

use crate::imperative::Language;
use crate::lang::reader::Name;
use crate::lang::runtime::{GlobalScope, Visible};
use crate::session::{Interpreter, ScopeRules};
use crate::tools::shell::Question;

/// The `--load` files, and what a question gives.
pub const GIVEN: GlobalScope = GlobalScope(0);
pub const SUBMISSION: GlobalScope = GlobalScope(1);
pub const CHECKS: GlobalScope = GlobalScope(2);

/// What the checks get when they use a standard name, such as `range`, that the submission has defined too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Version {
    Standard,
    Submissions,
}

pub fn arrange(interpreter: &mut Interpreter, question: &Question, version: Version) {
    let withheld = names(&question.without);
    let lookups = if question.defines.is_empty() {
        let mut standard: HashSet<Name> =
            interpreter.state().globals().provided_names().map(Name::from).collect();
        standard.retain(|name| !withheld.contains(name));
        shared(standard, withheld, version)
    } else {
        let mut defines = names(&question.defines);
        // In the other languages, a routine has another name in its translation.
        for language in Language::ALL {
            for global in interpreter.declarations().globals(language) {
                if defines.contains(&global.name.name) {
                    defines.insert(global.definition.clone());
                }
            }
        }
        apart(defines, withheld)
    };
    for (scope, lookup) in [GIVEN, SUBMISSION, CHECKS].into_iter().zip(lookups) {
        interpreter.set_scope_rules(scope, lookup);
    }
}

/// The names in the question's `defines` that the submission has not defined.
pub fn missing_names(interpreter: &Interpreter, question: &Question) -> Vec<String> {
    let is_defined = |name: &str| interpreter.state().globals().is_defined_in(SUBMISSION, name);
    let is_declared = |name: &str| {
        let mut globals = Language::ALL.into_iter().flat_map(|it| interpreter.declarations().globals(it));
        globals.any(|global| *global.name.name == *name && is_defined(&global.definition))
    };
    question.defines.iter().filter(|name| !is_defined(name) && !is_declared(name)).cloned().collect()
}

fn names(list: &[String]) -> HashSet<Name> {
    list.iter().map(|name| name.as_str().into()).collect()
}

/// Each side sees the other's names, but a check's definition never changes what a name means to the submission.
fn shared(standard: HashSet<Name>, withheld: HashSet<Name>, version: Version) -> [ScopeRules; 3] {
    let checks = (CHECKS, Visible::AllBut(standard.union(&withheld).cloned().collect()));
    let submission =
        (SUBMISSION, if version == Version::Standard { Visible::AllBut(standard) } else { Visible::all() });
    let given = (GIVEN, Visible::AllBut(withheld.clone()));
    [
        lookup(GIVEN, vec![submission.clone(), checks.clone(), (GIVEN, Visible::all())], HashSet::new()),
        lookup(SUBMISSION, vec![(SUBMISSION, Visible::all()), checks, given.clone()], withheld.clone()),
        lookup(CHECKS, vec![(CHECKS, Visible::all()), submission, given], withheld),
    ]
}

/// The checks take the names in `defines` from the submission, and from nowhere else. Both see what is given.
fn apart(defines: HashSet<Name>, mut withheld: HashSet<Name>) -> [ScopeRules; 3] {
    withheld.extend(defines.iter().cloned());
    let (answers, given) = ((SUBMISSION, Visible::Only(defines)), (GIVEN, Visible::AllBut(withheld.clone())));
    [
        lookup(GIVEN, vec![answers.clone(), (GIVEN, Visible::all())], HashSet::new()),
        lookup(SUBMISSION, vec![(SUBMISSION, Visible::all()), given.clone()], withheld.clone()),
        lookup(CHECKS, vec![(CHECKS, Visible::all()), answers, given], withheld),
    ]
}

fn lookup(scope: GlobalScope, layers: Vec<(GlobalScope, Visible)>, withheld: HashSet<Name>) -> ScopeRules {
    // A submission that defines `list` as a list must not break a check that calls `list`.
    ScopeRules {
        layers,
        withheld,
        obeys_strict_mode: scope == SUBMISSION,
        calls_ignore_non_functions: scope == CHECKS,
    }
}
