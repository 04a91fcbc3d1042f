//! Fills one column of the gradebook that a teacher has exported from Canvas, Moodle or Blackboard.

use std::collections::BTreeMap;
use std::path::Path;

use super::columns::{self, Choices, Columns, points_and_display};
use super::marks::{Marks, number};
use super::platform::Platform;
use super::roster::Roster;
use super::sheet::{Sheet, as_number};
use crate::text::wording::{counted, quoted, shortened};
use crate::text::{Diagnostic, ErrorKind};

/// Marks are written to two decimal places.
const PRECISION: f64 = 0.005;

pub struct Gradebook {
    pub sheet: Sheet,
    columns: Columns,
    /// The platform that the submissions came from, if that is known.
    download: Option<Platform>,
}

pub struct Filled {
    pub text: String,
    /// Which columns were used, and how many rows were joined.
    pub summary: String,
    pub warnings: Vec<String>,
}

impl Gradebook {
    pub fn read(path: &Path, choices: Choices, download: Option<Platform>) -> Result<Gradebook, Diagnostic> {
        let sheet = Sheet::read(path, |text| choices.is_key_heading(text))?;
        if sheet.height() == 0 {
            return Err(Diagnostic::error(
                ErrorKind::File,
                format!("the gradebook `{}` is empty", path.display()),
            ));
        }
        let columns = columns::decide(&sheet.headings(), download, choices).map_err(|refusal| {
            let message = format!("the gradebook `{}` {}", path.display(), refusal.problem);
            Diagnostic::error(ErrorKind::Other, message).help(refusal.help)
        })?;
        Ok(Gradebook { sheet, columns, download })
    }

