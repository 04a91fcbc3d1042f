//! `reflang compare`.

use super::stand_in;
use crate::support::{Folder, Run, assert_has, reflang};

fn compare(switches: &str, flags: &[&str]) -> Run {
    let usual: &[&str] = if flags.contains(&"--programs") { &[] } else { &["--programs", "30"] };
    reflang(&[&["compare", &stand_in(switches)], usual, flags].concat())
}

/// Each fault's title and sentence, on one line.
fn faults(run: &Run) -> Vec<String> {
    let paragraphs = run.out.split("\n\n").filter_map(|it| it.strip_prefix("Fault "));
    let faults: Vec<String> = paragraphs
        .map(|it| it.split("input:").next().unwrap().split_whitespace().skip(1).collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(run.status, i32::from(!faults.is_empty()), "{}{}", run.out, run.err);
    faults
}

#[track_caller]
fn assert_one_fault(switches: &str, flags: &[&str], words: &[&str]) -> Run {
    let run = compare(switches, flags);
    let faults = faults(&run);
    assert_eq!(faults.len(), 1, "{switches}:\n{}", run.out);
    assert!(faults[0].starts_with(words[0]), "{switches}:\n{}", run.out);
    assert_has(&faults[0], words);
    run
}

const PLANTED: [(&str, &str, &str); 29] = [
    ("reversed=set!", "AssignExp", "e is evaluated first"),
    ("set-revives", "AssignExp", "does not bring it back"),
    ("set-gives-old", "AssignExp", "is the value of e"),
    ("set-nothing", "AssignExp", "the heap has l ↦"),
    ("set-neighbour", "AssignExp", "and no other"),
    ("twice=set!", "AssignExp", "exactly once"),
    ("global=set!", "AssignExp", "same environment"),
    ("deref-variable", "DerefExp", "not only a variable"),
    ("deref-number", "DerefExp", "l ∈ RefVal"),
    ("deref-freed", "DerefExp", "to read a freed cell"),
    ("twice=deref", "DerefExp", "exactly once"),
    ("free-variable", "FreeExp", "not only a variable"),
    ("free-nothing", "FreeExp", "is not in the heap"),
    ("free-last", "FreeExp", "and no other"),
    ("twice=free", "FreeExp", "exactly once"),
    ("ref-shares", "RefExp", "l ∉ dom(h)"),
    ("ref-flattens", "RefExp", "can hold a reference"),
    ("free-rewinds", "RefExp", "even after a `free`"),
    ("twice=ref", "RefExp", "exactly once"),
    ("reversed=+", "AddExp", "left to right"),
    ("reversed=list", "ListExp", "left to right"),
    ("reversed=call", "CallExp", "left to right"),
    ("dynamic-scope", "CallExp", "lexical"),
    ("call-copies", "CallExp", "alias"),
    ("let-twice", "LetExp", "exactly once"),
    ("let-sequential", "LetExp", "do not see its names"),
    ("if-both", "IfExp", "only the branch"),
    ("print-swapped", "Printing (`set!`)", "its source"),
    ("print-object", "Printing (`deref`)", "its source"),
];

#[test]
fn each_planted_fault_is_reported_once_by_its_rule() {
    for (fault, rule, premise) in PLANTED {
        assert_one_fault(fault, &[], &[rule, premise]);
    }
}

#[test]
fn habits_do_not_hide_a_fault_or_change_its_rule() {
    for (fault, rule, premise) in PLANTED.into_iter().step_by(3) {
        let switches = format!("{fault} chatter dump spelling free-gives-location crlf");
        assert_one_fault(&switches, &["--programs", "0"], &[rule, premise]);
    }
    // The cells that it prints hold the right answer, beside the error that it gives.
    assert_one_fault("deref-variable dump", &[], &["DerefExp", "not only a variable"]);
}

#[test]
fn what_the_lecture_leaves_open_is_no_fault_and_is_said_once() {
    let habits = [
        ("", "a second `free` of a cell is allowed"),
        ("no-double-free", "an error is passed on as a value"),
        ("crlf", "errors are in its own words"),
        ("chatter", "lines of its own, such as `Alias created"),
        ("dump", "lines of its own"),
        ("spelling", "locations are spelled in another way"),
        ("spelling dump chatter", "numbers are spelled in another way"),
        ("free-gives-location", "`free` prints a value"),
        ("reuse", "a freed location is used again"),
        ("odd-locations", "`locations`"),
        ("cells=40", "was right in a new process"),
        ("dump lacks=letrec,set!", "`strings`, `letrec`"),
        ("lacks=free,number?", "`strings`, `number?`"),
    ];
    for (habit, remark) in habits {
        let report = compare(habit, &[]).ok();
        assert_eq!(report.matches(remark).count(), 1, "{habit}:\n{report}");
    }
    let plain = compare("no-double-free", &[]).ok();
    for absent in ["second `free`", "spelled", "of its own", "used again", "`free` prints", "Not ", "Skipped"]
    {
        assert!(!plain.contains(absent), "{plain}");
    }
}

#[test]
fn one_fault_does_not_bury_the_others() {
    let run = compare("reversed=set! set-revives deref-variable reversed=+ print-swapped", &[]);
    insta::assert_snapshot!(run.out);
    assert_eq!(faults(&run).len(), 5);
    assert_has(&run.err, &["finding its forms", "testing the rules", "trying random programs"]);
}

#[test]
fn a_random_program_finds_what_no_premise_does_and_is_shrunk() {
    compare("three-operands", &["--programs", "0"]).ok();
    for seed in ["1", "2", "3"] {
        let flags = ["--programs", "600", "--seed", seed];
        let run = assert_one_fault("three-operands", &flags, &["AddExp"]);
        assert_has(&run.out, &["input:    (+ 0 0 0 1)\n", "expected: 1\n", "got:      0\n"]);
    }
    let run = assert_one_fault("ref-unsigned", &["--programs", "1000"], &["one of", "RefExp"]);
    assert_has(&run.out, &["(ref (- 0 1))", "expected: -1\n"]);
}

#[test]
fn the_heap_switches_choose_the_reference() {
    let switches: [(&str, &[&str], &str); 4] = [
        ("typed", &["--typed-heap"], "AssignExp"),
        ("reuse", &["--reuse"], "RefExp"),
        ("arithmetic", &["--ref-arithmetic"], "AddExp"),
        ("cells=6", &["--heap-size", "6"], "RefExp"),
    ];
    for (habit, flags, rule) in switches {
        assert_eq!(faults(&compare(habit, flags)), [""; 0], "{habit}");
        assert_has(&faults(&compare("", flags))[0], &[rule, flags[0]]);
    }
    assert_one_fault("typed", &[], &["AssignExp", "add `--typed-heap`"]);
    compare("", &["--gc", "--strict", "--aliases"]).ok();
}

#[test]
fn an_interpreter_that_hangs_or_ends_has_one_fault() {
    let run = assert_one_fault("free-hangs", &["--timeout", "2"], &["FreeExp"]);
    assert_has(&run.out, &["showed no prompt"]);
    assert_one_fault("double-free-ends", &[], &["FreeExp", "must give one"]);
    assert_one_fault("exception-ends", &[], &["DerefExp", "must not end the interpreter"]);
}

#[test]
fn the_saved_failures_fail_until_they_are_fixed() {
    let folder = Folder::new();
    let habits = "chatter spelling free-gives-location";
    let broken = stand_in(&format!("{habits} reversed=set! set-revives print-object deref-number"));
    folder.run(&["compare", &broken, "--programs", "0", "-o", "f.transcript"]).fails(1, &["f.transcript"]);
    assert_has(&folder.read("f.transcript"), &["--ignore \"Alias\" --ignore \"Variable\"", "// DerefExp"]);
    let replay = |command: &str| {
        folder.run(&[
            "test",
            "--interpreter",
            command,
            "--ignore",
            "Alias",
            "--ignore",
            "Variable",
            "f.transcript",
        ])
    };
    assert_has(&replay(&broken).out, &["4 failed"]);
    replay(&stand_in(habits)).ok();
    folder.run(&["test", "f.transcript"]).ok();
}

#[test]
fn a_command_that_does_not_start_or_prompt_is_status_2() {
    reflang(&["compare", "no-such-program"]).fails(2, &["never showed the prompt `$ `", "it printed"]);
    compare("prompt=in:", &["--timeout", "0.5"]).fails(2, &["A stand-in", "in:", "--prompt"]);
    compare("prompt=in:", &["--prompt", "in:"]).ok();
    compare("", &["--ignore", "3"]).fails(2, &["does not answer `342`"]);
    reflang(&["compare", "'java", "-cp", "x'"]).fails(2, &["double quotes"]);
}
