//! `reflang practice`.

use std::io::{self, IsTerminal, StdinLock};
use std::path::Path;
use std::rc::Rc;

use colored::Colorize;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::keyboard::Keyboard;
use super::refusal::{Refusable, wrong_call};
use super::terminal::{SharedTerminal, has_colour};
use super::{progress, prompt};
use crate::host::{Folder, LineReader};
use crate::lang::machine::Interrupt;
use crate::session::{Console, Interpreter, Outcome, Settings};
use crate::text::wording::{closest, visible, wrapped};
use crate::text::{Diagnostic, ErrorKind, Sources};
use crate::tools::inspect::STEP_PAGE;
use crate::tools::practice::{Canvas, Lesson, Message, Topic};
use crate::tools::shell::{Gatherer, Origin, OutputKind, Shell};
use crate::tools::transcript::parse::Transcript;

const COLUMNS: usize = 80;

pub fn flags_do_not_hold() -> Diagnostic {
    Diagnostic::warning("a drill runs only under its own switches and limits, so these flags change nothing")
        .help("a drill chooses a switch with a line such as `$ :set gc on`")
}

pub fn list(wanted: Option<&Path>, terminal: &SharedTerminal) -> Refusable<Outcome> {
    let topics = match wanted {
        Some(wanted) => vec![topic_named(wanted, Canvas::Svg)?],
        None => Topic::built_in(Canvas::Svg).collect(),
    };
    let finished = progress::finished_topics();
    for topic in topics {
        let mark = if finished.contains(&topic.name) { " (finished)" } else { "" };
        let ids: String = topic.ids().iter().map(|id| format!("  {id}\n")).collect();
        terminal.borrow_mut().print(&as_text(&format!("{}: {}{mark}\n{ids}", topic.name, topic.title)));
    }
    Ok(Outcome::Succeeded)
}

fn topic_named(wanted: &Path, canvas: Canvas) -> Refusable<Topic> {
    let name = wanted.to_string_lossy();
    for topic in Topic::built_in(canvas) {
        if topic.name.eq_ignore_ascii_case(&name) {
            return Ok(topic);
        }
        if topic.ids().contains(&&*name) {
            return Ok(topic.only(&name));
        }
    }
    if wanted.exists() || name.contains(['.', '/', '\\']) {
        return Topic::read(&Transcript::read(wanted)?, &Folder::default(), canvas);
    }
    let names: Vec<String> = Topic::built_in(canvas).map(|topic| topic.name).collect();
    let guess =
        closest(&name, names.iter().map(String::as_str)).map(|guess| format!("did you mean `{guess}`?"));
    Err(wrong_call(&format!("there is no topic `{name}`"))
        .help(guess.unwrap_or_else(|| format!("the topics are {}", names.join(", ")))))
}

/// The first of our own that has not been finished.
fn next_topic(canvas: Canvas) -> Option<Topic> {
    let finished = progress::finished_topics();
    Topic::built_in(canvas).find(|topic| !finished.contains(&topic.name))
}

pub fn practise(wanted: Option<&Path>, terminal: &SharedTerminal) -> Refusable<Outcome> {
    let columns = terminal.borrow().width().map_or(COLUMNS, |width| width.min(100)) - 1;
    let canvas = Canvas::Text { columns: columns.saturating_sub(2).max(20) };
    let topic =
        match wanted.map(|wanted| topic_named(wanted, canvas)).transpose()?.or_else(|| next_topic(canvas)) {
            Some(topic) => topic,
            None => {
                terminal.borrow_mut().print("You have finished every topic. To take one again, name it:\n");
                return list(None, terminal);
            }
        };
    let name = topic.name.clone();
    let interrupt = Interrupt::default();
    let mut student = Student {
        answers: Answers::open(&interrupt)?,
        interrupt: interrupt.clone(),
        terminal,
        columns,
        file: wanted,
    };
    let mut lesson = Lesson::new(Rc::new(topic));
    student.show(lesson.start())?;
    while !lesson.is_over() && !terminal.borrow().is_closed() {
        let shown = lesson.reply(&student.next_line()?.unwrap_or_else(|| ":quit".to_owned()));
        let leaves = matches!(shown[..], [Message::Prompt(_)]);
        student.show(shown)?;
        if leaves {
            student.show(lesson.question())?;
        }
    }
    if lesson.is_finished() && Topic::built_in(canvas).any(|topic| topic.name == name) {
        if let Err(cause) = progress::note_finished(&name) {
            let warning =
                Diagnostic::warning(format!("cannot remember that this topic is finished: {cause}"));
            terminal.borrow_mut().report(&warning, &Sources::default());
        }
        if let Some(next) = next_topic(canvas).filter(|next| next.name != name) {
            student.show(vec![Message::Words(format!("Next: `reflang practice {}`", next.name))])?;
        }
    }
    Ok(Outcome::Succeeded)
}

