//! What beginners and homework sheets type.

use crate::support::{Folder, eval, piped};

/// Each input, and words of its help.
#[rustfmt::skip]
const HELPS: &[(&str, &str)] = &[
    ("x = 3", "`(define x 3)`"), ("x=3", "`(define x 3)`"), ("1 + 2 * 3", "`(+ 1 (* 2 3))`"), ("1+2", "`(+ 1 2)`"),
    ("f(3)", "`(f 3)`"), ("max(1, 2)", "`(max 1 2)`"), ("+ 1 2", "`(+ 1 2)`"), ("(1 + 2)", "`(+ 1 2)`"),
    ("(if n = 0 1 2)", "`(if (= n 0) 1 2)`"), ("(define x = 3)", "`(define x 3)`"), ("(+ 1 abs(3))", "`(abs 3)`"),
    ("(== 1 2)", "`(= a b)`"), ("(!= a b)", "(not (= a b))"), ("(<> 1 2)", "(not (= a b))"), ("(% a b)", "remainder"),
    ("(&& a b)", "(and a b)"), ("(|| a b)", "(or a b)"), ("(x := 3)", "set!"), ("(deref &x)", "(ref 0)"),
    ("(ref : num 1)", "TypeLang"), ("(let ((x : num 1)) x)", "TypeLang"), ("(lambda (k:num) k)", "TypeLang"),
    ("(define f: (num -> num) 1)", "TypeLang"), ("(fork a b)", "ForkLang"), ("(lock r)", "ForkLang"),
    ("(event (n))", "EventLang"), ("(event ())", "EventLang"), ("(when e do 1)", "EventLang"),
    ("(process (receive () 1))", "MsgLang"), ("(ref# a b)", "`# ` began a comment"), ("(print 1)", "display"),
    ("(println 1)", "newline"), ("(load \"a\")", "require"), ("(when #t 1)", "cond"), ("(zero? 1)", "(= n 0)"),
    ("(apply + 1)", "foldl"), ("(sqrt 4)", "define it"), ("(isList 1)", "`list?`"), ("(arrayRef 1)", "`array-ref`"),
    ("(index 1)", "list-ref"), ("(assign 1)", "set!"), ("(seq 1)", "begin"), ("(switch 1)", "cond"),
    ("(lenght 1)", "`length`"), ("(define (prints) 1) (print)", "`prints`"), ("(setq 'a 1)", "another Lisp"),
    ("(defun f () 1)", "another Lisp"), ("1-----", "comment"), ("-----", "comment"), ("Part (a) -", "comment"),
    ("(let ((x 1) (y (+ x 1))) y)", "`let*`"), ("(let ((y x) (x 1)) y)", "put this one after"), ("(let ((x x)) x)", "its name is bound"),
    ("(let ((go (lambda (n) (go n)))) (go 3))", "`letrec`"), ("(let* ((a (lambda () (b))) (b (lambda () 1))) (a))", "`letrec`"),
    ("(begin (let ((total 1)) total) total)", "the `let` that binds it ended here"), ("(define (f n) 1) n", "only inside that `define`"),
    ("(define (f n)\n(let ((t 1)) t)\n(+ t n)) (f 1)", "ended here"), ("(define x (+ x 1))", "until this `define` has finished"),
    ("(define (f n) (if (= n 0)) 1 2)", "closes the `if` too early"), ("(define (f n) (if 1))\n(f 1)", "the definition of `f` at <stdin>:1:10 failed"),
    ("(define a (car 1))\na", "the definition of `a`"), ("(cond ((= n 0)) 1 (else 2))", "too early"), ("(cond (= n 0) 1 (else 2))", "((= n 0) 1)"),
    ("(let ((x 1)) ((y 2)) (+ x y))", "`(let ((x 1) (y 2)) …)`"), ("(let ((x 1)) (y 2) (+ x y))", "closes the bindings too early"),
    ("(let ((x 1) (+ x 1)))", "should end here"), ("(if (= 1) 0 1 2)", "closes the `=` too early"), ("(if (= 1 0 1) 2)", "the `=` should end here"),
    ("(if #t\n    (begin 1)\n           2\n    3)", "closes the `begin` too early"), ("(if #t\n    (list 1\n    2))", "the `list` should end here"),
    ("(let ((x 1)) ((display x) x))", "(begin first second)"), ("((+ 1 2))", "remove them"),
    ("(define r (ref 1)) (set! 5 r)", "swapped; the reference comes first: `(set! r 5)`"), ("(i++)", "`(set! i (+ (deref i) 1))`"),
    ("i--", "`(set! i (- (deref i) 1))`"), ("xs[0]", "`(list-ref xs 0)` for a list, or `(array-ref xs 0)`"),
    ("(define xs (list 1)) (+ 1 xs[0])", "(list-ref xs 0)"), ("(define (f . args) 1)", "no variadic"), ("(define p (ref 1)) *p", "`(deref p)`"),
    ("(define p (ref 1)) (+ *p 1)", "`(deref p)`"), ("*p = 5", "`(set! p 5)`"), ("p->next", "(record-ref p \"next\")"), ("n.next", "(record-ref n \"next\")"),
    ("(r.get)", "`(deref r)`"), ("System.out.println(1)", "display"), ("def f(x):", "`(define (f x) …)`"), ("(lambda x: x)", "(lambda (x y) …)"),
    ("elif", "cond"), ("(+ \"count: \" 3)", "text-join"), ("(throw 1)", "error"), ("(struct point (x y))", "record"),
    ("(let loop ((i 0)) i)", "`(letrec ((loop (lambda (i) …))) (loop 0))`"), ("(check-equal? 1 1)", "(= got expected)"), ("(mcons 1 2)", "(cons (ref 1) (ref 2))"),
    ("r = r + 1;", "`(set! r (+ (deref r) 1))`"), ("(cond (> 1 0 2))", "((> 1 0) 2)"), ("(define sq (x) (* x x))", "`(define (sq x) …)`"), ("(deref *r)", "(deref r)"),
    ("(define total 1) total = 8", "`(define total 8)`"), ("(define p (ref 1)) (= p 1)", "`(deref p)`"), ("(define p (ref (list))) (null? p)", "`(deref p)`"),
];

