//! Reads the names that Canvas, Moodle and Blackboard give to the files in a class's download.

use std::collections::HashMap;

use super::entry::Entry;
use crate::text::decode::decode;

const MAX_RECEIPT_BYTES: usize = 1 << 20;
/// Canvas numbers the files of a whole university, so a shorter number is part of an ordinary name: `hw_7_2_b.scm`.
const LEAST_ATTACHMENT_DIGITS: usize = 3;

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
    /// The name that the student gave the file. It is empty for a receipt.
    pub file: String,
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
    let (owner, rest) = path.split_once("_assignsubmission_").filter(|(owner, _)| !owner.contains('/'))?;
    // The default group has no number.
    let (name, id) =
        owner.rsplit_once('_').filter(|(_, id)| is_number(id) || id.is_empty()).unwrap_or((owner, ""));
    let file = rest.split_once(['_', '/']).map_or("", |(_, file)| file.trim_start_matches('/'));
    Some(Label { name: name.to_owned(), id: id.to_owned(), file: file.to_owned(), ..Label::default() })
}

/// A student's name and a file's name may hold numbers too, so an entry can have several readings. The best is the
/// one whose attachment number is as long as those of the entries with only one reading.
fn canvas(entries: &[Entry]) -> Vec<Option<Label>> {
    let readings: Vec<_> = entries.iter().map(|entry| canvas_readings(&entry.name)).collect();
    let mut lengths: Vec<usize> = readings
        .iter()
        .filter(|all| all.len() == 1)
        .map(|all| all[0].1)
        .filter(|&length| length > 0)
        .collect();
    lengths.sort_unstable();
    let usual = lengths.get(lengths.len() / 2);
    let distance = |(_, length): &(Label, usize)| usual.map_or(0, |usual| usual.abs_diff(*length));
    readings.into_iter().map(|all| Some(all.into_iter().min_by_key(distance)?.0)).collect()
}

/// `alpha_LATE_101_9001_hw.scm`, `alpha_101_text.html` or `LATE_anon_aB3xZ_9003_hw.scm`. Each reading comes with the
/// length of its attachment number.
fn canvas_readings(path: &str) -> Vec<(Label, usize)> {
    let (parts, mut readings): (Vec<&str>, _) = (path.split('_').collect(), Vec::new());
    for at in 1..parts.len().saturating_sub(1).min(32) {
        let is_anonymous = matches!(parts[..at], ["anon"] | ["LATE", "anon"]);
        let is_owner =
            (is_number(parts[at]) || is_anonymous) && !parts[..=at].concat().contains(['/', '.', ' ']);
        let (length, file) = match parts[at + 1..] {
            [page @ ("text.html" | "link.html")] if is_owner => (0, page.to_owned()),
            [number, _, ..] if is_owner && is_number(number) && number.len() >= LEAST_ATTACHMENT_DIGITS => {
                (number.len(), parts[at + 2..].join("_"))
            }
            _ => continue,
        };
        let is_late = parts[0] == "LATE" || at > 1 && ["LATE", "late"].contains(&parts[at - 1]);
        let id = if is_anonymous { format!("anon_{}", parts[at]) } else { parts[at].to_owned() };
        let name = if is_anonymous { id.clone() } else { parts[..at - usize::from(is_late)].join("_") };
        readings.push((Label { name, id, is_late, file, ..Label::default() }, length));
    }
    readings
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
            is_late: false,
            attempt: attempt.to_owned(),
            file: file.to_owned(),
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
    fn every_layout_of_moodle_is_read() {
        for end in ["file/hw_1.scm", "file_/hw_1.scm", "file_hw_1.scm"] {
            assert_eq!(read(&[&format!("A B_31_assignsubmission_{end}")]), ["A B|31|false|hw_1.scm"]);
        }
    }

    #[test]
    fn a_blackboard_title_is_what_all_names_share() {
        let names = ["H_7_a_b_attempt_2025-03-01-14-05-09_x_y.scm", "H_7_c_Versuch_2025-03-01-14-05-09.txt"];
        assert_eq!(read(&names), ["a_b|a_b|false|x_y.scm", "c|c|false|"]);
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
