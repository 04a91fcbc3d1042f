//! A class's download, its gradebook, and what each student hands in.

use std::fs;

use super::questions::zip;
use crate::support::{Folder, Run, assert_has, utf16};

pub const HOMEWORK: &str =
    "$ :question f points=10 defines=f\n$ (f)\n1\n$ :question g points=2.5 defines=g\n$ (g)\n2\n";
pub const RIGHT: &[u8] = b"(define (f) 1) (define (g) 2)";
pub const WRONG: &[u8] = b"(define (f) 0) (define (g) 2)";
pub type Files<'a> = &'a [(&'a str, &'a [u8])];

pub fn course(files: Files) -> Folder {
    let unpacked =
        files.iter().fold(Folder::new(), |folder, (name, text)| folder.with(&format!("s/{name}"), text));
    unpacked.with("hw", HOMEWORK).with("s.zip", zip(files))
}

pub fn grade(folder: &Folder, arguments: &[&str]) -> Run {
    folder.run(&[&["grade", "hw"], arguments].concat()).fails(0, &[])
}

/// `name score id late` for each row, which must be the same whether the class is zipped or not.
fn rows(files: Files, flags: &[&str]) -> Vec<String> {
    let csv = |class: &str| grade(&course(files), &[flags, &["--format", "csv", class]].concat()).out;
    assert_eq!(csv("s"), csv("s.zip"));
    let records =
        csv::Reader::from_reader(csv("s").as_bytes()).into_records().map(Result::unwrap).collect::<Vec<_>>();
    records
        .iter()
        .map(|row| [0, 4, 8, 9].map(|column| &row[column]).join(" ").trim_end().to_owned())
        .collect()
}

/// The score of one student's zip, and what is listed for review.
pub fn one(files: Files) -> (String, String) {
    let run = grade(&course(files), &["s.zip"]);
    (run.out.lines().nth(1).unwrap().split_whitespace().nth(1).unwrap().replace("/12.5", ""), run.err)
}

pub const CANVAS: Files = &[
    ("alpha_101_9001_hw-1.scm", b"(require \"util.txt\") (define (f) 1)"),
    ("alpha_101_9004_util-2.txt", b"(define (g) 2)"),
    ("beta_LATE_102_9002_hw.scm", WRONG),
    ("gamma_103_9003_hw.pdf", b"%PDF-"),
];

#[test]
fn a_canvas_download_has_a_row_for_each_student() {
    assert_eq!(rows(CANVAS, &[]), ["alpha 12.5 101", "beta 2.5 102 late", "gamma 0 103"]);
    let folder = course(CANVAS);
    let loose: Vec<String> = CANVAS.iter().map(|(name, _)| format!("s/{name}")).collect();
    let run = grade(
        &folder,
        &[&["--feedback", "to"], &loose.iter().map(String::as_str).collect::<Vec<_>>()[..]].concat(),
    );
    assert_has(&run.out, &["alpha  ", "12.5/12.5", "beta (late)"]);
    assert_has(&run.err, &["To review, 1 of 3", "gamma (103): ", "no program found", "`hw.pdf`"]);
    assert_has(&folder.read("to/beta_102.txt"), &["Mark: 2.5 of 12.5"]);
}

#[test]
fn moodle_and_blackboard_downloads_are_read_with_a_students_own_zip() {
    let own = zip(&[("hw/a.scm", RIGHT)]);
    let moodle: Files = &[
        ("A A_31_assignsubmission_file/a.zip", &own),
        ("A A_31_assignsubmission_onlinetext/onlinetext.html", b"<p>"),
        ("A A_32_assignsubmission_file_a.zip", &own[..50]),
    ];
    assert_eq!(rows(moodle, &[]), ["A A 12.5 31", "A A 0 32"]);
    let blackboard: Files = &[
        ("HW_7_s_1_attempt_2025-03-01-14-05-09.txt", b"Name: A (s_1)\n(define (f) 0)"),
        ("HW_7_s_1_attempt_2025-03-01-14-05-09_z.scm", RIGHT),
        ("HW_7_s_1_attempt_2025-03-02-09-00-00_a.scm", WRONG),
        ("HW_7_s_2_attempt_2025-03-01-14-05-09_a.scm", RIGHT),
    ];
    assert_eq!(rows(blackboard, &[]), ["s_1 2.5 s_1", "s_2 12.5 s_2"]);
}

