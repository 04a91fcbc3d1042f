//! Practice in the page. The page keeps the answers so far, and the lesson is taken again from them at each request.

use std::path::Path;

use serde_json::{Value as Json, json};

use super::request::Choices;
use crate::lang::machine::Interrupt;
use crate::text::decode::Encoding;
use crate::tools::practice::{Canvas, Lesson, Topic};
use crate::tools::transcript::parse::Transcript;

pub fn topics() -> Json {
    Topic::built_in()
        .map(|topic| json!({ "name": topic.name, "title": topic.title, "drills": topic.ids().len() }))
        .collect()
}

/// `text` is a teacher's transcript, or empty for one of our own topics. The reply has what the start and each answer show.
pub fn lesson(name: &str, text: &str, answers: &[String]) -> Json {
    let options = Choices::default().settings().options;
    let topic = match text {
        "" => Topic::built_in()
            .find(|topic| topic.name == name)
            .ok_or_else(|| "There is no such topic.".to_owned()),
        _ => Topic::read(&Transcript::parse(Path::new(name), text, Encoding::Utf8), &options)
            .map_err(|error| error.headline()),
    };
    let mut lesson = match topic {
        Ok(topic) => Lesson::new(topic, options, Interrupt::default(), Canvas::Svg),
        Err(error) => return json!({ "error": error }),
    };
    let mut turns = vec![lesson.start()];
    for answer in answers {
        turns.push(lesson.reply(answer));
    }
    json!({ "turns": turns, "isOver": lesson.is_over(), "isFinished": lesson.is_finished() })
}
