//! What beginners and homework sheets type.

use crate::support::{Folder, assert_has, eval, piped};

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
];

#[test]
fn each_mistake_gets_what_to_write() {
    for (input, help) in HELPS {
        assert_has(&piped(&[], input).err, &["help:", help]);
    }
}

#[test]
fn no_hint_is_better_than_a_wrong_one() {
    for input in ["(myfold + 0 1)", "(foldl + 0)", "(clock 1)", "(spin 1)", "(+ 1 stop)"] {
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