#[test]
fn any_folder_can_be_a_class_and_names_stay_text() {
    let files: Files = &[("=1+1/a.scm", RIGHT), ("b.scm", WRONG), ("empty.zip", b"")];
    assert_eq!(rows(files, &["--class"]), ["'=1+1 12.5 '=1+1", "b.scm 2.5 b", "empty.zip 0 empty"]);
    let folder = course(&[]).with("s.zip", zip(&[("a?\x1b[2J.scm", RIGHT), ("con.scm", b"(")]));
    let run = grade(&folder, &["--class", "s.zip", "--feedback", "to"]);
    assert!(!(run.out + &run.err).contains('\x1b'));
    assert!(folder.path("to/a__[2J.txt").exists() && folder.path("to/_con.txt").exists());
}

/// The gradebook after marking, and the warnings.
pub fn filled(files: Files, export: &[u8], flags: &[&str]) -> (Vec<u8>, String) {
    let folder = course(files).with("book", export);
    let run = grade(&folder, &[flags, &["s.zip", "--gradebook", "book", "-o", "new"]].concat());
    (fs::read(folder.path("new")).unwrap(), run.err)
}

#[test]
fn a_canvas_gradebook_gets_one_column_by_id() {
    let export = |alpha: &str, beta: &str| {
        format!(
            "\u{feff}Student;ID;Section;HW 1 (554);HW 10 (555);Current Score\r\n    Points Possible;;;5,00;15,00;(read only)\r\n\
                 \"beta; B\";101;A;1,00;{alpha};20,00\r\nalpha;102;A;;{beta};\r\nDelta;104;A;;7,00;\r\n"
        )
    };
    let (new, warnings) = filled(CANVAS, export("", "1,00").as_bytes(), &["--column", "hw 10"]);
    assert_eq!(String::from_utf8(new).unwrap(), export("12,5", "2,5"));
    assert_has(
        &warnings,
        &[
            "maximum is 15",
            "12.5",
            "gamma (103) has no row",
            "had the grade 1,00",
            "Delta (104) has no submission",
        ],
    );
    let folder =
        course(CANVAS).with("book", export("", "")).with("moodle", "Identifier,Grade\nParticipant 101,\n");
    let refused = |flags: &[&str], words: &[&str]| {
        folder.run(&[&["grade", "hw", "s.zip", "--gradebook"], flags].concat()).fails(2, words)
    };
    refused(&["book"], &["--column", "HW 1 (554)", "HW 10 (555)"]);
    refused(&["book", "--column", "HW"], &["no column named"]);
    refused(&["book", "--column", "555", "-o", "book"], &["overwrite"]);
    refused(&["moodle"], &["Moodle", "Canvas"]);
}

#[test]
fn a_translated_moodle_worksheet_is_filled_for_people_and_for_groups() {
    let export = |grades: [&str; 3]| {
        let rows = ["7,Zo\u{eb},", "31,A A,Team A", "32,B B,Team A"].iter().zip(grades);
        let rows = rows.map(|(who, grade)| format!("Teilnehmer/in{who},{grade},\"12,50\",Ja,-\n"));
        let text =
            "ID,Name,Gruppe,Bewertung,Bestwertung,Offen,Zuletzt\n".to_owned() + &rows.collect::<String>();
        text.chars().map(|c| c as u8).collect::<Vec<u8>>()
    };
    let (new, warnings) = filled(&[("Team A_7_assignsubmission_file/a.scm", RIGHT)], &export([""; 3]), &[]);
    assert_eq!(new, export(["", "\"12,5\"", "\"12,5\""]));
    assert_eq!(
        warnings,
        "The gradebook is Moodle's: ids are in `ID`, groups in `Gruppe`, and marks go in `Bewertung`. \
         Joined 2 of 3 rows, and filled 2.\nWarning: Zoë (7) has no submission; the grade is left as it was\n"
    );
}

