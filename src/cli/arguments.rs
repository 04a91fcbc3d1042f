//! The commands and flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::files;
use super::switches::Switches;
use crate::cli::refusal::wrong_call;
use crate::host::system;
use crate::imperative::Language;
use crate::lang::machine::Options;
use crate::session::Settings;
use crate::text::Diagnostic;
use crate::tools::external::{External, Setup, USUAL_PROMPT};
use crate::tools::inspect::{DERIVATION_STEPS, PAGE_STEPS};
use crate::tools::marking::USUAL_STEPS;
use crate::tools::shell::drilling;

const USUAL_TIMEOUT: Duration = Duration::from_secs(10);

const EXAMPLES: &str = "\
Examples:
  reflang                                  start the prompt
  reflang -e '(deref (ref 42))'            run some text
  reflang -i examples/linked-list.scm      run a file, then start the prompt
  reflang check homework.scm               find its mistakes without running it
  reflang practice                         predict what short programs give
  reflang --leaks homework.scm             run a file, and report its leaks
  reflang draw homework.scm -o heap.svg    draw the heap that it leaves
  reflang test transcripts                 replay every transcript in a folder
  reflang compare \"java -jar RefLang.jar\"  test your own interpreter
  reflang grade hw.transcript class.zip    mark a class

Exit status: 0; 1 if a program or a test failed; 2 for a wrong call, a file
that cannot be read, or output that cannot be written.";

