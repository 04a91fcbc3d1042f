//! Types a line at another interpreter's prompt, and waits for the next prompt.

use std::fmt;
use std::io::{self, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use crate::host::process::{self, ProcessTree, Started};
use crate::text::wording::shortened;
use crate::text::{Diagnostic, ErrorKind};

pub const USUAL_PROMPT: &str = "$ ";

const MAX_REPLY_MIB: usize = 1;
/// Of a reply that did not end at a prompt.
const MAX_KEPT_LINES: usize = 15;
/// A longer last line is not taken for a prompt that the user forgot to name.
const MAX_PROMPT_BYTES: usize = 12;
/// Starting may take this many timeouts, since `gradle` may compile first.
const TIMEOUTS_TO_START: u32 = 3;
/// A prompt in the middle of a line counts after this much silence.
const SHORT_SILENCE: Duration = Duration::from_millis(20);
/// A prompt with text after it counts after this much. A wrapper can pass on standard error late.
const LONG_SILENCE: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct Setup {
    pub command: String,
    pub prompt: String,
    /// A line that starts with one of these is dropped.
    pub ignored: Vec<String>,
    pub timeout: Duration,
}

/// What came between an input and the next prompt.
#[derive(Default)]
pub struct Reply {
    /// None is blank, or has spaces at its end.
    pub lines: Vec<String>,
    pub breakdown: Option<Breakdown>,
}

/// Why no prompt came.
#[derive(Clone, Copy, PartialEq)]
pub enum Breakdown {
    Hung(Duration),
    Ended,
    Flooded,
}

impl fmt::Display for Breakdown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Breakdown::Hung(time) => write!(f, "showed no prompt within {:.1} s", time.as_secs_f64()),
            Breakdown::Ended => write!(f, "ended"),
            Breakdown::Flooded => write!(f, "printed more than {MAX_REPLY_MIB} MiB"),
        }
    }
}

/// Another interpreter. Its process is started when an input needs one.
pub struct External {
    pub setup: Setup,
    process: Option<Process>,
    has_hung: bool,
    slowest_reply: Duration,
}

impl External {
    pub fn new(setup: Setup) -> External {
        External { setup, process: None, has_hung: false, slowest_reply: Duration::ZERO }
    }

    /// The next input will go to a new process.
    pub fn end_session(&mut self) {
        self.process = None;
    }

    pub fn is_running(&self) -> bool {
        self.process.is_some()
    }

    /// A breakdown ends the session. The error says that the interpreter did not start.
    pub fn ask(&mut self, line: &str) -> Result<Reply, Diagnostic> {
        let process = self.process.take().map_or_else(|| self.start(), Ok)?;
        let asked = Instant::now();
        process.type_line(line);
        let mut reply = process.reply(&self.setup.prompt, self.time_limit(), LONG_SILENCE);
        match reply.breakdown {
            None => {
                self.slowest_reply = self.slowest_reply.max(asked.elapsed());
                self.process = Some(process);
            }
            Some(breakdown) => self.has_hung |= matches!(breakdown, Breakdown::Hung(_)),
        }
        reply.lines.retain(|line| !self.setup.ignored.iter().any(|start| line.starts_with(start)));
        Ok(reply)
    }

    /// An interpreter that has hung once is likely to do so again, so it then gets less time.
    fn time_limit(&self) -> Duration {
        let timeout = self.setup.timeout;
        if self.has_hung { (self.slowest_reply * 10).clamp(timeout / 10, timeout) } else { timeout }
    }

