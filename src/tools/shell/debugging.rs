//! `:debug`, and the inputs that follow it until `:quit`.

use super::command::{self, Action, COMMANDS, DebuggerAction, Invocation};
use super::execute::checked;
use super::{Input, OutputKind, Shell, help};
use crate::host::path;
use crate::imperative::Language;
use crate::session::past::Stack;
use crate::session::{Interpreter, MachineState, Outcome};
use crate::text::wording::{closest, grouped, quoted, wrapped};
use crate::text::{Diagnostic, ErrorKind, Purpose, Source};
use crate::tools::debug::{Debugger, Move, language_of_question};
use crate::tools::inspect::{PictureFormat, text_picture};

/// `:back` keeps this many positions while it counts.
const MAX_COUNT: usize = 1_000_000;

/// The commands that mean something else in the debugger.
const OWN_MEANINGS: [[&str; 2]; 7] = [
    [":step [N]", "go to the next expression, and into calls"],
    ["EXPR", "give its value in this frame"],
    [":env", "list the definitions, and this frame's variables"],
    [":heap [EXPR]", "show the cells at this moment"],
    [":draw [FILE]", "draw the frames and the heap at this moment"],
    [":why [EXPR]", "give the life of a cell up to this moment"],
    [":quit", "leave the debugger; the session is as it was"],
];

impl Shell {
    pub fn is_debugging(&self) -> bool {
        self.debugger.is_some()
    }

    /// The picture that `draw` makes of the session, or of the moment that the debugger is at.
    pub fn picture(&self, draw: impl Fn(MachineState, &Stack) -> Option<String> + 'static) -> Option<String> {
        match &self.debugger {
            Some(debugger) => debugger.draw(draw, &self.interpreter).ok(),
            None => draw(self.interpreter.state(), &Stack::default()),
        }
    }

    /// `:debug`, or `:debug EXPR`
    pub(super) fn open_debugger(&mut self, text: &str) -> Result<Outcome, Diagnostic> {
        if text.is_empty() {
            let opened = Debugger::at_last_error(&self.interpreter)?;
            return Ok(self.enter_debugger(opened));
        }
        let source = Source { purpose: Purpose::Input, ..Source::new("<debug>", text) };
        self.debug_programs(vec![(source, language_of_question(text, &self.interpreter))])
    }

    pub fn debug_programs(
        &mut self,
        programs: Vec<(Source, Option<Language>)>,
    ) -> Result<Outcome, Diagnostic> {
        Ok(match Debugger::at_start(programs, &self.interpreter)? {
            Ok(opened) => self.enter_debugger(opened),
            Err(errors) => {
                errors.iter().map(|error| self.interpreter.show(error)).fold(Outcome::Failed, Outcome::max)
            }
        })
    }

    fn enter_debugger(&mut self, (debugger, text): (Debugger, String)) -> Outcome {
        self.debugger = Some(debugger);
        self.interpreter.print(&text)
    }

    pub fn leave_debugger(&mut self) {
        self.debugger = None;
        self.has_quit |= self.ends_with_debugger;
    }

    /// `invocation` is `None` for an expression.
    pub(super) fn debug(&mut self, invocation: Option<&Invocation>, input: &Input) -> Outcome {
        let answer = match invocation {
            Some(invocation) => self.debugger_command(invocation, input),
            None => self
                .with_debugger(|debugger, session| debugger.evaluate(&input.text, session))
                .map_err(|error| with_debuggers_help(error, &input.text)),
        };
        answer.unwrap_or_else(|error| self.interpreter.show(&error))
    }

    fn with_debugger(
        &mut self,
        command: impl FnOnce(&mut Debugger, &Interpreter) -> Result<String, Diagnostic>,
    ) -> Result<Outcome, Diagnostic> {
        let debugger = self.debugger.as_mut().expect("the debugger is open");
        let text = command(debugger, &self.interpreter)?;
        Ok(self.interpreter.print(&text))
    }

    fn debugger_command(&mut self, invocation: &Invocation, input: &Input) -> Result<Outcome, Diagnostic> {
        let argument = invocation.argument.trim();
        if invocation.command.is_none() {
            return Err(unknown_command(invocation.typed));
        }
        let is_step = invocation.command.is_some_and(|command| command.action == Action::Step);
        let action = if is_step { Action::Step } else { checked(invocation)? };
        match action {
            Action::InDebugger(action) => {
                self.with_debugger(|debugger, session| act(action, argument, debugger, session))
            }
            Action::Step => {
                self.with_debugger(|debugger, session| debugger.go(Move::Step, count(argument)?, session))
            }
            Action::Env => self.with_debugger(|debugger, session| debugger.environment(session)),
            Action::Heap => self.with_debugger(|debugger, session| debugger.heap(argument, session)),
            Action::Why => self.with_debugger(|debugger, session| debugger.why(argument, session)),
            Action::Draw => self.draw_moment(argument),
            Action::Help if argument.is_empty() => {
                Ok(self.interpreter.print(&commands(self.interpreter.width())))
            }
            Action::Help | Action::Save => Ok(self.execute(invocation, input)),
            Action::Quit => {
                self.leave_debugger();
                Ok(Outcome::Succeeded)
            }
            _ => Err(Diagnostic::error(
                ErrorKind::Other,
                format!("{} does not work in the debugger", quoted(invocation.typed)),
            )
            .help("`:quit` leaves the debugger")),
        }
    }

