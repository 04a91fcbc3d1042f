//! What a report says, without being asked, of why a program went wrong.

use std::fs;

use crate::support::{Folder, assert_has, eval, piped, reflang, without_holders};

fn after_the_list(inputs: &str) -> String {
    piped(&[], format!(":load examples/linked-list.scm\n{inputs}")).err
}

/// Each input after the lecture's list, and what its report says, in order.
#[rustfmt::skip]
const ORIGINS: &[(&str, &[&str])] = &[
    ("(getFst (list))", &["made here, and passed as `p`", "with p = ()", "`p` is the empty list", "`null?` first"]),
    ("(getFst (getSnd head))", &["passed as `p` here", "write `(getFst (deref (getSnd head)))`"]),
    ("(define (size n) (if (null? n) 0 (+ 1 (size (getSnd n))))) (size head)", &["write `(size (deref (getSnd n)))`"]),
    ("(define (f link) (if (null? (deref link)) 0 (getFst link))) (f (ref head))", &["write `(getFst (deref link))`"]),
    ("(define (at l n) (if (= n 0) (getFst l) (at (deref (getSnd l)) (- n 1)))) (at head 1)", &["made here, and stored in loc:0", "passed as `l` here"]),
    ("(define a (ref 1)) (define b (ref 2)) (set! a b) (+ (deref a) 1)", &["stored in loc:1 here", "write `(set! a (deref b))`"]),
    ("(define a (ref 1)) (set! a (ref 2)) (* 2 (deref a))", &["write `(set! a 2)`"]),
    ("(set! (getSnd head) (getSnd (node 2))) (getFst (deref (getSnd head)))", &["(deref (getSnd (node 2)))"]),
    ("(define r (ref (list 1))) (length r)", &["write `(length (deref r))`"]),
    ("(define (inc c) (set! c (+ c 1))) (inc (ref 1))", &["`(deref c)`"]),
    ("(define (zero! c) (set! c 0)) (define r (ref 1)) (zero! (deref r))", &["pass `r` with no `deref`"]),
    ("(define (sign n) (cond ((< n 0) -1) ((> n 0) 1)))\n(* 2 (sign 0))", &["the value was made here", "add an `else`"]),
    ("(define (twice n) (* 2 n) (display n))\n(+ 1 (twice 2))", &["`display` gives unit"]),
    ("(define l (list 1 #t))\n(foldl + 0 (reverse (map (lambda (x) x) l)))", &["| (define l (list 1 #t))\n  |                   -- the value was made here"]),
    ("(define a (array 1 \"x\"))\n(+ 1 (array-ref a 1))", &["--- made here, and stored in loc:3"]),
    ("(define n (node #f))\n(+ 1 (getFst n))", &["| (define n (node #f))\n  |                 -- the value was made here"]),
    ("(define (mean sum n) (quotient sum n))\n(mean 0 (length (list)))", &["made here, and passed as `n`"]),
];

#[test]
fn a_wrong_value_is_followed_back_to_the_place_to_repair() {
    for (input, parts) in ORIGINS {
        assert_has(&after_the_list(input), parts);
    }
}

#[test]
fn a_use_after_free_shows_both_sets_of_calls_on_one_screen() {
    let report = reflang(&["examples/bugs/counted-cell.scm"])
        .fails(1, &["Error:null\n", "in `use`", "i = 5", "freed in `release`", "i = 4"])
        .err;
    assert!(
        report.lines().map(|line| line.chars().count().div_ceil(100).max(1)).sum::<usize>() <= 23,
        "{report}"
    );
    assert_has(
        &eval("(define (drop r n) (free r)) (define a (ref 0)) (drop a 1) (drop a 2)").err,
        &["n = 2", "freed in `drop` (r = loc:0, n = 1)"],
    );
}

#[test]
fn the_other_languages_show_their_own_values() {
    let program = "int drop(int * q, int n) { free(q); return n; } int * p = alloc(1); int a = 1; drop(p, 2); drop(p, a);";
    piped(&["--lang", "tinyc", "-"], program).fails(
        1,
        &["with q = a pointer to cell 0, n = 1", "freed in `drop` (q = a pointer to cell 0, n = 2)"],
    );
}

#[test]
fn a_stopped_walk_shows_its_calls_with_their_values() {
    let inputs = ":load examples/linked-list.scm\n(set! (getSnd head) head)\n(add head 7)";
    piped(&["--timeout", "0.05"], inputs)
        .fails(1, &["timed out", "in `add`", "head = λ(op) {fst = 1, snd = loc:0", "ele = 7"]);
}

#[test]
fn past_the_budget_the_report_points_at_why() {
    let slow = "(define r (ref 0)) (define b (ref 2)) (while (< (deref r) 100000) (set! r (+ (deref r) 1)))";
    let run = piped(&[], format!("{slow}\n(set! r b)\n(+ (deref r) 1)\n:why"));
    assert!(run.err.contains("`:why`") && !run.err.contains("stored in"), "{}", run.err);
    assert_has(
        &run.out,
        &["stored in loc:0 here", "(set! r (deref b))", "99,994 more changes", "100000 → loc:1"],
    );
}

#[test]
fn a_long_form_that_changes_nothing_costs_no_budget() {
    let slow =
        "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))\n(define big (fib 25))\n(fib 25)";
    assert_has(&piped(&[], format!("{slow}\n(car big)")).err, &["-------- the value was made here"]);
}

#[test]
fn each_of_thousands_of_errors_has_its_cause() {
    let run = piped(&[], "(define (f l) (car l))\n".to_owned() + &"(f 1)\n".repeat(3000));
    assert_eq!(run.err.matches("made here, and passed as `l`").count(), 3000);
}

#[test]
fn a_leak_report_names_the_definition_and_an_older_session_replays() {
    assert_has(
        &reflang(&["--leaks", "examples/bugs/tree.scm"]).err,
        &["reachable through `fill`", "6 cells still reachable"],
    );
    let folder = Folder::new()
        .with("tree.scm", fs::read("examples/bugs/tree.scm").unwrap())
        .with("s", "$ :load tree.scm\n$ :leaks\n");
    folder.run(&["test", "--update", "s"]).ok();
    let today = folder.read("s");
    assert_ne!(without_holders(&today), today);
    let folder = folder.with("old", without_holders(&today)).with("wrong", today.replace("`fill`", "`root`"));
    folder.run(&["test", "s", "old"]).ok();
    folder.run(&["test", "wrong"]).fails(1, &[]);
}
