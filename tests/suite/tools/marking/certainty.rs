//! A lost mark is certain, or it is listed.

use super::classes::{Files, HOMEWORK, RIGHT, WRONG, course, grade, one};
use crate::support::{Folder, assert_has};

const LIST: &str = "(define (node n) (cons n (ref (list))))\n(define (add l n) (set! (cdr l) n))\n\
                    (define (size l) (if (null? l) 0 (+ 1 (size (deref (cdr l))))))\n";
const HEAD: &str = "(define head (node 1))\n";

/// The score of one student's files, the notes for the teacher, and the feedback.
fn marked(homework: &str, files: &[(&str, &str)]) -> (String, String, String) {
    let folder =
        files.iter().fold(Folder::new(), |folder, (name, text)| folder.with(&format!("s/{name}"), text));
    let folder = folder.with("hw", homework);
    let run = folder.run(&["grade", "hw", "s", "--feedback", ".", "--budget", "4000000"]).fails(0, &[]);
    let score = run.out.lines().nth(1).unwrap().split_whitespace().nth(1).unwrap().to_owned();
    let review = run.err.split_once("To review").map_or("", |(_, list)| list).to_owned();
    (score, review, folder.read("s.txt"))
}

#[test]
fn a_students_own_tests_cost_nothing() {
    for options in ["defines=head,size", ""] {
        let homework = format!("$ :question a {options}\n$ (size head)\n1");
        for tests in [
            "(add head (node 2))",
            "(define l (add head (node 2)))",
            "(define head (list))",
            "(define (try) (add head (node 2))) (try) (define (more) 1)",
            "(add head head)",
            "(add head (node 2)) (car 1)",
        ] {
            let whole = format!("{LIST}{HEAD}{tests}");
            let layouts: [&[(&str, &str)]; 2] =
                [&[("a.scm", &whole)], &[("a.scm", "(require \"b.scm\")"), ("b.scm", &whole)]];
            for files in layouts {
                let (score, review, feedback) = marked(&homework, files);
                assert_eq!((&*score, &*review), ("1/1", ""), "{tests}");
                assert_has(&feedback, &["your own tests"]);
            }
        }
    }
}

#[test]
fn an_expression_that_builds_the_answer_is_kept() {
    let homework = "$ :question a defines=head,size\n$ (size head)\n2";
    for ending in ["", "(add head (list))", "(define (unused) 1) (add head (list))"] {
        let (score, review, _) =
            marked(homework, &[("a.scm", &format!("{LIST}{HEAD}(add head (node 2)) {ending}"))]);
        assert_eq!((&*score, &*review), ("1/1", ""), "{ending}");
    }
}

#[test]
fn files_load_in_an_order_that_works() {
    let homework = "$ :question a defines=head,size\n$ (size head)\n1";
    let (score, review, _) = marked(homework, &[("head.scm", HEAD), ("list.scm", LIST)]);
    assert_eq!((&*score, &*review), ("1/1", ""));
    let chain = [
        ("a.scm", "(define head (first-node))"),
        ("b.scm", "(define (first-node) (node one))"),
        ("c.scm", LIST),
        ("d.scm", "(define one 1)"),
    ];
    assert_eq!(marked(homework, &chain).0, "1/1");
    // A wrong answer in that order is an ordinary wrong answer.
    let (score, review, _) = marked(&homework.replace("\n1", "\n2"), &chain);
    assert_eq!((&*score, &*review), ("0/1", ""));
    let tinyc = [("a.tc", "int f(int n) { return g(n); }"), ("b.txt", "int g(int n) { return n; }")];
    assert_eq!(marked("$ :set lang tinyc\n$ :question a defines=f\n$ f(3)\n3", &tinyc).0, "1/1");
}

