//! Large programs work, endless ones are stopped, and the session survives both.

use crate::support::{Folder, Run, eval, piped, reflang};

/// Runs `text` between the making of a cell and a look at it.
pub fn survives(flags: &[&str], text: &str, message: &str) -> Run {
    let run = piped(flags, format!("(define kept (ref 42))\n{text}\n(deref kept)")).fails(1, &[message]);
    assert!(run.out.ends_with("42\n"));
    run
}

const DOUBLING: &str = "(define (double n l) (if (= n 0) l (double (- n 1) (cons l l))))";

#[test]
fn a_million_nested_calls_work() {
    let program =
        "(define (down n) (if (= n 0) 0 (let ((below (- n 1))) (+ 1 (down below))))) (down 1000000)";
    assert_eq!(eval(program).ok(), "1000000\n");
    // Windows has larger frames, and these do not fit the default memory.
    let room: &[&str] = if cfg!(windows) { &["--max-memory", "3072"] } else { &[] };
    assert_eq!(reflang(&[room, &["--plain", "-e", program]].concat()).ok(), "1000000\n");
}

#[test]
fn endless_recursion_is_folded_to_a_few_lines() {
    for program in [
        "(define (f n) (+ 1 (f n))) (f 1)",
        "(define (f n) (list (g n))) (define (g n) (map f (list n))) (f 1)",
    ] {
        let run = survives(&[], program, "recursion too deep");
        assert!(
            run.err.lines().count() < 15 && run.err.contains(" times)") && run.peak_mib < 1536,
            "{run:?}"
        );
    }
}

#[test]
fn the_timeout_stops_loops_comparisons_and_printing() {
    for endless in [
        "(while #t)",
        "(letrec ((f (lambda () (f)))) (f))",
        "(= (double 99 1) (double 99 1))",
        "(double 99 1)",
    ] {
        for flags in [&["--timeout", "0.2"][..], &["--timeout", "0.2", "--plain"]] {
            survives(flags, &format!("{DOUBLING} {endless}"), "timed out after 0.2 s");
        }
    }
}

#[test]
fn brackets_nest_a_thousand_deep() {
    let nested = |depth: usize| format!("{}0{}", "(+ 1 ".repeat(depth), ")".repeat(depth));
    assert_eq!(piped(&[], nested(1000)).ok(), "1000\n");
    survives(&[], &nested(1001), "limit of 1,000");
    survives(&[], &nested(100_000), "limit of 1,000");
}

#[test]
fn the_library_runs_and_drops_the_deepest_code_on_a_small_stack() {
    let check = || {
        // Each `or` becomes a chain of rules, so the code nests several times deeper than the text.
        let deep = format!("{}1{}", format!("(or {}", "#f ".repeat(8)).repeat(998), ")".repeat(998));
        let eval = |text: String| reflang::Session::new().eval(&text);
        assert_eq!(eval(format!("(define (f) {deep}) (f)")).unwrap()[1].as_number(), Some(1.0));
        assert_eq!(eval(deep.clone()).unwrap()[0].as_number(), Some(1.0));
        assert_eq!(eval(format!("{deep} (if")).unwrap_err().kind(), reflang::ErrorKind::Syntax);
        let outliving = eval(format!("(list (lambda () {deep}))")).unwrap();
        assert!(format!("{outliving:?}").starts_with("[((lambda"));
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn a_source_may_be_16_mib() {
    let text = " ".repeat((16 << 20) - 1) + "1";
    let folder = Folder::new().with("fits", &text).with("too-large", text + " ");
    assert_eq!(folder.run(&["fits"]).ok(), "1\n");
    folder.run(&["too-large"]).fails(2, &["limit of 16 MiB"]);
}

#[test]
fn a_form_may_have_300000_operands() {
    let ones = "1 ".repeat(300_000);
    let bindings: String = (0..300_000).map(|n| format!("(a{n} {n})")).collect();
    let program = format!(
        "(+ {ones}) (length (list {ones})) (let* ({bindings}) a7) (cond {} (else 8))",
        "(#f 1)".repeat(300_000)
    );
    assert_eq!(piped(&[], &program).ok(), "300000\n300000\n7\n8\n");
}

#[test]
fn long_chains_are_built_compared_printed_and_dropped() {
    for (link, are_equal, least_printed) in [
        ("(cons 1 l)", "#t", 1_000_000),
        ("(cons l 1)", "#t", 2_000_000),
        ("(lambda () l)", "#f", 9),
        ("(ref l)", "#f", 9),
    ] {
        let chain = format!(
            "(define (chain n l) (if (= n 0) l (chain (- n 1) {link}))) (define a (chain 500000 (list)))"
        );
        let run =
            piped(&[], format!("{chain} (= a (chain 500000 (list))) a\n(+ a 1)\n(define a 0)\n:reset\n7"));
        assert!(
            run.out.starts_with(are_equal) && run.out.len() > least_printed && run.out.ends_with("\n7\n"),
            "{link}"
        );
        assert!(run.err.starts_with("Error: `+`") && run.err.len() < 600, "{}", run.err);
    }
}

#[test]
fn long_loops_run_in_constant_memory() {
    for work in [
        "(free (ref (ref? n)))",
        "0",
        "(letrec ((f (lambda () (g))) (g (lambda () (f n)))) f)",
        "(free (array n n))",
    ] {
        let peak = |turns: u32| {
            let run =
                piped(&[], format!("(define (loop n) {work} (if (= n 0) 0 (loop (- n 1)))) (loop {turns})"));
            assert_eq!(run.out, "0\n");
            run.peak_mib
        };
        assert!(peak(1_000_000) < peak(1000) + 8, "{work}");
    }
}