#[test]
fn a_blackboard_sheet_keeps_its_tabs_quotes_and_utf16() {
    let export = |grade: &str| {
        let heading = "\u{feff}Last\tFirst\tUsername\tTotal [Total Pts: up to 9 Score] |1\tHW [Total Pts: 12.5 Score] |555";
        utf16(&format!("{heading}\nS\tA\t\"Alpha\"\t\t\"{grade}\"\n"), u16::to_le_bytes)
    };
    let files: Files = &[("HW_alpha_attempt_2025-03-01-14-05-09_a.scm", RIGHT)];
    let (new, notes) = filled(files, &export("Needs Grading"), &[]);
    assert_eq!(new, export("12.5"));
    assert!(!notes.contains("Warning"), "{notes}");
}

#[test]
fn rival_files_earn_the_best_mark_of_any_one_and_are_listed() {
    for (right, wrong) in
        [("hw.scm", "hw_old.scm"), ("hw.scm", "starter/hw.scm"), ("hw (1).scm", "hw.scm"), ("z.scm", "a.scm")]
    {
        let (score, review) = one(&[(right, RIGHT), (wrong, WRONG)]);
        assert_eq!(score, "12.5");
        assert_has(&review, &["rival", "`f`", &format!("the mark is that of `{right}`")]);
    }
    assert_eq!(one(&[("a.scm", WRONG), ("b.scm", b"(define (f) 1) (define (g) 0)")]).0, "10");
    assert_eq!(
        one(&[("a.scm", b"(define t 1) (define (f) 1)"), ("b.scm", b"(define t 2) (define (g) 2)")]).0,
        "12.5"
    );
    assert_eq!(
        one(&[("a.scm", RIGHT), ("b.scm", b"(define f (lambda ()\n 1)) // the same")]),
        ("12.5".into(), String::new())
    );
}

#[test]
fn the_teachers_file_stands_against_an_altered_copy() {
    for name in ["given.scm", "given (1).scm"] {
        let files: Files = &[
            ("a.scm", b"(require \"given.scm\") (define (f) one)"),
            (name, b"(define one 0) (define (g) 2)"),
        ];
        for (given, score, is_listed) in
            [("(define one 1)", "12.5/12.5", false), ("(define one 5)", " 2.5/12.5", true)]
        {
            let run = grade(&course(files).with("given.scm", given), &["--load", "given.scm", "s"]);
            assert_has(&run.out, &[score]);
            assert_eq!(run.err.contains("altered copy"), is_listed);
        }
    }
}

#[test]
fn programs_are_found_under_other_names_and_beside_broken_archives() {
    let nested = zip(&[("b.zip", &zip(&[("a.scm", RIGHT)]))]);
    for name in ["hw.rkt", "hw.ss", "hw.scm.txt"] {
        assert_eq!(one(&[(name, RIGHT)]), ("12.5".into(), String::new()));
    }
    let cases: [Files; 4] = [
        &[("hw.txt", RIGHT)],
        &[("a.scm", RIGHT), ("b.zip", b"")],
        &[("a.scm", RIGHT), ("b.zip", &zip(&[]))],
        &[("a.zip", &nested)],
    ];
    for files in cases {
        assert_eq!(one(files).0, "12.5");
    }
    let names: Vec<String> = (0..100).map(|number| format!("{number}.txt")).collect();
    let mut files: Vec<(&str, &[u8])> = names.iter().map(|name| (name.as_str(), RIGHT)).collect();
    files.push(("a.scm", b"(require \"99.txt\")"));
    assert_eq!(one(&files).0, "12.5");
}

