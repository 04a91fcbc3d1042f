//! `--adjust`

use serde_json::Value;

use super::classes::{CANVAS, HOMEWORK, RIGHT, course, grade};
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
