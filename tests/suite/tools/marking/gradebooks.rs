//! Which columns of a gradebook are used, which rows are joined, and which cells are left alone.

use super::classes::{CANVAS, Files, RIGHT, WRONG, course, filled};
use crate::support::assert_has;

const BY_NUMBER: Files = &[("1.scm", RIGHT), ("2.scm", WRONG)];
const ANN: Files = &[("Ann_31_assignsubmission_file/a.scm", RIGHT)];
const BLACKBOARD: Files = &[("HW_ann_attempt_2025-03-01-14-05-09_a.scm", RIGHT)];

/// In `book`, `«old|new»` is a cell before and after the run. Gives the notes for the teacher.
#[track_caller]
fn fills(files: Files, book: &str, flags: &[&str]) -> String {
    let version = |side: usize| -> String {
        let parts = book.split(['«', '»']).enumerate();
        parts.map(|(at, part)| if at % 2 == 1 { part.split('|').nth(side).unwrap() } else { part }).collect()
    };
    let (new, notes) = filled(files, version(0).as_bytes(), flags);
    assert_eq!(String::from_utf8(new).unwrap(), version(1), "{notes}");
    notes
}

#[track_caller]
fn refuses(files: Files, book: &str, flags: &[&str], words: &[&str]) {
    course(files)
        .with("book", book)
        .run(&[&["grade", "hw", "s.zip", "--gradebook", "book"], flags].concat())
        .fails(2, words);
}

#[test]
fn columns_come_from_the_headings_and_not_from_the_cells() {
    for headings in ["Section,ID,Name,Email,Year,Grade", "section,id,name,email,year,grade"] {
        let book = format!("{headings}\nSection 2,1,Ann,a@x,3,«|12.5»\nSection 1,2,Bob,b@x,3,«|2.5»\n");
        let notes = fills(BY_NUMBER, &book, &["--class"]);
        assert_has(&notes.to_lowercase(), &["ids are in `id`", "marks go in `grade`", "joined 2 of 2 rows"]);
    }
}

#[test]
fn where_two_columns_could_be_meant_a_flag_chooses() {
    refuses(BY_NUMBER, "id,username,grade\n1,2,\n", &["--class"], &["--id-column", "id", "username"]);
    refuses(BY_NUMBER, "Number,grade\n1,\n", &["--class"], &["--id-column", "Number"]);
    refuses(BY_NUMBER, "id,grade,score\n1,,\n", &["--class"], &["--column", "grade", "score"]);
    refuses(BY_NUMBER, "id,name,hw\n1,Ann,\n", &["--class", "--column", "name"], &["who the student is"]);
    fills(BY_NUMBER, "id,username,grade\n1,2,«|2.5»\n", &["--class", "--id-column", "username"]);
    fills(BLACKBOARD, "id,username,grade\n1,ann,«|12.5»\n", &[]);
}

#[test]
fn titles_and_excels_separator_line_are_kept() {
    for top in [
        "sep=;\r\n",
        "Marks, autumn\r\n\r\n",
        "Marks;;\r\n;;\r\n",
        "\u{feff}sep=;\r\nCourse:;CS 1;Term:;2\r\n",
    ] {
        fills(BY_NUMBER, &format!("{top}name;id;grade\r\nA, B;1;«|12.5»\r\n"), &["--class"]);
    }
    fills(BY_NUMBER, "id,grade\n1.0,«|12.5»\n", &["--class"]);
    refuses(BY_NUMBER, "", &["--class"], &["is empty"]);
    refuses(BY_NUMBER, "id,name,grade\n1,\"Ann,\n2,Bob,\n", &["--class"], &["line 2 is never closed"]);
    let notes = fills(BY_NUMBER, "id,name,year,grade\n1,A, B,3,\n2,C,3,«|2.5»\n", &["--class"]);
    assert_has(&notes, &["more cells than there are headings"]);
}

