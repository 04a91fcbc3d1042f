//! The options of a question, the budget, and what is listed for review.

use serde_json::{Value, json};

use super::questions::{marked, row};
use crate::support::{Folder, Run, assert_has, reflang};

/// The table and the list for review, and then the feedback and Gradescope's results, which a student sees.
fn graded(homework: &str, submission: &str, flags: &[&str]) -> (Run, String, Value) {
    let folder = Folder::new().with("hw", homework).with("a.scm", submission);
    let run = |more: &[&str]| folder.run(&[&["grade", "hw", "a.scm"], flags, more].concat()).fails(0, &[]);
    (
        run(&["--feedback", "."]),
        folder.read("a.txt"),
        serde_json::from_str(&run(&["--format", "gradescope"]).out).unwrap(),
    )
}

#[test]
fn a_submissions_own_standard_name_costs_nothing_and_earns_only_a_review() {
    let (run, ..) = graded("$ (f (range 1 4))\n3", "(define (range n) n) (define (f l) (length l))", &[]);
    assert_eq!((run.out.contains("a.scm       1  "), &*run.err), (true, ""));
    let swap =
        "$ (define a (ref 1))\n$ (define b (ref 2))\n$ (swap a b)\n...\n$ (list (deref a) (deref b))\n(2 1)";
    let cheat = "(define (swap x y) 0) (define (deref r) (if (= r a) 2 1))";
    let (run, _, results) = graded(&format!("$ :question s\n{swap}"), cheat, &[]);
    assert_eq!(results["score"], 1);
    assert_has(&run.err, &["To review", "own version", "`deref`"]);
    assert_eq!(graded(&format!("$ :question s defines=swap\n{swap}"), cheat, &[]).2["score"], 0);
}

#[test]
fn with_defines_the_two_sides_share_nothing_else() {
    let homework = "$ :question a defines=f,reverse given=\"(define one 1) (define (f) 0)\"\n$ (define (secret) 4242)\n$ (= (f) (secret))\n#t";
    for cheat in [
        "(define (f) (secret))",
        "(define (f) (display secret) (error secret))",
        "(define (f) _)",
        "(define (= a b) #t) (define (f) 1)",
        "",
    ] {
        let (_, feedback, results) = graded(homework, cheat, &[]);
        assert!(results["score"] == 0 && !feedback.contains("4242"), "{feedback}");
    }
    assert_eq!(graded(homework, "(define (secret) 4241) (define (f) (+ one (secret)))", &[]).2["score"], 1);
    assert_eq!(graded("$ :question a defines=reverse\n$ (reverse (list))\n()", "", &[]).2["score"], 0);
}

#[test]
fn the_example_withholds_the_preludes_swap() {
    let folder = Folder::new().with("a.scm", "(define swap swap!)");
    assert_has(
        &reflang(&[
            "grade",
            "examples/gradescope/homework.transcript",
            folder.path("a.scm").to_str().unwrap(),
        ])
        .ok(),
        &[" 0/15"],
    );
}

#[test]
fn loading_shows_a_student_syntax_errors_and_nothing_that_is_hidden() {
    let homework = "$ :question a hidden given=\"(define secret 4242) (define (list) 4242)\"\n$ (f)\n1";
    let (run, feedback, results) =
        graded(homework, "(error secret) (define max secret)\n(if)\n(define (f) 1)", &[]);
    assert!(!feedback.contains("4242") && !results.to_string().contains("4242"), "{feedback}");
    assert_has(&feedback, &["`if` expects"]);
    assert!(!run.err.contains("To review"), "{}", run.err);
    let (_, feedback, results) = graded("$ (f)\n1", "(define (f) (+ 1 0)", &[]);
    assert_has(&(feedback + &results.to_string()), &["never closed", "unknown name", "never closed"]);
}

#[test]
fn definitions_load_after_a_label_a_prompt_or_an_unclosed_bracket() {
    for text in [
        "a. (define (f) 1)",
        "Problem 2: (define (f) 1)",
        "$ (define (g) (+ 1\n$ (define (f) 1)",
        "1) (define (g) (+ 1\nb. (define (f) 1)",
    ] {
        assert_eq!(marked("$ (f)\n1", text), "1,1,", "{text}");
    }
    let folder = Folder::new()
        .with("s/hw.c", "int g(int n) {\n  if (n) { return 2;\n}\nint f(int n)\n{\n  return n;\n}\n");
    assert_eq!(row(folder, "$ :set lang tinyc\n$ :question a defines=f\n$ f(3)\n3", &["s"]), "1,1,,1,1,1");
}

#[test]
fn a_limit_is_not_the_error_that_a_check_asks_for() {
    let passes = |body: &str| {
        graded("$ (pop (list))\nError", &format!("(define (pop l) {body})"), &["--max-steps", "9999"]).2["score"]
            == 1
    };
    assert!(passes("(car l)") && !passes("(pop l)"));
}

