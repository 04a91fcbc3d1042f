//! The command line and the terminal. Nothing else knows of either.

mod arguments;
mod check;
mod compare;
mod editor;
mod files;
mod grading;
mod highlight;
mod history;
mod keyboard;
mod keys;
mod practice;
mod programs;
mod progress;
mod prompt;
mod refusal;
mod reporting;
mod search;
mod switches;
mod tab;
mod terminal;
mod testing;
mod window;

use std::cell::RefCell;
use std::io;
use std::path::Path;
use std::process::ExitCode;
use std::rc::Rc;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use terminal::Terminal;

use crate::cli::refusal::Refusable;
use crate::cli::terminal::SharedTerminal;
use crate::lang::machine::with_room;
use crate::session::{Console, Outcome};
use crate::text::{Diagnostic, ErrorKind, Sources};
use crate::tools::inspect::{Latex, STEP_PAGE, Style, View};
use crate::tools::shell::OutputKind;

/// The whole `reflang` command.
pub fn main() -> ExitCode {
    let terminal = Rc::new(RefCell::new(Terminal::new()));
    let result = match Arguments::try_parse() {
        Ok(arguments) => with_room(|| dispatch(arguments, &terminal)),
        Err(mistake) if mistake.use_stderr() => {
            mistake.print().ok();
            let help = file_named_like_command().or_else(|| unquoted_command(&mistake));
            terminal.borrow_mut().print_error(&help.unwrap_or_default());
            return ExitCode::from(2);
        }
        // `--help` or `--version`
        Err(text) => text.print().map(|()| Outcome::Succeeded).or_else(|cause| match cause.kind() {
            io::ErrorKind::BrokenPipe => Ok(Outcome::OutputClosed),
            _ => Err(Diagnostic::error(ErrorKind::File, format!("cannot write the output: {cause}"))),
        }),
    };
    let mut terminal = terminal.borrow_mut();
    match result {
        Ok(_) if !terminal.finish() => ExitCode::from(2),
        Ok(Outcome::Succeeded | Outcome::OutputClosed) => ExitCode::SUCCESS,
        Ok(Outcome::Failed | Outcome::Interrupted) => ExitCode::FAILURE,
        Err(refusal) => {
            terminal.report(&refusal, &Sources::default());
            ExitCode::from(2)
        }
    }
}

/// Help for a wrong call whose first word is a command, and is also a file in the working folder.
fn file_named_like_command() -> Option<String> {
    let word = std::env::args_os().nth(1)?.into_string().ok()?;
    let is_both = Arguments::command().find_subcommand(&word).is_some() && Path::new(&word).is_file();
    is_both.then(|| {
        format!("\nhelp: `{word}` is a command; to run the file of that name, use `reflang ./{word}`\n")
    })
}

/// Help for a command that has come as several words. cmd splits it even inside single quotes.
fn unquoted_command(mistake: &clap::Error) -> Option<String> {
    let takes_command = std::env::args_os().any(|word| word == "compare" || word == "--interpreter");
    (takes_command && mistake.kind() == clap::error::ErrorKind::UnknownArgument).then(|| {
        "\nhelp: put the interpreter's whole command in double quotes, as in \"java -jar 'My Work/RefLang.jar'\"\n".into()
    })
}

fn dispatch(
    Arguments { command, run, switches }: Arguments,
    terminal: &SharedTerminal,
) -> Refusable<Outcome> {
    let mut command = run.or(command)?;
    command.expand_paths()?;
    let options = command.options(&switches);
    match command {
        Command::Run(run) => programs::run(&run, options, terminal),
        Command::Check(check) => check::check(&check, &options, terminal),
        Command::Practice { topic, list: true } => practice::list(topic.as_deref(), terminal),
        Command::Practice { topic, list: false } => {
            if switches.change_answers() {
                terminal.borrow_mut().report(&practice::flags_do_not_hold(), &Sources::default());
            }
            practice::practise(topic.as_deref(), terminal)
        }
        Command::Test(test) => testing::test(&test, &options, terminal),
        Command::Compare(request) => compare::compare(&request, options, terminal),
        Command::Grade(grade) => grading::grade(&grade, options, terminal),
        Command::Draw { program, output, at: None } => programs::draw(&program, &output, options, terminal),
        Command::Draw { program, output, at: Some(at) } => {
            programs::draw_at(&program, &output, at, options, terminal)
        }
        Command::Debug { program } => programs::debug(&program, options, terminal),
        Command::Trace { program, only } => {
            let only: Vec<_> = only.iter().map(|name| name.trim().into()).collect();
            programs::show(&program, View::Trace { only: &only }, options, terminal)
        }
        Command::Derive {
            program,
            latex,
            fragment,
            width,
            full,
            no_axioms,
            is_static,
            given,
            max_steps,
            output,
        } => {
            let style = Style {
                latex: latex.then_some(Latex { is_fragment: fragment, width }),
                is_full: full,
                omits_axioms: no_axioms,
            };
            let view = View::Derivation { style, max_steps, file: output.as_deref() };
            programs::derive(&program, view, given.as_deref(), is_static, options, terminal)
        }
        Command::Step { program, max_steps, output } => {
            let usual = || OutputKind::Page.check_may_replace(STEP_PAGE.as_ref()).map(|()| STEP_PAGE.into());
            let file = &output.map_or_else(usual, Ok)?;
            programs::show(&program, View::Page { max_steps, file }, options, terminal)
        }
        Command::Translate { program } => programs::translate(&program, options, terminal),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "reflang", &mut script);
            terminal.borrow_mut().print(&String::from_utf8_lossy(&script));
            Ok(Outcome::Succeeded)
        }
    }
}
