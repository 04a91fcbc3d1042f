//! The teacher's own mistakes: checks that ask too little or too much, and secrets that would not stay hidden.

use crate::support::{Folder, Run, assert_has};

const DISPOSE: &str = "(define (make) (ref (ref (list)))) (define (dispose r) (free (deref r)) (free r) 0)";

fn verified(homework: &str, model: &str, flags: &[&str]) -> Run {
    Folder::new()
        .with("hw", homework)
        .with("m.scm", model)
        .run(&[&["grade", "hw", "--verify", "m.scm"], flags].concat())
}

#[test]
fn functions_that_do_nothing_are_found_out_and_frees_all_fails_them() {
    let own_cells = "defines=dispose\n$ (define l (ref (ref (list))))\n$ (dispose l)\n...";
    let models_cells =
        "defines=make,dispose\n$ (define l (make))\n$ (null? (deref (deref l)))\n#t\n$ (dispose l)\n...";
    for (rest, words) in
        [(own_cells, "do nothing, and give 0, earn 1 of 1"), (models_cells, "even if `dispose` does nothing")]
    {
        let run = verified(&format!("$ :question q no-leaks {rest}"), DISPOSE, &[]);
        run.fails(0, &["Warning: ", words, "`frees-all`"]);
    }
    let homework = format!("$ :question q frees-all {own_cells}");
    assert_eq!(verified(&homework, DISPOSE, &[]).fails(0, &[]).err, "");
    let folder =
        Folder::new().with("hw", homework).with("m.scm", DISPOSE).with("a.scm", "(define (dispose r) 0)");
    folder.run(&["test", "--load", "m.scm", "hw"]).ok();
    folder.run(&["grade", "hw", "--student-copy", "-o", "copy"]).ok();
    for homework in ["hw", "copy"] {
        assert_has(
            &folder.run(&["grade", homework, "a.scm", "--feedback", "."]).ok(),
            &["0/1", "q: frees all"],
        );
        assert_has(&folder.read("a.txt"), &["never freed: 1 cell", "allocated here"]);
    }
}

#[test]
fn idle_routines_are_tried_in_the_other_languages() {
    let folder = Folder::new().with("hw", "$ :set lang tinyc\n$ :question q defines=f\n$ f(0)\n0\n$ f(2)\n4");
    let folder = folder.with("m.tc", "int f(int n) { return n * n; }");
    folder.run(&["grade", "hw", "--verify", "m.tc"]).fails(0, &["earn 1 of 2 in the question `q`"]);
}

#[test]
fn a_check_of_a_functions_source_is_warned_of() {
    let homework =
        "$ :question q defines=f\n$ (f 1)\n(lambda ( y ) x)\n$ ((f \"(lambda (\") 2)\n\"(lambda (\"";
    let run = verified(homework, "(define (f x) (lambda (y) x))", &[])
        .fails(0, &["line 2 expects a function's source"]);
    assert_eq!(run.err.lines().count(), 1);
}

#[test]
fn the_model_is_marked_as_a_submission_so_strict_mode_holds_it() {
    verified("$ x\n1", "(define x (abs 1))", &[]).ok();
    verified("$ x\n1", "(define x (abs 1))", &["--strict"]).fails(1, &[]);
}

#[test]
fn a_mistyped_marker_is_refused_before_anything_is_given_away() {
    let markers = [
        " $ :hidden",
        ":hidden",
        "\t:hidden // rest",
        "$ :hiden",
        ":hide",
        "$ :secret",
        "$ : hidden",
        "$ :Hidden",
        "$ hidden",
        ":question b hidden",
        " $ :question b hidden",
    ];
    for marker in markers {
        let homework = format!("$ :question a\n$ (f 1)\n1\n{marker}\n$ (f 4242)\n");
        let folder = Folder::new().with("hw", &homework).with("m.scm", "(define (f n) n)");
        folder.run(&["test", "--update", "--load", "m.scm", "hw"]).fails(1, &["line 4", "looks like"]);
        assert_eq!(folder.read("hw"), homework);
        for flags in [&["--student-copy"][..], &["m.scm"], &["--verify", "m.scm"]] {
            assert_eq!(folder.run(&[&["grade", "hw"], flags].concat()).fails(2, &["line 4"]).out, "");
        }
    }
    let folder = Folder::new().with("hw", "$ :question a\n$ (f 1)\n1\n//  $ :hidden\n$ (f 2)\n2\n");
    folder.run(&["grade", "hw", "--student-copy"]).fails(0, &["line 4 is in a comment"]);
    let folder = Folder::new().with("hw", "$ :question a\nhidden\n$ (f 1)\n1\n");
    folder.run(&["grade", "hw", "--student-copy"]).fails(2, &["line 2"]);
    let homework = "Hidden checks follow.\n$ hidden\n1\n$ (f)\nhidden";
    verified(homework, "(define hidden 1) (define (f) (display \"hidden\"))", &[]).ok();
}

#[test]
fn a_leak_in_the_visible_part_is_shown_and_one_in_the_hidden_part_is_not() {
    let homework = "$ :question a defines=f no-leaks\n$ (f 1)\n1\n$ :hidden\n$ (f (deref (ref 4242)))\n4242";
    for (body, words) in [("(ref n) n", "a.scm:1"), ("n", "1 hidden check")] {
        let folder = Folder::new().with("hw", homework).with("a.scm", format!("(define (f n) {body})"));
        folder.run(&["grade", "hw", "a.scm", "--feedback", "."]).ok();
        assert_has(&folder.read("a.txt"), &[words]);
        assert!(!folder.read("a.txt").contains("4242"));
    }
}

#[test]
fn the_students_copy_says_that_hidden_checks_were_not_run() {
    for hidden in ["$ :hidden\n$ (f)\n1", "$ :question b hidden\n$ (f)\n1"] {
        let folder = Folder::new()
            .with("hw", format!("$ :question a\n$ (f)\n1\n{hidden}"))
            .with("a.scm", "(define (f) 1)");
        folder.run(&["grade", "hw", "--student-copy", "-o", "copy"]).ok();
        folder
            .run(&["grade", "copy", "a.scm", "--feedback", "."])
            .fails(0, &["hidden checks were not run", "out of 2"]);
        assert_has(&folder.read("a.txt"), &["Mark: 1 of 1", "hidden checks were not run"]);
        assert_eq!(folder.run(&["grade", "hw", "a.scm"]).err, "");
    }
}