/// A REPL for RefLang, the teaching language of `ref`, `deref`, `set!` and `free`
#[derive(Parser)]
#[command(name = "reflang", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub run: Run,
    #[command(flatten)]
    pub switches: Switches,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run files in one session (the word `run` may be left out)
    Run(Run),
    /// Report what is certain to go wrong, and run nothing
    Check(Check),
    /// Predict what short programs give, and learn from each mistake
    Practice {
        /// A topic, a drill's id, or a transcript of drills [default: the first topic that you have not finished]
        #[arg(value_name = "TOPIC | FILE")]
        topic: Option<PathBuf>,
        /// List the topics and their drills
        #[arg(long)]
        list: bool,
    },
    /// Replay transcripts, and compare the answers
    Test(Test),
    /// Find where your own interpreter departs from the rules
    Compare(Compare),
    /// Mark submissions against a transcript
    Grade(Box<Grade>),
    /// Run a program, and draw its names and heap
    Draw {
        #[command(flatten)]
        program: Program,
        /// The picture: a .svg, .dot or .json file, or `-` for SVG on standard output
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
        /// Draw the frames and the heap when this line is about to run: the first time, or the Nth
        #[arg(long, value_name = "LINE[:N]", value_parser = line_and_count)]
        at: Option<(usize, usize)>,
    },
    /// Step through a program, forwards and backwards
    Debug {
        #[command(flatten)]
        program: Program,
    },
    /// Print each call, return and heap operation
    Trace {
        #[command(flatten)]
        program: Program,
        /// Show only these functions, and the heap operations inside them
        #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
        only: Vec<String>,
    },
    /// Print the big-step derivation
    Derive {
        #[command(flatten)]
        program: Program,
        /// Write a LaTeX document that uses mathpartir
        #[arg(long)]
        latex: bool,
        /// With --latex: write the derivation alone, to \input
        #[arg(long, requires = "latex")]
        fragment: bool,
        /// With --latex: cut it into named parts that fit this many centimetres
        #[arg(long, value_name = "CM", requires = "latex", value_parser = centimetres)]
        width: Option<f64>,
        /// Do not shorten long code
        #[arg(long)]
        full: bool,
        /// Leave out the axioms, such as the rules for numbers and variables
        #[arg(long)]
        no_axioms: bool,
        /// Give TinyC's static derivation, and run nothing
        #[arg(long = "static")]
        is_static: bool,
        /// Run this first, and start from the state that it leaves
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        given: Option<String>,
        /// Stop after this many rules
        #[arg(long, value_name = "N", default_value_t = DERIVATION_STEPS)]
        max_steps: usize,
        /// Write to this file, not to standard output
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
    },
    /// Write a web page that steps through the program
    Step {
        #[command(flatten)]
        program: Program,
        /// Stop after this many steps
        #[arg(long, value_name = "N", default_value_t = PAGE_STEPS)]
        max_steps: usize,
        /// The page [default: reflang-step.html]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
    },
    /// Print the RefLang that a TinyC, While, IMP or CLU program becomes
    Translate {
        #[command(flatten)]
        program: Program,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Program {
    /// Programs to run in order; `-` is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Text to run, after any files
    #[arg(short = 'e', long = "eval", value_name = "TEXT", allow_hyphen_values = true)]
    pub texts: Vec<String>,
    /// The language, if not the one that the file's extension gives
    #[arg(long, value_enum, ignore_case = true)]
    pub lang: Option<LanguageName>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LanguageName {
    #[value(alias = "scm")]
    Reflang,
    #[value(alias = "tc")]
    Tinyc,
    While,
    Imp,
    Clu,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub program: Program,
    /// Start the prompt afterwards
    #[arg(short, long)]
    pub interactive: bool,
    /// Report leaks at the end, and fail if a cell is lost
    #[arg(long)]
    pub leaks: bool,
}

#[derive(Args)]
#[command(mut_arg("files", |files| files.help("Programs to check, each by itself; `-` is standard input")))]
#[command(mut_arg("texts", |texts| texts.help("Text to check")))]
pub struct Check {
    #[command(flatten)]
    pub program: Program,
    /// Take this file as run before each program
    #[arg(long, value_name = "FILE")]
    pub load: Vec<PathBuf>,
    /// `short` gives one line for each mistake, as file:line:column: message
    #[arg(long, value_enum, default_value = "text")]
    pub format: CheckFormat,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum CheckFormat {
    Text,
    Short,
}

#[derive(Args)]
pub struct Test {
    /// Transcripts or Markdown files; a folder means every *.transcript under it
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
    /// Replay them on the interpreter that this command starts
    #[arg(long, value_name = "COMMAND", value_parser = not_blank)]
    pub interpreter: Option<String>,
    #[command(flatten)]
    pub dialogue: Dialogue,
    /// Rewrite the wrong answers
    #[arg(long)]
    pub update: bool,
    /// Run this file at the start of each session
    #[arg(long, value_name = "FILE")]
    pub load: Vec<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    pub format: TestFormat,
    /// Write the report to this file, not to standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

/// How to talk to another interpreter.
#[derive(Args)]
pub struct Dialogue {
    /// The other interpreter's prompt [default: "$ "]
    #[arg(long, value_name = "TEXT", requires = "interpreter", value_parser = not_blank, allow_hyphen_values = true)]
    prompt: Option<String>,
    /// Drop the other interpreter's lines that start with this text
    #[arg(long, value_name = "TEXT", requires = "interpreter", value_parser = not_blank, allow_hyphen_values = true)]
    ignore: Vec<String>,
}

#[derive(Args)]
#[command(
    after_help = "Exit status: 0 for no fault; 1 for a fault; 2 if the command does not start or never prompts."
)]
pub struct Compare {
    /// The command that starts your interpreter, in double quotes. It runs with your own rights
    #[arg(value_name = "COMMAND", value_parser = not_blank)]
    pub interpreter: String,
    #[command(flatten)]
    pub dialogue: Dialogue,
    /// Choose other random programs
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// How many random programs to try
    #[arg(long, value_name = "N", default_value_t = 1000)]
    pub programs: usize,
    /// Save the failures as a transcript, for `reflang test --interpreter`
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum TestFormat {
    Text,
    Junit,
}

/// Flags of `grade` that are for programs in RefLang, or for a class.
const NOT_FOR_INTERPRETERS: [&str; 9] = [
    "submissions",
    "class",
    "gradebook",
    "adjust",
    "feedback",
    "verify",
    "student_copy",
    "budget",
    "max_steps",
];

#[derive(Args)]
pub struct Grade {
    /// Each input in it that has an expected answer is one check
    pub transcript: PathBuf,
    /// A class's download from Canvas, Moodle or Blackboard; or a file, a folder or a .zip for each student
    #[arg(value_name = "SUBMISSION", required_unless_present_any = ["verify", "student_copy", "interpreter"])]
    pub submissions: Vec<PathBuf>,
    /// Mark the one interpreter that this command starts. It runs with your own rights
    #[arg(long, value_name = "COMMAND", value_parser = not_blank, conflicts_with_all = NOT_FOR_INTERPRETERS)]
    pub interpreter: Option<String>,
    #[command(flatten)]
    pub dialogue: Dialogue,
    /// Take each top-level entry of a folder or a .zip for one student
    #[arg(long)]
    pub class: bool,
    /// Write this export of the gradebook again, with the marks in one column
    #[arg(long, value_name = "FILE")]
    pub gradebook: Option<PathBuf>,
    /// The gradebook's column to fill, where there are several
    #[arg(long, value_name = "NAME", requires = "gradebook")]
    pub column: Option<String>,
    /// The gradebook's column of ids, where its headings do not show that
    #[arg(long, value_name = "NAME", requires = "gradebook")]
    pub id_column: Option<String>,
    /// The column of groups, in a Moodle worksheet whose language is not known
    #[arg(long, value_name = "NAME", requires = "gradebook")]
    pub group_column: Option<String>,
    /// Take your own scores and comments from this CSV of id,question,points,comment
    #[arg(long, value_name = "FILE", conflicts_with_all = ["verify", "student_copy"])]
    pub adjust: Option<PathBuf>,
    /// Write the homework with nothing hidden in it, for students
    #[arg(long, conflicts_with_all = ["submissions", "verify", "feedback", "gradebook"])]
    pub student_copy: bool,
    /// The steps that one submission may take in all [default: 2000000000, unless there is a --timeout]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub budget: Option<u64>,
    /// Run this file before each submission
    #[arg(long, value_name = "FILE")]
    pub load: Vec<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value = "table")]
    pub format: GradeFormat,
    /// Write a text for each student into this folder, or into this .zip for Canvas or Moodle
    #[arg(long, value_name = "DIR | ZIP")]
    pub feedback: Option<PathBuf>,
    /// Check the homework itself: this must earn full marks, and an empty file none
    #[arg(long, value_name = "MODEL", conflicts_with_all = ["submissions", "feedback", "gradebook"])]
    pub verify: Option<PathBuf>,
    /// Stop a top-level form after this many steps [default: 1000000000, unless there is a --timeout]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub max_steps: Option<u64>,
    /// Write the report to this file, not to standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum GradeFormat {
    Table,
    Csv,
    Gradescope,
}

fn not_blank(text: &str) -> Result<String, &'static str> {
    if text.trim().is_empty() { Err("expected some text") } else { Ok(text.to_owned()) }
}

