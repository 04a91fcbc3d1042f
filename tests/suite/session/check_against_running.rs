//! Holds `check` to the evaluator, on seeded random programs.

use std::collections::BTreeSet;

use fastrand::Rng;
use reflang::Session;

use crate::support::Folder;

/// `E` is an expression, and `V` a variable. Every part of each of these runs once, unless an error stops it.
#[rustfmt::skip]
const STRAIGHT: &[&str] = &[
    "(ref E)", "(deref V)", "(deref E)", "(set! V E)", "(set! E E)", "(set! E (deref V))", "(free V)", "(begin (free V) E)",
    "(begin E V)", "(begin E E)", "(+ E 1)", "(< E 1)", "(cons E E)", "(car E)", "(list)", "(ref? E)", "(freed? V)",
    "(array E)", "(array-size E)", "(let ((a E) (b E)) E)", "(let* ((a E) (b E)) E)", "(let-local ((a E)) E)",
    "((lambda (a b) E) E E)", "(letrec ((f (lambda (a) E))) (f E))", "(block out E (leave out E))", "(and #t E)",
    "(or #f E)", "(cond (#t E))", "(V E)", "(V - 1)", "(abs E E)",
];
/// Which part of these runs depends on `c`.
#[rustfmt::skip]
const BRANCHING: &[&str] = &[
    "(if c E E)", "(cond (c E) (else E))", "(cond (c E))", "(and c E)", "(or c E)", "(if (ref? V) E E)",
    "(block out (if c (leave out E) 0) E)", "(let ((go (ref c))) (while (deref go) (set! go #f) E))",
];
const VALUES: &[&str] = &["(ref 1)", "(ref 1)", "(ref (ref 2))", "3", "(list 4)", "(lambda (x y) y)"];

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// Each `E` prints a number of its own as it starts. `parts` counts them.
fn expression(rng: &mut Rng, shapes: &[&str], depth: usize, parts: &mut usize) -> String {
    let shape = if depth == 0 { pick(rng, &["V", "V", "V", "1", "(ref 1)"]) } else { pick(rng, shapes) };
    let mut text = String::new();
    for c in shape.chars() {
        match c {
            'V' => text += pick(rng, &["a", "b"]),
            'E' => {
                *parts += 1;
                let number = *parts;
                let inner_depth = rng.usize(..depth);
                let inner = expression(rng, shapes, inner_depth, parts);
                text += &format!("(begin (display \"{number} \") {inner})");
            }
            _ => text.push(c),
        }
    }
    text
}

/// The indexes of the programs of which `check` reports anything but a test of a reference, which runs.
fn rejected(programs: &[String]) -> BTreeSet<usize> {
    let names: Vec<String> = (0..programs.len()).map(|index| format!("{index}.scm")).collect();
    let folder =
        names.iter().zip(programs).fold(Folder::new(), |folder, (name, text)| folder.with(name, text));
    let arguments = ["check", "--format", "short"].into_iter().chain(names.iter().map(String::as_str));
    let report = folder.run(&arguments.collect::<Vec<_>>()).out;
    let findings = report.lines().filter(|line| !line.contains("always gives #f"));
    findings.map(|line| line.split('.').next().unwrap().parse().unwrap()).collect()
}

#[test]
fn nothing_is_said_of_a_program_whose_every_expression_has_run() {
    let shapes = [STRAIGHT, BRANCHING].concat();
    let mut rng = Rng::with_seed(1);
    let mut session = Session::new();
    let mut programs = Vec::new();
    while programs.len() < 1500 {
        let mut parts = 0;
        let body = [0, 1].map(|_| expression(&mut rng, &shapes, 2, &mut parts)).join(" ");
        let mut program = format!("(define (run a b c) {body})");
        session.eval(&program).unwrap();
        // Each call that ends without an error stays in the program, and counts for the parts that it ran.
        let mut has_run = BTreeSet::new();
        let mut calls = 0;
        for c in ["#t", "#f"].repeat(4) {
            let call = format!("(run {} {} {c})", pick(&mut rng, VALUES), pick(&mut rng, VALUES));
            let result = session.eval(&call);
            let output = session.take_output();
            if result.is_ok() {
                has_run.extend(output.split_whitespace().map(str::to_owned));
                program += &call;
                calls += 1;
            }
        }
        if calls > 0 && has_run.len() == parts {
            programs.push(program);
        }
    }
    let wrongly_rejected: Vec<&String> =
        rejected(&programs).into_iter().map(|index| &programs[index]).collect();
    assert!(wrongly_rejected.is_empty(), "{wrongly_rejected:#?}");
}

#[test]
fn what_is_rejected_in_straight_line_code_fails_when_it_runs() {
    let mut rng = Rng::with_seed(2);
    let mut program = |_| {
        let body = [0, 1].map(|_| expression(&mut rng, STRAIGHT, 2, &mut 0)).join(" ");
        let values = [0, 1].map(|_| pick(&mut rng, VALUES));
        if rng.bool() {
            format!("(define a {}) (define b {}) {body}", values[0], values[1])
        } else {
            format!("(define (run a b) {body}) (run {} {})", values[0], values[1])
        }
    };
    let programs: Vec<String> = (0..1500).map(&mut program).collect();
    let rejected = rejected(&programs);
    assert!(rejected.len() > 500 && rejected.len() < 1400, "{}", rejected.len());
    for index in rejected {
        assert!(Session::new().eval(&programs[index]).is_err(), "{}", programs[index]);
    }
}
