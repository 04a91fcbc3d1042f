//! `--adjust`

use serde_json::Value;

use super::classes::{CANVAS, Files, HOMEWORK, RIGHT, WRONG, course, grade};
use crate::support::{Folder, assert_has};

fn with_essay(adjustments: &str) -> Folder {
    course(CANVAS)
        .with("hw", format!("{HOMEWORK}$ :question Essay points=3 manual\n"))
        .with("adjust", adjustments)
}

#[test]
fn adjustments_reach_every_report_in_every_run() {
    let rows = "id,question,points,comment\n101,essay,\"2,5\",\"Clear, and short.\"\nbeta,f,4,Nearly\n102,,,See me\n103,f,10,\n103,g,1,From the PDF\n";
    let folder = with_essay(rows).with("book", "Student,ID,Section,HW (5)\nA,101,1,\nB,102,1,\nG,103,1,0\n");
    for _ in 0..2 {
        let run = grade(
            &folder,
            &[
                "s.zip",
                "--adjust",
                "adjust",
                "--feedback",
                "to",
                "--gradebook",
                "book",
                "-o",
                "new",
                "--format",
                "csv",
            ],
        );
        assert_eq!(folder.read("new"), "Student,ID,Section,HW (5)\nA,101,1,15\nB,102,1,6.5\nG,103,1,11\n");
        assert_has(&run.out, &[",15,15.5,10,2.5,2.5,101", ",6.5,15.5,4,2.5,manual,102"]);
        assert_has(&run.err, &["4 scores and 4 comments", "`Essay` is manual", "for 2 submissions"]);
        assert!(!run.err.contains("To review"), "{}", run.err);
        assert_has(
            &folder.read("to/alpha_101.txt"),
            &["Mark: 15 of 15.5", "Essay: 2.5 of 3", "Comment: Clear, and short."],
        );
        assert_has(
            &folder.read("to/beta_102.txt"),
            &["See me", "f: 4 of 10", "A person gave this score", "Nearly"],
        );
    }
}

#[test]
fn the_headings_may_be_in_any_order_or_missing() {
    for rows in [
        "101,Essay,2\n",
        "Points;Question;ID\r\n2;Essay;101\r\n",
        "Week 7\nid,question,points,comment\n\n101 , Essay , 2 ,\n",
    ] {
        assert_has(&grade(&with_essay(rows), &["s.zip", "--adjust", "adjust"]).out, &["14.5/15.5"]);
    }
}

#[test]
fn a_row_that_cannot_be_used_stops_the_run() {
    for (row, words) in [
        ("999,f,1,", "no submission has the id or the name `999`"),
        ("101,h,1,", "no question is named `h`"),
        ("101,f,11,", "from 0 to 10"),
        ("101,f,-1,", "from 0 to 10"),
        ("101,f,NaN,", "from 0 to 10"),
        ("101,,1,", "names no question"),
        ("101,g,1,", "an earlier row"),
        ("101,f,2,5", "quotes"),
        ("101,f,2,5,good", "quotes"),
    ] {
        let folder = with_essay(&format!("id,question,points,comment\n101,g,2,\n{row}\n"));
        folder.run(&["grade", "hw", "s.zip", "--adjust", "adjust", "-o", "out"]).fails(2, &["line 3", words]);
        assert!(!folder.path("out").exists());
    }
}

#[test]
fn a_number_that_is_a_groups_and_a_participants_is_refused() {
    let folder = course(&[("A_7_assignsubmission_file/a.scm", RIGHT)])
        .with("book", "Identifier,Full name,Group,Grade\nParticipant 7,Ann,B,\nParticipant 8,Bob,A,\n");
    let folder = folder.with("adjust", "7,f,1,");
    folder
        .run(&["grade", "hw", "s.zip", "--gradebook", "book", "--adjust", "adjust"])
        .fails(2, &["write the group's name"]);
}

#[test]
fn gradescopes_tests_still_add_up() {
    let folder = with_essay("a,f,4,Slow\na,essay,1,\n").with("a.scm", RIGHT);
    let results: Value =
        serde_json::from_str(&grade(&folder, &["a.scm", "--adjust", "adjust", "--format", "gradescope"]).out)
            .unwrap();
    let sum: f64 =
        results["tests"].as_array().unwrap().iter().map(|test| test["score"].as_f64().unwrap()).sum();
    assert_eq!((sum, results["score"].as_f64()), (7.5, Some(7.5)));
}

#[test]
fn a_scored_question_takes_its_rival_files_off_the_list_and_out_of_the_feedback() {
    for (row, is_settled) in [("a,f,4,", true), ("a,g,1,", false)] {
        let folder = course(&[("a/hw.scm", RIGHT), ("a/old.scm", WRONG)]).with("adjust", row);
        let run = grade(&folder, &["--class", "s", "--adjust", "adjust", "--feedback", "to"]);
        assert_eq!([run.err.contains("rival"), folder.read("to/a.txt").contains("rival")], [!is_settled; 2]);
    }
}

