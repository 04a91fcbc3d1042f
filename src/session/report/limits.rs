//! Explains why a program was stopped.

use crate::lang::Span;
use crate::lang::machine::{Limit, Options, stack};
use crate::text::wording::grouped;
use crate::text::{Diagnostic, ErrorKind};

/// The playground has no command line, so its advice must name no flag.
pub const HAS_COMMAND_LINE: bool = !cfg!(target_family = "wasm");

pub fn no_room_to_read(name: &str, options: &Options) -> Diagnostic {
    out_of_memory(options).note(format!("there is no room to read `{name}`")).help(MORE_MEMORY)
}

fn out_of_memory(options: &Options) -> Diagnostic {
    let message =
        format!("out of memory: the program needs more than the limit of {} MiB", options.max_memory_mib);
    Diagnostic::error(ErrorKind::Limit, message)
}

const MORE_MEMORY: &str = if HAS_COMMAND_LINE {
    "`--max-memory` changes the limit"
} else {
    "this page's limit is fixed, and the installed reflang has a higher one"
};

const CHECK_BASE_CASE: &str = "check that the function has a base case, and that each call moves towards it";

/// A browser that lends no stacks holds only a few thousand calls.
fn has_small_stack() -> bool {
    #[cfg(target_family = "wasm")]
    return matches!(stack::ENGINE.get(), stack::Engine::HasOneStack(_));
    #[cfg(not(target_family = "wasm"))]
    false
}

pub fn limit_reached(limit: Limit, span: Span, options: &Options) -> Diagnostic {
    let error = |message: &str| Diagnostic::error(ErrorKind::Limit, message);
    let diagnostic = match limit {
        Limit::Interrupted => error("interrupted"),
        Limit::Observer => error("stopped at the step limit"),
        Limit::Time => error(&format!("timed out after {} s", options.timeout.unwrap_or_default().as_secs_f64()))
            .help("look for a loop that never ends; `--timeout` changes the limit"),
        Limit::Steps => {
            let steps = grouped(options.max_steps.unwrap_or_default() as usize);
            error(&format!("stopped at the limit of {steps} steps")).help("look for a loop that never ends")
        }
        Limit::Memory => out_of_memory(options).help(format!("look for a list or a heap that grows without end; {MORE_MEMORY}")),
        Limit::Depth if let Some(calls) = options.max_calls => {
            error(&format!("recursion too deep: the limit is {} nested calls", grouped(calls)))
                .help("check that the function has a base case")
        }
        Limit::Depth if has_small_stack() => error("recursion too deep for this browser: its stack is full").help(CHECK_BASE_CASE).note(
            "this browser's limit is low, so a right program can reach it too. Then try a smaller input, or make the \
             call a tail call, which needs no stack. The installed reflang allows over a million nested calls",
        ),
        Limit::Depth => {
            let calls = grouped(stack::max_calls());
            let room = if HAS_COMMAND_LINE { "in 1 GiB of stack" } else { "or fewer if they are large" };
            error(&format!("recursion too deep: the limit is {calls} nested calls, {room}")).help(CHECK_BASE_CASE)
        }
    };
    diagnostic.at(span, "stopped here")
}
