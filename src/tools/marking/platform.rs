//! Reads the names that Canvas, Moodle and Blackboard give to the files in a class's download.

use std::collections::HashMap;

use super::entry::{Entry, MOODLE_MARK};
use crate::text::decode::decode;

/// The name that an attempt's receipt gets among the student's files. The receipt holds the text box.
pub const BLACKBOARD_RECEIPT: &str = "(receipt)";
/// The page that Canvas writes for a student who handed in a web address.
pub const CANVAS_LINK: &str = "link.html";
const MAX_RECEIPT_BYTES: usize = 1 << 20;
/// Canvas numbers the files of a whole university, so a shorter number is part of an ordinary name: `hw_7_2_b.scm`.
const MIN_ATTACHMENT_DIGITS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    Canvas,
    Moodle,
    Blackboard,
}

/// What the name of one entry says.
#[derive(Debug, Default, PartialEq)]
pub struct Label {
    pub name: String,
    /// The id that the platform's gradebook uses.
    pub id: String,
    pub is_late: bool,
    /// A later attempt has a greater one.
    pub attempt: String,
    /// The name that the student gave the file. It is empty for a folder.
    pub file: String,
    /// The name under which the platform takes a file of feedback back, if it takes one.
    pub feedback_name: Option<String>,
    /// Why the id may be the wrong one.
    pub doubt: Option<String>,
}

