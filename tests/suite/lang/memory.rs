//! The memory limit holds, fits the machine, and leaves the session usable.

use super::limits::survives;
use crate::support::{Folder, Run, piped};

const LIMIT: [&str; 2] = ["--max-memory", "64"];
const FULL: &str = "limit of 64 MiB";

#[track_caller]
fn assert_within_limit(run: &Run, what: &str) {
    assert!(run.peak_mib <= 64 * 5 / 4 + 32, "{what}: {} MiB", run.peak_mib);
}

fn growing(link: &str) -> String {
    format!("(define (grow l) (grow {link})) (grow 0)")
}

#[test]
fn each_kind_of_value_counts() {
    let links = ["(cons 1 l)", "(lambda () l)", "(ref l)", "(array l l)", "(record \"a\" l)"];
    for link in links.into_iter().chain(["(cons (read \"Cargo.lock\") l)"]) {
        assert_within_limit(&survives(&LIMIT, &growing(link), FULL), link);
    }
    for link in ["(cons car l)", "(cons \"text\" l)"] {
        assert_within_limit(&survives(&[&LIMIT[..], &["--plain"]].concat(), &growing(link), FULL), link);
    }
}

#[test]
fn calls_count_also_after_values_have_filled_the_memory() {
    let program = growing("(cons 1 l)") + "\n(define (f n) (list n n n (f n))) (f 1)";
    for flags in [&LIMIT[..], &[&LIMIT[..], &["--plain"]].concat()] {
        assert_within_limit(&survives(flags, &program, FULL), "calls");
    }
}

#[test]
fn the_views_work_in_a_full_memory() {
    for link in ["(ref (deref r))", "(let ((p (deref r))) (cons p p))"] {
        let program = format!("(define r (ref 0)) (while #t (set! r {link}))\n:heap\n:leaks\n:gc");
        let run = survives(&LIMIT, &program, FULL);
        assert_within_limit(&run, link);
        assert!(run.out.contains("no leaks") && run.out.contains("collected 0 cells"));
    }
    let pushing = "(define a (array)) (while #t (array-push! a 1))\n:heap\n(array-copy a)";
    assert_within_limit(&survives(&LIMIT, pushing, FULL), "push");
}

#[test]
fn a_recording_is_bounded_and_says_which_limit_it_met() {
    let folder = Folder::new();
    let run = folder.run(&[&LIMIT[..], &["step", "-e", "(define x (map ref (range 0 300000)))"]].concat());
    assert_within_limit(&run.fails(1, &[FULL]), "step");
    assert!(folder.read("reflang-step.html").len() < 1 << 20);
    let run = folder.run(&[&LIMIT[..], &["step", "--max-steps", "99999999", "-e", "(while #t)"]].concat());
    assert_within_limit(&run.fails(0, &["limit of 8 MiB, after"]), "step");
    let run = folder.run(&[&LIMIT[..], &["derive", "--max-steps", "99999999", "-e", "(while #t)"]].concat());
    assert_within_limit(&run.fails(1, &[FULL]), "derive");
}

#[test]
fn a_source_that_is_too_large_to_parse_is_refused() {
    let run = Folder::new().with("a.scm", "1 ".repeat(4 << 20)).piped(&LIMIT, ":load a.scm\n7");
    assert_within_limit(&run, "source");
    assert_eq!(run.fails(1, &[FULL, "no room to read `a.scm`"]).out, "7\n");
}

#[test]
fn a_runaway_gives_back_the_cells_that_it_lost_and_no_others() {
    let session = "(begin (ref \"lost before\") 0) (define kept (ref 0))
        (define (build n) (ref n) (build n))
        (begin (set! kept (ref 5)) (build 1))
        (length (range 0 100000))
        (deref (deref kept))
        :leaks";
    let out = piped(&LIMIT, session).fails(1, &[FULL]).out;
    assert!(
        out.starts_with("0\n100000\n5\n")
            && out.ends_with("1 cell definitely lost, 2 cells still reachable\n")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn nothing_aborts_in_a_small_address_space() {
    let endless = [
        growing("(cons 1 l)"),
        growing("(ref l)"),
        "(let ((a (array))) (while #t (array-push! a 1)))".to_owned(),
        "(define (f n) (list n (list n (list n (f n))))) (f 1)".to_owned(),
    ];
    let folder =
        endless.iter().zip(["a", "b", "c", "d"]).fold(Folder::new(), |it, (text, name)| it.with(name, text));
    let folder = folder.with("checks", "$ (* 111 7)\n777").with("all", endless.join("\n") + "\n(* 111 7)");
    let run = folder.shell("ulimit -v 400000; reflang < all").fails(1, &["out of memory"; 4]);
    assert_eq!(run.out, "777\n");
    let marks = folder.shell("ulimit -v 400000; reflang grade --format csv checks a b c d").ok();
    assert_eq!(marks.matches(",1,1,").count(), 4);
}
