//! `reflang check`.

use std::fs;

use crate::support::{Folder, assert_has, files, piped, reflang};

/// Each program, and the one line that is reported of it.
#[rustfmt::skip]
const FINDINGS: &[(&str, &str)] = &[
    ("(define (f x) (+ x y))", "1:20: error: unknown name `y`"),
    ("(f 1) (define (f x) x)", "1:2: error: unknown name `f`"),
    ("(define (f) (let ((a 1) (b a)) b))", "unknown name `a`"),
    ("(define (g) (f 1 2)) (define (f x) x)", "1:13: error: `f` expects 1 argument, got 2"),
    ("(define (f l) (map l))", "`map` expects 2 arguments, got 1"),
    ("(define (length l) (length l 0))", "`length` expects 1 argument, got 2"),
    ("(lambda (l) (car l 1))", "`car` expects 1 argument, got 2"),
    ("(lambda () (letrec ((go (lambda (n) (go)))) 1))", "`go` expects 1 argument, got 0"),
    ("(define (f) (1 2))", "a call expects a function, but `1` is a number"),
    ("(define n 1) (define (f) (n))", "but `n` is a number"),
    ("(define (f) (let ((r (ref 1))) (+ r 1)))", "`+` expects a number, but `r` is a reference"),
    ("(define r (ref #t)) (define (f) (if r 1 2))", "`if` expects a boolean test, but `r` is a reference"),
    ("(define (f) (let ((r (ref 1))) (= r 1)))", "warning: `=` always gives #f"),
    ("(define (f) (let ((n 1)) (set! n 2)))", "`set!` expects a reference, but `n` is a number"),
    ("(define (f r) (deref (+ (deref r) 1)))", "`deref` expects a reference"),
    ("(define (f) (let* ((r (ref 1)) (s r)) (free r) (deref s)))", "use after free: the cell of `s`"),
    ("(define (f r) (if (null? r) 0 (begin (free r) (free r))))", "double free"),
    ("(define (f) (leave out))", "inside a `block` named `out`"),
    ("(define (f) (map if (list)))", "found the form `if`"),
    ("(define (f x) (if x)) (f 1)", "`if` expects 3 operands"),
    ("(define (f x) (+ x 1)\n(f 1)", "never closed"),
    ("(define (f) (define a 1) (+ a 1))", "top level only"),
    ("(struct point (x y))", "unknown name `struct`"),
    ("(define (f box) (set! (deref box) (begin (free box) 2)))", "1:23: error: use after free"),
    ("(define (inc c) (set! c (+ c 1)))", "1:28: error: `c` cannot be both a reference and a number"),
    ("(define (f c) (if (< c 9) (deref c) (deref c)))", "1:22: error: `c` cannot be both"),
    ("(define (f n) (n - 1))", "warning: this calls `n` as a function"),
    ("(define (f n) (* n (n - 1)))", "`n` cannot be both a number and a function"),
    ("(define (f r c) (free r) (if c 0 (deref r)))", "use after free"),
    ("(define (f r c) (if c (free r) (free r)) (deref r))", "use after free"),
    ("(define (f r c) (cond (c (free r)) (else (free r))) (free r))", "double free"),
    ("(deref (let-local ((r (ref 1))) r))", "use after free"),
    ("(define (f) (let ((a (array 1))) (free a) (array-size a)))", "use after free"),
    ("(car (list))", "`(list)` is the empty list"),
    ("(require \"none.scm\") (anything)", "none.scm"),
];

#[test]
fn each_mistake_is_found_once() {
    for (program, finding) in FINDINGS {
        let run = piped(&["check", "--format", "short"], program).fails(1, &[]);
        assert!(
            run.out.lines().count() == 1 && run.out.starts_with("<stdin>:") && run.out.contains(finding),
            "{program}\n{}",
            run.out
        );
    }
}

#[test]
fn what_may_be_right_is_not_reported() {
    for program in [
        "(define (even n) (odd n)) (define (odd n) (even n)) (display 1)",
        "(define (f r) (free r) (if (freed? r) 0 (deref r)))",
        "(define (f r c) (if c (free r) 0) (deref r))",
        "(define (f a b) (free a) (free b) (let ((a (ref 1))) (deref a)))",
        "(define (f r) (let ((later (lambda () (free r)))) (deref r) (later)))",
        "(define r (ref 1)) (free r) (define r (ref 2)) (deref r)",
        "(define x 1) (define (f) (x)) (define x (lambda () 1)) (f)",
        "(define (f) (car 1 2)) (define (car a b) a) (f)",
        "(length (list)) (define (length a b) a) (length 1 2)",
        "(define (f list) (list 1)) (define (while a) a) (while 1)",
        "(define (ref x) x) (define a (ref 1)) (define (f) (+ a 1))",
        "(define (f name) (require name) (from-there))",
        "(define (move a b) (set! (begin (free a) b) (deref a)))",
        "(define (f require) (list require \"x\"))",
        "(define file \"a.scm\") (require file) (car 1 2) (+ (ref 1) 1)",
        "(define x 5) (if (ref? x) (deref x) x)",
        "(define x 0) (let ((is-cell (ref? x))) (and is-cell (deref x)))",
        "(define (cell? v) (ref? v)) (define x 5) (cond ((cell? x) (deref x)) (else x))",
        "(let ((l (list))) (if (null? l) 0 (car l)))",
        "(define (f r) (free r) (block b (if (freed? r) (leave b 0) 0) (deref r)))",
        "(define (f x c) (if c (deref x) (+ x 1)))",
        "(define (f r c) (cond (c (free r))) (deref r))",
        "(define (f g) (g - 1)) (f (lambda (op n) (op n)))",
        "(block b (while #t (leave b 1))) (and #t 1)",
    ] {
        assert_eq!(piped(&["check"], program).fails(0, &[]).out, "", "{program}");
    }
    piped(&["check", "--ref-arithmetic"], "(deref (+ (ref 1) 0))").fails(0, &[]);
}