/// The platform whose names at least half of the entries have, and the label of each entry that has one.
pub fn recognise(entries: &[Entry]) -> Option<(Platform, Vec<Option<Label>>)> {
    let candidates = [
        (Platform::Moodle, entries.iter().map(|entry| moodle(&entry.name)).collect()),
        (Platform::Blackboard, blackboard(entries)),
        (Platform::Canvas, canvas(entries)),
    ];
    candidates
        .into_iter()
        .find(|(_, labels)| !labels.is_empty() && 2 * labels.iter().flatten().count() >= labels.len())
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `Alpha Student_31_assignsubmission_file/hw.scm`, with `_/` or `_` for the `/` in older releases.
fn moodle(path: &str) -> Option<Label> {
    let (owner, rest) = path.split_once(MOODLE_MARK).filter(|(owner, _)| !owner.contains('/'))?;
    // The default group has no number.
    let (name, id) =
        owner.rsplit_once('_').filter(|(_, id)| is_number(id) || id.is_empty()).unwrap_or((owner, ""));
    let file = rest.split_once(['_', '/']).map_or("", |(_, file)| file.trim_start_matches('/'));
    let is_old_release = rest.split_once('_').is_some_and(|(kind, _)| !kind.contains('/'));
    let folder = if is_old_release { "file_" } else { "file" };
    // Moodle skips a name that starts with `.` or `~`, and finds the number after the first `_`.
    let plain_name = name.replace('_', " ");
    let plain_name = Some(plain_name.trim_start_matches(['.', '~', ' '])).filter(|it| !it.is_empty());
    let feedback_name =
        format!("{}_{id}{MOODLE_MARK}{folder}/feedback.txt", plain_name.unwrap_or("Participant"));
    Some(Label {
        name: name.to_owned(),
        id: id.to_owned(),
        file: file.to_owned(),
        feedback_name: is_number(id).then_some(feedback_name),
        ..Label::default()
    })
}

/// One way to split a name of Canvas's. Its numbers are the user's and the attachment's, where it has those.
struct Split {
    label: Label,
    numbers: [Option<f64>; 2],
}

/// A group's name and a file's name may hold numbers too, so an entry can have several splits. The best is the one
/// whose numbers are nearest in size to those of the entries with only one. Without those, it is the first.
fn canvas(entries: &[Entry]) -> Vec<Option<Label>> {
    let splits: Vec<Vec<Split>> = entries.iter().map(|entry| canvas_splits(&entry.name)).collect();
    let medians = [0, 1].map(|which| {
        let certain = splits.iter().filter(|all| all.len() == 1);
        let mut numbers: Vec<f64> = certain.filter_map(|all| all[0].numbers[which]).collect();
        numbers.sort_by(f64::total_cmp);
        numbers.get(numbers.len() / 2).copied()
    });
    let distance = |split: &Split| -> f64 {
        let ratios = split
            .numbers
            .iter()
            .zip(medians)
            .filter_map(|(ours, usual)| Some((ours.as_ref()? + 1.0) / (usual? + 1.0)));
        ratios.map(|ratio| ratio.ln().abs()).sum()
    };
    let best = |all: Vec<Split>| {
        let first_id = all.first()?.label.id.clone();
        let mut label = all.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?.label;
        if label.id != first_id {
            label.doubt = Some(format!("its file's name could also mean the id {first_id}"));
        }
        Some(label)
    };
    splits.into_iter().map(best).collect()
}

/// `alpha_LATE_101_9001_hw.scm`, `alpha_101_text.html` or `LATE_anon_aB3xZ_9003_hw.scm`.
fn canvas_splits(path: &str) -> Vec<Split> {
    let parts: Vec<&str> = path.split('_').collect();
    let mut splits = Vec::new();
    for at in 1..parts.len().saturating_sub(1).min(32) {
        let is_anonymous = matches!(parts[..at], ["anon"] | ["LATE", "anon"]);
        let is_owner =
            (is_number(parts[at]) || is_anonymous) && !parts[..=at].concat().contains(['/', '.', ' ']);
        let (attachment, file) = match parts[at + 1..] {
            [page @ ("text.html" | CANVAS_LINK)] if is_owner => (None, page.to_owned()),
            [number, _, ..] if is_owner && is_number(number) && number.len() >= MIN_ATTACHMENT_DIGITS => {
                (Some(number), parts[at + 2..].join("_"))
            }
            _ => continue,
        };
        let is_late = parts[0] == "LATE" || at > 1 && ["LATE", "late"].contains(&parts[at - 1]);
        let id = if is_anonymous { format!("anon_{}", parts[at]) } else { parts[at].to_owned() };
        let name = if is_anonymous { id.clone() } else { parts[..at - usize::from(is_late)].join("_") };
        // Canvas takes the first two parts that are all digits for the ids, so the name must be no such part.
        let owner = match name.replace('_', "") {
            _ if is_anonymous => id.clone(),
            digits if is_number(&digits) => format!("group{digits}_{id}"),
            word => format!("{word}_{id}"),
        };
        let feedback_name = attachment.map(|number| format!("{owner}_{number}_feedback.txt"));
        let numbers = [id.parse().ok(), attachment.and_then(|number| number.parse().ok())];
        splits.push(Split {
            label: Label { name, id, is_late, file, feedback_name, ..Label::default() },
            numbers,
        });
    }
    splits
}

/// Canvas adds `-1` or a UUID to a name that the student has used before, and a browser adds ` (1)`.
pub fn without_copy_number(name: &str) -> String {
    let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
    let is_uuid = |text: &str| text.split('-').map(str::len).eq([0, 8, 4, 4, 4, 12]);
    let original = if let Some((start, _)) =
        stem.split_at_checked(stem.len().saturating_sub(37)).filter(|(_, end)| is_uuid(end))
    {
        start
    } else if let Some((start, _)) = stem.rsplit_once('-').filter(|(_, end)| is_number(end) && end.len() == 1)
    {
        start
    } else if let Some((start, _)) =
        stem.rsplit_once('(').filter(|(_, end)| end.strip_suffix(')').is_some_and(is_number))
    {
        start.trim_end()
    } else {
        stem
    };
    if original.is_empty() { name.to_owned() } else { format!("{original}{extension}") }
}

/// `HW 7_alpha_attempt_2025-03-01-14-05-09_hw.scm`. The title and the username may both hold `_`, so the username is
/// taken from the receipt. Without a receipt, the title is what all the names start with.
fn blackboard(entries: &[Entry]) -> Vec<Option<Label>> {
    let parts: Vec<_> = entries.iter().map(|entry| blackboard_parts(&entry.name)).collect();
    let mut usernames = HashMap::new();
    for (entry, parts) in entries.iter().zip(&parts) {
        if let Some((owner, _, "")) = *parts
            && let Some(username) =
                username_in_receipt(entry).filter(|name| owner.ends_with(&format!("_{name}")))
        {
            usernames.insert(owner, username);
        }
    }
    let owners = || parts.iter().flatten().map(|(owner, ..)| *owner);
    let title_length = match usernames.iter().min() {
        Some((owner, username)) => owner.len() - username.len(),
        None => {
            let first = owners().next().unwrap_or_default();
            let mut ends = first.rmatch_indices('_').map(|(at, _)| at + 1);
            ends.find(|&end| owners().all(|owner| owner.starts_with(&first[..end]))).unwrap_or(0)
        }
    };
    let label = |(owner, attempt, file): (&str, &str, &str)| {
        let id = usernames.get(owner).map_or(owner.get(title_length..).unwrap_or(owner), String::as_str);
        Label {
            name: id.to_owned(),
            id: id.to_owned(),
            attempt: attempt.to_owned(),
            file: if file.is_empty() { BLACKBOARD_RECEIPT } else { file }.to_owned(),
            ..Label::default()
        }
    };
    parts.iter().map(|parts| parts.map(label)).collect()
}

/// The title with the username, the time, and the file's own name.
fn blackboard_parts(path: &str) -> Option<(&str, &str, &str)> {
    let is_time = |text: &str| {
        text.split('-').map(|part| if is_number(part) { part.len() } else { 0 }).eq([4, 2, 2, 2, 2, 2])
    };
    let (at, time) = path
        .match_indices('_')
        .find_map(|(at, _)| Some((at, path.get(at + 1..at + 20).filter(|it| is_time(it))?)))?;
    let (owner, _attempt) =
        path[..at].rsplit_once('_').filter(|(owner, _)| owner.contains('_') && !owner.contains('/'))?;
    match &path[at + 20..] {
        ".txt" => Some((owner, time, "")),
        rest => Some((owner, time, rest.strip_prefix('_')?)),
    }
}

/// Its first line is like `Name: Alpha Student (alpha)`, in any language.
fn username_in_receipt(receipt: &Entry) -> Option<String> {
    let (text, _) = decode(&receipt.read(MAX_RECEIPT_BYTES).ok()??).ok()?;
    Some(text.lines().next()?.trim_end().strip_suffix(')')?.rsplit_once('(')?.1.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(names: &[&str]) -> Vec<String> {
        let entries: Vec<Entry> =
            names.iter().map(|name| Entry::on_disk("".as_ref(), name.to_string())).collect();
        let labels = recognise(&entries).map_or(Vec::new(), |(_, labels)| labels);
        labels
            .iter()
            .flatten()
            .map(|it| format!("{}|{}|{}|{}", it.name, it.id, it.is_late, it.file))
            .collect()
    }

    #[test]
    fn numbers_in_a_students_name_or_a_files_do_not_confuse_canvas_names() {
        let names = [
            "a_101_9001_hw.scm",
            "b_2_LATE_102_9002_7_1_x.scm",
            "c_2_103_9003_123456_x.scm",
            "d_104_text.html",
            "LATE_anon_aB3_9005_x",
        ];
        let labels = [
            "a|101|false|hw.scm",
            "b_2|102|true|7_1_x.scm",
            "c_2|103|false|123456_x.scm",
            "d|104|false|text.html",
            "anon_aB3|anon_aB3|true|x",
        ];
        assert_eq!(read(&names), labels);
    }

    #[test]
    fn a_date_in_a_files_name_is_no_attachment_number() {
        for other in ["a_101_10000001_hw.scm", "a_101_20251230_hw.scm", "a_101_text.html", "notes.txt"] {
            let labels = read(&["ccy_103_9999998_20251234_hw.scm", other]);
            assert_eq!(labels[0], "ccy|103|false|20251234_hw.scm");
        }
    }

    #[test]
    fn every_layout_of_moodle_is_read() {
        for end in ["file/hw_1.scm", "file_/hw_1.scm", "file_hw_1.scm"] {
            assert_eq!(read(&[&format!("A B_31_assignsubmission_{end}")]), ["A B|31|false|hw_1.scm"]);
        }
    }

    #[test]
    fn a_blackboard_title_is_what_all_names_share() {
        let names = ["H_7_a_b_attempt_2025-03-01-14-05-09_x_y.scm", "H_7_c_Versuch_2025-03-01-14-05-09.txt"];
        assert_eq!(read(&names), ["a_b|a_b|false|x_y.scm", "c|c|false|(receipt)"]);
    }

    #[test]
    fn a_students_own_names_are_no_class() {
        assert!(read(&["hw_7_2_b.scm", "hw_2025_03_01.scm", "a/b_1_1000_c.scm"]).is_empty());
    }

    #[test]
    fn a_copy_number_is_removed() {
        for name in ["hw.scm", "hw-1.scm", "hw (12).scm", "hw-123e4567-e89b-12d3-a456-426614174000.scm"] {
            assert_eq!(without_copy_number(name), "hw.scm");
        }
        assert_eq!(without_copy_number("hw-2025.scm"), "hw-2025.scm");
    }
}
