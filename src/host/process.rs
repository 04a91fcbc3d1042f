//! Starts a command line, and ends it together with every process that it has started.
//!
//! The ending is left to something outside this program, so it also happens after Ctrl-C, a crash or a `kill`.

use std::io::{self, PipeReader, PipeWriter};
use std::process::Command;

pub use system::ProcessTree;

pub struct Started {
    /// Dropping it ends the processes.
    pub tree: ProcessTree,
    pub input: PipeWriter,
    /// Standard output and standard error, in the order in which a terminal would show them.
    pub output: PipeReader,
}

/// Runs `line` in the system's shell.
pub fn start(line: &str) -> io::Result<Started> {
    let (their_input, input) = io::pipe()?;
    let (output, their_output) = io::pipe()?;
    let mut shell: Command = system::shell(line);
    shell.stdin(their_input).stdout(their_output.try_clone()?).stderr(their_output);
    Ok(Started { tree: ProcessTree::spawn(shell)?, input, output })
}

#[cfg(unix)]
mod system {
    use std::io::{self, Write};
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};

    /// The watchdog reads the command's process id, and waits for its own input to close. It then kills the command's
    /// descendants, since some wrappers leave the process group, and last the group, which holds any orphans.
    const WATCHDOG: &str = r#"
        trap '' HUP INT TERM TTIN TTOU
        end() { for child in $(pgrep -P "$1"); do end "$child"; done; kill -s KILL "$1"; }
        if read -r command; then read -r nothing; end "$command"; fi
        kill -s KILL 0
    "#;

    pub struct ProcessTree {
        watchdog: Child,
        command: Option<Child>,
    }

    pub fn shell(line: &str) -> Command {
        let mut shell = Command::new("/bin/sh");
        shell.arg("-c").arg(line);
        shell
    }

    impl ProcessTree {
        pub(super) fn spawn(mut command: Command) -> io::Result<ProcessTree> {
            let mut watchdog = shell(WATCHDOG);
            watchdog.process_group(0).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
            let mut tree = ProcessTree { watchdog: watchdog.spawn()?, command: None };
            let group = tree.watchdog.id().cast_signed();
            let id = tree.command.insert(command.process_group(group).spawn()?).id();
            if let Some(input) = &mut tree.watchdog.stdin {
                writeln!(input, "{id}")?;
            }
            Ok(tree)
        }
    }

    impl Drop for ProcessTree {
        fn drop(&mut self) {
            // `wait` closes the watchdog's input first. The command is waited for last, so its id is not reused early.
            self.watchdog.wait().ok();
            if let Some(command) = &mut self.command
                && command.kill().is_ok()
            {
                command.wait().ok();
            }
        }
    }
}

#[cfg(windows)]
mod system {
    use std::io;
    use std::os::windows::process::CommandExt;
    use std::process::Command;

    use process_wrap::std::{ChildWrapper, CommandWrap, JobObject, KillOnDrop};

    /// A job object. Windows ends its processes when the last handle to it closes.
    pub struct ProcessTree {
        _job: Box<dyn ChildWrapper>,
    }

    pub fn shell(line: &str) -> Command {
        let mut shell = Command::new("cmd");
        // With `/s`, cmd takes off the outer quotes and leaves the rest as it is.
        shell.raw_arg(format!("/d /s /c \"{}\"", super::for_cmd(line)));
        shell
    }

    impl ProcessTree {
        pub(super) fn spawn(command: Command) -> io::Result<ProcessTree> {
            Ok(ProcessTree { _job: CommandWrap::from(command).wrap(JobObject).wrap(KillOnDrop).spawn()? })
        }
    }
}

/// Lets cmd take two spellings that every other shell takes: `./gradlew`, and `'a word'` in single quotes. Double
/// quotes inside an argument are hard to type in cmd, and Windows PowerShell loses them.
#[cfg(any(windows, test))]
fn for_cmd(line: &str) -> String {
    let mut converted = String::new();
    let mut open_quote: Option<char> = None;
    let mut is_in_program = true;
    for c in line.trim().chars() {
        let starts_word = converted.is_empty() || converted.ends_with(' ');
        let opens = open_quote.is_none() && (c == '"' || c == '\'' && starts_word);
        is_in_program &= c != ' ' || open_quote.is_some();
        if opens || open_quote == Some(c) {
            open_quote = opens.then_some(c);
            converted.push('"');
        } else {
            converted.push(if c == '/' && is_in_program { '\\' } else { c });
        }
    }
    converted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cmd_gets_double_quotes_and_backslashes_in_the_program() {
        assert_eq!(for_cmd("./gradlew -q /x"), r".\gradlew -q /x");
        assert_eq!(for_cmd("'My Java/java' -cp 'a b;c/d' M"), r#""My Java\java" -cp "a b;c/d" M"#);
        assert_eq!(for_cmd(r#"java O'Brien "it 's""#), r#"java O'Brien "it 's""#);
    }
}