#[test]
fn a_moodle_group_is_joined_by_its_cleaned_name_in_the_column_of_groups() {
    let teams: Files =
        &[("Team 1_7_assignsubmission_file/a.scm", RIGHT), ("RD 2_8_assignsubmission_file/a.scm", WRONG)];
    let rows = "Participant 7,Ann,R&D_2,«|2.5»,12.5\nParticipant 8,Bob,Team_1,«|12.5»,12.5\n";
    fills(teams, &format!("Identifier,Full name,Group,Grade,Maximum Grade\n{rows}"), &[]);

    let unknown = format!("Tunniste,Nimi,Ryhmä,Arvosana,Maksimi\n{rows}");
    refuses(teams, &unknown, &[], &["--column"]);
    fills(teams, &unknown, &["--column", "Arvosana", "--group-column", "Ryhmä"]);
    let unfilled = unknown.replace("«|2.5»", "").replace("«|12.5»", "");
    assert_has(&fills(teams, &unfilled, &["--column", "Arvosana"]), &["--group-column"]);

    let book =
        "Identifier,Full name,ID number,Group,Grade\nParticipant 5,Ann,1,2,\nParticipant 6,Bob,9,1,«|12.5»\n";
    fills(&[("1_5_assignsubmission_file/a.scm", RIGHT)], book, &[]);
    let renamed = format!("Identifier,Full name,Team,Grade,Maximum Grade\n{rows}");
    assert_has(
        &fills(teams, &renamed.replace("«|2.5»", "").replace("«|12.5»", ""), &[]),
        &["--group-column"],
    );
    let twins = "Identifier,Full name,Group,Grade\nParticipant 1,Ann,Team_1,\nParticipant 2,Bob,Team 1,\n";
    assert_has(&fills(teams, twins, &[]), &["several groups"]);
}

#[test]
fn a_worksheet_of_another_assignment_gets_no_marks() {
    let book = "Identifier,Full name,Grade\nParticipant 31,Bob,\nParticipant 32,Ann,\n";
    assert_has(&fills(ANN, book, &[]), &["not that name", "another assignment"]);
    fills(
        &[("Participant_31_assignsubmission_file/a.scm", RIGHT)],
        "Identifier,Group,Grade\nParticipant 31,A,«|12.5»\n",
        &[],
    );
    fills(
        &[("A-Bob_31_assignsubmission_file_/a.scm", RIGHT)],
        "Identifier,Full name,Group,Grade\nParticipant 31,Bob,A,«|12.5»\n",
        &[],
    );
}

#[test]
fn only_a_number_that_the_platform_takes_as_points_is_written() {
    for display in ["Percentage", "Letter", "Complete/Incomplete", "Text"] {
        refuses(
            BLACKBOARD,
            &format!("Username,HW [Total Pts: 12.5 {display}] |5\nann,\n"),
            &[],
            &["primary display"],
        );
    }
    refuses(ANN, "Identifier,Full name,Grade,Scale\nParticipant 31,Ann,,\"Bad\nGood\"\n", &[], &["scale"]);
    refuses(
        CANVAS,
        "Student,ID,Section,HW (5),Final Score\nA,101,1,,\n",
        &["--column", "final score"],
        &["calculates"],
    );
    for (row, reason) in [(",12.5,No", "locked"), (",10,Yes", "over its maximum")] {
        let book = format!(
            "Identifier,Full name,Grade,Maximum Grade,Grade can be changed\nParticipant 31,Ann,{row}\n"
        );
        assert_has(&fills(ANN, &book, &[]), &["Ann (31) earned 12.5", reason, "left as it was"]);
    }
    for cell in ["N/A", "complete", "B+", "=SUM(A1)"] {
        assert_has(
            &fills(CANVAS, &format!("Student,ID,Section,HW (5)\nA,101,1,{cell}\n"), &[]),
            &[cell, "no grade"],
        );
    }
    let ultra = "Username,Overall Grade [Total Pts: up to 20 Letter] |4,HW [Total Pts: 12.5 Score] |5\nann,,«|12.5»\n";
    fills(BLACKBOARD, ultra, &[]);
}

#[test]
fn a_grade_stays_where_no_program_was_found() {
    let notes = fills(CANVAS, "Student,ID,Section,HW (5)\nG,103,1,9\nMate,104,1,\n", &[]);
    assert_has(
        &notes,
        &[
            "if this is a group assignment",
            "Canvas gives that member's grade to the whole group",
            "To review",
            "gamma (103): the gradebook has the grade 9",
        ],
    );
    fills(CANVAS, "Student,ID,Section,HW (5)\nG,103,1,«|0»\n", &[]);
}

#[test]
fn moodles_drafts_are_listed_and_its_late_rows_shown() {
    let book =
        |status: &str| format!("Identifier,Full name,Status,Grade\nParticipant 31,Ann,{status},«|12.5»\n");
    assert_has(&fills(ANN, &book("Draft (not submitted)"), &[]), &["To review", "Ann (31): it is a draft"]);
    assert_has(
        &fills(ANN, &book("Submitted for grading - 2 hours late"), &[]),
        &["Ann (31) is late", "2 hours"],
    );
    assert!(!fills(ANN, &book("Submitted for grading"), &[]).contains("Ann"));
}
