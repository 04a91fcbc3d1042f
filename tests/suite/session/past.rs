//! A second run of a session is the past, or else it says that it is not.

use std::fs;

use crate::support::{Folder, SWITCHES, assert_has, piped, sessions};

/// A loop that changes the heap until the clock stops it, and one that changes nothing.
const ENDLESS: [&str; 2] = [
    "(define spun (ref 0)) (while #t (set! spun (+ (deref spun) 1)) (if (= (remainder (deref spun) 5000) 0) (ref 0) 0))",
    "(while #t)",
];
const OTHER_INPUTS: [&str; 8] = [
    ":reload",
    ":gc",
    "(require \"a.scm\")",
    ":trace (ref 1)",
    ":set typed-heap off",
    "(define kept _)",
    ":set reuse on",
    ":set gc off",
];

#[test]
fn the_replayed_state_is_the_real_one() {
    for (flags, seed) in SWITCHES.into_iter().zip(1..) {
        let mut random = sessions(seed);
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut inputs = String::new();
        for _ in 0..8 {
            inputs += ":reset\n:load a.scm\n";
            for line in random.session(12, &[""]).lines().filter(|line| !line.starts_with(':')) {
                inputs += &format!("{line}\n");
                match rng.usize(..16) {
                    0 => inputs += &format!("{}\n", ENDLESS[rng.usize(..2)]),
                    1..=3 => inputs += &format!("{}\n", OTHER_INPUTS[rng.usize(..OTHER_INPUTS.len())]),
                    4..=7 => {
                        inputs += "(display \"<real>\")\n:env\n:heap\n(display \"<>\")\n:debug (+ 0 0)\n(display \"<again>\")\n:env\n:heap\n(display \"<>\")\n:quit\n"
                    }
                    _ => {}
                }
            }
        }
        let folder = Folder::new().with("a.scm", "(define loaded (ref (list 1)))");
        let run = folder.piped(&[flags, &["--timeout", "0.02"]].concat(), &inputs);
        assert!(!run.err.contains("the past cannot"), "{flags:?}");
        let views = |mark| {
            run.out.split(mark).skip(1).map(|rest| rest.split("<>").next().unwrap()).collect::<Vec<_>>()
        };
        assert!(views("<real>").len() > 10 && run.err.contains("Error"), "{flags:?}");
        assert_eq!(views("<real>"), views("<again>"), "{flags:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_second_run_sees_the_files_as_they_were_and_prints_nothing() {
    let folder = Folder::new()
        .with("a.scm", "(display \"loaded\") (define r (ref (read \"n.txt\")))")
        .with("n.txt", "one");
    let script = r#"(echo '(require "a.scm")'; until grep -q loaded out; do sleep 0.05; done; rm a.scm n.txt; echo ':why r') | reflang >out"#;
    fs::write(folder.path("out"), "").unwrap();
    folder.shell(script).ok();
    assert_has(&folder.read("out"), &["loaded\nthe life of loc:0", "made, holding \"one\""]);
    assert_eq!(folder.read("out").matches("loaded").count(), 1);
}

#[test]
fn a_past_that_cannot_be_had_is_refused() {
    let fill = "(define r (ref (list))) (while #t (set! r (cons 1 (deref r))))\n(set! r 0)\n:why r\n:reset\n(define s (ref 1))\n:why s";
    let run = piped(&["--max-memory", "8"], fill)
        .fails(1, &["out of memory", "the past cannot be had again: a form ran out of memory"]);
    assert_has(&run.out, &["made, holding 1"]);
    let half = "(define l (range 0 100000))\n(define r (ref 0))\n:why r\n(deref r)";
    assert_eq!(
        piped(&["--max-memory", "8"], half).fails(1, &["do not both fit the memory limit"]).out,
        "0\n"
    );
}