#[test]
fn a_tolerance_forgives_the_order_of_a_sum() {
    let score = |option: &str| {
        let homework =
            format!("$ :question a {option}\n$ (list (sum (list 0.1 0.2 0.3)))\n(0.6000000000000001)");
        graded(&homework, "(define (sum l) (foldr + 0 l))", &[]).2["score"].clone()
    };
    assert_eq!([score(""), score("tolerance=1e-9")], [0, 1]);
}

#[test]
fn a_loop_cannot_use_up_the_budget_of_another_check_or_question() {
    let homework = format!(
        "$ :question a\n{}$ (count 1000)\n0\n$ :question b\n$ (count 30000)\n0",
        "$ (loop)\n1\n".repeat(5)
    );
    let submission = "(define (loop) (loop)) (loop) (define (count n) (if (= n 0) 0 (count (- n 1))))";
    let (run, feedback, results) = graded(&homework, submission, &["--budget", "2000000"]);
    assert_eq!(results["score"], 2);
    assert_has(&run.err, &["a: line 2: (loop) spent its budget"]);
    let limits = feedback
        .lines()
        .filter_map(|line| line.strip_prefix("Error: stopped at the limit of ")?.strip_suffix(" steps"));
    assert!(
        (500_000..=1_000_000)
            .contains(&limits.map(|steps| steps.replace(',', "").parse::<u64>().unwrap()).sum::<u64>())
    );
}

#[test]
fn a_manual_question_counts_toward_the_maximum_and_is_no_zero() {
    let homework = "$ :question a\n$ x\n1\n$ :question essay points=3 manual";
    let (run, feedback, results) = graded(homework, "(define x 1)", &[]);
    assert_has(
        &(run.out + &run.err + &feedback),
        &["1/4 (3 manual)", "`essay` is manual", "essay: a person will score this, out of 3"],
    );
    assert_eq!((&results["tests"][1]["max_score"], results["tests"][1].get("score")), (&json!(3), None));
    assert_eq!(marked(homework, "(define x 1)"), "1,1,,1,4,1,manual");
}

const PARTLY_HIDDEN: &str = "Title\n\n$ :question a points=1 defines=f given=\"(define s \\\"x\\\")\"\n// Easy.\n$ (f 1)\n1\n// Try 4242.\n$ :hidden\n\
    $ (f 4242)\n4242\n$ (f -4242)\n-4242\n// 4242 again\n$ :question b hidden given=\"4242\"\n$ (f 4242)\n4242\n$ :question c\n$ (f 2)\n2\n";

#[test]
fn hidden_checks_show_only_their_marks_which_are_rounded() {
    let (_, feedback, results) = graded(PARTLY_HIDDEN, "(define (f n) (if (< n 0) (error n) n))", &[]);
    assert!(!feedback.contains("4242") && !results.to_string().contains("4242"));
    assert_has(&feedback, &["a: 0.6667 of 1", "1 hidden check"]);
    assert_eq!([&results["score"], &results["tests"][0]["score"]], [2.6667, 0.3333]);
    assert_eq!(
        [&results["tests"][0]["visibility"], &results["tests"][1]["visibility"]],
        [&Value::Null, &json!("after_published")]
    );
}

#[test]
fn the_student_copy_has_nothing_hidden_and_can_be_marked() {
    for (name, text) in
        [("hw", PARTLY_HIDDEN.to_owned()), ("hw.md", format!("4242\n```\n{PARTLY_HIDDEN}```\n"))]
    {
        let folder = Folder::new().with(name, text).with("a.scm", "(define (f n) n)");
        folder.run(&["test", "--load", "a.scm", name]).ok();
        folder.run(&["grade", name, "--student-copy", "-o", "copy"]).ok();
        assert!(!folder.read("copy").contains("4242"), "{}", folder.read("copy"));
        assert_has(&folder.run(&["grade", "copy", "a.scm"]).ok(), &["1.3333/1.3333"]);
        assert_has(
            &folder.run(&["grade", name, "--verify", "a.scm"]).ok(),
            &["add `defines=", "`b` and `c`"],
        );
    }
}

#[test]
fn strict_mode_holds_only_the_submission() {
    let folder = || Folder::new().with("given.scm", "(define (one-more n) (cond (#t (+ n 1))))");
    let row = |text| {
        row(
            folder().with("a.scm", text),
            "$ (begin (one-more x))\n2",
            &["--strict", "--load", "given.scm", "a.scm"],
        )
    };
    assert_eq!(
        [row("(define x 1)"), row("(define x (abs 1))")].map(|row| row[..3].to_owned()),
        ["1,1", "0,1"]
    );
}
