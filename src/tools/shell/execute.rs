//! What each command does.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use super::command::{Action, COMMANDS, Invocation, Takes};
use super::{Input, Origin, OutputKind, Question, Shell, embedding, help, settings};
use crate::host::path;
use crate::imperative::Language;
use crate::lang::reader::Name;
use crate::lang::syntax::Form;
use crate::session::past::Stack;
use crate::session::{Outcome, SharedObserver};
use crate::text::wording::{closest, counted, quoted};
use crate::text::{Diagnostic, ErrorKind};
use crate::tools::debug::why;
use crate::tools::inspect::{
    DERIVATION_STEPS, Leaks, PAGE_STEPS, PictureFormat, STEP_PAGE, Snapshot, Style, View, Watch,
    definition_list, environment_table, heap_table, text_picture, text_picture_of,
};
use crate::tools::shell::drilling::{Belief, DrillHeading, parse_rule};

const PIPE_COLUMNS: usize = 100;

impl Shell {
    pub(super) fn execute(&mut self, invocation: &Invocation, input: &Input) -> Outcome {
        let result = checked(invocation).and_then(|action| self.dispatch(action, invocation.argument, input));
        result.unwrap_or_else(|error| self.interpreter.show(&error))
    }

    fn dispatch(&mut self, action: Action, argument: &str, input: &Input) -> Result<Outcome, Diagnostic> {
        let state = self.interpreter.state();
        let answer = match action {
            Action::Help => help::help(argument, &self.interpreter)?,
            Action::Load => {
                let path = self.locate(argument);
                return self.load(&path, Language::of_path(&path));
            }
            Action::Reload => return self.reload(),
            Action::Check => return self.check(argument),
            Action::Edit => return self.edit(argument),
            Action::Env => match self.language() {
                Some(language) => definition_list(self.interpreter.environment_lines(language)),
                None => environment_table(state.globals()),
            },
            Action::Heap if argument.is_empty() => {
                let table = Snapshot::of_session(state).map(|snapshot| heap_table(&snapshot, false));
                return Ok(self.print_unless_interrupted(table));
            }
            Action::Heap => return Ok(self.heap_of(argument, input)),
            Action::Leaks => {
                let report = Leaks::find(&mut self.interpreter)
                    .map(|leaks| leaks.for_scrolling().render(self.interpreter.state().sources(), false));
                return Ok(self.print_unless_interrupted(report));
            }
            Action::Watch => {
                self.is_watching = !self.is_watching;
                let watch: SharedObserver = Rc::new(RefCell::new(Watch));
                self.interpreter.set_observer(self.is_watching.then_some(watch));
                format!("watch is {}\n", if self.is_watching { "on" } else { "off" })
            }
            Action::Draw if argument.is_empty() || self.interpreter.value_of(argument).is_some() => {
                let columns = self.columns();
                let picture = if argument.is_empty() {
                    text_picture(state, &Stack::default(), columns)
                } else {
                    text_picture_of(argument, state, columns)
                };
                return Ok(self.print_unless_interrupted(picture));
            }
            Action::Draw => return self.draw(argument),
            Action::Trace => {
                let (only, expression) = functions_and_expression(argument)?;
                return Ok(self.show(View::Trace { only: &only }, expression, input));
            }
            Action::Why => why(argument, &mut self.interpreter)?,
            Action::Debug => return self.open_debugger(argument),
            Action::InDebugger(_) => {
                let error = Diagnostic::error(ErrorKind::Other, "this command works only in the debugger");
                return Err(
                    error.help("`:debug` opens it at the last error, and `:debug EXPR` at the start of EXPR")
                );
            }
            Action::Derive => {
                // A derivation shows what `(fresh-line)` prints, which must not depend on the input before.
                self.interpreter.print("");
                let view =
                    View::Derivation { style: Style::default(), max_steps: DERIVATION_STEPS, file: None };
                return Ok(self.show(view, argument, input));
            }
            Action::Step => {
                let view = View::Page {
                    max_steps: PAGE_STEPS,
                    file: &self.writable(STEP_PAGE.into(), OutputKind::Page)?,
                };
                return Ok(self.show(view, argument, input));
            }
            Action::Set if argument.is_empty() => settings::listing(&self.interpreter.settings()),
            Action::Set => {
                self.interpreter.set_settings(settings::changed(self.interpreter.settings(), argument)?);
                return Ok(Outcome::Succeeded);
            }
            Action::Gc => {
                let collected = counted(self.interpreter.collect_garbage(), "cell");
                format!("collected {collected}; {} live\n", self.interpreter.state().heap().len())
            }
            Action::Save => return self.save(argument),
            Action::Reset => {
                self.reset();
                return Ok(Outcome::Succeeded);
            }
            Action::Question => {
                Question::parse(argument)?;
                self.is_in_drill = false;
                self.reset();
                return Ok(Outcome::Succeeded);
            }
            Action::Drill => {
                DrillHeading::parse(argument)?;
                // At a prompt, the user's own flags still hold.
                self.is_in_drill = matches!(self.origin, Origin::Transcript { .. });
                self.reset();
                return Ok(Outcome::Succeeded);
            }
            Action::Belief => return Belief::parse(argument).map(|_| Outcome::Succeeded),
            Action::Rule => return parse_rule(argument).map(|_| Outcome::Succeeded),
            Action::Lost => {
                let count = Leaks::find(&mut self.interpreter).map(|leaks| format!("{}\n", leaks.lost_cells));
                return Ok(self.print_unless_interrupted(count));
            }
            Action::Stop => {
                let malformed = |_| Diagnostic::error(ErrorKind::Other, "`:stop` expects a number of steps");
                self.planned_stop = Some(argument.parse().map_err(malformed)?);
                return Ok(Outcome::Succeeded);
            }
            Action::Hidden => return Ok(Outcome::Succeeded),
            Action::Embed => {
                let (name, text) = embedding::parse(argument)?;
                self.interpreter.folder().hold(name, &text);
                return Ok(Outcome::Succeeded);
            }
            Action::Quit => {
                self.has_quit = true;
                return Ok(Outcome::Succeeded);
            }
        };
        Ok(self.interpreter.print(&answer))
    }