    pub fn roster(&self) -> Roster<'_> {
        Roster::of(&self.sheet, &self.columns, self.download)
    }

    /// It also adds to the marks what only the gradebook knows, such as who was late.
    pub fn fill(&self, class: &mut [Marks]) -> Filled {
        let roster = self.roster();
        let mut warnings = self.general_warnings(class);
        let mut claims: BTreeMap<usize, Vec<usize>> =
            roster.students().into_iter().map(|row| (row, Vec::new())).collect();
        for (index, marks) in class.iter_mut().enumerate() {
            match roster.join(&marks.submission, &marks.id) {
                Ok(join) => {
                    marks.doubts.extend(join.doubt);
                    warnings.extend(self.note_status(&roster.cell(join.rows[0], self.columns.status), marks));
                    for row in join.rows {
                        claims.entry(row).or_default().push(index);
                    }
                }
                Err(reason) => {
                    warnings.push(format!("{} {reason}, and earned {}", marks.label(), number(marks.score())))
                }
            }
        }
        let decimal_mark = self.decimal_mark();
        let usual_width =
            claims.keys().map(|&row| self.sheet.width(row)).min().unwrap_or(0).max(self.sheet.width(0));
        let mut changes = Vec::new();
        for (&row, submissions) in &claims {
            let student = shortened(&roster.label(row), 200);
            let grade = match submissions[..] {
                [] => Err("has no submission".to_owned()),
                [_] if self.sheet.width(row) > usual_width => {
                    Err("has a row with more cells than there are headings".to_owned())
                }
                [only] => self.new_grade(row, &mut class[only]),
                _ => Err(format!("has {} submissions", submissions.len())),
            };
            let old = self.sheet.cell(row, self.columns.grade);
            match grade {
                Ok(new) => {
                    if as_number(&old).is_some() && as_number(&old) != as_number(&new) {
                        warnings.push(format!("{student} had the grade {old}, which is now {new}"));
                    }
                    changes.push((row, new.replace('.', decimal_mark)));
                }
                Err(reason) => warnings.push(format!("{student} {reason}; the grade is left as it was")),
            }
        }
        let joined = claims.values().filter(|submissions| !submissions.is_empty()).count();
        if joined == 0 {
            warnings.push("no row was joined; if another column holds the submissions' ids, name it with `--id-column NAME`".to_owned());
        } else if joined < claims.len() && self.columns.platform == Some(Platform::Canvas) {
            warnings.push("if this is a group assignment, only one member of each group has the submission, and Canvas gives that member's grade to the whole group".to_owned());
        }
        let summary = format!(
            "{} Joined {joined} of {}, and filled {}.\n",
            self.decision(),
            counted(claims.len(), "row"),
            changes.len()
        );
        Filled { text: self.sheet.with_numbers(self.columns.grade, &changes), summary, warnings }
    }

    fn decision(&self) -> String {
        let heading = |column: usize| format!("`{}`", shortened(&self.sheet.cell(0, column), 200));
        let kind = self
            .columns
            .platform
            .map_or("a list of your own".to_owned(), |platform| format!("{platform:?}'s"));
        let groups =
            self.columns.group.map(|column| format!(", groups in {}", heading(column))).unwrap_or_default();
        format!(
            "The gradebook is {kind}: ids are in {}{groups}, and marks go in {}.",
            heading(self.columns.id),
            heading(self.columns.grade)
        )
    }

    fn general_warnings(&self, class: &[Marks]) -> Vec<String> {
        let mut warnings = Vec::new();
        if let (Some(theirs), Some(ours)) = (self.maximum(), class.first().map(Marks::max_score))
            && (theirs - ours).abs() > PRECISION
        {
            warnings.push(format!(
                "the gradebook's maximum is {}, but the homework's is {}; the marks are not scaled",
                number(theirs),
                number(ours)
            ));
        }
        if self.columns.platform == Some(Platform::Moodle) && self.columns.words.is_none() {
            warnings.push("the worksheet's language is not known, so drafts, late work and locked grades are not noticed".to_owned());
        }
        warnings
    }

    /// Moodle shows drafts and late work only in its worksheet. Gives a warning for late work.
    fn note_status(&self, status: &str, marks: &mut Marks) -> Option<String> {
        let words = self.columns.words?;
        let lower = status.to_lowercase();
        if lower.contains(words.draft) {
            marks.doubts.push("it is a draft, which was never submitted for grading".to_owned());
        }
        marks.is_late |= words.late.iter().any(|word| lower.contains(word));
        marks.is_late.then(|| format!("{} is late, which costs nothing here: {status}", marks.label()))
    }

    /// The number for the row, or the reason to leave the row alone.
    fn new_grade(&self, row: usize, marks: &mut Marks) -> Result<String, String> {
        let cell =
            |column: Option<usize>| column.map(|it| self.sheet.cell(row, it)).filter(|it| !it.is_empty());
        let old = self.sheet.cell(row, self.columns.grade);
        let new = number(format!("{:.2}", marks.score()).parse().unwrap_or_default());
        let left = |reason: String| Err(format!("earned {new}, but {reason}"));
        if marks.is_absent && marks.questions.iter().all(|it| it.adjusted_score.is_none()) {
            return Err("has no submission".to_owned());
        } else if old.eq_ignore_ascii_case("EX") {
            return Err("is excused".to_owned());
        } else if as_number(&old).is_none() && !self.is_ungraded(&old) {
            return left(format!("has {}, which is no grade", quoted(&old)));
        } else if marks.unreadable.is_some()
            && !marks.is_overridden()
            && as_number(&old).is_some_and(|it| Some(it) != as_number(&new))
        {
            marks.doubts.push(format!("the gradebook has the grade {old}, which is left as it was"));
            return Err(format!("has the grade {old}, and no program to mark"));
        }
        if let (Some(words), Some(answer)) = (self.columns.words, cell(self.columns.can_change))
            && answer.to_lowercase() != words.yes
        {
            return left("Moodle has locked the grade".to_owned());
        }
        match cell(self.columns.maximum).map(|maximum| as_number(&maximum)) {
            Some(None) => {
                left("the row has no maximum in points, as when the grade is on a scale".to_owned())
            }
            Some(maximum) if as_number(&new) > maximum => {
                left("Moodle skips a grade that is over its maximum".to_owned())
            }
            _ => Ok(new),
        }
    }

    /// Whether the cell stands for a grade that has yet to be given.
    fn is_ungraded(&self, cell: &str) -> bool {
        match self.columns.platform {
            _ if cell.is_empty() => true,
            Some(Platform::Blackboard) => cell.to_lowercase().starts_with("needs grading"),
            Some(Platform::Moodle) => cell == "-",
            _ => false,
        }
    }

    fn maximum(&self) -> Option<f64> {
        let sheet = &self.sheet;
        match self.columns.platform? {
            // `Points Possible` is one of the two rows under the headings, and has no id.
            Platform::Canvas => (1..=2)
                .filter(|&row| sheet.cell(row, self.columns.id).is_empty())
                .find_map(|row| as_number(&sheet.cell(row, self.columns.grade))),
            Platform::Moodle => as_number(&sheet.cell(1, self.columns.maximum?)),
            Platform::Blackboard => {
                points_and_display(&sheet.cell(0, self.columns.grade))?.split(' ').find_map(as_number)
            }
        }
    }

    /// That of the first grade with a fraction. Where no grade has one, and commas do not separate the cells, it is
    /// that of any number.
    fn decimal_mark(&self) -> &'static str {
        let mut columns = vec![self.columns.grade];
        columns.extend(self.columns.maximum.iter().chain(&self.columns.all_grades));
        if self.sheet.separator != ',' {
            columns.extend(self.columns.grade..self.sheet.width(0));
        }
        let mut cells = columns
            .into_iter()
            .flat_map(|column| (1..self.sheet.height()).map(move |row| self.sheet.cell(row, column)));
        let fraction = cells.find(|cell| cell.contains(['.', ',']) && as_number(cell).is_some());
        if fraction.is_some_and(|cell| cell.contains(',')) { "," } else { "." }
    }
}
