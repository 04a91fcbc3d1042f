//! Runs the binary.

use std::fs::{
    File, {self},
};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;
use wait4::Wait4;

use crate::random::Sessions;

pub const BINARY: &str = env!("CARGO_BIN_EXE_reflang");

#[derive(Debug)]
pub struct Run {
    pub out: String,
    pub err: String,
    pub status: i32,
    /// Not measured on Windows, where it is 0: Wine knows the peak of a process that has ended only by chance.
    pub peak_mib: u64,
}

impl Run {
    /// The output of a run that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    pub fn fails(self, status: i32, words: &[&str]) -> Run {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        assert_has(&self.err, words);
        self
    }
}

/// Each of `parts` is in `text`, in this order.
#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        rest = rest
            .split_once(part)
            .unwrap_or_else(|| panic!("{part:?} is missing or out of order in:\n{text}"))
            .1;
    }
}

fn run_in(folder: &Path, program: &str, arguments: &[&str], input: &[u8]) -> Run {
    let streams = Folder::new().with("in", input);
    let create = |name| File::create(streams.path(name)).unwrap();
    let mut command = Command::new(program);
    command.args(arguments).current_dir(folder).stdin(File::open(streams.path("in")).unwrap());
    let ending = command.stdout(create("out")).stderr(create("err")).spawn().unwrap().wait4().unwrap();
    let status = ending.status.code().unwrap_or_else(|| panic!("killed: {}", streams.read("err")));
    let peak_mib = if cfg!(windows) { 0 } else { ending.rusage.maxrss >> 20 };
    Run { out: streams.read("out"), err: streams.read("err"), status, peak_mib }
}

/// Runs in the project's folder.
pub fn reflang(arguments: &[&str]) -> Run {
    piped(arguments, "")
}

pub fn piped(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    run_in(Path::new("."), BINARY, arguments, input.as_ref())
}

pub fn eval(text: &str) -> Run {
    reflang(&["-e", text])
}

/// The files of a folder whose names end like this, by name.
pub fn files(folder: &str, ending: &str) -> Vec<String> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path().display().to_string());
    let mut paths: Vec<String> = paths.filter(|path| path.ends_with(ending)).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

/// A scratch folder to run in.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Folder {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.piped(arguments, "")
    }

    pub fn piped(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        run_in(self.0.path(), BINARY, arguments, input.as_ref())
    }

    /// Runs a script, in which `reflang` is the binary.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        run_in(
            self.0.path(),
            "bash",
            &["-c", &format!("reflang() {{ \"$0\" \"$@\"; }}; {script}"), BINARY],
            b"",
        )
    }
}

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

pub const SWITCHES: [&[&str]; 9] = [
    &[],
    &["--gc"],
    &["--gc", "--heap-size", "12"],
    &["--heap-size", "30"],
    &["--typed-heap"],
    &["--ref-arithmetic"],
    &["--reuse"],
    &["--reuse", "--ref-arithmetic", "--gc"],
    &["--ref-arithmetic", "--gc"],
];

pub fn sessions(seed: u64) -> Sessions {
    let mut rng = fastrand::Rng::with_seed(seed);
    Sessions::new(move |count| rng.usize(..count))
}

/// A leak report as the releases up to 22ed9e5 printed it, with no note of what keeps a cell reachable.
pub fn without_holders(text: &str) -> String {
    let mut lines: Vec<&str> = Vec::new();
    for line in text.split_inclusive('\n') {
        if line.trim_start().starts_with("= note: reachable through ") {
            lines.pop();
        } else {
            lines.push(line);
        }
    }
    lines.concat()
}
