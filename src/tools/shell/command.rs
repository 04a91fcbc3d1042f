//! The prompt's commands, and how a line is recognised as one.

use DebuggerAction::*;

use crate::lang::reader::is_name;
use crate::text::typography::{is_space, plain, plain_word};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    Words,
    /// The rest of the line, as it stands.
    Line,
    File,
    Expression,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Help,
    Load,
    Reload,
    Check,
    Edit,
    Env,
    Heap,
    Leaks,
    Watch,
    Draw,
    Trace,
    Derive,
    Step,
    Why,
    Debug,
    Set,
    Gc,
    Save,
    Reset,
    Question,
    Hidden,
    Embed,
    Drill,
    Belief,
    Rule,
    Lost,
    Stop,
    Quit,
    /// A command that works only in the debugger.
    InDebugger(DebuggerAction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DebuggerAction {
    Where,
    Up,
    Down,
    Next,
    Finish,
    Continue,
    Back,
    Rewind,
    Restart,
    Break,
    Delete,
}

impl Action {
    pub fn is_for_transcripts(self) -> bool {
        matches!(
            self,
            Action::Question
                | Action::Hidden
                | Action::Embed
                | Action::Drill
                | Action::Belief
                | Action::Rule
                | Action::Lost
                | Action::Stop
        )
    }
}

pub struct Command {
    pub action: Action,
    pub name: &'static str,
    pub takes: Takes,
    /// In brackets if it may be left out.
    pub argument: &'static str,
    pub purpose: &'static str,
}

const fn command(
    action: Action,
    name: &'static str,
    takes: Takes,
    argument: &'static str,
    purpose: &'static str,
) -> Command {
    Command { action, name, takes, argument, purpose }
}

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    command(Action::Help, ":help", Takes::Words, "[NAME]", "explain a form or function, or list `names` or `keys`"),
    command(Action::Load, ":load", Takes::File, "FILE", "run a file in this session; `run FILE` does the same"),
    command(Action::Reload, ":reload", Takes::Nothing, "", "start afresh, and load the same files again"),
    command(Action::Check, ":check", Takes::File, "FILE", "find a file's mistakes without running it"),
    command(Action::Edit, ":edit", Takes::File, "[FILE | NAME]", "edit a file, a definition or the last entry; run it"),
    command(Action::Env, ":env", Takes::Nothing, "", "list your definitions"),
    command(Action::Heap, ":heap", Takes::Expression, "[EXPR]", "show every cell, or those that a value reaches"),
    command(Action::Leaks, ":leaks", Takes::Nothing, "", "report the lost cells, and where they were lost"),
    command(Action::Watch, ":watch", Takes::Nothing, "", "show each allocation, write and free, or stop that"),
    command(Action::Draw, ":draw", Takes::File, "[FILE | NAME]", "draw the heap here, or as .svg, .dot or .json"),
    command(Action::Trace, ":trace", Takes::Expression, "EXPR", "show calls and heap operations; `--only f,g` picks some"),
    command(Action::Derive, ":derive", Takes::Expression, "EXPR", "show the derivation tree"),
    command(Action::Step, ":step", Takes::Expression, "EXPR", "write a page that steps through it"),
    command(Action::Why, ":why", Takes::Expression, "[EXPR]", "explain the last error, or give the life of a cell"),
    command(Action::Debug, ":debug", Takes::Expression, "[EXPR]", "step back from the last error, or through EXPR"),
    command(Action::Set, ":set", Takes::Words, "[OPTION [VALUE]]", "list the options, or change one"),
    command(Action::Gc, ":gc", Takes::Nothing, "", "collect the unreachable cells now"),
    command(Action::Save, ":save", Takes::File, "FILE", "write a transcript, or as .scm your definitions"),
    command(Action::Reset, ":reset", Takes::Nothing, "", "start a new session"),
    command(Action::Question, ":question", Takes::Line, "NAME …", "start a question, in a homework's transcript"),
    command(Action::Hidden, ":hidden", Takes::Nothing, "", "hide the rest of a question from students"),
    command(Action::Embed, ":embed", Takes::Line, "FILE …", "give the text of a file, in a transcript"),
    command(Action::Drill, ":drill", Takes::Line, "ID …", "start a drill for `reflang practice`, in a new session"),
    command(Action::Belief, ":belief", Takes::Line, "ANSWER TEXT", "explain a wrong answer to a drill"),
    command(Action::Rule, ":rule", Takes::Line, "TEXT", "state the rule that a drill teaches"),
    command(Action::Lost, ":lost", Takes::Nothing, "", "count the lost cells"),
    command(Action::Stop, ":stop", Takes::Line, "STEPS", "interrupt the next input after so many steps"),
    command(Action::Quit, ":quit", Takes::Nothing, "", "leave"),
    command(Action::InDebugger(Where), ":where", Takes::Nothing, "", "list the calls in progress"),
    command(Action::InDebugger(Up), ":up", Takes::Words, "[N]", "look at the caller's frame"),
    command(Action::InDebugger(Down), ":down", Takes::Words, "[N]", "look at the frame that this one has called"),
    command(Action::InDebugger(Next), ":next", Takes::Words, "[N]", "go to the next line, and over calls"),
    command(Action::InDebugger(Finish), ":finish", Takes::Nothing, "", "go to the return of this call"),
    command(Action::InDebugger(Continue), ":continue", Takes::Words, "[N]", "go to the next breakpoint, or to the end"),
    command(Action::InDebugger(Back), ":back", Takes::Words, "[N]", "go one stop back"),
    command(Action::InDebugger(Rewind), ":rewind", Takes::Expression, "[EXPR]", "go back to the last write of a cell"),
    command(Action::InDebugger(Restart), ":restart", Takes::Nothing, "", "go back to the start of this top-level form"),
    command(Action::InDebugger(Break), ":break", Takes::Expression, "[LINE | NAME]", "set a breakpoint, or list them; `if EXPR` may follow"),
    command(Action::InDebugger(Delete), ":delete", Takes::Words, "[N]", "delete one breakpoint, or all"),
];