    fn print_unless_interrupted(&mut self, view: Option<String>) -> Outcome {
        match view {
            Some(view) => self.interpreter.print(&view),
            None => self.interpreter.report_interruption(),
        }
    }

    fn draw(&mut self, name: &str) -> Result<Outcome, Diagnostic> {
        let path = path::destination(name);
        let format = PictureFormat::of_path(&path)
            .map_err(|error| error.help("`:draw NAME` takes a name that you have defined"))?;
        let path = self.writable(path, OutputKind::Picture(format))?;
        Ok(match format.draw(self.interpreter.state(), &Stack::default()) {
            Some(picture) => self.interpreter.write_file(&path, &picture),
            None => self.interpreter.report_interruption(),
        })
    }

    fn show(&mut self, view: View, expression: &str, input: &Input) -> Outcome {
        let Some(forms) = self.forms(expression, input) else { return Outcome::Failed };
        let (outcome, derivation) = view.show_and_keep(&mut self.interpreter, &forms);
        self.last_derivation = derivation;
        outcome
    }

    fn heap_of(&mut self, expression: &str, input: &Input) -> Outcome {
        let Some(forms) = self.forms(expression, input) else { return Outcome::Failed };
        for form in &forms {
            let outcome = match self.interpreter.run(form, false) {
                Ok(value) => {
                    let state = self.interpreter.state();
                    let snapshot =
                        Snapshot::of_value(state, &state.sources().excerpt(form.span(), 30), &value);
                    self.print_unless_interrupted(snapshot.map(|snapshot| heap_table(&snapshot, true)))
                }
                Err(failure) => self.interpreter.conclude(Err(failure)),
            };
            if outcome != Outcome::Succeeded {
                return outcome;
            }
        }
        Outcome::Succeeded
    }

    fn forms(&mut self, expression: &str, input: &Input) -> Option<Vec<Form>> {
        let source = self.source(expression, input);
        let program = self.interpreter.parse(source, self.language(), false);
        self.interpreter.accept(program)
    }

    pub(super) fn columns(&self) -> usize {
        self.interpreter.width().unwrap_or(PIPE_COLUMNS)
    }

    pub(super) fn writable(&self, path: PathBuf, kind: OutputKind) -> Result<PathBuf, Diagnostic> {
        match self.origin {
            Origin::Transcript { may_write_files: false, .. } => {
                Err(Diagnostic::error(ErrorKind::File, "grading writes no files"))
            }
            _ => kind.check_may_replace(&path).map(|()| path),
        }
    }
}

/// What follows `:trace`: perhaps `--only f,g`, and then the expression.
fn functions_and_expression(argument: &str) -> Result<(Vec<Name>, &str), Diagnostic> {
    let Some(mut rest) = argument.strip_prefix("--only") else { return Ok((Vec::new(), argument)) };
    let malformed = || Diagnostic::error(ErrorKind::Other, "expected `:trace --only f,g EXPR`");
    let mut names = Vec::new();
    while names.is_empty() || rest.starts_with(',') {
        rest = rest.trim_start_matches([',', '=', ' ']);
        let end = rest.find([',', ' ', '(', '\n']).filter(|end| *end > 0);
        let (name, after) = rest.split_at(end.ok_or_else(malformed)?);
        names.push(name.into());
        rest = after.trim_start();
    }
    Ok((names, rest))
}

pub(super) fn checked(&Invocation { command, typed, argument }: &Invocation) -> Result<Action, Diagnostic> {
    let error = |message: String| Diagnostic::error(ErrorKind::Other, message);
    let Some(command) = command else {
        let guess = closest(typed, COMMANDS.iter().map(|command| command.name));
        let help =
            guess.map_or("`:help` lists the commands".to_owned(), |guess| format!("did you mean `{guess}`?"));
        return Err(error(format!("unknown command {}", quoted(typed))).help(help));
    };
    let name = command.name;
    if command.takes == Takes::Nothing && !argument.is_empty() {
        Err(error(format!("`{name}` expects nothing after it, got {}", quoted(argument))))
    } else if command.takes != Takes::Nothing && argument.is_empty() && !command.argument.starts_with('[') {
        Err(error(format!("`{name}` expects something after it: `{name} {}`", command.argument)))
    } else {
        Ok(command.action)
    }
}
