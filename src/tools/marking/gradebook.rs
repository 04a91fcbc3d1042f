//! Fills one column of the gradebook that a teacher has exported from Canvas, Moodle or Blackboard.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use super::marks::{Marks, number};
use super::platform::Platform;
use super::sheet::Sheet;
use crate::text::wording::{quoted, shortened};
use crate::text::{Diagnostic, ErrorKind};

const LEAST_MOODLE_COLUMNS: usize = 6;

pub struct Gradebook {
    pub sheet: Sheet,
    /// `None` for the teacher's own list, which needs only a column named `id` or `username`.
    platform: Option<Platform>,
    id_column: usize,
    grade_column: usize,
}

impl Gradebook {
    /// `download` is the platform that the submissions came from, if that is known.
    pub fn read(
        path: &Path,
        column: Option<&str>,
        download: Option<Platform>,
    ) -> Result<Gradebook, Diagnostic> {
        let sheet = Sheet::read(path)?;
        let mistake = |what: &str| {
            Diagnostic::error(ErrorKind::Other, format!("the gradebook `{}` {what}", path.display()))
        };
        let Some((platform, id_column)) = layout(&sheet) else {
            return Err(mistake("has no column of ids")
                .help("use the platform's own export, or a CSV whose first row names a column `id`"));
        };
        if let (Some(platform), Some(download)) = (platform, download)
            && platform != download
        {
            return Err(mistake(&format!(
                "is from {platform:?}, but the submissions are from {download:?}, whose ids differ"
            )));
        }
        let mut book = Gradebook { sheet, platform, id_column, grade_column: 0 };
        let all: Vec<usize> = (0..book.sheet.width(0)).filter(|&it| it != id_column).collect();
        let likely: Vec<usize> = all.iter().copied().filter(|&it| book.is_for_grades(it)).collect();
        let found = match column {
            Some(name) => book.columns_named(name, &all),
            None => likely.clone(),
        };
        let [only] = found[..] else {
            let choices =
                [&found, &likely, &all].into_iter().find(|columns| !columns.is_empty()).unwrap_or(&all);
            let names: Vec<String> =
                choices.iter().map(|&it| shortened(&book.sheet.cell(0, it), 200)).collect();
            let error = match column {
                Some(name) if found.is_empty() => mistake(&format!("has no column named {}", quoted(name))),
                _ => mistake("does not show which column to fill"),
            };
            return Err(error.help(format!("choose one with `--column NAME`:\n{}", names.join("\n"))));
        };
        book.grade_column = only;
        Ok(book)
    }

    fn is_for_grades(&self, column: usize) -> bool {
        let heading = self.sheet.cell(0, column);
        match self.platform {
            Some(Platform::Moodle) => Some(column + 1) == self.moodle_maximum_column(),
            Some(_) => {
                title_and_id(&heading).is_some_and(|(title, _)| !["Total", "Weighted Total"].contains(&title))
            }
            None => ["grade", "mark", "score"].contains(&&*heading.to_lowercase()),
        }
    }

    /// By the whole heading, or else by its title or its id.
    fn columns_named(&self, name: &str, columns: &[usize]) -> Vec<usize> {
        let name = name.trim().to_lowercase();
        let with = |fits: &dyn Fn(&str) -> bool| -> Vec<usize> {
            columns.iter().copied().filter(|&it| fits(&self.sheet.cell(0, it).to_lowercase())).collect()
        };
        let exactly = with(&|heading| heading == name);
        if !exactly.is_empty() {
            return exactly;
        }
        with(&|heading| title_and_id(heading).is_some_and(|(title, id)| title == name || id == name))
    }

    /// It follows the grade. Its heading may be in any language, but it has the same number in every row.
    fn moodle_maximum_column(&self) -> Option<usize> {
        let sheet = &self.sheet;
        let is_constant = |&column: &usize| {
            as_number(&sheet.cell(1, column)).is_some()
                && (1..sheet.height()).all(|row| sheet.cell(row, column) == sheet.cell(1, column))
        };
        let in_english =
            (0..sheet.width(0)).find(|&column| sheet.cell(0, column) == "Grade").map(|grade| grade + 1);
        in_english.or_else(|| (2..sheet.width(0)).rfind(is_constant))
    }

    fn maximum(&self) -> Option<f64> {
        let (sheet, column) = (&self.sheet, self.grade_column);
        match self.platform? {
            Platform::Canvas => (1..sheet.height())
                .filter(|&row| self.id(row).is_empty())
                .find_map(|row| as_number(&sheet.cell(row, column))),
            Platform::Moodle => as_number(&sheet.cell(1, self.moodle_maximum_column()?)),
            Platform::Blackboard => {
                sheet.cell(0, column).rsplit_once('[')?.1.split([' ', ']']).find_map(as_number)
            }
        }
    }

    /// In lower case. It is empty for a row that is no student's.
    fn id(&self, row: usize) -> String {
        let cell = self.sheet.cell(row, self.id_column).to_lowercase();
        if self.platform == Some(Platform::Moodle) { trailing_number(&cell).to_owned() } else { cell }
    }

    /// The student's name and id, for a message.
    fn student(&self, row: usize) -> String {
        let name = self.sheet.cell(row, usize::from(self.id_column == 0));
        shortened(&format!("{name} ({})", self.id(row)), 200)
    }

