//! Finds where another interpreter departs from the rules.
//!
//! It probes for each form, tests each premise of `rules.txt`, and then tries `random` programs. A `trial` gets the
//! right answer from our own interpreter. A difference is a fault only if it also shows in a new process, and later
//! programs avoid the `aspects` that it has broken.

mod aspects;
mod checks;
mod random;
pub mod report;
mod trial;

use std::collections::{BTreeMap, BTreeSet};

use aspects::{Aspect, Aspects, aspects};
use checks::{Check, Program, Purpose, checks, rule_of};
use fastrand::Rng;
use random::Expression;
use trial::{CONSTANT, Judge, Ruling, Trial, rulings};

use super::dialogue::{Breakdown, External};
use super::values::has_location;
use crate::lang::machine::Options;
use crate::text::wording::{listed_up_to, shortened};
use crate::text::{Diagnostic, ErrorKind};

/// Many random programs are of no use, because the rules give an error or they rely on something broken.
const MAX_DRAWS_PER_PROGRAM: usize = 10;
/// While one program is shrunk. Each costs a new process.
const MAX_BREAKDOWNS: usize = 10;
/// A probe that ends the interpreter shows a missing form, unless the form is one of these.
const HEAP_FORMS: [&str; 4] = ["ref", "deref", "set!", "free"];

pub struct Plan {
    pub options: Options,
    pub seed: u64,
    pub programs: usize,
}