pub struct Invocation<'a> {
    /// `None` if there is no such command.
    pub command: Option<&'static Command>,
    pub typed: &'a str,
    pub argument: &'a str,
}

/// `None` if the text is RefLang.
pub fn parse(text: &str, run_is_defined: bool) -> Option<Invocation<'_>> {
    let (typed, rest) =
        text.split_at(text.find(|c: char| c.is_whitespace() || c == '(').unwrap_or(text.len()));
    let command = match &*plain_word(typed) {
        "run" if names_a_file(rest, run_is_defined) => find(":load"),
        ":q" | ":exit" => find(":quit"),
        ":h" | ":?" => find(":help"),
        ":s" => find(":step"),
        ":n" => find(":next"),
        ":c" => find(":continue"),
        ":b" => find(":break"),
        ":bt" => find(":where"),
        word if word.starts_with(':') => find(word),
        _ => return None,
    };
    let is_code = command.is_some_and(|command| matches!(command.takes, Takes::Expression | Takes::Line));
    let argument = without_comment(rest);
    Some(Invocation {
        command,
        typed,
        argument: if is_code && !argument.is_empty() {
            rest.trim_start_matches(is_space)
        } else if command.is_some_and(|command| command.takes == Takes::File) {
            argument
        } else {
            argument.trim_matches(|c| matches!(plain(c), '"' | '\''))
        },
    })
}

pub fn find(name: &str) -> Option<&'static Command> {
    COMMANDS.iter().find(|command| command.name == name)
}

/// What the command in `text` takes, if it is one.
pub fn takes(text: &str) -> Option<Takes> {
    parse(text, false).map(|invocation| invocation.command.map_or(Takes::Words, |command| command.takes))
}

/// What the command in `text` does, if it is one.
pub fn action(text: &str) -> Option<Action> {
    Some(parse(text, false)?.command?.action)
}

/// Whether it is `:draw` with no file, but perhaps a name.
pub fn is_sketch(text: &str) -> bool {
    action(text) == Some(Action::Draw)
        && parse(text, false).is_some_and(|it| it.argument.is_empty() || is_name(it.argument))
}

/// The command that a person means by `exit`, `(quit)`, `help()` or `help car`.
pub fn meant(text: &str, is_defined: impl Fn(&str) -> bool) -> Option<String> {
    let mut words = text.split(|c: char| is_space(c) || "();".contains(c)).filter(|word| !word.is_empty());
    match (words.next().filter(|name| !is_defined(name))?, words.next(), words.next()) {
        ("exit" | "quit", None | Some("0"), None) => Some(":quit".to_owned()),
        ("help", topic, None) => Some(format!(":help {}", topic.unwrap_or_default())),
        _ => None,
    }
}

fn names_a_file(rest: &str, run_is_defined: bool) -> bool {
    let rest = without_comment(rest);
    !rest.is_empty()
        && !rest.starts_with(['(', '='])
        && !rest.starts_with(":=")
        && (!run_is_defined || rest.contains('.'))
}

fn without_comment(text: &str) -> &str {
    let comment = text.match_indices("//").find(|(at, _)| text[..*at].ends_with(is_space));
    let before = comment.map_or(text, |(at, _)| &text[..at]).trim_matches(is_space);
    if before.is_empty() && text.contains('\n') { text } else { before }
}