#[test]
fn names_in_code_page_437_do_not_collide() {
    let mut bytes = zip(&[("aX.scm", b"(define (f) 1)"), ("aY.scm", b"(define (g) 2) (car 1)")]);
    for at in 0..bytes.len() - 5 {
        if bytes[at + 1..].starts_with(b".scm") {
            bytes[at] = if bytes[at] == b'X' { 0x81 } else { 0x84 };
        }
    }
    let run = grade(&course(&[]).with("s.zip", bytes), &["s.zip"]);
    assert_has(&(run.out + &run.err), &["12.5/12.5", "aä.scm:1"]);
}

#[test]
fn a_moodle_name_may_start_with_a_dot_and_a_canvas_file_with_a_date() {
    assert_eq!(rows(&[(". Name_31_assignsubmission_file/a.scm", RIGHT)], &[]), [". Name 12.5 31"]);
    let canvas: Files = &[("a_101_10000001_hw.scm", WRONG), ("ccy_103_9999998_20251234_hw.scm", RIGHT)];
    assert_eq!(rows(canvas, &[]), ["a 2.5 101", "ccy 12.5 103"]);
}

/// Changes the first file's record in a zip's directory.
fn with_record(mut bytes: Vec<u8>, change: impl Fn(&mut [u8])) -> Vec<u8> {
    let at = bytes.windows(4).position(|word| word == b"PK\x01\x02").unwrap();
    change(&mut bytes[at..]);
    bytes
}

#[test]
fn a_zips_folders_links_unicode_names_and_passwords_are_understood() {
    let report = |bytes: Vec<u8>| {
        let run = grade(&course(&[]).with("s.zip", bytes), &["--class", "s.zip"]);
        run.out + &run.err
    };
    let folder = with_record(zip(&[("annX", b""), ("ann/a.scm", RIGHT)]), |record| record[49] = b'\\');
    assert_eq!(report(folder).matches("ann").count(), 1);

    let link = with_record(zip(&[("ann/z.scm", WRONG), ("ann/a.scm", b"")]), |record| {
        record[5] = 3;
        record[38..42].copy_from_slice(&(0o120_777_u32 << 16).to_le_bytes());
    });
    assert_has(&report(link), &[" 0/12.5"]);

    let locked = with_record(zip(&[("ann/a.zip", &zip(&[("a.scm", RIGHT)]))]), |record| record[8] |= 1);
    assert_has(&report(locked), &["`a.zip` could not be read: it needs a password"]);

    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    let field = [&[1][..], &rawzip::crc32(b"__.scm").to_le_bytes(), "李明.scm".as_bytes()].concat();
    let id = rawzip::extra_fields::ExtraFieldId::INFO_ZIP_UNICODE_PATH;
    let file = archive.new_file("__.scm").extra_field(id, &field, rawzip::Header::CENTRAL).unwrap();
    let (mut entry, counter) = file.start().unwrap();
    let written = counter.wrap(&mut entry).finish().unwrap().1;
    entry.finish(written).unwrap();
    archive.finish().unwrap();
    assert_has(&report(bytes), &["李明.scm"]);
}

#[test]
fn no_output_replaces_a_file_that_was_handed_in() {
    let folder = course(&[("a.scm", RIGHT), ("b/notes.txt", b"mine"), ("c.zip", &zip(&[("a.scm", RIGHT)]))]);
    for output in [["-o", "s/a.scm"], ["-o", "./s/b/../b/notes.txt"], ["--feedback", "s/c.zip"]] {
        for flags in [&["--class", "s"][..], &["s"]] {
            folder.run(&[&["grade", "hw"], flags, &output].concat()).fails(2, &["would overwrite"]);
        }
    }
    assert_eq!(folder.read("s/a.scm").as_bytes(), RIGHT);
}
