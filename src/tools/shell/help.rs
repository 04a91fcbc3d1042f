//! `:help`

use super::command::{self, COMMANDS, Command};
use crate::imperative::{self, Language};
use crate::lang::Span;
use crate::lang::reader::TokenKind;
use crate::lang::runtime::Value;
use crate::lang::syntax::Keyword;
use crate::session::{HAS_COMMAND_LINE, Interpreter};
use crate::text::values::preview;
use crate::text::wording::{closest, listed, quoted, shortened, wrapped};
use crate::text::{Diagnostic, ErrorKind, Lexer, Sources};

/// A paragraph for each name: its shape, what it does, and an example session.
const TOPICS: &str = include_str!("help.txt");
pub(super) const LINE_WIDTH: usize = 79;
const COMMENT_LINES: usize = 20;
const WHY_FORMS: [[&str; 2]; 4] = [
    [":why", "explain the last error in full"],
    [":why EXPR", "give the life of the cell that EXPR gives, or that it reads last"],
    [":why loc:3", "give the life of that cell"],
    [":why --all EXPR", "the same, with the middle of a long life too"],
];
const DEBUG_FORMS: [[&str; 2]; 2] = [
    [":debug", "open the debugger at the last error; there, `:help` lists its commands"],
    [":debug EXPR", "open it at the start of EXPR. Nothing in it changes the session"],
];
const TERMINAL_KEYS: [[&str; 2]; 9] = [
    ["Enter", "run the entry; or add a line, if it is unfinished or has lines below"],
    ["Ctrl-O", "run the entry from any of its lines"],
    ["Alt-Enter", "add a line"],
    ["Tab", "complete a name, a command or a path"],
    ["Up, Down", "move in the entry, then to the entries that start as it does"],
    ["Ctrl-R", "search the history"],
    ["Ctrl-C", "drop the entry, or stop the program and keep the session"],
    ["Ctrl-D", "leave"],
    ["_", "is the last value"],
];

const PAGE_KEYS: [[&str; 2]; 11] = [
    ["Enter", "run the entry; or add a line, if it is unfinished or has lines below"],
    ["Ctrl-Enter", "run the entry from any of its lines; in the editor, run the program"],
    ["Shift-Enter", "add a line"],
    ["Tab", "complete a name, a command or a file; in the editor, indent"],
    ["Up, Down", "move in the entry, then to the entries that start as it does"],
    ["Esc", "stop the program and keep the session, or close the stepper"],
    ["Esc, Tab", "leave the editor"],
    ["Ctrl-/", "turn the editor's lines into comments, or back"],
    ["Ctrl-F", "search in the editor"],
    ["F8", "go to the editor's next mark"],
    ["_", "is the last value"],
];

fn topics() -> impl Iterator<Item = (&'static str, &'static str)> {
    let name = |topic: &'static str| topic.split(['(', ' ', ')']).nth(1).unwrap_or_default();
    TOPICS.split("\n\n").map(move |topic| (name(topic), topic.trim_end()))
}

pub fn help(name: &str, interpreter: &Interpreter) -> Result<String, Diagnostic> {
    let state = interpreter.state();
    let width = state.output().console.borrow().width().map_or(LINE_WIDTH, |columns| columns - 1);
    let prose = |text: &str| wrapped(text, Some(width), "") + "\n";
    let is_about_the_prompt = matches!(name, "" | "keys") || command::find(name).is_some();
    if let Some(language) = interpreter.settings().language.filter(|_| !is_about_the_prompt) {
        return in_other_language(name.trim_matches(['(', ')', '`']), language, interpreter, width);
    }
    if let Some((_, value)) = state.globals().iter().find(|(own, _)| ***own == *name) {
        return Ok(own_topic(name, value, state.sources(), width));
    }
    let name = name.trim_matches(['(', ')', '`']);
    match name {
        "" => {
            let ending = "`:help names` lists the forms and functions, and `:help keys` the keys.";
            let (for_transcripts, others): (Vec<&Command>, Vec<&Command>) = COMMANDS
                .iter()
                .filter(|it| !matches!(it.action, command::Action::InDebugger(_)))
                .partition(|it| it.action.is_for_transcripts());
            let names: Vec<String> = for_transcripts.iter().map(|command| quoted(command.name)).collect();
            let also = prose(&format!("Transcripts may also hold {}.", listed(&names, names.len())));
            return Ok(table(&others.into_iter().map(row).collect::<Vec<_>>(), width)
                + &also
                + &prose(ending));
        }
        "names" => {
            let names = topics().map(|(name, _)| name).collect::<Vec<_>>().join(" ");
            return Ok(prose("`:help NAME` explains each of these:") + &prose(&names));
        }
        "keys" | "_" => {
            let keys: &[[&str; 2]] = if HAS_COMMAND_LINE { &TERMINAL_KEYS } else { &PAGE_KEYS };
            return Ok(table(&keys.iter().map(|row| row.map(str::to_owned)).collect::<Vec<_>>(), width));
        }
        _ => {}
    }
    if let Some((_, topic)) = topics().find(|(topic, _)| *topic == name) {
        let mut parts = topic.splitn(3, '\n').map(str::to_owned);
        let [shape, meaning, example] = [(); 3].map(|()| parts.next().unwrap_or_default());
        return Ok(format!("{shape}\n{}\n{}\n", indented(&meaning, width), indented(&example, usize::MAX)));
    }
    if let Some(keyword) = Keyword::named(name) {
        return Ok(format!("{}\n", keyword.shape()));
    }
    command_help(name, topics().map(|(name, _)| name), width)
}