#[test]
fn answers_in_text_files_are_marked() {
    for name in ["answers.txt", "hw.fl", "README.md", "hw"] {
        let files: Files = &[("a.scm", b"(define (g) 2)"), (name, b"Question 1:\n(define (f) 1)")];
        let (score, notes) = one(files);
        assert!(score == "12.5" && !notes.contains("To review"), "{name}: {notes}");
    }
    let (score, review) = one(&[("a.scm", WRONG), ("a.bak", RIGHT)]);
    assert_eq!(score, "12.5");
    assert_has(&review, &["rival", "the mark is that of `a.bak`"]);
}

#[test]
fn answers_in_the_platforms_text_boxes_are_marked() {
    let typed = "<p>// mine<br>(define (f) (if (&lt; 0&nbsp;1) 1 0))</p><p>(define (g) <b>2</b>)</p>";
    let canvas = format!(
        "<html><head><title>HW: A</title></head><body><h1>HW: A</h1><div>{typed}</div></body></html>"
    );
    let receipt =
        format!("Name: A (a)\r\n\r\nSubmission Field:\r\n{typed}\r\n\r\nComments:\r\nNone (yet).\r\n");
    for (name, text) in [
        ("a_101_text.html", &*canvas),
        ("A_31_assignsubmission_onlinetext/texteenligne.html", typed),
        ("HW_a_attempt_2025-03-01-14-05-09.txt", &receipt),
    ] {
        assert_eq!(one(&[(name, text.as_bytes())]), ("12.5".into(), String::new()), "{name}");
    }
}

#[test]
fn an_unread_file_is_listed_only_if_a_mark_was_lost() {
    let large = vec![b'x'; 1 << 19];
    let unread: Files = &[
        ("work.tar.gz", b"\x1f\x8b\x08\0\0"),
        ("work.docx", b"PK\x03\x04"),
        ("photo.png", b"\x89PNG\0\0\0\r"),
        ("work.ipynb", b"{\"source\": [\"(define (f) 1)\"]}"),
        ("work.txt", b"(define (f) (+ 1 0)"),
        ("large.txt", &large),
    ];
    for &(name, bytes) in unread {
        assert_eq!(one(&[("a.scm", RIGHT), (name, bytes)]), ("12.5".into(), String::new()));
        assert_has(&one(&[("a.scm", WRONG), (name, bytes)]).1, &["To review", name, "could not be read"]);
    }
}

#[test]
fn an_ordinary_wrong_answer_is_not_listed() {
    let wrong: [Files; 5] = [
        &[("a.scm", WRONG), ("notes.txt", b"I worked alone (mostly).")],
        &[("a.scm", WRONG), ("a_old.scm", b"(define (f) 7) (define (g) 2)")],
        &[("a.scm", b"(define (f) (car 1)) (define (g) 2)")],
        &[("a.scm", b"(define (f) typo) (define (g) 2) (g)")],
        &[("a.scm", b"(define (f) (+ 1 (f))) (define (g) 2)")],
    ];
    for files in wrong {
        let run = grade(&course(files), &["s", "--max-memory", "30"]);
        assert_eq!((run.out.contains(" 2.5/12.5"), &*run.err), (true, ""));
    }
}

#[test]
fn a_check_that_passes_under_another_reading_is_listed() {
    let homework = "$ :question a defines=r,s\n$ (deref r)\n1\n$ (deref s)\n1";
    let (score, review, _) =
        marked(homework, &[("a.scm", "(define r (ref 1)) (define s (ref 0)) (set! r 2) (set! s 1)")]);
    assert_eq!(score, "1/2");
    assert_has(&review, &["(deref r) fails, but passes under another reading"]);
}

