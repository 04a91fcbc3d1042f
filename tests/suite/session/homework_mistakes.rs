//! Beginners' mistakes in functions of homework size. The programs are model-written.
//!
//! In `tests/data/mistakes/homework.txt`, each program is followed by a line with `=>` and the help that it should get.
//! After `run =>`, only running can give that help, because it depends on a value.

use std::fs;

use crate::support::{Folder, assert_has, piped};

/// The lecture's linked list, on one line.
const LIST: &str = "(define pairNode (lambda (fst snd) (lambda (op) (if op fst snd)))) \
    (define node (lambda (x) (pairNode x (ref (list))))) (define head (node 1)) \
    (define getFst (lambda (p) (p #t))) (define getSnd (lambda (p) (p #f)))";

#[test]
fn each_gets_its_help_from_running_and_the_same_from_check() {
    let cases = fs::read_to_string("tests/data/mistakes/homework.txt").unwrap();
    let mut wrong = String::new();
    for case in cases.trim_end().split("\n\n") {
        let (program, expected) = case.rsplit_once('\n').unwrap();
        let (who, help) = expected.split_once("=> ").unwrap();
        let text = format!("{LIST}\n{program}\n");
        let mut reports = vec![piped(&["-"], &text).err];
        if who.is_empty() {
            reports.push(piped(&["check"], &text).out);
        }
        for report in reports.iter().filter(|report| !report.contains(&format!("help: {help}\n"))) {
            wrong += &format!("{program}\nexpected: {help}\n{report}\n");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn a_change_that_would_not_help_is_not_proposed() {
    for (program, wrong_help) in [
        ("(define s \"got the function\") (+ s(1) 1)", "(s 1)"),
        ("(define (put i v) (set! (+ i 1) v)) (put 1 2)", "swapped"),
        ("(define (f c) (if c (list 1 2)))", "`)`"),
        ("(define (f c r)\n  (if c (free r))\n  (deref r))", "`)`"),
        ("(define (f l) (null? (cdr l) (list))) (f (list 1))", "`)`"),
        ("(define (f a) (let ((b 1)) (shw a) (+ a b))) (f 1)", "bindings"),
        ("(map car (list 1) 2)", "brackets"),
        ("(define (f) (car head)) (f)", "first item"),
    ] {
        let report = piped(&["-"], program).err;
        assert!(report.contains("Error") && !report.contains(wrong_help), "{report}");
    }
}

#[test]
fn a_local_of_an_earlier_input_is_named() {
    let report = piped(&[], "(define (f) (let ((count (ref 0))) count))\n(f)\n(deref count)").err;
    assert_has(&report, &["`count` is local to `f`"]);
}

#[test]
fn a_file_in_the_same_folder_that_defines_the_name_is_named() {
    let folder = Folder::new().with("hw/list.scm", LIST).with("hw/q1.scm", "(node 1)");
    for report in [folder.run(&["hw/q1.scm"]).err, folder.run(&["check", "hw/q1.scm"]).out] {
        assert_has(&report, &["list.scm, in the same folder, defines `node`", "(require \"list.scm\")"]);
    }
}

#[test]
fn the_lines_of_a_session_that_was_pasted_into_a_program_are_named() {
    let text = "$ (f 1)\n2\n$ (f 2)\n3\n\n(define (f x)\n  (+ x 1))\n$ (f 3)\n4\n";
    for report in [piped(&["-"], text).err, piped(&["check"], text).out] {
        assert_has(&report, &["lines 1 to 4 and 8 to 9 are a pasted session"]);
    }
}

#[test]
fn running_and_testing_agree_on_a_program_with_a_pasted_session() {
    let folder = Folder::new().with("a.scm", "$ (+ 1 2)\n3\n\n(define (f x) x)\n");
    assert_has(
        &folder.run(&["test", "a.scm"]).out,
        &["this is a program", "`reflang a.scm` says which lines"],
    );
    folder.run(&["a.scm"]).fails(1, &["lines 1 to 2 are a pasted session"]);
}