/// Where the answers come from. An answer is one line, so it has a plain editor, and `:try` has the usual one.
enum Answers {
    Keyboard(Box<(DefaultEditor, Keyboard)>),
    Pipe(LineReader<StdinLock<'static>>),
}

impl Answers {
    fn open(interrupt: &Interrupt) -> Refusable<Answers> {
        if !io::stdin().is_terminal() {
            return Ok(Answers::Pipe(LineReader::new(io::stdin().lock())));
        }
        let editor = DefaultEditor::new().map_err(|cause| terminal_error(cause.into()))?;
        Ok(Answers::Keyboard(Box::new((editor, Keyboard::open(interrupt).map_err(terminal_error)?))))
    }
}

fn terminal_error(cause: anyhow::Error) -> Diagnostic {
    Diagnostic::error(ErrorKind::Other, format!("{cause:#}"))
}

struct Student<'a> {
    answers: Answers,
    interrupt: Interrupt,
    terminal: &'a SharedTerminal,
    columns: usize,
    /// What was named on the command line.
    file: Option<&'a Path>,
}

impl Student<'_> {
    /// `None` at the end of the input.
    fn next_line(&mut self) -> Refusable<Option<String>> {
        let line = match &mut self.answers {
            Answers::Pipe(lines) => {
                let line = lines.next_line().map_err(|cause| cause.diagnostic("<stdin>"))?;
                if let Some(line) = &line {
                    self.terminal.borrow_mut().print(&as_text(&format!("> {line}\n")));
                }
                line
            }
            Answers::Keyboard(editors) => match editors.0.readline("> ") {
                Ok(line) => Some(line),
                Err(ReadlineError::Eof | ReadlineError::Interrupted) => None,
                Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                    Some(String::new())
                }
                Err(cause) => return Err(terminal_error(cause.into())),
            },
        };
        self.interrupt.clear();
        Ok(line)
    }

    fn show(&mut self, all: Vec<Message>) -> Refusable<()> {
        for shown in all {
            let prose = |text: &str, indent| as_text(&wrapped(text, Some(self.columns), indent));
            let indented = |text: &str| {
                as_text(text).lines().map(|line| format!("  {line}\n")).collect::<String>().normal()
            };
            let text = match shown {
                Message::Heading(text) => format!("\n{}", prose(&text, "")).bold(),
                Message::Words(text) => prose(&text, "").normal(),
                Message::Right(text) => prose(&text, "").green().bold(),
                Message::Wrong(text) => prose(&text, "").red().bold(),
                Message::Warning(text) => prose(&text, "").yellow(),
                Message::Item(text) => prose(&format!("- {text}"), "  ").normal(),
                Message::Program(code) => {
                    let lines: Vec<String> =
                        code.lines().zip(1..).map(|(line, number)| format!("{number:2} | {line}")).collect();
                    format!("\n{}", &*indented(&lines.join("\n"))).normal()
                }
                Message::Trace(text) | Message::Picture(text) => indented(&text),
                Message::Stepper(page) => {
                    self.open_stepper(&page);
                    continue;
                }
                Message::Prompt(inputs) => {
                    self.open_prompt(&inputs)?;
                    continue;
                }
            };
            self.terminal
                .borrow_mut()
                .print(&format!("{}\n", if has_colour(&io::stdout()) { text } else { text.clear() }));
        }
        Ok(())
    }

    fn open_stepper(&self, page: &str) {
        let mut interpreter =
            Interpreter::new(Settings::default(), self.terminal.clone(), self.interrupt.clone());
        let outcome = match OutputKind::Page.check_may_replace(Path::new(STEP_PAGE)) {
            Ok(()) => interpreter.write_file(Path::new(STEP_PAGE), page),
            Err(error) => interpreter.report(&error),
        };
        let advice = match (outcome, std::path::absolute(STEP_PAGE)) {
            (Outcome::Succeeded, Ok(path)) => {
                format!("Open file://{} in a browser, and then answer here.\n", path.display())
            }
            _ => String::new(),
        };
        self.terminal.borrow_mut().print(&advice);
    }

    fn open_prompt(&mut self, inputs: &[String]) -> Refusable<()> {
        let origin = Origin::Transcript {
            path: self.file.unwrap_or(Path::new("")).to_owned(),
            may_write_files: false,
        };
        let mut shell = Shell::new(
            origin,
            Settings::default(),
            self.terminal.clone(),
            self.interrupt.clone(),
            Folder::default(),
        );
        for text in inputs {
            self.terminal.borrow_mut().print(&as_text(&format!("$ {text}\n")));
            for input in Gatherer::new(shell.language()).inputs(&text.lines().collect::<Vec<_>>()) {
                shell.submit(&input);
            }
        }
        self.terminal.borrow_mut().print("This is an ordinary prompt. `:quit` goes back to the question.\n");
        match &mut self.answers {
            Answers::Pipe(lines) => {
                shell.origin = Origin::Pipe;
                prompt::from_pipe(&mut shell, lines, self.terminal).map(drop)
            }
            Answers::Keyboard(editors) => {
                shell.origin = Origin::Keyboard;
                prompt::read_entries(&mut shell, &mut editors.1, self.terminal).map_err(terminal_error)
            }
        }
    }
}

/// A teacher's file or a student's answer must not be able to send the terminal a command.
fn as_text(text: &str) -> String {
    text.chars().map(|c| if c == '\n' { c } else { visible(c) }).collect()
}