#[test]
fn each_mistake_gets_what_to_write() {
    let mut wrong = String::new();
    for (input, help) in HELPS {
        let report = piped(&[], input).err;
        if !(report.contains("help:") && report.contains(help)) {
            wrong += &format!("{input}: expected {help}\n{report}");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn no_hint_is_better_than_a_wrong_one() {
    for input in ["(myfold + 0 1)", "(clock 1)", "(spin 1)", "(+ 1 stop)"] {
        assert!(!eval(input).err.contains("help"), "{input}");
    }
    assert_eq!(eval("1 2 (define (lock r) r) (lock 3) (list + 1) car").err, "");
}

#[test]
fn infix_keeps_its_values() {
    assert_eq!(eval("1 + 2").fails(0, &["Warning", "(+ 1 2)"]).out, "1\n#<built-in +>\n2\n");
}

#[test]
fn a_pasted_answer_in_a_file_is_pointed_out() {
    let folder = Folder::new().with("a.scm", "(+ 1 2)\n$ 3").with("b.scm", "$ (+ 1 2)\n$ 3");
    assert_eq!(folder.run(&["a.scm"]).fails(0, &["pasted answer", "a.scm:2"]).out, "3\n3\n");
    assert_eq!(folder.run(&["b.scm"]).err, "");
}

#[test]
fn a_line_of_another_language_gets_one_error() {
    let lines = [
        "def f(x):",
        "System.out.println(x);",
        "int x = y;",
        "print(x)",
        "elif x > 1:",
        "for i in range(10):",
        "while (i < n) {",
        "int add(int a, int b) {",
        "return a + b;",
        "x = y + z",
        "xs[i]",
        "public static void main(String[] args) {",
        "if (a == b) {",
    ];
    for line in lines {
        let (typed, checked) = (piped(&[], line).err, piped(&["check"], line).out);
        for report in [typed, checked] {
            assert!(report.matches("Error").count() == 1 && report.matches("help").count() == 1, "{report}");
        }
    }
    assert_eq!(piped(&[], "(car 1) (car 2)").err.matches("Error").count(), 2);
    // A session that was saved with each of its errors still replays.
    Folder::new()
        .with("s", "$ print(x)\nError: unknown name `print`\nError: unknown name `x`\n")
        .run(&["test", "s"])
        .fails(0, &[]);
}

#[test]
fn a_reference_in_place_of_its_value_gets_one_warning_and_a_link_none() {
    for flags in [&[][..], &["--plain"]] {
        let run = piped(
            flags,
            "(define (f p) (list (= p 1) (null? p))) (f (ref 2)) (f (ref 2)) (f (ref (list))) (f (ref (list)))",
        );
        assert_eq!(
            (run.out.as_str(), run.err.matches("Warning").count()),
            ("(#f #f)\n".repeat(4).as_str(), 2)
        );
        let links = "(define (end? link) (list (null? link) (= link (list)))) (end? (ref (cons 1 (list)))) (= (ref (list)) (list))";
        assert_eq!(piped(flags, links).err, "");
    }
}

/// Each mistake above, and seeded changes to their words.
#[test]
fn every_rewrite_parses_and_no_name_is_suggested_for_itself() {
    let (mut rng, mut report) = (fastrand::Rng::with_seed(1), String::new());
    let words = |text: &'static str| text.split_inclusive([' ', '(', ')']).collect::<Vec<_>>();
    let all: Vec<&str> = HELPS
        .iter()
        .flat_map(|(input, _)| words(input))
        .chain(["a-name-that-is-far-too-long-to-be-quoted-whole "])
        .collect();
    for (input, _) in HELPS {
        for changes in (0..40).map(|round| (round + 12) / 13) {
            let mut parts = words(input);
            for _ in 0..changes {
                let at = rng.usize(..parts.len());
                match rng.u8(..3) {
                    0 => parts.insert(at, all[rng.usize(..all.len())]),
                    1 => parts[at] = all[rng.usize(..all.len())],
                    _ => parts[at] = "",
                }
            }
            let mut session = reflang::Session::new();
            if let Err(error) = session.eval(&parts.concat()) {
                let text = format!("{error:#}");
                let name = text.split('`').nth(1).unwrap_or_default();
                assert!(!text.contains(&format!("did you mean `{name}`")), "{text}");
                report += &(text + "\n");
            }
        }
    }
    let helps = report.lines().filter(|line| line.contains("= help:"));
    let rewrites: std::collections::BTreeSet<&str> = helps
        .flat_map(|help| help.split('`').skip(1).step_by(2))
        .filter(|code| code.len() > 1 && code.starts_with('('))
        .collect();
    assert!(rewrites.len() > 100, "{}", rewrites.len());
    for rewrite in rewrites {
        let body = if rewrite.starts_with("(define") {
            rewrite.to_owned()
        } else {
            format!("(lambda () {rewrite})")
        };
        let result = reflang::Session::new().eval(&body.replace('…', "x"));
        assert!(
            result.is_ok() || result.is_err_and(|error| error.kind() != reflang::ErrorKind::Syntax),
            "{rewrite}"
        );
    }
}