#[test]
fn feedback_agrees_with_an_adjusted_mark_and_says_once_that_there_was_no_program() {
    let feedback = |file: (&str, &[u8]), rows: &str| {
        let folder = course(&[file]).with("adjust", rows);
        grade(&folder, &["--class", "s", "--adjust", "adjust", "--feedback", "to"]);
        folder.read("to/a.txt")
    };
    let text = feedback(("a/hw.scm", b"(define (g) 2)"), "a,f,10,");
    assert!(!text.contains("does not define") && !text.contains("Failed"), "{text}");
    assert_has(&feedback(("a/hw.scm", WRONG), "a,f,4,"), &["replaces the one from the checks", "Failed"]);
    for (rows, errors) in [("a,,,Hello", 1), ("a,f,4,", 1), ("a,f,4,\na,g,1,", 0)] {
        let text = feedback(("a/hw.pdf", b"%PDF-"), rows);
        assert!(text.matches("Error").count() == errors && !text.contains("define"), "{text}");
    }
}

/// The grades in a worksheet of Moodle's, after one adjustment.
fn moodle_grades(files: Files, row: &str) -> Vec<String> {
    let book = "Identifier,Full name,Group,Grade\nParticipant 1,Zoé O'Neil,R&D_2,\nParticipant 2,Bob,R&D_2,\nParticipant 3,Cy,B,\n";
    let folder = course(files).with("book", book).with("adjust", row);
    let filled = grade(&folder, &["s.zip", "--gradebook", "book", "--adjust", "adjust"]).out;
    filled.lines().skip(1).map(|line| line.rsplit(',').next().unwrap().to_owned()).collect()
}

#[test]
fn moodles_names_are_taken_as_the_worksheet_has_them() {
    let group: Files = &[("RD 2_9_assignsubmission_file/a.scm", WRONG)];
    let copies: Files = &[
        ("RD 2-Zoé ONeil_1_assignsubmission_file_/a.scm", WRONG),
        ("RD 2-Bob_2_assignsubmission_file_/a.scm", WRONG),
    ];
    for files in [group, copies] {
        assert_eq!(moodle_grades(files, "R&D_2,f,4,"), ["6.5", "6.5", ""]);
    }
    assert_eq!(moodle_grades(copies, "Zoé O'Neil,f,4,"), ["6.5", "2.5", ""]);
    for absent in ["B", "Cy", "3"] {
        assert_eq!(moodle_grades(group, &format!("{absent},f,4,")), ["2.5", "2.5", "4"]);
    }
    let folder =
        course(&[("Zoé ONeil_1_assignsubmission_file/a.scm", WRONG)]).with("adjust", "Zoé O'Neil,f,4,");
    assert_has(&grade(&folder, &["s.zip", "--adjust", "adjust"]).out, &["6.5/12.5"]);
    course(group)
        .with("book", "Identifier,Full name,Group,Grade\nParticipant 1,Ann,RD 2,\nParticipant 2,Bob,RD 2,\n")
        .with("adjust", "Bob,f,4,")
        .run(&["grade", "hw", "s.zip", "--gradebook", "book", "--adjust", "adjust"])
        .fails(2, &["is in the group `RD 2`"]);
}

#[test]
fn a_student_who_is_only_in_the_gradebook_can_be_given_a_mark() {
    let folder = with_essay("104,f,9,By e-mail\n104,g,2,\n105,,,Where is it?\n")
        .with("book", "Student,ID,Section,HW (5)\nDee,104,1,\nEd,105,1,\n");
    let run = grade(&folder, &["s.zip", "--gradebook", "book", "--adjust", "adjust", "--feedback", "to"]);
    assert_eq!(run.out, "Student,ID,Section,HW (5)\nDee,104,1,11\nEd,105,1,\n");
    assert!(!run.err.contains("Dee"), "{}", run.err);
    assert_has(&folder.read("to/Dee_104.txt"), &["Mark: 11 of 15.5", "By e-mail"]);
}

#[test]
fn zeros_that_a_spreadsheet_dropped_are_named_as_the_cause() {
    let folder = course(&[("007.scm", RIGHT)]).with("book", "id,grade\n7,\n").with("adjust", "7,f,1,");
    let arguments = ["grade", "hw", "--class", "s", "--gradebook", "book"];
    folder.run(&arguments).fails(0, &["007.scm has no row", "dropped the zeros"]);
    folder.run(&[&arguments[..], &["--adjust", "adjust"]].concat()).fails(2, &["`007`", "dropped the zeros"]);
}

#[test]
fn only_a_class_is_told_how_to_give_scores() {
    let folder = with_essay("").with("a.scm", RIGHT);
    assert_has(&grade(&folder, &["s.zip"]).err, &["--adjust"]);
    let notes = grade(&folder, &["a.scm"]).err;
    assert!(notes.contains("is manual") && !notes.contains("--adjust"), "{notes}");
}