/// It is told the stage, how many of its steps are done, and how many there are.
pub type Progress<'p> = &'p mut dyn FnMut(&'static str, usize, usize);

struct Fault {
    title: String,
    sentence: String,
    trial: Trial,
}

pub struct Comparison {
    plan: Plan,
    judge: Judge,
    avoided: Aspects,
    missing_forms: Vec<&'static str>,
    faults: Vec<Fault>,
    /// The first program that differed only after earlier ones had run in the same process.
    unconfirmed: Option<Program>,
    premises_tested: usize,
    premises_skipped: usize,
    programs_tried: usize,
}

/// The error says that the interpreter did not start, or that its answers cannot be read.
pub fn compare(external: External, plan: Plan, progress: Progress) -> Result<Comparison, Diagnostic> {
    let checks = checks(&plan.options);
    let mut comparison = Comparison {
        plan,
        judge: Judge { external, extra_lines: BTreeMap::new(), liberties: BTreeSet::new() },
        avoided: Aspects::new(),
        missing_forms: Vec::new(),
        faults: Vec::new(),
        unconfirmed: None,
        premises_tested: 0,
        premises_skipped: 0,
        programs_tried: 0,
    };
    progress("starting your interpreter", 0, 1);
    comparison.try_a_number()?;
    for (index, check) in checks.iter().enumerate() {
        let stage = if check.purpose == Purpose::Probe { "finding its forms" } else { "testing the rules" };
        progress(stage, index, checks.len());
        match check.purpose {
            Purpose::Probe => comparison.probe(check)?,
            Purpose::Premise => comparison.test_premise(check)?,
            Purpose::LeftOpen => comparison.observe(check)?,
        }
    }
    comparison.try_random_programs(&checks, progress)?;
    comparison.judge.external.end_session();
    Ok(comparison)
}

impl Comparison {
    pub fn has_faults(&self) -> bool {
        !self.faults.is_empty()
    }

    /// If even this fails, every other answer would be misread too.
    fn try_a_number(&mut self) -> Result<(), Diagnostic> {
        let program = [CONSTANT.to_owned()];
        let trial = self.judge.run(&program, &rulings(&program, &self.plan.options))?;
        if self.judge.agrees(&trial) {
            self.judge.learn(&trial);
            return Ok(());
        }
        let message =
            format!("the interpreter shows its prompt, but does not answer `{CONSTANT}` with that number");
        Err(Diagnostic::error(ErrorKind::Other, message)
            .note(format!("it gave: {}", shortened(&report::reply_lines(trial.reply()).join(" / "), 400)))
            .help("an answer must stand on a line of its own")
            .help("`gradle run` passes on what you type only if build.gradle has `run { standardInput = System.in }`"))
    }

    fn probe(&mut self, check: &Check) -> Result<(), Diagnostic> {
        let mut is_present = false;
        for program in &check.programs {
            let rulings = rulings(program, &self.plan.options);
            // The switches have taken the form away, as `--gc` does `free`.
            if rulings.contains(&Ruling::Error) {
                self.avoided.insert((check.form.to_owned(), Aspect::Whole));
                return Ok(());
            }
            let trial = self.judge.run(program, &rulings)?;
            let (last, earlier) = trial.replies.split_last().expect("a program has an input");
            let has_failed_earlier = earlier.iter().any(|reply| self.judge.has_complained(reply));
            if self.judge.agrees(&trial) {
                self.judge.learn(&trial);
                is_present = true;
            }
            is_present |= match last.breakdown {
                None => trial.has_value() && !has_failed_earlier && !self.judge.has_complained(last),
                Some(Breakdown::Ended) => HEAP_FORMS.contains(&check.form),
                Some(_) => true,
            };
            if last.breakdown.is_some() && is_present {
                break;
            }
        }
        if !is_present {
            self.missing_forms.push(check.form);
            self.avoided.insert((check.form.to_owned(), Aspect::Syntax));
        }
        Ok(())
    }

    /// What the rules give, unless the program relies on something that is missing or broken.
    fn rulings_if_usable(&self, program: &[String]) -> Option<Vec<Ruling>> {
        if !aspects(program).is_disjoint(&self.avoided) {
            return None;
        }
        let rulings = rulings(program, &self.plan.options);
        let shows_location = matches!(rulings.last(), Some(Ruling::Value(value)) if has_location(value));
        (!shows_location || !self.missing_forms.contains(&"locations")).then_some(rulings)
    }

    /// Whether `--heap-size` makes no difference to what the rules give.
    fn fits_heap(&self, program: &[String], rulings_with_limit: &[Ruling]) -> bool {
        let unlimited = Options { heap_size: None, ..self.plan.options.clone() };
        self.plan.options.heap_size.is_none() || rulings(program, &unlimited) == rulings_with_limit
    }

    /// The trial, if the program differs in a new process. So a fault's report is enough to repeat it.
    fn difference(&mut self, program: &[String], rulings: &[Ruling]) -> Result<Option<Trial>, Diagnostic> {
        let is_fresh = !self.judge.external.is_running();
        let trial = self.judge.run(program, rulings)?;
        if self.judge.agrees(&trial) {
            self.judge.learn(&trial);
            return Ok(None);
        }
        // An interpreter that ends on errors has one fault, and not one for each error.
        if trial.has_ended_on_error() && self.faults.iter().any(|fault| fault.trial.has_ended_on_error()) {
            return Ok(None);
        }
        let trial = if is_fresh { trial } else { self.judge.run_afresh(program, rulings)? };
        if !self.judge.agrees(&trial) {
            return Ok(Some(trial));
        }
        // A small heap is expected to fill up.
        if self.plan.options.heap_size.is_none() {
            self.unconfirmed.get_or_insert_with(|| program.to_vec());
        }
        Ok(None)
    }

    fn test_premise(&mut self, check: &Check) -> Result<(), Diagnostic> {
        let mut differences = Vec::new();
        let mut tried = 0;
        let unconfirmed_before = self.unconfirmed.clone();
        for program in &check.programs {
            let Some(rulings) = self.rulings_if_usable(program) else { continue };
            if !check.fills_heap && !self.fits_heap(program, &rulings) {
                continue;
            }
            if check.needs_empty_heap {
                self.judge.external.end_session();
            }
            tried += 1;
            differences.extend(self.difference(program, &rulings)?);
            if !differences.is_empty() && !check.needs_all_to_differ {
                break;
            }
        }
        self.premises_tested += usize::from(tried > 0);
        self.premises_skipped += usize::from(tried == 0);
        if !differences.is_empty() && (!check.needs_all_to_differ || differences.len() == tried) {
            // The fault explains whatever else differed in this check.
            self.unconfirmed = unconfirmed_before;
            self.avoided.extend(check.breaks.map(|aspect| (check.form.to_owned(), aspect)));
            let title = check.title();
            self.faults.push(Fault {
                title,
                sentence: check.sentence.to_owned(),
                trial: differences.remove(0),
            });
        }
        Ok(())
    }

    fn observe(&mut self, check: &Check) -> Result<(), Diagnostic> {
        for program in &check.programs {
            let Some(rulings) = self.rulings_if_usable(program) else { continue };
            if check.needs_empty_heap {
                self.judge.external.end_session();
            }
            let trial = self.judge.run(program, &rulings)?;
            let has_surplus = *trial.ruling() == Ruling::Nothing && trial.has_value();
            if trial.reply().breakdown.is_none() {
                if (has_surplus || !self.judge.agrees(&trial)) && self.fits_heap(program, &rulings) {
                    self.judge.liberties.insert(check.sentence);
                }
            } else if self.faults.iter().all(|fault| fault.trial.reply().breakdown.is_none())
                && let Some(trial) = self.difference(program, &rulings)?
            {
                let sentence = "The lecture leaves the answer open, but the interpreter must give one.";
                self.faults.push(Fault { title: check.title(), sentence: sentence.to_owned(), trial });
            }
        }
        Ok(())
    }

    /// After an error the lecture leaves too much open, so a random program must have none.
    fn rulings_without_error(&self, program: &[String]) -> Option<Vec<Ruling>> {
        self.rulings_if_usable(program).filter(|rulings| !rulings.contains(&Ruling::Error))
    }

    fn try_random_programs(&mut self, checks: &[Check], progress: Progress) -> Result<(), Diagnostic> {
        let mut rng = Rng::with_seed(self.plan.seed);
        for _ in 0..self.plan.programs.saturating_mul(MAX_DRAWS_PER_PROGRAM) {
            if self.programs_tried == self.plan.programs {
                break;
            }
            progress("trying random programs", self.programs_tried, self.plan.programs);
            let expression = Expression::random(&mut rng, &self.avoided);
            let program = expression.program();
            let Some(rulings) = self.rulings_without_error(&program) else { continue };
            self.programs_tried += 1;
            if let Some(trial) = self.difference(&program, &rulings)? {
                let trial = self.shrunk(expression, trial)?;
                self.blame(trial, checks);
            }
        }
        Ok(())
    }

    fn shrunk(&mut self, mut expression: Expression, original: Trial) -> Result<Trial, Diagnostic> {
        let mut breakdowns = 0;
        let mut candidates = expression.smaller().into_iter();
        while let Some(candidate) = candidates.next().filter(|_| breakdowns < MAX_BREAKDOWNS) {
            let program = candidate.program();
            let Some(rulings) = self.rulings_without_error(&program) else { continue };
            // A small heap would fill up, and then every program would differ.
            if self.plan.options.heap_size.is_some() {
                self.judge.external.end_session();
            }
            let trial = self.judge.run(&program, &rulings)?;
            breakdowns += usize::from(trial.reply().breakdown.is_some());
            if !self.judge.agrees(&trial) {
                candidates = candidate.smaller().into_iter();
                expression = candidate;
            }
        }
        let program = expression.program();
        let trial = self.judge.run_afresh(&program, &rulings(&program, &self.plan.options))?;
        Ok(if self.judge.agrees(&trial) { original } else { trial })
    }

    /// The program needs each form that is left in it, so the fault is in one of them.
    fn blame(&mut self, trial: Trial, checks: &[Check]) {
        let mut forms: Vec<String> = aspects(&trial.program).into_iter().map(|(form, _)| form).collect();
        forms.dedup();
        forms.retain(|form| form != "define" && form != "booleans");
        let rules: Vec<String> = forms.iter().map(|it| format!("{} (`{it}`)", rule_of(it, checks))).collect();
        let title = match &rules[..] {
            [] => "a name or a constant".to_owned(),
            [only] => only.clone(),
            several => format!("one of {}", listed_up_to(several, several.len())),
        };
        let sentence = "Each premise holds in its own test, but not in this program, which was shrunk from a random one.";
        self.faults.push(Fault { title, sentence: sentence.to_owned(), trial });
        if forms.is_empty() {
            self.plan.programs = self.programs_tried;
        }
        self.avoided.extend(forms.into_iter().map(|form| (form, Aspect::Whole)));
    }
}