    fn start(&self) -> Result<Process, Diagnostic> {
        let Setup { command, prompt, timeout, .. } = &self.setup;
        let command_text = shortened(command, 300);
        let error = |what: String| Diagnostic::error(ErrorKind::Other, format!("`{command_text}` {what}"));
        let process = Process::start(command).map_err(|cause| error(format!("did not start: {cause}")))?;
        // A banner may hold examples that start with the prompt, so only a prompt at the end counts.
        let banner = process.reply(prompt, timeout.saturating_mul(TIMEOUTS_TO_START), Duration::MAX);
        let Some(breakdown) = banner.breakdown else { return Ok(process) };
        let printed: String = banner.lines.iter().map(|line| format!("\n{}", shortened(line, 200))).collect();
        let note = if printed.is_empty() { " nothing".to_owned() } else { format!(":{printed}") };
        let waiting_line = banner.lines.last().filter(|line| line.len() <= MAX_PROMPT_BYTES);
        let help = match (breakdown, waiting_line) {
            (Breakdown::Hung(_), Some(line)) => {
                format!("if `{line}` is its prompt, add `--prompt \"{line} \"`")
            }
            (Breakdown::Hung(_), None) => {
                "give another prompt with `--prompt`, or more time with `--timeout`".to_owned()
            }
            _ => "check the folder and the class path, and that you have compiled it".to_owned(),
        };
        let what = match breakdown {
            Breakdown::Hung(time) => format!("ran for {:.1} s", time.as_secs_f64()),
            other => other.to_string(),
        };
        Err(error(format!("{what}, and never showed the prompt `{}`", shortened(prompt, 40)))
            .note(format!("it printed{note}"))
            .help("run the command by itself, in this folder: it must show its prompt and wait for you")
            .help(help))
    }
}

/// Each pipe has a thread, because a read or a write can block for ever.
struct Process {
    /// This is dropped first: at the end of its input, the textbook's interpreter prints without end.
    _tree: ProcessTree,
    input: Sender<String>,
    output: Receiver<Vec<u8>>,
}

impl Process {
    fn start(command: &str) -> io::Result<Process> {
        let Started { tree, input: mut writer, output: mut reader } = process::start(command)?;
        let (input, lines) = mpsc::channel::<String>();
        let (chunks, output) = mpsc::sync_channel(4);
        thread::Builder::new()
            .spawn(move || lines.iter().try_for_each(|it| writer.write_all(it.as_bytes())))?;
        thread::Builder::new().spawn(move || {
            let mut buffer = [0; 1 << 14];
            while let Ok(count @ 1..) = reader.read(&mut buffer)
                && chunks.send(buffer[..count].to_vec()).is_ok()
            {}
        })?;
        Ok(Process { _tree: tree, input, output })
    }

    /// If the process has gone, its reply shows that.
    fn type_line(&self, line: &str) {
        self.input.send(format!("{line}\n")).ok();
    }

    /// A prompt with text after it counts after `long_silence`.
    fn reply(&self, prompt: &str, limit: Duration, long_silence: Duration) -> Reply {
        let started = Instant::now();
        let mut last_output = started;
        let mut bytes: Vec<u8> = Vec::new();
        let mut line_start = 0;
        // Where the last line that starts with the prompt begins.
        let mut prompt_line: Option<usize> = None;
        let breakdown = loop {
            let found = match self.output.recv_timeout(SHORT_SILENCE) {
                Ok(chunk) => {
                    last_output = Instant::now();
                    for byte in chunk {
                        bytes.push(byte);
                        if byte == b'\n' {
                            line_start = bytes.len();
                        } else if bytes[line_start..] == *prompt.as_bytes() {
                            prompt_line = Some(line_start);
                        }
                    }
                    prompt_line.filter(|&at| bytes[at + prompt.len()..].iter().all(|&byte| byte == b' '))
                }
                Err(RecvTimeoutError::Timeout) => {
                    let before =
                        bytes[line_start..].trim_ascii_end().strip_suffix(prompt.trim_end().as_bytes());
                    let at_end = before.map(|before| line_start + before.len());
                    at_end.or(prompt_line.filter(|_| last_output.elapsed() > long_silence))
                }
                Err(RecvTimeoutError::Disconnected) => break Breakdown::Ended,
            };
            if let Some(at) = found {
                bytes.drain(at..bytes.len().min(at + prompt.len()));
                return Reply { lines: lines_of(&bytes), breakdown: None };
            } else if bytes.len() > MAX_REPLY_MIB << 20 {
                break Breakdown::Flooded;
            } else if started.elapsed() > limit {
                break Breakdown::Hung(limit);
            }
        };
        let mut lines = lines_of(&bytes);
        lines.truncate(MAX_KEPT_LINES);
        Reply { lines, breakdown: Some(breakdown) }
    }
}

fn lines_of(bytes: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(bytes);
    text.split(['\n', '\r']).map(str::trim_end).filter(|line| !line.is_empty()).map(str::to_owned).collect()
}