fn centimetres(text: &str) -> Result<f64, &'static str> {
    let width = text.trim_end_matches("cm").parse().ok();
    width.filter(|width| (6.0..=500.0).contains(width)).ok_or("expected a width from 6 to 500 centimetres")
}

fn line_and_count(text: &str) -> Result<(usize, usize), &'static str> {
    drilling::line_and_count(text).ok_or("expected a line's number, such as 12, or 12:3 for its third time")
}

impl Dialogue {
    pub fn external(&self, command: &str, options: &Options) -> External {
        External::new(Setup {
            command: command.to_owned(),
            prompt: self.prompt.as_deref().unwrap_or(USUAL_PROMPT).to_owned(),
            ignored: self.ignore.clone(),
            timeout: options.timeout.unwrap_or(USUAL_TIMEOUT),
        })
    }
}

impl Run {
    /// The command to carry out: the one that was named, or else this.
    pub fn or(self, named: Option<Command>) -> Result<Command, Diagnostic> {
        let is_used =
            self.interactive || self.leaks || self.program.lang.is_some() || !self.program.is_empty();
        match named {
            None => Ok(Command::Run(self)),
            Some(_) if is_used => {
                Err(wrong_call("`-e`, `-i`, `--lang` and `--leaks` go after the command's name"))
            }
            Some(command) => Ok(command),
        }
    }
}

