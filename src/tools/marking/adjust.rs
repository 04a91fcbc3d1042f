//! The teacher's own scores and comments, from a CSV of `id,question,points,comment`.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use super::class::{Class, HandIn};
use super::homework::Homework;
use super::marks::{Marks, label, number};
use super::moodle::cleaned_name;
use super::platform::Platform;
use super::roster::{DROPPED_ZEROS, Roster};
use super::sheet::{Sheet, as_id, as_number};
use crate::text::decode::with_plain_line_ends;
use crate::text::wording::{counted, listed_up_to, quoted, visible};
use crate::text::{Diagnostic, ErrorKind};

const HEADINGS: [&str; 4] = ["id", "question", "points", "comment"];
const MAX_DROPPED_ZEROS: usize = 10;
const MAX_MISTAKES_SHOWN: usize = 20;

pub struct Adjustments(Vec<Adjustment>);

struct Adjustment {
    /// Positions in the class. Older releases of Moodle give each member of a group a copy of its work.
    submissions: Vec<usize>,
    /// The position in the homework. A comment may be about no question.
    question: Option<usize>,
    points: Option<f64>,
    comment: String,
}

impl Adjustments {
    /// Every row must match one student or group, and one question. `roster` is the gradebook's, if there is one.
    /// A student who is only in the gradebook is added to the class.
    pub fn read(
        path: &Path,
        homework: &Homework,
        class: &mut Class,
        roster: Option<Roster>,
    ) -> Result<Adjustments, Diagnostic> {
        let sheet = Sheet::read(path, |text| text == "id")?;
        let refusal = |problem: String| {
            Diagnostic::error(
                ErrorKind::Other,
                format!("`{}` {problem}, so nothing is marked", path.display()),
            )
        };
        let (columns, first_row) = layout(&sheet)
            .map_err(|problem| refusal(problem).help(format!("its first row is `{}`", HEADINGS.join(","))))?;
        let width = if first_row == 0 {
            HEADINGS.len()
        } else {
            sheet.headings().iter().rposition(|it| !it.is_empty()).map_or(0, |last| last + 1)
        };
        let mut matcher = Matcher::of(homework, class, roster);
        let mut adjustments = Vec::new();
        let mut mistakes = Vec::new();
        let mut seen = HashSet::new();
        for row in first_row..sheet.height() {
            let cells =
                columns.map(|column| column.map(|column| sheet.cell(row, column)).unwrap_or_default());
            let has_extra_cell = (width..sheet.width(row)).any(|column| !sheet.cell(row, column).is_empty());
            // `2,5` without quotes would be 2 points with the comment 5.
            let has_split_number =
                sheet.separator == ',' && as_number(&cells[3]).is_some() && !cells[2].contains(['.', ',']);
            match matcher.adjustment(cells) {
                _ if has_extra_cell || has_split_number => mistakes.push((
                    row,
                    "a cell seems to hold the separator; put quotes around that cell".to_owned(),
                )),
                Ok(adjustment)
                    if adjustment.submissions.iter().all(|&it| seen.insert((it, adjustment.question))) =>
                {
                    adjustments.push(adjustment)
                }
                Ok(_) => {
                    mistakes.push((row, "an earlier row is for the same submission and question".to_owned()))
                }
                Err(mistake) => mistakes.push((row, mistake)),
            }
        }
        if mistakes.is_empty() {
            return Ok(Adjustments(adjustments));
        }
        let mut error = refusal(format!("has {} that cannot be used", counted(mistakes.len(), "row")));
        for (row, mistake) in mistakes.into_iter().take(MAX_MISTAKES_SHOWN) {
            error = error.note(format!("line {}: {mistake}", sheet.line(row)));
        }
        Err(error)
    }