    fn draw_moment(&mut self, file: &str) -> Result<Outcome, Diagnostic> {
        if file.is_empty() {
            let columns = self.columns();
            return self.with_debugger(|debugger, session| {
                debugger.draw(move |state, stack| text_picture(state, stack, columns), session)
            });
        }
        let path = path::destination(file);
        let format = PictureFormat::of_path(&path)?;
        let path = self.writable(path, OutputKind::Picture(format))?;
        let debugger = self.debugger.as_ref().expect("the debugger is open");
        let picture = debugger.draw(move |state, stack| format.draw(state, stack), &self.interpreter)?;
        Ok(self.interpreter.write_file(&path, &picture))
    }
}

/// The names of the commands that work in the debugger.
pub(super) fn command_names() -> impl Iterator<Item = &'static str> {
    use Action::*;
    let works = |action: Action| {
        matches!(action, InDebugger(_) | Step | Env | Heap | Why | Draw | Help | Save | Quit)
    };
    COMMANDS.iter().filter(move |command| works(command.action)).map(|command| command.name)
}

/// What a user of gdb or pdb means by `word`, which is no command or name here.
fn help_for_habit(word: &str) -> Option<String> {
    if matches!(word, "p" | "print") {
        return Some("to see a value, type its expression alone".to_owned());
    }
    let typed = format!(":{word}");
    let name = command::parse(&typed, false)?.command?.name;
    command_names().any(|known| known == name).then(|| format!("did you mean `{name}`?"))
}

fn unknown_command(typed: &str) -> Diagnostic {
    let guess = || closest(typed, command_names()).map(|guess| format!("did you mean `{guess}`?"));
    let help = help_for_habit(typed.trim_start_matches(':')).or_else(guess);
    Diagnostic::error(ErrorKind::Other, format!("unknown command {}", quoted(typed)))
        .help(help.unwrap_or_else(|| "`:help` lists the debugger's commands".to_owned()))
}

/// The prompt's advice, such as to define the name, is of no use in the past.
fn with_debuggers_help(error: Diagnostic, text: &str) -> Diagnostic {
    if !matches!(error.kind, Some(ErrorKind::UnknownName | ErrorKind::Syntax)) {
        return error;
    }
    match text.split_whitespace().next().and_then(help_for_habit) {
        Some(help) => error.without_help().help(help),
        None if error.kind == Some(ErrorKind::UnknownName) => {
            error.without_help().help("`:env` lists the names that have a value at this moment")
        }
        None => error,
    }
}

fn act(
    action: DebuggerAction,
    argument: &str,
    debugger: &mut Debugger,
    session: &Interpreter,
) -> Result<String, Diagnostic> {
    match action {
        DebuggerAction::Where => debugger.calls(session),
        DebuggerAction::Up => debugger.select(count(argument)? as isize, session),
        DebuggerAction::Down => debugger.select(-(count(argument)? as isize), session),
        DebuggerAction::Next => debugger.go(Move::Next, count(argument)?, session),
        DebuggerAction::Finish => debugger.go(Move::Finish, 1, session),
        DebuggerAction::Continue => debugger.go(Move::Continue, count(argument)?, session),
        DebuggerAction::Back => debugger.back(count(argument)?, session),
        DebuggerAction::Rewind => debugger.rewind(argument, session),
        DebuggerAction::Restart => debugger.restart(session),
        DebuggerAction::Break => debugger.set_breakpoint(argument, session),
        DebuggerAction::Delete if argument.is_empty() => debugger.delete_breakpoint(None),
        DebuggerAction::Delete => debugger.delete_breakpoint(Some(count(argument)?)),
    }
}

fn count(argument: &str) -> Result<usize, Diagnostic> {
    let count = if argument.is_empty() {
        Some(1)
    } else {
        argument.parse().ok().filter(|count| (1..=MAX_COUNT).contains(count))
    };
    count.ok_or_else(|| {
        Diagnostic::error(
            ErrorKind::Other,
            format!("expected a count from 1 to {}, got {}", grouped(MAX_COUNT), quoted(argument)),
        )
    })
}

fn commands(width: Option<usize>) -> String {
    let own =
        COMMANDS.iter().filter(|command| matches!(command.action, Action::InDebugger(_))).map(help::row);
    let mut rows: Vec<[String; 2]> = OWN_MEANINGS.iter().map(|row| row.map(str::to_owned)).collect();
    rows.splice(1..1, own);
    let width = width.map_or(help::LINE_WIDTH, |columns| columns - 1);
    let short_forms = "`:s`, `:n`, `:c`, `:b` and `:bt` are short for `:step`, `:next`, `:continue`, `:break` and `:where`.\n";
    help::table(&rows, width) + &wrapped(short_forms, Some(width), "")
}
