//! What the page may ask. `web/src/protocol.ts` has the same list, and a test keeps the two alike.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::practice::Drills;
use crate::imperative::Language;
use crate::lang::machine::Options;
use crate::session::Settings;
use crate::tools::shell::settings;

const MEMORY_MIB: usize = 256;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Request {
    /// Gives the session a file to read.
    Hold {
        name: String,
        text: String,
    },
    /// Starts a new session, which runs the file if one is named.
    Start {
        settings: Choices,
        name: Option<String>,
    },
    /// The same, but the program is interrupted after so many checks of its limits.
    StartAndStop {
        settings: Choices,
        name: String,
        checks: u64,
    },
    Enter {
        text: String,
    },
    Step(Program),
    Derive(Program),
    DeriveStatic(Program),
    Look,
    Transcript,
    /// The engine's stack ran out before the count of calls did.
    Overflow,

    // These run nothing, and so can be answered between two keys.
    IsComplete(Code),
    Indentation(Code),
    Highlights(Code),
    Complete {
        text: String,
        language: String,
        names: Vec<String>,
        files: Vec<String>,
    },
    Check {
        name: String,
        files: BTreeMap<String, String>,
        text: String,
        settings: Choices,
    },
    FileNames {
        text: String,
    },
    Topics,
    /// It runs only a drill's short program, under a limit on its steps.
    Lesson {
        #[serde(flatten)]
        drills: Drills,
        answers: Vec<String>,
    },
    /// Each character of `text` stands for one byte of a file.
    Decode {
        name: String,
        text: String,
    },
}

#[derive(Deserialize)]
pub struct Program {
    pub name: String,
    pub text: String,
    pub settings: Choices,
}

#[derive(Deserialize)]
pub struct Code {
    pub text: String,
    pub language: String,
}

pub fn language_named(name: &str) -> Option<Language> {
    Language::named(name).flatten()
}

/// The options of `:set`, by name.
#[derive(Default, Deserialize)]
pub struct Choices(BTreeMap<String, String>);

impl Choices {
    /// A choice that is not understood changes nothing.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::from(Options { max_memory_mib: MEMORY_MIB, ..Options::default() });
        for (name, value) in &self.0 {
            if let Ok(changed) = settings::changed(settings.clone(), &format!("{name} {value}")) {
                settings = changed;
            }
        }
        settings
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use serde_json::{Value, json};

    use super::*;

    /// Each alternative of the TypeScript types is one line: `| { kind: "a" | "b"; text: string }`.
    #[test]
    fn the_page_and_the_interpreter_know_the_same_requests() {
        let protocol = include_str!("../../web/src/protocol.ts");
        let requests =
            protocol.split_once("export type Change").unwrap().1.split_once("interface Replies").unwrap().0;
        let mut kinds = BTreeSet::new();
        for line in requests.lines().filter_map(|line| line.split_once("{ kind: ")) {
            let mut members = line.1.split_once(" }").unwrap().0.split("; ");
            let names = members.next().unwrap();
            let mut request = json!({});
            for (name, kind) in members.map(|member| member.split_once(": ").unwrap()) {
                request[name.trim_end_matches('?')] = match kind {
                    "string" => json!(""),
                    "string[]" => json!([""]),
                    "number" => json!(1),
                    "boolean" => json!(true),
                    "Settings" | "Record<string, string>" => json!({ "gc": "on" }),
                    other => panic!("{other}"),
                };
            }
            for name in names.split(" | ") {
                request["kind"] = serde_json::from_str::<Value>(name).unwrap();
                assert!(serde_json::from_value::<Request>(request.clone()).is_ok(), "{request}");
                kinds.insert(name.trim_matches('"').to_owned());
            }
        }
        // serde's refusal lists the kinds that it knows.
        let refusal = serde_json::from_value::<Request>(json!({ "kind": "" })).err().unwrap().to_string();
        assert_eq!(kinds, refusal.split('`').skip(3).step_by(2).map(str::to_owned).collect());
    }
}
