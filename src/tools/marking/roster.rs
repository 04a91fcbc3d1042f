//! Finds the rows of a gradebook that each submission belongs to.

use std::collections::HashMap;

use super::class::HandIn;
use super::columns::{Columns, trailing_number};
use super::moodle::cleaned_name;
use super::platform::Platform;
use super::sheet::{Sheet, as_id};
use crate::text::wording::quoted;

pub const DROPPED_ZEROS: &str = "a spreadsheet program may have dropped the zeros in front";

pub struct Roster<'g> {
    sheet: &'g Sheet,
    columns: &'g Columns,
    /// Only Moodle's download has the same names as its worksheet, and can hold groups.
    is_moodle_download: bool,
    /// The ids are in lower case, and the names are as the download has them.
    by_id: HashMap<String, Vec<usize>>,
    by_group: HashMap<String, Vec<usize>>,
    by_name: HashMap<String, Vec<usize>>,
    /// Where else a name stands. That never joins a row, but it can show that an id is someone else's.
    column_of_name: HashMap<String, usize>,
}

pub struct Join {
    pub rows: Vec<usize>,
    /// Why they may be the wrong rows.
    pub doubt: Option<String>,
}

impl<'g> Roster<'g> {
    pub fn of(sheet: &'g Sheet, columns: &'g Columns, download: Option<Platform>) -> Roster<'g> {
        let mut roster = Roster {
            sheet,
            columns,
            is_moodle_download: download == Some(Platform::Moodle),
            by_id: HashMap::new(),
            by_group: HashMap::new(),
            by_name: HashMap::new(),
            column_of_name: HashMap::new(),
        };
        for row in roster.students() {
            let whole_id = as_id(&sheet.cell(row, columns.id));
            if whole_id != roster.id(row) {
                roster.by_id.entry(whole_id).or_default().push(row);
            }
            roster.by_id.entry(roster.id(row)).or_default().push(row);
            roster.by_group.entry(cleaned_name(&roster.cell(row, columns.group))).or_default().push(row);
            roster.by_name.entry(cleaned_name(&roster.cell(row, columns.name))).or_default().push(row);
            for column in (0..sheet.width(row)).filter(|_| roster.is_moodle_download) {
                roster.column_of_name.entry(cleaned_name(&sheet.cell(row, column))).or_insert(column);
            }
        }
        roster.by_group.remove("");
        roster.by_name.remove("");
        roster
    }

    /// The rows that have an id.
    pub fn students(&self) -> Vec<usize> {
        (1..self.sheet.height()).filter(|&row| !self.id(row).is_empty()).collect()
    }

    /// It is empty if there is no such column.
    pub fn cell(&self, row: usize, column: Option<usize>) -> String {
        column.map(|column| self.sheet.cell(row, column)).unwrap_or_default()
    }

    /// Moodle writes `Participant 31`, in the teacher's language.
    fn id(&self, row: usize) -> String {
        let cell = as_id(&self.sheet.cell(row, self.columns.id));
        let number = Some(trailing_number(&cell))
            .filter(|it| self.columns.platform == Some(Platform::Moodle) && !it.is_empty());
        number.unwrap_or(&cell).to_owned()
    }

    /// The student's name and id, for a message.
    pub fn label(&self, row: usize) -> String {
        match self.cell(row, self.columns.name) {
            name if name.is_empty() => self.sheet.cell(row, self.columns.id),
            name => format!("{name} ({})", self.id(row)),
        }
    }

    /// The error says why the submission with this name and id has no rows.
    pub fn join(&self, name: &str, id: &str) -> Result<Join, String> {
        let name = cleaned_name(name);
        // Moodle gives a group's files the group's number, which may be some participant's number too.
        if let Some(members) = self.by_group.get(&name).filter(|_| self.is_moodle_download) {
            if !self.are_alike(members, self.columns.group) {
                return Err("could be any of several groups with nearly the same name".to_owned());
            }
            return Ok(Join { rows: members.clone(), doubt: None });
        }
        let rows = self.by_id.get(&as_id(id)).ok_or_else(|| self.why_no_row(id))?.clone();
        if !self.are_alike(&rows, self.columns.name) {
            return Err("has an id that several students in the gradebook have".to_owned());
        }
        if !self.is_moodle_download || self.has_name(rows[0], &name) {
            return Ok(Join { rows, doubt: None });
        }
        let mismatch = format!("has the number of {}, but not that name", quoted(&self.label(rows[0])));
        let found_in = self.column_of_name.get(&name).copied();
        if self.columns.group.is_some() || found_in.is_some() && found_in == self.columns.name {
            Err(format!("{mismatch} (the worksheet may be another assignment's)"))
        } else if found_in.is_some() {
            Err(format!(
                "{mismatch} (if it is a group, name the column of groups with `--group-column NAME`)"
            ))
        } else {
            Ok(Join { rows, doubt: Some(format!("it {mismatch}; its mark went to that row")) })
        }
    }

    fn why_no_row(&self, id: &str) -> String {
        let short_id = id.trim_start_matches('0');
        let cause = if self.by_id.contains_key(short_id) {
            format!(
                " (a row has {}: {DROPPED_ZEROS}, so export it again and do not save it)",
                quoted(short_id)
            )
        } else {
            String::new()
        };
        format!("has no row in the gradebook{cause}")
    }

    /// The student or Moodle group that the gradebook knows by this id or name, as a submission without files.
    pub fn find(&self, key: &str) -> Result<Option<HandIn>, String> {
        let name = cleaned_name(key);
        let absent = |name: String, id: String| HandIn {
            name: name.into(),
            id,
            is_absent: true,
            entries: Some(Vec::new()),
            ..HandIn::default()
        };
        if self.is_moodle_download && self.by_group.contains_key(&name) {
            return Ok(Some(absent(name.clone(), name)));
        }
        let Some(rows) = self.by_id.get(&as_id(key)).or(self.by_name.get(&name)) else { return Ok(None) };
        if !self.are_alike(rows, Some(self.columns.id)) {
            return Err("is the name of several students in the gradebook; write the id".to_owned());
        }
        let column = self.columns.name.unwrap_or(self.columns.id);
        Ok(Some(absent(self.sheet.cell(rows[0], column), self.id(rows[0]))))
    }

    /// Whether the submission is a group's, and its id is also that of a participant outside the group.
    pub fn has_id_of_outsider(&self, name: &str, id: &str) -> bool {
        let members = self.by_group.get(&cleaned_name(name)).filter(|_| self.is_moodle_download);
        members.zip(self.by_id.get(id)).is_some_and(|(members, rows)| !members.contains(&rows[0]))
    }

    fn are_alike(&self, rows: &[usize], column: Option<usize>) -> bool {
        rows.iter().all(|&row| self.cell(row, column) == self.cell(rows[0], column))
    }

    /// Whether a name in Moodle's download fits the row. Older releases put the group's name and `-` in front, and
    /// anonymous marking puts the word `Participant` in its place.
    fn has_name(&self, row: usize, name: &str) -> bool {
        let ours = cleaned_name(&self.cell(row, self.columns.name));
        let id = self.sheet.cell(row, self.columns.id);
        let anonymous = cleaned_name(id.trim_end_matches(|c: char| c.is_ascii_digit()));
        let has_no_names = self.columns.name.is_none() && self.columns.group.is_none();
        has_no_names
            || [ours, anonymous, cleaned_name(&id)]
                .iter()
                .any(|it| name == it || name.ends_with(&format!("-{it}")))
    }
}