    /// The rows that a submission's mark belongs in.
    fn rows_of(&self, marks: &Marks, by_id: &HashMap<String, Vec<usize>>) -> Vec<usize> {
        let rows = by_id.get(&marks.id.to_lowercase()).cloned().unwrap_or_default();
        if self.platform != Some(Platform::Moodle)
            || rows.iter().any(|&row| self.sheet.cell(row, 1) == marks.submission)
        {
            return rows;
        }
        // Moodle gives a group's files the group's number, which is no participant's. The worksheet has its members.
        let is_member = |&row: &usize| {
            (2..self.sheet.width(row)).any(|column| self.sheet.cell(row, column) == marks.submission)
        };
        let members: Vec<usize> = (1..self.sheet.height()).filter(is_member).collect();
        if members.is_empty() { rows } else { members }
    }

    /// The new text, and a warning for each thing that the teacher should know.
    pub fn filled(&self, class: &[Marks]) -> (String, Vec<String>) {
        let (mut warnings, mut by_id) = (Vec::new(), HashMap::<String, Vec<usize>>::new());
        let mut claims: BTreeMap<usize, Vec<&Marks>> = BTreeMap::new();
        for row in (1..self.sheet.height()).filter(|&row| !self.id(row).is_empty()) {
            by_id.entry(self.id(row)).or_default().push(row);
            claims.insert(row, Vec::new());
        }
        if let (Some(theirs), Some(marks)) = (self.maximum(), class.first())
            && (theirs - marks.max_score()).abs() > 0.005
        {
            let (theirs, ours) = (number(theirs), number(marks.max_score()));
            warnings.push(format!(
                "the gradebook's maximum is {theirs}, but the homework's is {ours}; the marks are not scaled"
            ));
        }
        for marks in class {
            let rows = self.rows_of(marks, &by_id);
            if rows.is_empty() {
                warnings.push(format!(
                    "{} has no row in the gradebook, and earned {}",
                    marks.label(),
                    number(marks.score())
                ));
            }
            for row in rows {
                claims.entry(row).or_default().push(marks);
            }
        }
        let (mut changes, decimal_mark) = (Vec::new(), self.decimal_mark());
        for (row, submissions) in claims {
            let (student, old) = (self.student(row), self.sheet.cell(row, self.grade_column));
            match submissions[..] {
                [] => warnings.push(format!("{student} has no submission; the grade is left as it was")),
                [_] if old.eq_ignore_ascii_case("EX") => {
                    warnings.push(format!("{student} is excused; the grade is left as it was"))
                }
                [marks] => {
                    let new = format!("{:.2}", marks.score())
                        .trim_end_matches('0')
                        .trim_end_matches('.')
                        .to_owned();
                    if as_number(&old).is_some() && as_number(&old) != as_number(&new) {
                        warnings.push(format!("{student} had the grade {old}, which is now {new}"));
                    }
                    changes.push((row, new.replace('.', decimal_mark)));
                }
                _ => warnings.push(format!(
                    "{student} has {} submissions; the grade is left as it was",
                    submissions.len()
                )),
            }
        }
        (self.sheet.with_numbers(self.grade_column, &changes), warnings)
    }

    /// That of the first number with a fraction, looking in the column of grades first.
    fn decimal_mark(&self) -> &'static str {
        let columns = (self.grade_column..self.sheet.width(0))
            .chain((0..self.grade_column).filter(|&it| self.is_for_grades(it)));
        let mut cells =
            columns.flat_map(|column| (1..self.sheet.height()).map(move |row| self.sheet.cell(row, column)));
        let fraction = cells.find(|cell| cell.contains(['.', ',']) && as_number(cell).is_some());
        if fraction.is_some_and(|cell| cell.contains(',')) { "," } else { "." }
    }
}

/// The platform that wrote it, and its column of ids.
fn layout(sheet: &Sheet) -> Option<(Option<Platform>, usize)> {
    let headings: Vec<String> =
        (0..sheet.width(0)).map(|column| sheet.cell(0, column).to_lowercase()).collect();
    let find = |wanted: &str| headings.iter().position(|heading| heading == wanted);
    // Moodle translates its headings, but its first column is always like `Participant 31`.
    let prefix = |row: usize| sheet.cell(row, 0).trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let is_participant =
        |row: usize| prefix(row) == prefix(1) && prefix(row).len() > 4 && prefix(row) != sheet.cell(row, 0);
    if let (Some(id), Some(_)) = (find("id"), find("section"))
        && find("student").or(find("lastname")).is_some()
    {
        Some((Some(Platform::Canvas), id))
    } else if headings.iter().any(|heading| heading.contains('|') && title_and_id(heading).is_some()) {
        Some((Some(Platform::Blackboard), find("username").unwrap_or(2)))
    } else if let Some(identifier) = find("identifier") {
        Some((Some(Platform::Moodle), identifier))
    } else if headings.len() >= LEAST_MOODLE_COLUMNS
        && sheet.height() > 1
        && (1..sheet.height()).all(is_participant)
    {
        Some((Some(Platform::Moodle), 0))
    } else {
        Some((None, find("id").or(find("username"))?))
    }
}

/// Canvas writes `HW 7 (555)`, and Blackboard `HW 7 [Total Pts: 15 Score] |555`.
fn title_and_id(heading: &str) -> Option<(&str, &str)> {
    let bare = heading.strip_suffix(')').unwrap_or(heading);
    let id = Some(trailing_number(bare)).filter(|id| !id.is_empty())?;
    let before = &bare[..bare.len() - id.len()];
    let title = match before.strip_suffix('|') {
        Some(title) => title.rsplit_once('[').map_or(title, |(title, _)| title),
        None => before.strip_suffix('(')?,
    };
    Some((title.trim(), id))
}

fn trailing_number(text: &str) -> &str {
    &text[text.trim_end_matches(|c: char| c.is_ascii_digit()).len()..]
}

/// With either decimal mark.
fn as_number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok().filter(|_| cell.starts_with(|c: char| c.is_ascii_digit()))
}
