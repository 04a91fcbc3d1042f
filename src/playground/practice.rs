//! Practice in the page. The page keeps the answers so far, and the lesson is taken again from them at each request.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use serde::Deserialize;
use serde_json::{Value as Json, json};

use crate::host::Folder;
use crate::text::decode::Encoding;
use crate::tools::practice::{Canvas, Lesson, Topic};
use crate::tools::transcript::parse::Transcript;

pub fn topics() -> Json {
    Topic::built_in(Canvas::Svg)
        .map(|topic| json!({ "name": topic.name, "title": topic.title, "drills": topic.ids().len() }))
        .collect()
}

#[derive(Clone, Deserialize, PartialEq)]
pub struct Drills {
    name: String,
    /// A teacher's transcript, or nothing for one of our own topics.
    text: String,
    /// The files that the teacher's drills may load, by name.
    #[serde(default)]
    files: BTreeMap<String, String>,
}

/// Keeps the last topic with the results of its programs, so that no answer runs a program a second time.
#[derive(Default)]
pub struct Practice {
    last: Option<(Drills, Result<Rc<Topic>, String>)>,
}

impl Practice {
    /// The reply has what the start and each answer show.
    pub fn lesson(&mut self, drills: Drills, answers: &[String]) -> Json {
        self.last.take_if(|(known, _)| *known != drills);
        let (_, topic) = self.last.get_or_insert_with(|| (drills.clone(), drills.topic().map(Rc::new)));
        let topic = match topic {
            Ok(topic) => topic,
            Err(error) => return json!({ "error": error }),
        };
        let mut lesson = Lesson::new(topic.clone());
        let mut turns = vec![lesson.start()];
        turns.extend(answers.iter().map(|answer| lesson.reply(answer)));
        json!({
            "name": topic.name,
            "turns": turns,
            "isOver": lesson.is_over(),
            "isFinished": lesson.is_finished(),
            "hasJustMissed": lesson.has_just_missed(),
        })
    }
}

impl Drills {
    fn topic(&self) -> Result<Topic, String> {
        if self.text.is_empty() {
            let topic =
                Topic::built_in(Canvas::Svg).find(|topic| topic.name.eq_ignore_ascii_case(&self.name));
            return topic.ok_or_else(|| "There is no such topic.".to_owned());
        }
        let folder = Folder::default();
        for (name, text) in &self.files {
            folder.hold(name, text);
        }
        let transcript = Transcript::parse(Path::new(&self.name), &self.text, Encoding::Utf8);
        Topic::read(&transcript, &folder, Canvas::Svg).map_err(|error| error.headline())
    }
}
