//! Changes that should not matter change no mark, and each mark reaches its own student's row.
//!
//! Each seed makes a class from the example's model answer and from wrong versions of it.

use std::fs;

use fastrand::Rng;

use super::questions::zip;
use crate::support::{Folder, utf16};

const SEEDS: u64 = 60;
const HAND_INS: usize = 5;
/// The example has no data, and so nothing that a student's tests or the order of files could change.
const EXTRA_QUESTION: &str = "$ :question start points=1 defines=head,to-list\n$ (to-list head)\n(4)\n";
const EXTRA_ANSWER: [&str; 2] =
    ["(define (single n) (ref (make-node n (list))))", "(define head (single 4))"];
/// Each is a piece of the model, what a wrong answer has there, and what that costs.
const MISTAKES: [(&str, &str, u32); 3] =
    [("(foldl cons", "(foldr cons", 3), (" (free (node-next node))", "", 2), ("(single 4)", "(single 5)", 1)];

type Files = Vec<(String, Vec<u8>)>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Download {
    Canvas,
    Moodle,
    MoodleGroups,
    Blackboard,
    Folders,
}

struct Work {
    files: Files,
    typed: Option<String>,
    mark: u32,
    needs_review: bool,
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn encoded(rng: &mut Rng, text: &str) -> Vec<u8> {
    let text = text.replace('\n', pick(rng, &["\n", "\r\n"]));
    match rng.usize(..4) {
        0 => text.into_bytes(),
        1 => format!("\u{feff}{text}").into_bytes(),
        2 => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        _ => text.chars().map(|c| c as u8).collect(),
    }
}

fn work(rng: &mut Rng, has_text_box: bool) -> Work {
    let model = fs::read_to_string("examples/gradescope/model.scm").unwrap().replace('\r', "");
    let mut text = format!("{model}\n{}", EXTRA_ANSWER.join("\n\n"));
    let mut mark = 16;
    for (right, wrong, cost) in MISTAKES.into_iter().filter(|_| rng.usize(..3) == 0) {
        assert!(text.contains(right));
        text = text.replace(right, wrong);
        mark -= cost;
    }
    text = text
        .replace("single", pick(rng, &["single", "l", "a", "range"]))
        .replace("was-a", pick(rng, &["b2", "tmp"]));

    // Within a file, the definitions keep their order.
    let mut parts = vec!["// Café\n".to_owned(); rng.usize(1..4)];
    for definition in text.split("\n\n") {
        let part = rng.usize(..parts.len());
        parts[part] += &format!("{definition}\n");
    }
    let last = parts.iter().position(|part| part.contains("(define head")).unwrap();
    parts[last] += pick(
        rng,
        &[
            "",
            "(insert! head 9)\n",
            "(define t (insert! head 1))\n(display (to-list head))\n",
            "(rev (list))\n",
        ],
    );
    let typed = (has_text_box && rng.usize(..4) == 0).then(|| parts.pop().unwrap());
    let typed = typed.map(|text| format!("<p>{}</p>", text.replace('<', "&lt;").replace('\n', "<br>")));

    let mut stems = ["head", "list", "Part A", "z"];
    rng.shuffle(&mut stems);
    let mut files = Files::new();
    for (stem, part) in stems.iter().zip(&parts) {
        files.push((
            format!("{stem}.{}", pick(rng, &["scm", "scm", "scm", "rkt", "txt", "fl"])),
            encoded(rng, part),
        ));
    }
    let stray = pick(rng, &["", "", "notes.txt", "given.scm", "report.docx"]);
    match stray {
        "notes.txt" => files.push((stray.into(), b"I worked alone (mostly).".into())),
        "given.scm" => files.push((stray.into(), fs::read("examples/gradescope/given.scm").unwrap())),
        "report.docx" => files.push((stray.into(), b"PK\x03\x04".into())),
        _ => {}
    }
    for _ in 0..pick(rng, &[0, 0, 1, 2]) {
        let inside: Files = files.into_iter().map(|(name, bytes)| (format!("hw/{name}"), bytes)).collect();
        files = vec![("work.zip".into(), zipped(&inside))];
    }
    Work { files, typed, mark, needs_review: stray == "report.docx" && mark < 16 }
}

fn zipped(files: &Files) -> Vec<u8> {
    zip(&files.iter().map(|(name, bytes)| (name.as_str(), &bytes[..])).collect::<Vec<_>>())
}

fn as_downloaded(download: Download, id: usize, work: &Work) -> Files {
    let (prefix, text_box) = match download {
        Download::Canvas => (format!("pupil_{id}_900{id}_"), format!("pupil_{id}_text.html")),
        Download::Moodle | Download::MoodleGroups => {
            let owner = format!(
                "{} {id}_{id}_assignsubmission",
                if download == Download::Moodle { "Zoé" } else { "Team" }
            );
            (format!("{owner}_file/"), format!("{owner}_onlinetext/onlinetext.html"))
        }
        Download::Blackboard => {
            let attempt = format!("HW 7_u{id}_attempt_2025-03-01-14-05-09");
            (format!("{attempt}_"), format!("{attempt}.txt"))
        }
        Download::Folders => (format!("{id}/"), String::new()),
    };
    let mut files: Files =
        work.files.iter().map(|(name, bytes)| (format!("{prefix}{name}"), bytes.clone())).collect();
    if let Some(typed) = &work.typed {
        let receipt = format!("Name: Zoé (u{id})\nSubmission Field:\n{typed}\nComments:\nNone.\n");
        files.push((
            text_box,
            if download == Download::Blackboard { receipt } else { typed.clone() }.into_bytes(),
        ));
    }
    files
}

/// The headings, and the cells for one student. `owner` is the id of the student's hand-in.
fn columns(download: Download, id: usize, owner: usize, grade: &str) -> Vec<(&'static str, String)> {
    let name = format!("Zoé {id}");
    let mut columns = match download {
        Download::Canvas => vec![
            ("Student", name),
            ("ID", id.to_string()),
            ("Section", "A".into()),
            ("HW 7 (555)", grade.into()),
        ],
        Download::Blackboard => vec![
            ("Last Name", name),
            ("Username", format!("u{id}")),
            ("HW 7 [Total Pts: 16 Score] |555", grade.into()),
        ],
        Download::Folders => vec![
            ("Section", format!("Section {}", id % HAND_INS + 1)),
            ("ID", id.to_string()),
            ("Name", name),
            ("Grade", grade.into()),
        ],
        Download::Moodle | Download::MoodleGroups => {
            vec![
                ("Identifier", format!("Participant {id}")),
                ("Full name", name),
                ("Grade", grade.into()),
                ("Maximum Grade", "16".into()),
            ]
        }
    };
    if download == Download::MoodleGroups {
        columns.push(("Group", format!("Team_{owner}")));
    }
    columns
}

/// What went wrong for this seed.
fn check(seed: u64) -> Result<(), String> {
    let rng = &mut Rng::with_seed(seed);
    let download =
        [Download::Canvas, Download::Moodle, Download::MoodleGroups, Download::Blackboard, Download::Folders]
            [seed as usize % 5];
    let works: Vec<Work> = (0..HAND_INS).map(|_| work(rng, download != Download::Folders)).collect();
    let files: Files =
        works.iter().zip(1..).flat_map(|(work, id)| as_downloaded(download, id, work)).collect();

    // Groups have the same numbers as participants, and the last student has handed in nothing.
    let mut ids: Vec<usize> =
        (1..=if download == Download::MoodleGroups { 2 * HAND_INS } else { HAND_INS }).chain([99]).collect();
    rng.shuffle(&mut ids);
    let extras = &["Year", "Room", "Tries"][..rng.usize(..4)];
    let separator = pick(rng, &[",", ";", "\t"]);
    let quote = pick(rng, &["", "\""]);
    let title = pick(rng, &["", "", "Marks for week 7\n"]);
    let layout_seed = rng.u64(..);
    let book = |is_filled: bool| {
        let rng = &mut Rng::with_seed(layout_seed);
        let mut text = title.to_owned();
        for (index, &id) in ids.iter().enumerate() {
            let owner = if download == Download::MoodleGroups && id != 99 { id % HAND_INS + 1 } else { id };
            let old = pick(rng, &["", "", "3"]);
            let grade = works
                .get(owner - 1)
                .filter(|_| is_filled)
                .map_or(old.to_owned(), |work| work.mark.to_string());
            let mut cells = columns(download, id, owner, &grade);
            cells.extend(extras.iter().map(|&heading| (heading, rng.usize(1..=HAND_INS).to_string())));
            Rng::with_seed(layout_seed).shuffle(&mut cells);
            let line = |cells: Vec<&str>| {
                format!("{quote}{}{quote}\n", cells.join(&format!("{quote}{separator}{quote}")))
            };
            if index == 0 {
                text += &line(cells.iter().map(|(heading, _)| *heading).collect());
            }
            text += &line(cells.iter().map(|(_, cell)| cell.as_str()).collect());
        }
        encoded(rng, &text)
    };

    let homework = fs::read_to_string("examples/gradescope/homework.transcript").unwrap() + EXTRA_QUESTION;
    let mut folder = Folder::new().with("hw", homework).with("book", book(false));
    folder = folder.with("given.scm", fs::read("examples/gradescope/given.scm").unwrap());
    let class = pick(rng, &["class", "class.zip"]);
    folder = match class {
        "class" => {
            files.iter().fold(folder, |folder, (name, bytes)| folder.with(&format!("class/{name}"), bytes))
        }
        _ => folder.with(class, zipped(&files)),
    };
    let run = folder.run(&[
        "grade",
        "--load",
        "given.scm",
        "hw",
        "--class",
        class,
        "--gradebook",
        "book",
        "-o",
        "new",
        "--format",
        "csv",
    ]);
    let failure = |what: &str| Err(format!("seed {seed}, {download:?}: {what}\n{}{}", run.out, run.err));
    if run.status != 0 {
        return failure("refused");
    } else if fs::read(folder.path("new")).unwrap() != book(true) {
        return failure("wrong gradebook");
    }
    for row in csv::Reader::from_reader(run.out.as_bytes()).records().map(Result::unwrap) {
        let id: usize = row[row.len() - 3].trim_start_matches('u').parse().unwrap();
        if row[row.len() - 1].is_empty() == works[id - 1].needs_review {
            return failure("wrong review list");
        }
    }
    Ok(())
}

#[test]
fn each_students_own_mark_reaches_that_students_own_row_and_no_other_byte_changes() {
    let failures: Vec<String> = (0..SEEDS).filter_map(|seed| check(seed).err()).collect();
    assert!(failures.is_empty(), "{} of {SEEDS} classes failed:\n{}", failures.len(), failures.join("\n"));
}
