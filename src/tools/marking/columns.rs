//! Decides what each column of a gradebook holds. It sees the headings and the download's platform, and no other cell.

use super::moodle::{self, Words};
use super::platform::Platform;
use crate::text::wording::{quoted, shortened};

const ID_HEADINGS: [&str; 2] = ["id", "username"];
const GRADE_HEADINGS: [&str; 3] = ["grade", "mark", "score"];
const NAME_HEADINGS: [&str; 5] = ["student", "name", "full name", "last name", "lastname"];
/// Blackboard translates its headings, and keeps their order.
const BLACKBOARD_USERNAME_COLUMN: usize = 2;

/// The columns that the teacher has named with flags.
#[derive(Clone, Copy, Default)]
pub struct Choices<'a> {
    pub id: Option<&'a str>,
    pub grade: Option<&'a str>,
    pub group: Option<&'a str>,
}

pub struct Columns {
    /// `None` for the teacher's own list.
    pub platform: Option<Platform>,
    pub id: usize,
    pub grade: usize,
    /// All those that hold grades, for this assignment or for another.
    pub all_grades: Vec<usize>,
    pub name: Option<usize>,
    /// The rest are Moodle's alone. Its words are `None` if its language is not known.
    pub words: Option<&'static Words>,
    pub group: Option<usize>,
    pub maximum: Option<usize>,
    pub status: Option<usize>,
    pub can_change: Option<usize>,
}

/// What is wrong with the gradebook, and what to do about it.
pub struct Refusal {
    pub problem: String,
    pub help: String,
}

impl Choices<'_> {
    /// Whether a cell with this text, in lower case, shows that its row holds the headings.
    pub fn is_key_heading(&self, text: &str) -> bool {
        ID_HEADINGS.contains(&text)
            || moodle::LANGUAGES.iter().any(|words| words.id == text)
            || self.id.is_some_and(|name| name.trim().to_lowercase() == text)
    }
}

pub fn decide(headings: &[String], download: Option<Platform>, choices: Choices) -> Result<Columns, Refusal> {
    let table = Headings { written: headings, lower: headings.iter().map(|it| it.to_lowercase()).collect() };
    let by_headings = table.platform();
    if let (Some(platform), Some(download), None) = (by_headings, download, choices.id)
        && platform != download
    {
        return Err(Refusal {
            problem: format!(
                "is from {platform:?}, but the submissions are from {download:?}, whose ids differ"
            ),
            help: "export it from the same course, or name the column of ids with `--id-column NAME`"
                .to_owned(),
        });
    }
    // The ids in Moodle's download belong to one assignment, so only its worksheet can have them.
    let platform = by_headings.or(download.filter(|it| *it == Platform::Moodle));
    let is_moodle = platform == Some(Platform::Moodle);
    let words = table.moodle_language().filter(|_| is_moodle);
    let moodle_column = |heading: fn(&Words) -> &str| table.first(&[heading(words?)]);

    let id = table.choose(
        table.id_columns(platform, download, words),
        choices.id,
        "holds the ids",
        "--id-column",
    )?;
    let mut all_grades = table.grade_columns(platform, words);
    all_grades.retain(|&column| column != id);
    let grade = table.choose(all_grades.clone(), choices.grade, "to fill", "--column")?;
    let group = match (choices.group, words.map(|words| table.all(&[words.group])).unwrap_or_default()) {
        (None, groups) if groups.is_empty() => None,
        (choice, groups) => Some(table.choose(groups, choice, "holds the groups", "--group-column")?),
    };
    // In any language, Moodle puts the name after the id, and the maximum after the grade.
    let after = |column: usize| {
        Some(column + 1)
            .filter(|&next| is_moodle && words.is_none() && next < headings.len() && next != grade)
    };
    let name = moodle_column(|words| words.name).or(table.first(&NAME_HEADINGS)).or(after(id));
    let columns = Columns {
        platform,
        id,
        grade,
        all_grades,
        name,
        words,
        group,
        maximum: words.and_then(|words| table.first(words.maximum)).or(after(grade)),
        status: moodle_column(|words| words.status),
        can_change: moodle_column(|words| words.can_change),
    };
    match table.why_no_points(&columns) {
        None => Ok(columns),
        Some((reason, help)) => Err(Refusal {
            problem: format!("cannot take points in `{}`: {reason}", shortened(&headings[grade], 200)),
            help: help.to_owned(),
        }),
    }
}

struct Headings<'h> {
    written: &'h [String],
    lower: Vec<String>,
}

