//! The flags that every command takes, and the options that they come to.

use std::time::Duration;

use clap::Args;

use crate::lang::machine::Options;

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
    /// Give each new cell the lowest location that has been freed
    #[arg(long, global = true)]
    reuse: bool,
    /// Accept only what the course's Java interpreter runs
    #[arg(long, global = true)]
    strict: bool,
    /// Print a line whenever a let or a call binds a name to a reference
    #[arg(long, global = true)]
    aliases: bool,
    /// Run everything in the evaluator of src/lang/eval, without the accelerator
    #[arg(long, global = true)]
    plain: bool,
    /// Stop a top-level form after this long [default: none; 10 for test]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop a program that needs more memory [default: 2048; 512 for grade; less on a small machine]
    #[arg(long, global = true, value_name = "MIB", value_parser = clap::value_parser!(u32).range(1..))]
    max_memory: Option<u32>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}

impl Switches {
    /// Whether a flag is given that could change an answer. `--plain` cannot.
    pub fn change_answers(&self) -> bool {
        Options { plain: false, ..self.options(Options::default()) } != Options::default()
    }

    /// `usual` has the command's own limits, for those that no flag gives.
    pub fn options(&self, usual: Options) -> Options {
        let &Switches {
            typed_heap,
            ref_arithmetic,
            heap_size,
            gc,
            reuse,
            strict,
            aliases,
            plain,
            timeout,
            max_memory,
        } = self;
        let timeout = timeout.or(usual.timeout);
        let max_steps = usual.max_steps;
        let max_memory_mib = max_memory.map_or(usual.max_memory_mib, |mib| mib as usize);
        Options {
            typed_heap,
            ref_arithmetic,
            heap_size,
            gc,
            reuse,
            strict,
            aliases,
            plain,
            timeout,
            max_steps,
            max_calls: usual.max_calls,
            max_memory_mib,
        }
    }
}
