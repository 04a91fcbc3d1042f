//! Stands in for a student's interpreter, with the habits of the course's Java ones. It shares no code with reflang.
//!
//! Each argument switches on a habit or a fault: look for `has("…")`. The forms `(hang)`, `(die)` and `(flood)` do
//! what they say. It uses only the standard library, so `rustc` alone can build it.

mod evaluate;
mod values;

use std::io::{self, Read, Write};
use std::sync::LazyLock;
use std::{env, fs, process};

use evaluate::Evaluator;
use values::{Env, parse};

static ARGUMENTS: LazyLock<Vec<String>> = LazyLock::new(|| env::args().skip(1).collect());

fn has(switch: &str) -> bool {
    ARGUMENTS.iter().any(|argument| argument == switch)
}

fn setting(name: &str) -> Option<&'static str> {
    ARGUMENTS.iter().find_map(|argument| argument.strip_prefix(name)?.strip_prefix('='))
}

/// Like Java's, it goes on when nobody reads its output.
fn say(line: &str) {
    write!(io::stdout(), "{line}{}", if has("crlf") { "\r\n" } else { "\n" }).ok();
}

fn die(exception: &str) -> ! {
    eprintln!("Exception in thread \"main\" {exception}");
    process::exit(1)
}

fn main() {
    // A test knows that every process has gone when it can lock this file.
    let lock = setting("lock").map(|path| fs::File::open(path).unwrap());
    if let Some(file) = &lock {
        file.lock_shared().unwrap();
    }
    if has("wrapper") {
        let arguments = ARGUMENTS.iter().filter(|argument| *argument != "wrapper");
        let mut child = process::Command::new(env::current_exe().unwrap());
        #[cfg(unix)]
        if has("own-group") {
            std::os::unix::process::CommandExt::process_group(&mut child, 0);
        }
        child.args(arguments).status().unwrap();
        return;
    }
    say("A stand-in. Type a program, such as\n$ (ref 342)\nPress Ctrl + C to exit.");
    let mut evaluator = Evaluator::default();
    loop {
        write!(io::stdout(), "{}", setting("prompt").unwrap_or("$ ")).ok();
        io::stdout().flush().ok();
        // All that has been sent is swallowed, and only its first line is used.
        let mut buffer = vec![0; 1 << 16];
        let count = io::stdin().read(&mut buffer).unwrap_or(0);
        let text = String::from_utf8_lossy(&buffer[..count]);
        let Some(expression) = text.lines().next().and_then(parse) else {
            eprintln!("line 1:0 no viable alternative at input");
            say("Error:null");
            continue;
        };
        let answer = match evaluator.value(&expression, &Env::new()) {
            Ok(value) => value.to_string(),
            Err(exception) if has("exception-ends") => die(&exception),
            Err(exception) => exception,
        };
        if !answer.is_empty() {
            say(&answer);
        }
        evaluator.show_cells();
    }
}
