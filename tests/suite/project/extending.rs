//! Follows docs/extending.md.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use super::docs::blocks;
use crate::support::{Folder, assert_has};

/// The file that a `diff` block changes, the line that it adds under, and the new lines.
fn parts(step: &str) -> (&str, String, String) {
    let mut lines = step.lines();
    let path = lines.next().unwrap().strip_prefix("--- ").unwrap();
    let above = format!("\n{}\n", &lines.next().unwrap()[1..]);
    (path, above, lines.map(|line| format!("{}\n", line.strip_prefix('+').unwrap())).collect())
}

#[test]
fn each_step_has_its_place_in_one_of_five_files() {
    let page = fs::read_to_string("docs/extending.md").unwrap();
    let mut files = BTreeSet::new();
    for step in blocks(&page, "diff") {
        let (path, above, _) = parts(step);
        assert_eq!(fs::read_to_string(path).unwrap().matches(&above).count(), 1, "{step}");
        files.insert(path);
    }
    assert_eq!(files.len(), 5);
}

#[test]
#[ignore = "it builds a copy of the project"]
fn the_compiler_asks_for_each_step_and_then_the_form_works() {
    let mut copy = Folder::new();
    for pattern in [
        "Cargo.*",
        "*.scm",
        "*.md",
        "src/**/*.*",
        "examples/**/*.*",
        "transcripts/practice/*",
        "benches/*.rs",
        "web/core/*.*",
    ] {
        for path in glob::glob(pattern).unwrap().map(Result::unwrap) {
            copy = copy.with(path.to_str().unwrap(), fs::read(&path).unwrap());
        }
    }
    let cargo = |arguments: &[&str]| -> Output {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("extending");
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments).current_dir(copy.path("")).env("CARGO_TARGET_DIR", target).output().unwrap()
    };
    let page = fs::read_to_string("docs/extending.md").unwrap();
    let steps = blocks(&page, "diff");
    let follow = |steps: &[&str]| {
        for (path, above, new) in steps.iter().map(|step| parts(step)) {
            fs::write(copy.path(path), copy.read(path).replace(&above, &(above.clone() + &new))).unwrap();
        }
    };

    // The first three name the form. Each later one is an arm that the compiler asks for, or the function for one.
    follow(&steps[..3]);
    let errors = String::from_utf8(cargo(&["build"]).stderr).unwrap();
    let arms = steps[3..].iter().filter(|step| !parts(step).2.contains(" fn "));
    assert_eq!(errors.matches("error[E0004]").count(), arms.count(), "{errors}");

    follow(&steps[3..]);
    fs::write(copy.path("a.transcript"), blocks(&page, "text").last().unwrap()).unwrap();
    for flags in [&[][..], &["--plain"]] {
        let run = cargo(&[&["run", "--", "test", "a.transcript"], flags].concat());
        assert_has(&String::from_utf8_lossy(&[run.stderr, run.stdout].concat()), &["passed, 0 failed"]);
    }

    let check =
        |program: &str| String::from_utf8(cargo(&["run", "--", "check", "-e", program]).stdout).unwrap();
    assert_eq!(check("(define (f r) (+ r (with-ref (r (+ r 1)) (set! r (+ (deref r) 1)) (deref r))))"), "");
    assert_has(&check("(deref (with-ref (r 1) r))"), &["use after free"]);
    assert_has(&check("(with-ref (r 1) (+ r 1))"), &["`r` is a reference"]);
}