#[test]
fn a_missing_name_is_listed_and_named_even_in_a_hidden_question() {
    for hiding in [" hidden\n", "\n$ :hidden\n"] {
        let homework = format!("$ :question a defines=make,size{hiding}$ (define l (make))\n$ (size l)\n0");
        let (_, review, feedback) = marked(&homework, &[("a.scm", "(define (mkae) 1) (define (size l) 0)")]);
        assert_has(&review, &["it does not define `make`"]);
        assert_has(&feedback, &["does not define `make`"]);
    }
    for homework in ["$ (f)\n1", "$ (define x (f))\n$ 1\n2", "$ :set lang tinyc\n$ :question a\n$ f(1)\n1"] {
        assert_has(&marked(homework, &[("a.scm", "(define (g) 1)")]).1, &["does not fit", "`f`"]);
    }
}

#[test]
fn an_answer_that_is_printed_and_not_returned_is_listed() {
    let homework = "$ :question a defines=f\n$ (f 2)\n(1 2)";
    let prints = "(define (f n) (display (range 1 (+ n 1))))";
    assert_has(&marked(homework, &[("a.scm", prints)]).1, &["(f 2) passed by printing"]);
    let returns = "(define (f n) (display n) (range 1 (+ n 1)))";
    assert_eq!(marked(homework, &[("a.scm", returns)]).1, "");

    let class = ["a", "b", "c"]
        .iter()
        .fold(Folder::new(), |folder, name| folder.with(&format!("s/{name}.scm"), prints));
    let run = grade(&class.with("s/d.scm", returns).with("hw", homework), &["--class", "s"]);
    assert_has(
        &run.err,
        &["3 submissions passed", "by printing", "To review, 1 of 4", "d.scm: ", "by returning"],
    );
}

#[test]
fn a_function_with_another_source_is_listed() {
    let homework = "$ :question a defines=pair\n$ (pair 1 2)\n(lambda ( op ) (if op fst snd))";
    let (_, review, _) = marked(homework, &[("a.scm", "(define (pair a b) (lambda (x) (if x a b)))")]);
    assert_has(&review, &["expects a function's source"]);
    assert_eq!(marked(homework, &[("a.scm", "(define (pair a b) 0)")]).1, "");
}

#[test]
fn the_run_ends_with_the_class_by_check() {
    let noisy: &[u8] = b"(define (f) (display \"here\") 0) (define (g) 2)";
    let other: &[u8] = b"(define (f) (car 1)) (define (g) 2)";
    let run = grade(
        &course(&[("a.scm", other), ("b.scm", WRONG), ("c.scm", noisy), ("d.scm", RIGHT)]),
        &["--class", "s"],
    );
    assert_has(
        &run.err,
        &["of 4 submissions", "\n  3 failed f: line 2: (f)\n      2  0\n      1  Error: `car`"],
    );
    assert_eq!(run.err.lines().count(), 4);
}

#[test]
fn a_piece_that_does_not_load_is_listed_only_if_it_may_be_part_of_a_lost_answer() {
    let leftovers = [
        "(define t (car 1)) (car 2)",
        "loc:0",
        "(1 2)",
        "Q5: it points to a freed cell.",
        "#lang racket",
        "(display 'a)",
        "// (define x\ndone",
    ];
    let answers = [
        "(define (h) 'a)",
        "(define (h) (+ 1",
        "(defun h (x) x)",
        "(dfine (h) 1)",
        "(define (h x) 1) (+ x 1) 2)",
        "/* (define (h) 1)",
        "(require \"lost.scm\")",
    ];
    for text in leftovers.iter().chain(&answers) {
        for work in [RIGHT, WRONG] {
            let (_, notes) = one(&[("a.scm", &[work, b"\n", text.as_bytes()].concat())]);
            assert_eq!(
                notes.contains("To review"),
                work == WRONG && answers.contains(text),
                "{text}: {notes}"
            );
        }
    }
}

#[test]
fn an_expression_that_fails_where_the_checks_use_data_is_listed_with_the_students_own_line() {
    let given = "given=\"(define (first l) (car l))";
    for (options, work) in [
        (format!("defines=r {given}\""), "(define r (ref 0))"),
        (format!("defines=f {given} (define r (ref 0))\""), "(define (f) 1)"),
    ] {
        let homework = format!("$ :question a {options}\n$ (deref r)\n1");
        let (_, review, _) = marked(&homework, &[("a.scm", &format!("{work}\n(set! r (first 1))"))]);
        assert_has(&review, &["a form did not load", "a.scm:2: Error"]);
    }
}

