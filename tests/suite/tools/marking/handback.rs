//! `--feedback`, into a folder or a zip.

use std::fs;

use super::classes::{CANVAS, Files, RIGHT, WRONG, course, grade};
use crate::support::{Folder, assert_has};

/// The name and the second line of each file in the zip.
fn contents(folder: &Folder) -> Vec<String> {
    let archive = rawzip::ZipArchive::from_slice(fs::read(folder.path("back.zip")).unwrap()).unwrap();
    let describe = |record: rawzip::ZipFileHeaderRecord| {
        let entry = archive.get_entry(record.wayfinder()).unwrap();
        let text = String::from_utf8_lossy(entry.data());
        format!("{} {}", String::from_utf8_lossy(record.file_path().as_bytes()), text.lines().nth(1).unwrap())
    };
    archive.entries().map(Result::unwrap).map(describe).collect()
}

#[test]
fn canvas_gets_a_file_for_each_attachment_number() {
    let files: Files =
        &[("ann_LATE_101_9001_a.scm", RIGHT), ("bob_102_text.html", WRONG), ("team_2_103_9003_a.scm", WRONG)];
    let folder = course(files);
    for _ in 0..2 {
        assert_has(&grade(&folder, &["s.zip", "--feedback", "back.zip"]).err, &["cannot reach bob (102)"]);
        assert_eq!(
            contents(&folder),
            ["ann_101_9001_feedback.txt Mark: 12.5 of 12.5", "team2_103_9003_feedback.txt Mark: 2.5 of 12.5"]
        );
    }
    let folder = course(&[("LATE_anon_aB3_9003_a.scm", RIGHT)]);
    grade(&folder, &["s", "--feedback", "back.zip"]);
    assert_has(&contents(&folder)[0], &["anon_aB3_9003_feedback.txt"]);
}

#[test]
fn moodle_gets_a_folder_for_each_number() {
    let folder = course(&[
        (". Zoë_31_assignsubmission_onlinetext/a.html", RIGHT),
        ("Bob_32_assignsubmission_file_/a.scm", WRONG),
        ("Default group__assignsubmission_file/a.scm", WRONG),
    ]);
    assert_has(&grade(&folder, &["s.zip", "--feedback", "back.zip"]).err, &["cannot reach Default group"]);
    assert_eq!(
        contents(&folder),
        [
            "Zoë_31_assignsubmission_file/feedback.txt Mark: 12.5 of 12.5",
            "Bob_32_assignsubmission_file_/feedback.txt Mark: 2.5 of 12.5"
        ]
    );
}

#[test]
fn a_zip_needs_a_platform_that_takes_it_and_replaces_only_feedback() {
    course(&[("a.scm", RIGHT)])
        .run(&["grade", "hw", "--class", "s", "--feedback", "back.zip"])
        .fails(2, &["Canvas or Moodle"]);
    course(CANVAS).run(&["grade", "hw", "s", "--feedback", "s.zip"]).fails(2, &["overwrite"]);
}

#[test]
fn edited_feedback_is_kept_and_the_rest_is_renewed() {
    let edits: [fn(String) -> String; 3] =
        [|text| text + "Well done.\n", |text| format!("Dear Ann,\n{text}"), |_| "See me.".to_owned()];
    for edit in edits {
        let folder = course(&[("a.scm", RIGHT), ("b.scm", RIGHT)]);
        grade(&folder, &["--class", "s", "--feedback", "to"]);
        let edited = edit(folder.read("to/a.txt"));
        let folder = folder.with("to/a.txt", &edited).with("s/b.scm", WRONG);
        let run = grade(&folder, &["--class", "s", "--feedback", "to"]);
        assert_has(&run.err, &["a.txt` may have been edited, so it is kept"]);
        assert_eq!(folder.read("to/a.txt"), edited);
        assert_has(&folder.read("to/b.txt"), &["Mark: 2.5"]);
    }
}

#[test]
fn a_file_that_cannot_be_written_costs_nothing_else() {
    let folder = course(&[("a.scm", RIGHT), ("b.scm", RIGHT)]).with("to/a.txt/x", "");
    folder
        .run(&["grade", "hw", "--class", "s", "--feedback", "to", "-o", "marks"])
        .fails(2, &["cannot write", "a.txt"]);
    assert_has(&(folder.read("marks") + &folder.read("to/b.txt")), &["12.5/12.5", "Mark: 12.5"]);
}
