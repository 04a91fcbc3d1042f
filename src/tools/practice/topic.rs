//! A set of drills: one of our own six, or a teacher's file.

use std::path::Path;

use super::drill::{Drill, drills, place};
use super::faults::{Effect, first_fault};
use super::program::{Canvas, Program};
use crate::host::Folder;
use crate::text::decode::Encoding;
use crate::text::{Diagnostic, ErrorKind};
use crate::tools::transcript::parse::Transcript;

/// In the order in which they are best taken.
const BUILT_IN: [(&str, &str); 6] = [
    ("aliasing", include_str!("../../../transcripts/practice/aliasing.transcript")),
    ("scope", include_str!("../../../transcripts/practice/scope.transcript")),
    ("free", include_str!("../../../transcripts/practice/free.transcript")),
    ("leaks", include_str!("../../../transcripts/practice/leaks.transcript")),
    ("order", include_str!("../../../transcripts/practice/order.transcript")),
    ("parameters", include_str!("../../../transcripts/practice/parameters.transcript")),
];

pub struct Topic {
    pub name: String,
    pub title: String,
    /// What is wrong with its drills, each with its file and line.
    pub warnings: Vec<String>,
    pub(super) programs: Vec<Program>,
}

/// What is wrong with the drills of a transcript, if it has any.
pub fn problems(transcript: &Transcript) -> Vec<String> {
    let drills = match drills(transcript) {
        Ok(drills) => drills,
        Err(mistake) => return vec![mistake],
    };
    let topic = Topic::new(transcript, drills, &Folder::default(), Canvas::Svg);
    topic
        .programs
        .iter()
        .filter_map(first_fault)
        .map(|fault| place(transcript, fault.line, &fault.words))
        .collect()
}

impl Topic {
    pub fn built_in(canvas: Canvas) -> impl Iterator<Item = Topic> {
        BUILT_IN.into_iter().map(move |(name, text)| {
            let transcript = Transcript::parse(Path::new(name), text, Encoding::Utf8);
            let drills = drills(&transcript).expect("`reflang test` checks our own drills");
            Topic::new(&transcript, drills, &Folder::default(), canvas)
        })
    }

    /// A teacher's drills, which may load the files of `folder`. Each is run now, so that a student never meets one
    /// that cannot be right.
    pub fn read(transcript: &Transcript, folder: &Folder, canvas: Canvas) -> Result<Topic, Diagnostic> {
        let refusal = |words: String| Diagnostic::error(ErrorKind::File, words);
        let mut topic = Topic::new(transcript, drills(transcript).map_err(refusal)?, folder, canvas);
        if topic.programs.is_empty() {
            let error = refusal(format!("`{}` holds no drill", transcript.path.display()));
            return Err(error.help("a drill starts with a line such as `$ :drill \"my-first\"`"));
        }
        for program in std::mem::take(&mut topic.programs) {
            let Some(fault) = first_fault(&program) else {
                topic.programs.push(program);
                continue;
            };
            let words = place(transcript, fault.line, &fault.words);
            match fault.effect {
                Effect::RefusesFile => return Err(refusal(words)),
                Effect::LeavesDrillOut => topic.warnings.push(format!("{words}. That drill is left out")),
                Effect::Warns => {
                    topic.warnings.push(words);
                    topic.programs.push(program);
                }
            }
        }
        if topic.programs.is_empty() { Err(refusal(topic.warnings.join("\n"))) } else { Ok(topic) }
    }

    /// The title is the first line, unless that is an input.
    fn new(transcript: &Transcript, drills: Vec<Drill>, folder: &Folder, canvas: Canvas) -> Topic {
        let name = transcript.path.display().to_string();
        let first = transcript
            .lines
            .iter()
            .map(|line| line.trim_start_matches(['\u{feff}', ' ', '/', '#']).trim())
            .find(|line| !line.is_empty());
        let title = first.filter(|line| !line.starts_with(['$', '`'])).map_or(name.clone(), str::to_owned);
        let programs =
            drills.into_iter().map(|drill| Program::new(drill, &transcript.path, folder, canvas)).collect();
        Topic { name, title, warnings: Vec::new(), programs }
    }

    /// Each once, in order.
    pub fn ids(&self) -> Vec<&str> {
        let mut seen = std::collections::HashSet::new();
        self.programs
            .iter()
            .map(|program| program.drill.heading.id.as_str())
            .filter(|id| seen.insert(*id))
            .collect()
    }

    /// The same topic with only the drills of one id.
    pub fn only(mut self, id: &str) -> Topic {
        self.programs.retain(|program| program.drill.heading.id == id);
        Topic { name: id.to_owned(), ..self }
    }
}
