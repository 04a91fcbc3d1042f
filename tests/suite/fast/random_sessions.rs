//! The accelerator does just what the definition does.

use crate::support::{Folder, Run, SWITCHES, files, piped, reflang, sessions};

const SESSIONS: usize = 80;

#[track_caller]
fn assert_same(fast: &Run, plain: &Run, context: &str) {
    for (fast, plain) in [(&fast.out, &plain.out), (&fast.err, &plain.err)] {
        assert_eq!(fast.lines().zip(plain.lines()).find(|(fast, plain)| fast != plain), None, "{context}");
        assert_eq!(fast.len(), plain.len(), "{context}");
    }
    assert_eq!(fast.status, plain.status, "{context}");
}

pub fn under_both(folder: &Folder, flags: &[&str], input: &str) -> Run {
    let fast = folder.piped(flags, input);
    assert_same(&fast, &folder.piped(&[flags, &["--plain"]].concat(), input), &format!("{flags:?}"));
    fast
}

#[test]
fn random_sessions_give_the_same_output_heap_and_errors() {
    for (flags, seed) in SWITCHES.into_iter().zip(1..) {
        let mut random = sessions(seed);
        let input: String = (0..SESSIONS).map(|_| random.session(20, &[""])).collect();
        let run = under_both(&Folder::new(), flags, &input);
        // The sessions are of use only if many inputs fail, inside calls too, and most do not.
        assert!((SESSIONS..12 * SESSIONS).contains(&run.err.matches("Error").count()), "{flags:?}");
        assert!(run.err.contains("called at"));
    }
}

#[test]
fn the_examples_and_the_other_languages_give_the_same() {
    let programs =
        [("examples", ""), ("tests/data/imperative/tinyc", ".tc"), ("tests/data/imperative/imp", ".imp")];
    for path in programs.into_iter().flat_map(|(folder, ending)| files(folder, ending)) {
        assert_same(&reflang(&["--leaks", &path]), &reflang(&["--leaks", "--plain", &path]), &path);
    }
}

#[test]
fn the_two_call_each_other_and_keep_tail_calls() {
    // The mistake is never reached, but it makes the accelerator decline `odd`.
    let functions = "(define (even n) (if (= n 0) #t (odd (- n 1))))
        (define (odd n) (cond (#f if) ((= n 0) (car n)) (else (even (- n 1)))))
        (define (up n) (+ 1 (down n)))
        (define (down n) (cond (#f if) ((= n 0) 0) (else (up (- n 1)))))\n";
    let run =
        under_both(&Folder::new(), &[], &format!("{functions}(even 1300000)\n(up 100000)\n(list (even 3))"));
    assert_eq!(run.fails(1, &["`car` expects", "in `odd`"]).out, "#t\n100001\n");
    assert_eq!(piped(&["--max-memory", "16"], format!("{functions}(even 1300000)")).ok(), "#t\n");
}

#[test]
fn a_required_file_takes_over_a_name_at_once() {
    let folder = Folder::new().with("lib.scm", "(define (abs n) 7) (define (car l) 8)");
    for program in [
        "(list (begin (require \"lib.scm\") 0) (abs -1) (car (list 1)))",
        "(define (load) (require \"lib.scm\") 0) (define (f) (list (load) (abs -1) (car (list 1)))) (f)",
        "(define (f load) (list (begin (load \"lib.scm\") 0) (abs -1) (car (list 1)))) (f require)",
    ] {
        assert_eq!(under_both(&folder, &[], program).ok(), "(0 7 8)\n");
    }
}

#[test]
fn endless_recursion_has_the_same_explanation() {
    under_both(&Folder::new(), &[], "(define (f n) (+ 1 (f n))) (f 1)")
        .fails(1, &["too deep", "1,199,999 times"]);
}

#[test]
fn an_operand_may_bind_names_when_the_operator_is_a_built_in_function() {
    let fold = "(define (fold op z l) (if (null? l) z (op (car l) (let ((rest (cdr l))) (fold op z rest)))))";
    for (program, answer) in [
        ("(define (f op) (op 1 (let ((x 2)) x))) (f +)", "3\n"),
        ("(define plus +) (define (g n) (plus n (let ((sq (* n n))) sq))) (g 10)", "110\n"),
        (&format!("{fold} (fold + 0 (list 1 2 3))"), "6\n"),
    ] {
        assert_eq!(under_both(&Folder::new(), &[], program).ok(), answer);
    }
}

#[test]
fn a_wrong_term_stops_a_sum_of_any_length_before_the_later_terms_run() {
    for terms in ["#t", "#t 1", "1 #t", "1 2 #t"] {
        for flags in [&[][..], &["--plain"]] {
            let program = format!("(+ {terms} (display 7))");
            assert_eq!(
                crate::support::reflang(&[flags, &["-e", &program]].concat()).fails(1, &["`+`"]).out,
                ""
            );
        }
    }
}