    /// Gives a line that says how much was changed.
    pub fn apply(&self, class: &mut [Marks]) -> String {
        for adjustment in &self.0 {
            for &submission in &adjustment.submissions {
                let marks = &mut class[submission];
                match adjustment.question {
                    Some(question) => {
                        marks.questions[question].adjusted_score = adjustment.points;
                        marks.questions[question].comment = adjustment.comment.clone();
                    }
                    None => {
                        marks.comments.extend(Some(adjustment.comment.clone()).filter(|it| !it.is_empty()))
                    }
                }
            }
        }
        let scores = self.0.iter().filter(|it| it.points.is_some()).count();
        let comments = self.0.iter().filter(|it| !it.comment.is_empty()).count();
        format!("The adjustments give {} and {}.\n", counted(scores, "score"), counted(comments, "comment"))
    }
}

/// The column for each heading, and the first row under them. A file with no headings has the columns in order.
fn layout(sheet: &Sheet) -> Result<([Option<usize>; 4], usize), String> {
    let headings: Vec<String> =
        sheet.headings().iter().map(|it| it.to_lowercase().replace("comments", "comment")).collect();
    if !headings.iter().any(|heading| ["id", "question", "points"].contains(&heading.as_str())) {
        // Without headings, a row that was taken for a title could be an adjustment.
        let has_title = sheet.height() > 0 && sheet.line(0) > 1;
        return if has_title {
            Err("has no row of headings".to_owned())
        } else {
            Ok(([0, 1, 2, 3].map(Some), 0))
        };
    }
    let count = |name: &str| headings.iter().filter(|heading| *heading == name).count();
    match HEADINGS.into_iter().find(|&name| count(name) > 1 || count(name) == 0 && name != "comment") {
        Some(name) => Err(format!("has {} named `{name}`", counted(count(name), "column"))),
        None => Ok((HEADINGS.map(|name| headings.iter().position(|heading| heading == name)), 1)),
    }
}

struct Matcher<'a> {
    homework: &'a Homework<'a>,
    class: &'a mut Class,
    roster: Option<Roster<'a>>,
    /// The submissions with each id or name, in lower case.
    by_key: HashMap<String, Vec<usize>>,
    /// The submissions that each row of the gradebook is joined to.
    by_row: HashMap<usize, Vec<usize>>,
}