impl Command {
    /// The options that the flags come to, with the command's own defaults for the limits.
    pub fn options(&self, switches: &Switches) -> Options {
        let mut usual = Settings::default().options;
        match self {
            Command::Test(_) => usual.timeout = Some(USUAL_TIMEOUT),
            // A grader runs one submission on each core, and some of them are sure to loop.
            Command::Grade(grade) => {
                usual.max_memory_mib = system::fitted_mib(512);
                usual.max_steps = grade.max_steps.or(switches.timeout.is_none().then_some(USUAL_STEPS));
            }
            _ => {}
        }
        switches.options(usual)
    }

    /// Does for each path what a Unix shell would have done.
    pub fn expand_paths(&mut self) -> Result<(), Diagnostic> {
        let (lists, single) = match self {
            Command::Run(Run { program, .. })
            | Command::Debug { program }
            | Command::Trace { program, .. }
            | Command::Translate { program } => (vec![&mut program.files], Vec::new()),
            Command::Check(Check { program, load, .. }) => (vec![&mut program.files, load], Vec::new()),
            Command::Draw { program, output, .. } => (vec![&mut program.files], vec![output]),
            Command::Derive { program, output, .. } | Command::Step { program, output, .. } => {
                (vec![&mut program.files], output.iter_mut().collect())
            }
            Command::Test(Test { paths, load, output, .. }) => {
                (vec![paths, load], output.iter_mut().collect())
            }
            Command::Grade(grade) => {
                let Grade {
                    transcript, submissions, load, output, feedback, verify, gradebook, adjust, ..
                } = &mut **grade;
                let optional = [output, feedback, verify, gradebook, adjust].into_iter().flatten();
                (vec![submissions, load], optional.chain([transcript]).collect())
            }
            Command::Compare(Compare { output, .. }) => (Vec::new(), output.iter_mut().collect()),
            Command::Practice { topic, .. } => (Vec::new(), topic.iter_mut().collect()),
            Command::Completions { .. } => return Ok(()),
        };
        for path in single {
            *path = files::as_meant(path);
        }
        lists.into_iter().try_for_each(|list| files::expanded(list).map(|paths| *list = paths))
    }
}

impl Program {
    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.texts.is_empty()
    }
}

impl LanguageName {
    /// `None` is RefLang.
    pub fn language(self) -> Option<Language> {
        match self {
            LanguageName::Reflang => None,
            LanguageName::Tinyc => Some(Language::TinyC),
            LanguageName::While => Some(Language::While),
            LanguageName::Imp => Some(Language::Imp),
            LanguageName::Clu => Some(Language::Clu),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limits(line: &str) -> (Option<u64>, usize) {
        let Arguments { command, run, switches } = Arguments::parse_from(line.split(' '));
        let options = run.or(command).unwrap().options(&switches);
        (options.timeout.map(|timeout| timeout.as_secs()), options.max_memory_mib)
    }

    #[test]
    fn the_default_limits_depend_on_the_command() {
        assert_eq!(limits("reflang a.scm"), (None, system::fitted_mib(2048)));
        assert_eq!(limits("reflang test a"), (Some(10), system::fitted_mib(2048)));
        assert_eq!(limits("reflang grade a b"), (None, system::fitted_mib(512)));
        assert_eq!(limits("reflang --timeout 3 test a --max-memory 4"), (Some(3), 4));
    }
}