impl Headings<'_> {
    fn positions(&self, fits: impl Fn(&str) -> bool) -> Vec<usize> {
        (0..self.lower.len()).filter(|&column| fits(&self.lower[column])).collect()
    }

    fn all(&self, names: &[&str]) -> Vec<usize> {
        self.positions(|heading| names.contains(&heading))
    }

    /// The column of the first of the names that is a heading.
    fn first(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.lower.iter().position(|heading| heading == name))
    }

    fn has(&self, name: &str) -> bool {
        self.first(&[name]).is_some()
    }

    /// The platform whose export has these headings.
    fn platform(&self) -> Option<Platform> {
        let is_worksheet =
            |words: &Words| words.id != "id" && self.has(words.id) || self.has(words.can_change);
        if self.has("id") && self.has("section") && (self.has("student") || self.has("lastname")) {
            Some(Platform::Canvas)
        } else if self.lower.iter().any(|heading| heading.contains('|') && title_and_id(heading).is_some()) {
            Some(Platform::Blackboard)
        } else {
            moodle::LANGUAGES.iter().any(is_worksheet).then_some(Platform::Moodle)
        }
    }

    fn moodle_language(&self) -> Option<&'static Words> {
        let with_grade = moodle::LANGUAGES.iter().rev().filter(|words| self.has(words.grade));
        with_grade.max_by_key(|words| self.all(&[words.id, words.name, words.can_change]).len())
    }

    fn id_columns(
        &self,
        platform: Option<Platform>,
        download: Option<Platform>,
        words: Option<&Words>,
    ) -> Vec<usize> {
        let usual = match platform.or(download) {
            Some(Platform::Canvas) => self.all(&["id"]),
            Some(Platform::Blackboard) => self.all(&["username"]),
            Some(Platform::Moodle) => words.map(|words| self.all(&[words.id])).unwrap_or_default(),
            None => Vec::new(),
        };
        match platform {
            _ if !usual.is_empty() => usual,
            Some(Platform::Blackboard) if self.lower.len() > BLACKBOARD_USERNAME_COLUMN => {
                vec![BLACKBOARD_USERNAME_COLUMN]
            }
            Some(Platform::Moodle) if words.is_none() && !self.has("id") && !self.lower.is_empty() => vec![0],
            _ => self.all(&ID_HEADINGS),
        }
    }

    fn grade_columns(&self, platform: Option<Platform>, words: Option<&Words>) -> Vec<usize> {
        let usual = match platform {
            Some(Platform::Moodle) => words.map(|words| self.all(&[words.grade])).unwrap_or_default(),
            Some(_) => self.positions(|heading| title_and_id(heading).is_some() && !is_calculated(heading)),
            None => Vec::new(),
        };
        if usual.is_empty() { self.all(&GRADE_HEADINGS) } else { usual }
    }

    /// The column that the teacher has named with `flag`, or else the only one of the `usual` ones.
    fn choose(
        &self,
        usual: Vec<usize>,
        choice: Option<&str>,
        purpose: &str,
        flag: &str,
    ) -> Result<usize, Refusal> {
        let found = choice.map_or(usual.clone(), |name| self.named(name));
        if let [only] = found[..] {
            return Ok(only);
        }
        let problem = match choice {
            Some(name) if found.is_empty() => format!("has no column named {}", quoted(name)),
            _ => format!("does not show which column {purpose}"),
        };
        let candidates = [found, usual].into_iter().find(|columns| !columns.is_empty());
        let candidates = candidates
            .unwrap_or_else(|| self.positions(|heading| !heading.is_empty() && !is_calculated(heading)));
        let names: Vec<String> =
            candidates.iter().map(|&column| shortened(&self.written[column], 200)).collect();
        Err(Refusal { problem, help: format!("choose one with `{flag} NAME`:\n{}", names.join("\n")) })
    }

    /// By the whole heading, or else by its title or its id.
    fn named(&self, name: &str) -> Vec<usize> {
        let name = name.trim().to_lowercase();
        let exactly = self.all(&[&name]);
        if !exactly.is_empty() {
            return exactly;
        }
        self.positions(|heading| title_and_id(heading).is_some_and(|(title, id)| title == name || id == name))
    }

    /// Why the platform would not take a number in the column of grades as that many points, and what to do.
    fn why_no_points(&self, columns: &Columns) -> Option<(&'static str, &'static str)> {
        const CHOOSE_ANOTHER: &str = "choose the assignment's column with `--column NAME`";
        let heading = &self.lower[columns.grade];
        match (columns.platform, columns.words) {
            _ if [Some(columns.id), columns.name, columns.group].contains(&Some(columns.grade)) => {
                Some(("that column says who the student is", CHOOSE_ANOTHER))
            }
            (Some(Platform::Canvas | Platform::Blackboard), _) if is_calculated(heading) => {
                Some(("the platform calculates that column", CHOOSE_ANOTHER))
            }
            (Some(Platform::Blackboard), _) if !shows_score(heading) => Some((
                "Blackboard would read them as that column displays grades, and not as a score",
                "set the column's primary display to Score, and export the gradebook again",
            )),
            (Some(Platform::Moodle), Some(words)) if heading != words.grade => {
                Some(("Moodle does not read grades from that column", "leave out `--column`"))
            }
            (Some(Platform::Moodle), Some(words)) if self.has(words.scale) => Some((
                "the assignment is graded on a scale, so Moodle would skip every number",
                "set the assignment's grade type to Point, and export the worksheet again",
            )),
            _ => None,
        }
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

/// What stands in the brackets of a Blackboard heading: `Total Pts: 15 Score`.
pub fn points_and_display(heading: &str) -> Option<&str> {
    Some(heading.rsplit_once('[')?.1.split_once(']')?.0)
}

/// A heading in another language passes, unless it names a percentage.
fn shows_score(heading: &str) -> bool {
    let inside = points_and_display(heading).unwrap_or_default();
    let is_percentage =
        ["%", "percent", "prozent", "pourcent", "porcent"].iter().any(|word| inside.contains(word));
    let ends_in_word = inside.ends_with(char::is_alphabetic);
    !is_percentage && (!inside.starts_with("total pts") || !ends_in_word || inside.ends_with("score"))
}

fn is_calculated(heading: &str) -> bool {
    let is_canvas_total = ["current", "final"].iter().any(|time| {
        ["score", "points", "grade"].iter().any(|unit| heading.ends_with(&format!("{time} {unit}")))
    });
    let is_blackboard_total = heading.contains('|')
        && title_and_id(heading)
            .is_some_and(|(title, _)| ["total", "weighted total", "overall grade"].contains(&title));
    is_canvas_total
        || is_blackboard_total
        || points_and_display(heading).is_some_and(|it| it.contains("up to"))
}

pub fn trailing_number(text: &str) -> &str {
    &text[text.trim_end_matches(|c: char| c.is_ascii_digit()).len()..]
}