#[test]
fn a_name_that_one_file_defines_twice_is_listed_if_it_may_have_cost_a_mark() {
    for (work, name) in [
        ("(define (f) 1) (define (g) 2) (define (f) 0)", "`f`"),
        ("(define (h) 1) (define (f) (h)) (define (h) 2) (define (g) (h))", "`h`"),
    ] {
        let (_, review, feedback) = marked(HOMEWORK, &[("a.scm", work)]);
        let words = format!("`a.scm` defines {name} more than once");
        assert_has(&review, &[&format!("f: {words}")]);
        assert_has(&feedback, &[&words]);
    }
    for work in [
        "(define (f) 0) (define (f) 1) (define (g) 2)",
        "(define (f) 0) (define (f) 0) (define (g) 0) (define (g) 2)",
    ] {
        assert_eq!(marked(HOMEWORK, &[("a.scm", work)]).1, "");
    }
}

#[test]
fn a_bug_that_stops_one_of_the_homeworks_definitions_is_an_ordinary_wrong_answer() {
    for question in ["$ :question a defines=make\n", "$ :question a\n", ""] {
        let homework =
            format!("{question}$ (define s (make))\n$ (define (top) (car s))\n$ s\n(1)\n$ (top)\n1");
        for (work, error) in
            [("(define (make) (lst 1))", "unknown name `lst`"), ("(define (make n) n)", "expects 1 argument")]
        {
            let (_, review, feedback) = marked(&homework, &[("a.scm", work)]);
            assert_eq!(review, "");
            assert_has(feedback.lines().find(|line| line.contains("Error")).unwrap(), &[error]);
        }
    }
}

#[test]
fn feedback_has_the_line_numbers_of_the_students_copy() {
    let homework = "$ :question a\n$ (f 1)\n1\n// Secret.\n$ :hidden\n$ (f 2)\n2\n$ :question b\n$ (f 3)\n4";
    let folder = Folder::new().with("hw", homework).with("a.scm", "(define (f n) n)");
    let copy = grade(&folder, &["--student-copy"]).out;
    let name = format!("line {}: (f 3)", copy.lines().position(|line| line == "$ (f 3)").unwrap() + 1);
    assert_has(&grade(&folder, &["a.scm", "--feedback", "."]).out, &["line 9: (f 3)"]);
    assert_has(&folder.read("a.txt"), &[&name]);
    assert_has(&grade(&folder, &["a.scm", "--format", "gradescope"]).out, &[&name]);
}

#[test]
fn blackboards_earlier_attempts_comments_and_unused_box_are_called_what_they_are() {
    let (score, notes) = one(&[
        ("HW_a_attempt_2025-03-01-14-05-09_a.scm", RIGHT),
        ("HW_a_attempt_2025-03-02-09-00-00_b.scm", b"(define (g) 2)"),
    ]);
    assert_eq!(score, "2.5");
    assert_has(&notes, &["does not define `f`", "earlier, at 2025-03-01-14-05-09"]);

    let receipt = b"Name: A (a)\n\nSubmission Field:\nThere is no student submission text data for this assignment.\n\nComments:\nI meant (define (f) 1)\n\nFiles:\n";
    for (file, bytes, mark) in [("a.scm", WRONG, "2.5"), ("a.pdf", b"%PDF-", "0")] {
        let name = format!("HW_a_attempt_2025-03-01-14-05-09_{file}");
        let (score, notes) = one(&[("HW_a_attempt_2025-03-01-14-05-09.txt", receipt), (&name, bytes)]);
        assert!(
            score == mark && notes.contains("comments on Blackboard") && !notes.contains("text box"),
            "{notes}"
        );
    }
}
