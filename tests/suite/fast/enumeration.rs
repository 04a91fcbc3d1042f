//! Every kind of expression in every position of every other, under every kind of call.
//!
//! The definition and the accelerator must print the same for all of them, errors in full.

use std::thread;

use crate::support::piped;

/// Each `_` is an operand position. All give numbers, and use their variables so that a wrong one shows.
const KINDS: &[&str] = &[
    "(- _ _)",
    "(- _ _ _)",
    "(remainder _ _)",
    "(if (< _ _) _ _)",
    "(cond ((= _ 0) 1) (else _))",
    "(if (and (> _ 0) (or #f (<= 9 _))) x y)",
    "(begin _ _)",
    "(let ((x _) (y _)) (- x (* 2 y) _))",
    "(let* ((y _) (x (+ y _))) (- x y _))",
    "(let-local ((r (ref _))) (+ _ (deref r)))",
    "(letrec ((f (lambda (n) (- n _)))) (f _))",
    "((lambda (y) (- y _)) _)",
    "(closure _ _)",
    "(op _ _)",
    "(declined _ _)",
    "(set! (ref _) _)",
    "(deref (let ((r (ref _))) (free (ref 0)) r))",
    "(car (cdr (cons _ (list _))))",
    "(block out (+ _ (let ((x _)) (leave out (- x _)))))",
    "(let ((r (ref 0))) (while (= (deref r) 0) (set! r (abs _)) (update! r even?)) x)",
];

/// More kinds, which work on the heap. To keep the test quick, a pair with one of these gets one kind of call.
const HEAP_KINDS: &[&str] = &[
    "(let ((r (ref 0)) (s (ref _))) (while (< (deref r) 2) (set! s (- (deref s) _)) (set! r (+ (deref r) 1))) (deref s))",
    "(array-ref (array _ _) (begin _ 1))",
    "(array-set! (array _) (begin _ 0) _)",
    "(record-ref (record \"a\" _ \"b\" _) \"b\")",
    "(record-set! (record \"a\" _) \"a\" _)",
    "(block out (let-local ((r (ref _)) (s (list kept (leave out (+ (deref kept) _))))) 0))",
];

/// The bodies that the expressions are tried in. `op`, and the value in `cell`, is each of `callees` in turn.
const CALLS: &[&str] = &[
    "(- _ _)",
    "(list (minus _ _))",
    "(minus _ _)",
    "(op _ _)",
    "(list (op _ _))",
    "((deref cell) _ _)",
    "(list ((deref cell) _ _))",
    // Loops, in which `x` stays the same or changes.
    "(if (= turn 0) (t op cell 1 x _) (list x y))",
    "(if (= turn 0) (t op cell 1 _ x) (list x y))",
    // Tail calls that have more arguments than the frame, or find a `let` variable in its place.
    "(let ((z _)) (seven op cell x turn y z _))",
];

/// The accelerator declines a function with a mistake in it, even one that is never reached.
const OPENING: &str = "(define minus -) (define global 1000) (define kept (ref 1))
    (define (closure a b) (- a b b))
    (define (declined a b) (if #f if (- a b b b)))
    (define (seven a b c d e f g) (list c d e f g))
    (define (effect n) (display n) (display \" \") n)
    (define (call t op) (t op (ref op) 0 3000 7000))
    (define (try t) (map (lambda (op) (call t op)) (list closure - declined)))\n";

/// Gives each `_` a value of its own. Some are variables, and some have an effect.
fn with_leaves(shape: &str, first: usize) -> String {
    let mut parts = shape.split('_');
    let mut text = parts.next().unwrap().to_owned();
    for (part, number) in parts.zip(first..) {
        let value = 10 + number % 89;
        text += &match number % 7 {
            0 => "x".to_owned(),
            1 | 4 => format!("(effect {value})"),
            2 => "y".to_owned(),
            3 if number % 2 == 0 => "global".to_owned(),
            _ => value.to_string(),
        };
        text += part;
    }
    text
}

/// `outer`, with `inner` in each of its positions in turn.
fn placed(outer: &str, inner: &str) -> Vec<String> {
    outer.match_indices('_').map(|(at, _)| format!("{}{inner}{}", &outer[..at], &outer[at + 1..])).collect()
}

fn two_deep(outers: &[&str], inners: &[&str]) -> Vec<String> {
    let pairs = outers.iter().flat_map(|outer| inners.iter().map(move |inner| (outer, inner)));
    pairs.flat_map(|(outer, inner)| placed(outer, inner)).collect()
}

/// Defines a function with each body, and calls it. The last callee is no function.
fn assert_both_agree(bodies: &[String]) {
    let mut input = OPENING.to_owned();
    for (number, body) in bodies.iter().enumerate() {
        input += &format!("(define (t op cell turn x y) {})\n", with_leaves(body, number));
        input += if body.contains("(op ") || body.contains("cell)") {
            "(try t) (call t 5)\n"
        } else {
            "(call t 5)\n"
        };
    }
    let (fast, plain) = thread::scope(|scope| {
        let plain = scope.spawn(|| piped(&["--plain"], &input));
        (piped(&[], &input), plain.join().unwrap())
    });
    for (fast, plain) in [(&fast.out, &plain.out), (&fast.err, &plain.err)] {
        assert_eq!(fast.lines().zip(plain.lines()).find(|(fast, plain)| fast != plain), None);
        assert_eq!(fast.len(), plain.len());
    }
    // Each body has given an answer, and the only errors are the calls of 5.
    assert!(plain.out.lines().count() >= bodies.len());
    let calls_of_five = plain.err.matches("Error: a call expects a function, got the number 5").count();
    assert!(calls_of_five > 0);
    assert!(plain.err.matches("Error").count() - calls_of_five < bodies.len() / 20);
}

#[test]
fn two_deep_under_every_kind_of_call() {
    let bodies: Vec<String> = two_deep(KINDS, KINDS)
        .iter()
        .flat_map(|shape| CALLS.iter().map(move |call| call.replace('_', shape)))
        .collect();
    assert_both_agree(&bodies);
}

#[test]
fn two_deep_with_the_heap_under_each_kind_of_call_in_turn() {
    let all_kinds = [KINDS, HEAP_KINDS].concat();
    let shapes = [two_deep(HEAP_KINDS, &all_kinds), two_deep(KINDS, HEAP_KINDS)].concat();
    let bodies: Vec<String> =
        shapes.iter().zip(CALLS.iter().cycle()).map(|(shape, call)| call.replace('_', shape)).collect();
    assert_both_agree(&bodies);
}

#[test]
fn a_seeded_share_of_three_deep() {
    let all_kinds = [KINDS, HEAP_KINDS].concat();
    let shapes = two_deep(&all_kinds, &all_kinds);
    let mut rng = fastrand::Rng::with_seed(1);
    let mut bodies = Vec::new();
    for _ in 0..2000 {
        let deeper = placed(rng.choice(&all_kinds).unwrap(), rng.choice(&shapes).unwrap());
        let in_call = placed(rng.choice(CALLS).unwrap(), rng.choice(&deeper).unwrap());
        bodies.extend(rng.choice(in_call));
    }
    assert_both_agree(&bodies);
}
