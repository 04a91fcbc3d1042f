//! Questions, fairness, archives and feedback.

use std::fs;
use std::io::Write;

use crate::support::{Folder, Run, assert_has, files, reflang};

const HOMEWORK: [&str; 6] = [
    "grade",
    "--max-steps",
    "1000000",
    "--load",
    "examples/gradescope/given.scm",
    "examples/gradescope/homework.transcript",
];

/// The fields after the submission's name in its row of the CSV.
pub fn row(folder: Folder, homework: &str, arguments: &[&str]) -> String {
    let csv =
        folder.with("hw", homework).run(&[&["grade", "--format", "csv", "hw"], arguments].concat()).ok();
    csv.lines().nth(1).unwrap().split_once(',').unwrap().1.to_owned()
}

pub fn marked(homework: &str, submission: &str) -> String {
    row(Folder::new().with("a.scm", submission), homework, &["a.scm"])
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for (name, contents) in files {
        let file = archive.new_file(*name).compression_method(rawzip::CompressionMethod::DEFLATE);
        let (mut entry, counter) = file.start().unwrap();
        let mut counter = counter.wrap(std::io::sink());
        counter.write_all(contents).unwrap();
        entry.write_all(&miniz_oxide::deflate::compress_to_vec(contents, 1)).unwrap();
        entry.finish(counter.finish().unwrap().1).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

#[test]
fn each_submission_gets_its_fair_mark_and_feedback_that_hides_what_is_hidden() {
    let folder = Folder::new();
    let (csv, feedback) =
        (folder.path("a.csv").display().to_string(), folder.path("to").display().to_string());
    let submissions = files("tests/data/marking/submissions", "");
    let flags = ["--format", "csv", "-o", &csv, "--feedback", &feedback];
    for plain in [&[][..], &["--plain"]] {
        reflang(
            &[&HOMEWORK[..], &flags, plain, &submissions.iter().map(String::as_str).collect::<Vec<_>>()]
                .concat(),
        )
        .ok();
        let report = folder.read("a.csv");
        assert!(report.starts_with(
            "\u{feff}submission,passed,total,first_failure,score,max_score,swap,insert,remove,reverse\n"
        ));
        let marks = fs::read_to_string("tests/data/marking/marks.tsv").unwrap();
        for (row, fair) in report.lines().zip(marks.lines()).skip(1) {
            assert_eq!(row.rsplit(',').nth(5), fair.split('\t').nth(1), "{row}");
        }
    }
    assert_has(
        &folder.read("to/no-insert.txt"),
        &["Mark: 5 of 15", "insert: 0 of 4", "does not define `insert!`"],
    );
    assert_has(&folder.read("to/value-named-list.txt"), &["Warning", "`list`"]);
    assert_has(&folder.read("to/uses-reverse.txt"), &["(3 2 1)", "uses-reverse.scm:24", "withheld"]);
    assert!(!folder.read("to/loops.txt").contains("72"));
}

#[test]
fn locations_are_renamed_one_to_one_within_a_question() {
    let homework =
        "$ (define r (f))\n$ r\nloc:0\n$ (list (g r) \"loc:0\")\n(loc: 0 \"loc:0\")\n$ (h r)\nloc:1";
    let with = |g: &str, h: &str| {
        marked(homework, &format!("(ref 0) (define (f) (ref 1)) (define (g r) {g}) (define (h r) {h})"))
    };
    assert_eq!(with("r", "(f)"), "3,3,");
    assert_eq!(with("(f)", "(f)"), "2,3,\"line 4: (list (g r) \"\"loc:0\"\")\"");
    assert_eq!(with("r", "r"), "2,3,line 6: (h r)");
}

#[test]
fn output_counts_only_where_a_check_expects_it() {
    let homework = "$ (f)\n1\n$ (f)\nhello\n1";
    assert_eq!(marked(homework, "(define (f) (display \"hello\") 1)"), "2,2,");
    assert_eq!(marked(homework, "(define (f) (display \"here\") 1)"), "1,2,line 3: (f)");
    assert_eq!(marked(homework, "(define (f) (display 1) 2)"), "0,2,line 1: (f)");
}

#[test]
fn the_checks_names_and_the_submissions_leave_each_other_alone() {
    let homework =
        "$ (define n 10)\n$ (define m 20)\n$ (define car 0)\n$ (list n (f) max (max 1 2))\n(10 (1 20 3) 7 2)";
    assert_eq!(
        marked(homework, "(define n 1) (define max 7) (define (f) (list n m (car (list 3))))"),
        "1,1,"
    );
}

#[test]
fn a_bare_error_is_not_met_by_a_missing_function() {
    let homework = "$ (f 1)\nError\n$ (g 1)\nError\n$ (h 1)\nError";
    assert_eq!(marked(homework, "(define (f x) (car x)) (define (g) 1)"), "1,3,line 3: (g 1)");
}

#[test]
fn a_question_has_its_own_session_points_and_names() {
    let homework = "$ :set gc on\n$ (define base 5)\n$ :question \"a\" points=1 given=\"(define head 2)\" without=abs,while\n\
                    $ (+ base twice)\n9\n$ (abs -1)\n7\n$ (free (ref 1))\n1\n$ :question “b b”\n$ (while #f)\n$ (+ base 1)\n6";
    assert_eq!(
        marked(homework, "(define twice (* 2 head)) (define (abs n) 7)"),
        "3,4,a: line 8: (free (ref 1)),1.6667,2,0.6667,1"
    );
    let folder =
        Folder::new().with("hw", homework).with("model.scm", "(define twice (if (number? head) 4 0))");
    assert_has(&folder.run(&["test", "--load", "model.scm", "hw"]).out, &["(2 of 9 inputs wrong)"]);
}

#[test]
fn a_leak_costs_its_check_and_is_shown_in_the_students_source() {
    let folder = Folder::new()
        .with("hw", "$ :question a no-leaks\n$ (f)\n1")
        .with("a.scm", "(ref 0)\n(define (f) (ref 2) 1)");
    assert_has(&folder.run(&["grade", "hw", "a.scm", "--feedback", "."]).ok(), &["1/2", "a: no leaks"]);
    assert_has(&folder.read("a.txt"), &["a.scm:2", "allocated here", "summary: 1 cell definitely lost\n"]);
    folder.with("a.txt", "mine").run(&["grade", "hw", "a.scm", "--feedback", "."]).fails(2, &["overwrite"]);
}

#[test]
fn a_folder_or_an_archive_is_one_submission_and_can_require_only_its_own() {
    let parts: [(&str, &[u8]); 5] = [
        ("hw/a.SCM", b"(require \"../lib/util.txt\") (require \"given.scm\") (define x (+ one two))"),
        ("hw/b.scm", b"(define y (+ x 1)) (require \"../../secret.scm\") (require \"b.scm\")"),
        ("lib/util.txt", b"(define two 2)"),
        ("__MACOSX/hw/z.scm", b"(define y 0)"),
        ("report.pdf", b"%PDF"),
    ];
    let course = || Folder::new().with("given.scm", "(define one 1)").with("secret.scm", "(define y 0)");
    let unpacked =
        parts.iter().fold(course(), |folder, (name, text)| folder.with(&format!("s/{name}"), text));
    for (folder, name) in [
        (unpacked, "s"),
        (course().with("s.ZIP", zip(&parts)), "s.ZIP"),
        (course().with("s/a.zip", zip(&parts)), "s"),
    ] {
        assert_eq!(row(folder, "$ y\n4", &["--load", "given.scm", name]), "1,1,");
    }
}

#[test]
fn a_bad_archive_costs_only_its_own_marks() {
    let huge = zip(&[("a.scm", &vec![b' '; 17 << 20])]);
    let empty = zip(&[("a.pdf", b"1")]);
    for (bytes, cause) in
        [(&huge[..], "limit of 16 MiB"), (&huge[..99], "damaged"), (&empty, "no program found")]
    {
        assert_has(&row(Folder::new().with("a.zip", bytes), "$ 1\n1", &["a.zip"]), &["0,1,", cause]);
    }
}

#[test]
fn a_bracket_that_a_later_definition_closes_costs_one_definition() {
    assert_eq!(marked("$ (g)\n2", "(define (f) (+ 1 2)\n(define (g) 2))"), "1,1,");
}

#[test]
fn verify_says_what_is_wrong_with_a_homework() {
    assert_has(
        &reflang(&[&HOMEWORK[..], &["--verify", "examples/gradescope/model.scm"]].concat()).ok(),
        &["15 of 15", "0 of 15"],
    );
    let folder = Folder::new().with("hw", "$ (abs -1)\n1\n$ x\n2").with("model.scm", "(define x 3)");
    let run = folder.run(&["grade", "hw", "--verify", "model.scm"]).fails(1, &[]);
    assert_has(
        &run.out,
        &["FAILED the model", "line 3: x", "FAILED an empty file", "(abs -1) passes without"],
    );
}

#[test]
fn the_teachers_mistakes_stop_the_marking() {
    let grade = |homework: &str, given: &str| -> Run {
        let folder = Folder::new().with("hw", format!("{homework}\n$ 1\n1")).with("g.scm", given);
        folder.run(&["grade", "--load", "g.scm", "hw", "g.scm"])
    };
    grade("", "(car 1)").fails(2, &["g.scm:1"]);
    grade("$ :question a given=\"(car 1)\"", "").fails(2, &["<given>"]);
    grade("$ :question a point=1", "").fails(2, &["`point=1`", "line 1"]);
    grade("$ :question a without=revers", "").fails(2, &["`revers`"]);
    grade("$ :question a\n$ :question a", "").fails(2, &["name of an earlier"]);
    grade("$ :question a points=1\n$ :question b", "").fails(2, &["no input with"]);
}

#[cfg(unix)]
#[test]
fn the_gradescope_autograder_writes_its_results() {
    let folder = Folder::new()
        .with("submission/my hw.scm", fs::read("tests/data/marking/submissions/leaks.scm").unwrap());
    let example = fs::canonicalize("examples/gradescope").unwrap();
    let install = format!("cp -r '{}' source && ln -s \"$0\" source/reflang-linux-x86_64", example.display());
    folder.shell(&format!("{install} && export AUTOGRADER=$PWD && cd / && $AUTOGRADER/source/setup.sh && $AUTOGRADER/source/run_autograder")).ok();
    let results: serde_json::Value = serde_json::from_str(&folder.read("results/results.json")).unwrap();
    let tests = results["tests"].as_array().unwrap();
    assert_eq!(tests.iter().map(|test| test["score"].as_f64().unwrap()).sum::<f64>(), 13.0);
    for test in tests {
        assert_eq!(
            test["name"].as_str().unwrap().starts_with("remove: "),
            test["visibility"] == "after_published"
        );
    }
    assert!(!results.to_string().contains("72"));
}

#[test]
fn an_error_of_the_submissions_own_is_not_a_limit() {
    let folder = Folder::new().with("h.transcript", "$ (f)\nError: timed out\n");
    for (body, passed) in
        [("(error \"no steps\")", ",0,1"), ("(error \"timed out\")", ",0,1"), ("(f)", ",1,1")]
    {
        std::fs::write(folder.path("a.scm"), format!("(define (f) {body})")).unwrap();
        let arguments = ["grade", "h.transcript", "a.scm", "--format", "csv", "--max-steps", "10000"];
        assert_has(&folder.run(&arguments).ok(), &[passed]);
    }
}
