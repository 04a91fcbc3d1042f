//! `reflang grade --interpreter`.

use serde_json::Value;

use super::stand_in;
use crate::support::{Folder, assert_has, reflang};

const HOMEWORK: &str = "examples/gradescope/interpreter/homework.transcript";

fn results(command: &str) -> Value {
    let report = reflang(&["grade", HOMEWORK, "--interpreter", command, "--format", "gradescope"]).ok();
    serde_json::from_str(&report).unwrap()
}

#[test]
fn each_fault_costs_its_checks_and_nothing_hidden_is_shown() {
    assert_eq!(results(&stand_in("spelling"))["score"], 10);
    assert_eq!(results(&stand_in("lacks=ref#"))["score"], 7);
    let results = results(&stand_in("set-revives"));
    assert_eq!(results["score"], 9);
    let failed: Vec<&Value> =
        results["tests"].as_array().unwrap().iter().filter(|it| it["status"] == "failed").collect();
    assert_eq!(failed.len(), 1);
    assert_eq!(failed[0]["visibility"], "after_published");
    assert!(!["71", "72", "73"].iter().any(|secret| results.to_string().contains(secret)), "{results}");
    let table = reflang(&[
        "grade",
        HOMEWORK,
        "--interpreter",
        &stand_in("chatter"),
        "--ignore",
        "Alias",
        "--ignore",
        "Var",
    ]);
    assert_has(&table.ok(), &["10/10"]);
}

#[test]
fn an_interpreter_that_does_not_start_earns_nothing_and_is_told_why() {
    let results = results("echo Heap.java:3: error");
    assert_eq!(results["score"], 0);
    assert_eq!(results["tests"].as_array().unwrap().len(), 7);
    assert_has(
        results["output"].as_str().unwrap(),
        &["never showed the prompt", "it printed", "Heap.java:3"],
    );
}

#[test]
fn a_class_and_options_that_need_reflang_are_refused() {
    let command = stand_in("");
    reflang(&["grade", HOMEWORK, "examples/gradescope/class", "--interpreter", &command])
        .fails(2, &["cannot be used"]);
    reflang(&["grade", "examples/gradescope/homework.transcript", "--interpreter", &command])
        .fails(2, &["`no-leaks`"]);
}

#[test]
fn the_students_copy_reads_a_new_form() {
    let homework = "$ :question \"q\" points=2\n$ (ref# 1)\nloc:1\n// secret\n$ :hidden\n$ (ref# 2)\nloc:3\n";
    let copy =
        Folder::new().with("h.transcript", homework).run(&["grade", "h.transcript", "--student-copy"]).ok();
    assert_has(&copy, &["points=1\n$ (ref# 1)\nloc:1\n// More checks are hidden."]);
}

/// Three scripts stand in for the programs that need Java or root.
#[cfg(target_os = "linux")]
#[test]
fn the_example_autograder_writes_its_results() {
    let example = std::fs::canonicalize("examples/gradescope/interpreter").unwrap();
    for (javac, score) in [("true", 10), ("echo no such symbol >&2; false", 0)] {
        let folder = Folder::new()
            .with("submission/A.java", "")
            .with("bin/javac", format!("#!/bin/sh\n{javac}"))
            .with("bin/runuser", "#!/bin/sh\nshift 3; exec \"$@\"")
            .with("bin/java", format!("#!/bin/sh\n{}", stand_in("")));
        let install =
            format!("chmod +x bin/* && ln -s \"$0\" bin/reflang && cp -r '{}' source", example.display());
        folder.shell(&format!("{install} && AUTOGRADER=$PWD source/run_autograder")).ok();
        let results: Value = serde_json::from_str(&folder.read("results/results.json")).unwrap();
        assert_eq!(results["score"], score);
        assert_eq!(results.to_string().contains("no such symbol"), score == 0);
    }
}

/// An interpreter that answers each input with the next of the `answers`.
#[cfg(unix)]
fn marked_with_answers(homework: &str, answers: &[&str]) -> crate::support::Run {
    let script: String =
        answers.iter().map(|answer| format!("printf '$ '; read line; printf '{answer}\\n'\n")).collect();
    let folder = Folder::new().with("h.transcript", homework).with("a.sh", script + "printf '$ '; read line");
    folder.run(&["grade", "h.transcript", "--interpreter", "sh a.sh"])
}

#[cfg(unix)]
#[test]
fn a_line_that_may_or_may_not_be_an_error_is_never_judged_in_silence() {
    let homework = "$ :question \"q\" points=2\n$ (free r)\n$ (free 12)\nError\n";
    let run = marked_with_answers(homework, &["not done yet", "here"]);
    assert_has(&run.out, &["2/2"]);
    assert_has(
        &run.err,
        &["line 2 is no check, and printed `not done yet`", "line 3 expects an error, and `here`"],
    );
}

#[cfg(unix)]
#[test]
fn a_line_for_debugging_meets_no_expected_error_and_is_pointed_out() {
    let homework = "$ :question \"q\" points=2\n$ 1\n1\n$ (free 12)\nError\n";
    let run = marked_with_answers(homework, &["here\\n1", "here"]);
    assert_has(&run.out, &["0/2"]);
    assert_has(&run.err, &["expected: 1", "got:      here", "`--ignore`"]);
}
