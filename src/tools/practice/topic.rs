//! A set of drills: one of our own six, or a teacher's file.

use std::path::{Path, PathBuf};

use super::drill::{Drill, drills, place};
use super::program::Program;
use crate::lang::machine::{Interrupt, Options};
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
    /// Paths in its programs are tried beside this.
    pub(super) path: PathBuf,
    pub(super) drills: Vec<Drill>,
}

impl Topic {
    pub fn built_in() -> impl Iterator<Item = Topic> {
        BUILT_IN.into_iter().map(|(name, text)| {
            let transcript = Transcript::parse(Path::new(name), text, Encoding::Utf8);
            Topic::new(&transcript, drills(&transcript).expect("`reflang test` checks our own drills"))
        })
    }

    /// A teacher's drills. Each is run once, so that a student never meets one that cannot be right.
    pub fn read(transcript: &Transcript, options: &Options) -> Result<Topic, Diagnostic> {
        let refusal = |words: String| Diagnostic::error(ErrorKind::File, words);
        let topic = Topic::new(transcript, drills(transcript).map_err(refusal)?);
        if topic.drills.is_empty() {
            let error = refusal(format!("`{}` holds no drill", transcript.path.display()));
            return Err(error.help("a drill starts with a line such as `$ :drill \"my-first\"`"));
        }
        for drill in &topic.drills {
            let program = Program { drill, path: &topic.path, options, interrupt: &Interrupt::default() };
            if let Some(problem) = drill.problem(&program.answer()) {
                return Err(refusal(place(transcript, drill.line, &problem)));
            }
        }
        Ok(topic)
    }

    /// The title is the first line, unless that is an input.
    fn new(transcript: &Transcript, drills: Vec<Drill>) -> Topic {
        let name = transcript.path.display().to_string();
        let first = transcript
            .lines
            .iter()
            .map(|line| line.trim_start_matches(['\u{feff}', ' ', '/', '#']).trim())
            .find(|line| !line.is_empty());
        let title = first.filter(|line| !line.starts_with(['$', '`'])).map_or(name.clone(), str::to_owned);
        Topic { name, title, path: transcript.path.clone(), drills }
    }

    /// Each once, in order.
    pub fn ids(&self) -> Vec<&str> {
        let mut seen = std::collections::HashSet::new();
        self.drills.iter().map(|drill| drill.heading.id.as_str()).filter(|id| seen.insert(*id)).collect()
    }

    /// The same topic with only the drills of one id.
    pub fn only(mut self, id: &str) -> Topic {
        self.drills.retain(|drill| drill.heading.id == id);
        Topic { name: id.to_owned(), ..self }
    }
}