#[test]
fn free_is_a_mistake_under_the_collector() {
    let report = piped(&["check", "--gc"], "(define (f r) (free r) (deref r))").fails(1, &[]).out;
    assert!(report.matches("Error").count() == 1 && report.contains("`free` is not allowed"), "{report}");
}

#[test]
fn every_right_program_here_is_passed_in_silence() {
    let mut arguments = vec!["check".to_owned(), "prelude.scm".to_owned()];
    arguments.extend(
        files("benches/programs", ".scm")
            .into_iter()
            .chain(files("examples", ""))
            .filter(|path| path.contains('.')),
    );
    assert_eq!(reflang(&arguments.iter().map(String::as_str).collect::<Vec<_>>()).fails(0, &[]).out, "");
    // Each RefLang session of a transcript, without the inputs that fail, or that only print a function.
    let mut programs = 0;
    for path in files("transcripts", ".transcript") {
        let text = fs::read_to_string(&path).unwrap();
        for session in text.split("$ :reset").filter(|_| !text.contains(":set lang")) {
            let inputs = session.split("\n$ ").skip(1).filter(|input| {
                !input.starts_with(':') && !input.starts_with("(lambda") && !input.contains("\nError")
            });
            let code = |input: &str| {
                let mut lines = input.lines();
                let mut code = lines.next().unwrap().to_owned();
                while code.matches('(').count() > code.matches(')').count()
                    && let Some(line) = lines.next()
                {
                    code = code + "\n" + line;
                }
                code + "\n"
            };
            let program: String = inputs.map(code).collect();
            let run = piped(&["--ref-arithmetic", "-"], &program);
            if run.status == 0 && run.err.is_empty() {
                assert_eq!(piped(&["check", "--ref-arithmetic"], &program).out, "", "{path}");
                programs += 1;
            }
        }
    }
    assert!(programs >= 8, "{programs}");
}

#[test]
fn all_mistakes_are_found_in_the_files_that_a_program_needs() {
    let folder = Folder::new()
        .with("given.scm", "(define (node a b) a)")
        .with("lib/a.scm", "(require \"b.scm\") (define (twice x) (helper x))")
        .with("lib/b.scm", "(require \"a.scm\") (define (helper x) oops)")
        .with("hw.scm", "(require \"lib/a.scm\")\n(define (f) (if 1) (let (x) x) (twice 1 2))\n(node 1)\n(display \"ran\")")
        .with("c.tc", "int x = 1; y = 2;");
    let run =
        folder.run(&["check", "--format", "short", "--load", "given.scm", "hw.scm", "c.tc"]).fails(1, &[]);
    let report = run.out.replace('\\', "/");
    let places: Vec<&str> = report.lines().map(|line| line.split(": ").next().unwrap()).collect();
    assert_eq!(
        places,
        ["hw.scm:2:13", "hw.scm:2:26", "hw.scm:2:32", "hw.scm:3:1", "lib/b.scm:1:38", "c.tc:1:12"]
    );
    folder.run(&["check", "none.scm"]).fails(2, &["none.scm"]);
    folder.run(&["check", "given.scm"]).fails(0, &[]);
    assert_has(&folder.run(&["check", "--strict", "given.scm"]).fails(1, &[]).out, &["course's interpreter"]);
    let run = folder.piped(&[], ":load given.scm\n:check hw.scm\n:check given.scm\n:env");
    assert!(run.err.contains("`oops`") && !run.err.contains("unknown name `node`"), "{}", run.err);
    assert_eq!(run.out, "no mistakes found\nnode = λ(a b)\n");
}

#[test]
fn strict_refusals_are_grouped_by_cause() {
    let program: String = (0..30).map(|n| format!("(define (f{n} x) x)\n(define a-{n} 1)\n")).collect();
    let folder = Folder::new().with("a.scm", &program);
    for report in [folder.run(&["--strict", "a.scm"]).err, folder.run(&["check", "--strict", "a.scm"]).out] {
        assert!(
            report.matches("Error").count() == 2 && report.contains("the same goes for lines 3, 5, 7"),
            "{report}"
        );
    }
}
