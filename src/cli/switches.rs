//! The flags that every command takes, and the options that they come to.

use super::arguments::Command;
use crate::machine::{Options, system};
use crate::marking::USUAL_STEPS;
use clap::Args;
use std::time::Duration;

#[derive(Args)]
#[command(next_help_heading = "Switches and limits")]
pub struct Switches {
    /// A cell keeps the kind of its first value
    #[arg(long, global = true)]
    typed_heap: bool,
    /// Let + and - move references
    #[arg(long, global = true)]
    ref_arithmetic: bool,
    /// Allow at most N live cells
    #[arg(long, global = true, value_name = "N")]
    heap_size: Option<usize>,
    /// Collect unreachable cells; `free` is then an error
    #[arg(long, global = true)]
    gc: bool,
    /// Accept only what the course's Java interpreter runs
    #[arg(long, global = true)]
    strict: bool,
    /// Print a line whenever a let or a call binds a name to a reference
    #[arg(long, global = true)]
    aliases: bool,
    /// Run everything in the evaluator of src/eval, without the accelerator
    #[arg(long, global = true)]
    plain: bool,
    /// Stop a top-level form after this long [default: none; 10 for test]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Stop a program that needs more memory [default: 2048; 512 for grade; less on a small machine]
    #[arg(long, global = true, value_name = "MIB", value_parser = clap::value_parser!(u32).range(1..))]
    max_memory: Option<u32>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}

impl Switches {
    pub fn options(&self, command: &Command) -> Options {
        let &Switches {
            typed_heap,
            ref_arithmetic,
            heap_size,
            gc,
            strict,
            aliases,
            plain,
            timeout,
            max_memory,
        } = self;
        let usual_memory = Options::default().max_memory_mib;
        // A grader runs one submission on each core, and some of them are sure to loop.
        let (usual_seconds, usual_memory) = match command {
            Command::Test(_) => (Some(10), usual_memory),
            Command::Grade(_) => (None, system::fitted_mib(512)),
            _ => (None, usual_memory),
        };
        let max_steps = match command {
            Command::Grade(grade) => grade.max_steps.or(timeout.is_none().then_some(USUAL_STEPS)),
            _ => None,
        };
        let timeout = timeout.or(usual_seconds.map(Duration::from_secs));
        let max_memory_mib = max_memory.map_or(usual_memory, |mib| mib as usize);
        Options {
            typed_heap,
            ref_arithmetic,
            heap_size,
            gc,
            strict,
            aliases,
            plain,
            timeout,
            max_steps,
            max_memory_mib,
            language: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;
    use crate::cli::arguments::Arguments;

    fn limits(line: &str) -> (Option<u64>, usize) {
        let Arguments { command, run, switches } = Arguments::parse_from(line.split(' '));
        let options = switches.options(&run.or(command).unwrap());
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