fn in_other_language(
    name: &str,
    language: Language,
    interpreter: &Interpreter,
    width: usize,
) -> Result<String, Diagnostic> {
    let state = interpreter.state();
    let topics = imperative::help::topics(language);
    let words = || topics.iter().flat_map(|[words, ..]| words.split(' '));
    let own = interpreter.declarations().globals(language).find(|global| *global.name.name == *name);
    if let Some(line) = own.and_then(|global| {
        global.line(interpreter.value_of(&global.definition), state.heap(), state.sources())
    }) {
        return Ok(line + "\n");
    }
    if name == "names" {
        let list = words().collect::<Vec<_>>().join(" ");
        return Ok(format!("`:help NAME` explains each of these:\n{}\n", wrapped(&list, Some(width), "")));
    }
    if let Some([_, shapes, meaning]) =
        topics.iter().find(|[words, ..]| words.split(' ').any(|word| word == name))
    {
        return Ok(format!("{}\n{}\n", shapes.replace("   ", "\n"), indented(meaning, width)));
    }
    command_help(name, words(), width)
}

/// If there is no such command, the error suggests one of the `topics`.
fn command_help<'t>(
    name: &str,
    topics: impl Iterator<Item = &'t str>,
    width: usize,
) -> Result<String, Diagnostic> {
    let command = command::find(&format!(":{}", name.trim_start_matches(':')));
    command.map(|command| table(&forms_of(command), width)).ok_or_else(|| {
        let guess = closest(name, topics).map(|guess| format!("did you mean `{guess}`?"));
        Diagnostic::error(ErrorKind::Other, format!("there is no help for {}", quoted(name)))
            .help(guess.unwrap_or_else(|| "`:help names` lists the names".to_owned()))
    })
}

fn forms_of(command: &Command) -> Vec<[String; 2]> {
    let forms: &[[&str; 2]] = match command.action {
        command::Action::Why => &WHY_FORMS,
        command::Action::Debug => &DEBUG_FORMS,
        _ => return vec![row(command)],
    };
    forms.iter().map(|form| form.map(str::to_owned)).collect()
}

pub(super) fn row(command: &Command) -> [String; 2] {
    [format!("{} {}", command.name, command.argument), command.purpose.to_owned()]
}

pub(super) fn table(rows: &[[String; 2]], width: usize) -> String {
    let margin = rows.iter().map(|[left, _]| left.len() + 2).max().unwrap_or_default();
    let line = |[left, right]: &[String; 2]| {
        wrapped(&format!("{left:margin$}{right}"), Some(width), &" ".repeat(margin.min(width / 2)))
    };
    rows.iter().map(|row| line(row) + "\n").collect()
}

fn indented(text: &str, width: usize) -> String {
    format!("  {}", wrapped(text, Some(width - 2.min(width)), "").replace('\n', "\n  "))
}

/// A function's parameters, the comment above it and its place. Any other value is just shown.
fn own_topic(name: &str, value: &Value, sources: &Sources, width: usize) -> String {
    let Some(lambda) = value.as_closure().map(|closure| &closure.lambda) else {
        return format!("{name} = {}\n", preview(value, width.saturating_sub(name.len() + 3).max(20)));
    };
    let parameters: String = lambda.parameters.iter().map(|parameter| format!(" {parameter}")).collect();
    let about = comment_above(lambda.span, sources) + "defined at " + &sources.place(lambda.span);
    format!("({name}{parameters})\n{}\n", indented(&about, width))
}

/// The comments straight above the top-level form that holds `span`, without their marks.
fn comment_above(span: Span, sources: &Sources) -> String {
    let source = sources.get(span.source);
    let text = format!("{}{}", source.preamble, &source.text[..sources.range(span).start]);
    let mut comments = Vec::new();
    let mut depth = 0_usize;
    let mut end = 0;
    let has_gap = |from: usize, to: usize| text[from..to].matches('\n').count() > 1;
    for token in Lexer::new(&text) {
        if depth == 0 && has_gap(end, token.range.start) {
            comments.clear();
        }
        match token.kind {
            TokenKind::Comment if depth == 0 && token.starts_line => {
                comments.push(&text[token.range.clone()])
            }
            TokenKind::Open { .. } => depth += 1,
            TokenKind::Close { .. } => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 && !(matches!(token.kind, TokenKind::Comment) && token.starts_line) {
            comments.clear();
        }
        end = token.range.end;
    }
    let lines = comments.iter().filter(|_| depth > 0 || !has_gap(end, text.len())).flat_map(|it| it.lines());
    let bare = lines
        .map(|line| line.trim_end_matches("*/").trim_start_matches(['/', '*', ';', '#', ' ', '\t']).trim());
    bare.filter(|line| !line.is_empty())
        .take(COMMENT_LINES)
        .map(|line| shortened(line, 1000) + "\n")
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::syntax::Builtin;

    #[test]
    fn every_standard_function_has_a_topic() {
        let definitions =
            include_str!("../../../prelude.scm").lines().filter_map(|line| line.strip_prefix("(define ("));
        let prelude = definitions.map(|rest| rest.split([' ', ')']).next().unwrap());
        for name in prelude.chain(Builtin::NAMES.iter().copied()) {
            assert!(topics().any(|(topic, text)| topic == name && text.contains("\n$ ")), "{name}");
        }
    }
}
