//! What the page in `web/` asks of the interpreter. Requests and messages are JSON.

mod console;
mod editing;
mod places;
mod practice;
mod request;
mod session;

pub use console::Sender;
use practice::Practice;
use request::Request;
use serde_json::{Value as Json, json};
use session::{Session, Shown};

#[cfg(target_family = "wasm")]
pub use crate::lang::machine::stack::{ENGINE, Engine};

/// One session, and the help that an editor needs.
pub struct Playground {
    session: Session,
    practice: Practice,
    send: Sender,
}

impl Playground {
    /// `send` hands each message to the page.
    pub fn new(send: Sender) -> Playground {
        Playground { session: Session::new(send), practice: Practice::default(), send }
    }

    /// Sends any number of messages, and last a `reply`.
    pub fn answer(&mut self, request: &[u8]) {
        self.session.start_answer();
        let reply = serde_json::from_slice(request).map_or(Json::Null, |request| self.reply(request));
        self.session.end_answer();
        (self.send)(&json!({ "kind": "reply", "reply": reply }).to_string());
    }

    fn reply(&mut self, request: Request) -> Json {
        match request {
            Request::Hold { name, text } => self.session.hold(&name, &text),
            Request::Start { settings, name } => self.session.start(settings.settings(), name.as_deref()),
            Request::StartAndStop { settings, name, checks } => {
                self.session.start_and_stop(settings.settings(), &name, checks)
            }
            Request::Enter { text } => self.session.enter(&text),
            Request::Step(program) => self.session.show(Shown::Steps, &program),
            Request::Derive(program) => self.session.show(Shown::Derivation, &program),
            Request::DeriveStatic(program) => self.session.show(Shown::StaticDerivation, &program),
            Request::Overflow => self.session.report_overflow(),
            Request::Look => return self.session.look(),
            Request::Transcript => return self.session.transcript(),

            Request::IsComplete(code) => return editing::is_complete(&code),
            Request::Indentation(code) => return editing::indentation(&code),
            Request::Highlights(code) => return editing::highlighted(&code),
            Request::Complete { text, language, names, files } => {
                return editing::completions(&text, &language, names, files);
            }
            Request::Check { name, text, settings, files } => {
                return editing::mistakes(&name, &text, settings.settings(), &files);
            }
            Request::FileNames { text } => return editing::file_names(&text),
            Request::Topics => return practice::topics(),
            Request::Lesson { drills, answers } => return self.practice.lesson(drills, &answers),
            Request::Decode { name, text } => return editing::decoded(&name, &text),
        }
        Json::Null
    }
}
