//! `--strict`

use crate::support::{piped, reflang};

#[test]
fn the_textbooks_language_is_accepted() {
    reflang(&["--strict", "test", "transcripts/lecture.transcript", "transcripts/generated.transcript"]).ok();
    let own_versions = "/* c */ (define length (lambda (l) (if (null? l) 0 (+ 1 (length (cdr l)))))) (define $a_1 -1.5) (length (list $a_1))";
    assert_eq!(reflang(&["--strict", "-e", own_versions]).ok(), "1\n");
}

#[test]
fn each_addition_is_refused_with_what_to_write() {
    for program in [
        "(begin 1 2)",
        "(lambda (x) 1 2)",
        "(define (f x) x)",
        "(let* ((x 1)) x)",
        "(cond (else 1))",
        "(and #t #t)",
        "(- 1)",
        "(<= 1 2)",
        "(display 1)",
        "(array 1)",
        "(length (list))",
        "(lambda (l) (map l l))",
        "((lambda (f) 1) car)",
        "(let ([x 1]) x)",
        "1 ; note",
        "# note\n1",
        "(define my-name 1)",
        "(lambda () (cond (else 1)))",
        "(define list 1)",
        "(lambda (ref) 1)",
        "1e3",
        ".5",
        "(− 2 1)",
        "“a”",
        "(+ 1\u{a0}2)",
        "(deﬁne x 1)",
        "$ (+ 1 2)",
        "1 2",
        "1 (define x 1)",
    ] {
        let run = reflang(&["--strict", "-e", program]);
        assert!(run.status == 1 && run.out.is_empty(), "{program}");
        run.fails(1, &["course's interpreter", "help:"]);
    }
}

#[test]
fn at_the_prompt_any_number_of_expressions_may_follow() {
    assert_eq!(piped(&["--strict"], "1\n(define x 2)\nx").ok(), "1\n2\n");
}

#[test]
fn a_translation_is_not_the_students_text() {
    assert_eq!(
        reflang(&["--strict", "examples/labels.while"]).ok(),
        reflang(&["examples/labels.while"]).ok()
    );
}

#[test]
fn what_the_textbook_would_misread_is_refused_with_the_real_fix() {
    for (program, fix) in [
        ("(+ 3000000000 1)", "`3000000000.0`"),
        ("-2147483648", "`-2147483648.0`"),
        ("1.0E10", "`10000000000.0`"),
        ("(letrec ((f (lambda () 1)) (f (lambda () 2))) (f))", "keep one"),
        ("(let ((é 1)) é)", "accents"),
        (r#"(list "a\\" "b")"#, "new line"),
        ("(+ 1 - 3)", "`-3`"),
        ("(null?x)", "`null? x`"),
    ] {
        reflang(&["--strict", "-e", program]).fails(1, &["course's interpreter", "help:", fix]);
    }
    let accepted = "(define read 5) (define require 2147483647) (define λ 3000000000.0) read";
    assert_eq!(reflang(&["--strict", "-e", accepted]).ok(), "5\n");
    reflang(&["--strict", "-e", "(read \"rustfmt.toml\")"]).fails(0, &["Warning", "cannot open a file"]);
}
