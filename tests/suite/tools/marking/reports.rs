//! `reflang grade`

use insta::assert_snapshot;
use serde_json::Value;

use crate::support::Folder;

const CHECKS: &str = "$ (define r (ref 2))\n$ (double 4)\n8\n$ (bump r)\n3\n$ :reset\n$ (double 0)\n0\n";
const DOUBLE: &str = "(define (double n) (* 2 n))";
const BUMP: &str = "(define (bump r) (set! r (+ (deref r) 1)))";

fn course() -> Folder {
    Folder::new().with("checks", CHECKS).with("good.scm", format!("{DOUBLE}\n{BUMP}"))
}

#[test]
fn a_bad_submission_costs_only_its_own_marks() {
    let bumps = [
        ("loops", "(define (bump r) (bump r))"),
        ("recurses", "(define (bump r) (+ 1 (bump r)))"),
        ("fills", "(define (bump r) (bump (cons r r)))"),
        ("prints", "(define (bump r) (display \"more and more and more and more\") (bump r))"),
        ("reads", "(define (bump r) (car (map require (list \"three\"))))"),
        ("unclosed", "(define (bump r) (set! r 3)"),
        ("stumbles", &format!("(car 1) (while #t) (display 1) {BUMP}")),
    ];
    let folder =
        bumps.iter().fold(course(), |folder, (name, bump)| folder.with(name, format!("{bump}\n{DOUBLE}")));
    let folder = folder.with("three", "3").with("binary", [0, 0, 1, 0, 0, 0]);
    let mut arguments = vec!["grade", "--timeout", "0.5", "--max-memory", "30", "checks"];
    arguments.extend(bumps.iter().map(|(name, _)| *name).chain(["binary", "good.scm"]));
    let run =
        folder.run(&arguments).fails(0, &["unclosed:1: Error", "stumbles:1: Error: `car`", "timed out"]);
    assert_snapshot!(run.out);
}

#[test]
fn csv_holds_no_formula() {
    let csv = course()
        .with("=1+1,b", DOUBLE)
        .run(&["grade", "--format", "csv", "checks", "good.scm", "=1+1,b"])
        .ok();
    assert_eq!(
        csv,
        "submission,passed,total,first_failure\ngood.scm,3,3,\n\"'=1+1,b\",2,3,line 4: (bump r)\n"
    );
}

#[test]
fn gradescope_gets_one_test_for_each_check() {
    let folder = course().with("a.scm", format!("{DOUBLE} (car 1) (define (bump r) \"\\\"}}\")"));
    let results: Value =
        serde_json::from_str(&folder.run(&["grade", "--format", "gradescope", "checks", "a.scm"]).ok())
            .unwrap();
    assert_snapshot!(format!("{results:#}"));
    folder
        .run(&["grade", "--format", "gradescope", "checks", "a.scm", "good.scm"])
        .fails(2, &["one submission"]);
}

#[test]
fn the_teachers_own_files_may_read_files() {
    let folder = course().with("helpers.scm", "(require \"good.scm\")").with("empty.scm", "");
    assert!(
        folder
            .run(&["grade", "--format", "csv", "--load", "helpers.scm", "checks", "empty.scm"])
            .ok()
            .ends_with("empty.scm,3,3,\n")
    );
}

#[test]
fn a_transcript_without_checks_fails() {
    course()
        .with("none", "$ (define x 1)")
        .run(&["grade", "none", "good.scm"])
        .fails(1, &["no input with an expected answer"]);
}

#[test]
fn many_endless_forms_do_not_hold_the_grader_up() {
    let folder = course()
        .with("a.scm", format!("{}{DOUBLE} {BUMP} {}", "(while #t)".repeat(5), "(while #t)".repeat(2000)));
    assert!(
        folder
            .run(&["grade", "--max-steps", "100000", "--format", "csv", "checks", "a.scm"])
            .ok()
            .ends_with("a.scm,3,3,\n")
    );
}
