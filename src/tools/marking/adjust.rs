//! The teacher's own scores and comments, from a CSV of `id,question,points,comment`.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::class::HandIn;
use super::homework::Homework;
use super::marks::{Marks, label, number};
use super::roster::Roster;
use super::sheet::{Sheet, as_id, as_number};
use crate::text::decode::with_plain_line_ends;
use crate::text::wording::{counted, listed_up_to, quoted, visible};
use crate::text::{Diagnostic, ErrorKind};

const HEADINGS: [&str; 4] = ["id", "question", "points", "comment"];
const MAX_MISTAKES_SHOWN: usize = 20;

pub struct Adjustments(Vec<Adjustment>);

struct Adjustment {
    /// Positions in the class and in the homework. A comment may be about no question.
    submission: usize,
    question: Option<usize>,
    points: Option<f64>,
    comment: String,
}

impl Adjustments {
    /// Every row must match one submission and one question. `roster` is the gradebook's, if there is one.
    pub fn read(
        path: &Path,
        homework: &Homework,
        class: &[HandIn],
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
        let matcher = Matcher::of(homework, class, roster);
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
                Ok(adjustment) if seen.insert((adjustment.submission, adjustment.question)) => {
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
            let marks = &mut class[adjustment.submission];
            match adjustment.question {
                Some(question) => {
                    marks.questions[question].adjusted_score = adjustment.points;
                    marks.questions[question].comment = adjustment.comment.clone();
                }
                None => marks.comments.extend(Some(adjustment.comment.clone()).filter(|it| !it.is_empty())),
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
    class: &'a [HandIn],
    roster: Option<Roster<'a>>,
    /// The submissions with each id or name, in lower case.
    by_key: HashMap<String, Vec<usize>>,
}

impl<'a> Matcher<'a> {
    fn of(homework: &'a Homework, class: &'a [HandIn], roster: Option<Roster<'a>>) -> Matcher<'a> {
        let mut by_key: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, hand_in) in class.iter().enumerate() {
            for key in HashSet::from([as_id(&hand_in.id), as_id(&hand_in.name.to_string_lossy())]) {
                by_key.entry(key).or_default().push(index);
            }
        }
        by_key.remove("");
        Matcher { homework, class, roster, by_key }
    }

    fn adjustment(&self, [id, question, points, comment]: [String; 4]) -> Result<Adjustment, String> {
        let submission = self.submission(&id)?;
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
        Ok(Adjustment { submission, question, points, comment })
    }

    fn submission(&self, id: &str) -> Result<usize, String> {
        let name = |index: usize| self.class[index].name.display().to_string();
        match self.by_key.get(&as_id(id)).map_or(&[][..], Vec::as_slice) {
            [] => Err(format!("no submission has the id or the name {}", quoted(id))),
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
            &[only] => Ok(only),
            several => {
                let labels: Vec<String> =
                    several.iter().map(|&index| label(&name(index), &self.class[index].id)).collect();
                Err(format!(
                    "{} could be {}; write the name or the id that only one has",
                    quoted(id),
                    listed_up_to(&labels, 5)
                ))
            }
        }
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
