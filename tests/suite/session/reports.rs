//! Whole reports, help included, so that no change to one goes unseen.
//!
//! In each file of `tests/data/mistakes`, a line that starts with `%` is a command, and the lines under it are its input.

use std::fs;

use crate::support::piped;

fn reports(name: &str) -> String {
    let cases = fs::read_to_string(format!("tests/data/mistakes/{name}.txt")).unwrap();
    let mut reports = String::new();
    for case in format!("\n{}", cases.trim_end_matches('\n')).split("\n% reflang").skip(1) {
        let (arguments, input) = case.split_once('\n').unwrap();
        let run = piped(&arguments.split_whitespace().collect::<Vec<_>>(), input);
        reports += &format!("% reflang{arguments}\n{input}\n---\n{}{}\n", run.out, run.err);
    }
    reports
}

#[test]
fn of_reflang() {
    insta::assert_snapshot!(reports("reflang"));
}

#[test]
fn of_check() {
    insta::assert_snapshot!(reports("check"));
}

#[test]
fn of_strict_mode() {
    insta::assert_snapshot!(reports("strict"));
}

#[test]
fn of_the_other_languages() {
    insta::assert_snapshot!(reports("other-languages"));
}