impl<'a> Matcher<'a> {
    fn of(homework: &'a Homework, class: &'a mut Class, roster: Option<Roster<'a>>) -> Matcher<'a> {
        let mut by_key: HashMap<String, Vec<usize>> = HashMap::new();
        let mut by_row: HashMap<usize, Vec<usize>> = HashMap::new();
        for (index, hand_in) in class.hand_ins.iter().enumerate() {
            for key in HashSet::from([as_id(&hand_in.id), as_id(&hand_in.name.to_string_lossy())]) {
                by_key.entry(key).or_default().push(index);
            }
            for row in roster.iter().flat_map(|roster| rows_of(hand_in, roster).unwrap_or_default()) {
                by_row.entry(row).or_default().push(index);
            }
        }
        by_key.remove("");
        Matcher { homework, class, roster, by_key, by_row }
    }

    fn adjustment(&mut self, [id, question, points, comment]: [String; 4]) -> Result<Adjustment, String> {
        let submissions = self.submissions(&id)?;
        let question = self.question(&question)?;
        let points = match (points.as_str(), question) {
            ("", _) => None,
            (_, None) => return Err("it has points, but names no question".to_owned()),
            (_, Some(question)) => {
                let most = self.homework.parts[question].points();
                let problem = format!("expected points from 0 to {}, got {}", number(most), quoted(&points));
                Some(as_number(&points).filter(|&points| points <= most).ok_or(problem)?)
            }
        };
        let comment =
            with_plain_line_ends(&comment).chars().map(|c| if c == '\n' { c } else { visible(c) }).collect();
        Ok(Adjustment { submissions, question, points, comment })
    }

    fn submissions(&mut self, id: &str) -> Result<Vec<usize>, String> {
        let name = |index: usize| self.class.hand_ins[index].name.display().to_string();
        let is_moodle = self.class.platform == Some(Platform::Moodle);
        let by_cleaned_name = || self.by_key.get(&as_id(&cleaned_name(id))).filter(|_| is_moodle);
        match self.by_key.get(&as_id(id)).or_else(by_cleaned_name).map_or(&[][..], Vec::as_slice) {
            [] => self.submissions_by_gradebook(id),
            &[only]
                if id != name(only)
                    && self.roster.as_ref().is_some_and(|it| it.has_id_of_outsider(&name(only), id)) =>
            {
                Err(format!(
                    "{} is the number of the group {}, and of a participant outside it; write the group's name",
                    quoted(id),
                    quoted(&name(only))
                ))
            }
            &[only] => Ok(vec![only]),
            several => {
                let labels: Vec<String> = several
                    .iter()
                    .map(|&index| label(&name(index), &self.class.hand_ins[index].id))
                    .collect();
                Err(format!(
                    "{} could be {}; write the name or the id that only one has",
                    quoted(id),
                    listed_up_to(&labels, 5)
                ))
            }
        }
    }

    fn submissions_by_gradebook(&mut self, id: &str) -> Result<Vec<usize>, String> {
        let unknown = format!("no submission has the id or the name {}", quoted(id));
        let padded = (1..=MAX_DROPPED_ZEROS)
            .map(|count| "0".repeat(count) + id)
            .find(|it| self.by_key.contains_key(it));
        if let Some(padded) = padded.filter(|_| !id.is_empty()) {
            return Err(format!("{unknown}, but one has {}: {DROPPED_ZEROS}", quoted(&padded)));
        }
        let Some(roster) = &self.roster else {
            return Err(format!(
                "{unknown}; for a student or a group that only the gradebook names, add `--gradebook FILE`"
            ));
        };
        let about_id = |problem: String| format!("{} {problem}", quoted(id));
        let owner =
            roster.find(id).map_err(about_id)?.ok_or(format!("{unknown}, and no row of the gradebook"))?;
        let rows = rows_of(&owner, roster).map_err(about_id)?;
        let found: BTreeSet<usize> =
            rows.iter().filter_map(|row| self.by_row.get(row)).flatten().copied().collect();
        for hand_in in found.iter().map(|&index| &self.class.hand_ins[index]) {
            if rows_of(hand_in, roster)?.len() > rows.len() {
                let group = quoted(&hand_in.name.to_string_lossy());
                return Err(about_id(format!(
                    "is in the group {group}, which has one mark; write the group's name"
                )));
            }
        }
        if !found.is_empty() {
            return Ok(found.into_iter().collect());
        }
        let index = self.class.hand_ins.len();
        self.class.hand_ins.push(owner);
        self.by_row.extend(rows.into_iter().map(|row| (row, vec![index])));
        Ok(vec![index])
    }

    /// The one part of a homework without questions has no name.
    fn question(&self, name: &str) -> Result<Option<usize>, String> {
        let names = || self.homework.parts.iter().map(|part| part.question.name.trim());
        let loosely = || names().position(|it| it.to_lowercase() == name.to_lowercase());
        match names().position(|it| it == name).or_else(loosely) {
            None if !name.is_empty() && !self.homework.has_questions() => {
                Err("the homework has no questions, so leave that cell empty".to_owned())
            }
            None if !name.is_empty() => {
                let known: Vec<String> = names().map(quoted).collect();
                Err(format!(
                    "no question is named {}; the homework has {}",
                    quoted(name),
                    listed_up_to(&known, 20)
                ))
            }
            found => Ok(found),
        }
    }
}

fn rows_of(hand_in: &HandIn, roster: &Roster) -> Result<Vec<usize>, String> {
    roster.join(&hand_in.name.to_string_lossy(), &hand_in.id).map(|join| join.rows)
}
