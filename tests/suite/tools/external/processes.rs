//! Starting the command, and leaving nothing of it behind.

use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use super::{STAND_IN, stand_in};
use crate::support::{BINARY, Folder};

const WRAPPERS: [&str; 3] = ["lock=lock", "lock=lock wrapper", "lock=lock wrapper own-group"];

/// Each stand-in holds the lock while it lives.
fn is_running(folder: &Folder) -> bool {
    File::open(folder.path("lock")).unwrap().try_lock().is_err()
}

fn eventually(mut holds: impl FnMut() -> bool) -> bool {
    (0..600).any(|_| {
        sleep(Duration::from_millis(50));
        holds()
    })
}

#[test]
fn nothing_is_left_after_a_run() {
    for wrapper in WRAPPERS {
        let folder = Folder::new().with("lock", "").with("a.transcript", "$ (hang)\n$ 1\n1\n");
        let run =
            folder.run(&["test", "--interpreter", &stand_in(wrapper), "--timeout", "2", "a.transcript"]);
        assert!(run.out.contains("1 passed, 1 failed"), "{}{}", run.out, run.err);
        assert!(eventually(|| !is_running(&folder)), "{wrapper}");
    }
}

#[test]
fn nothing_is_left_when_reflang_is_stopped() {
    let signals: &[&str] = if cfg!(unix) { &["INT", "KILL"] } else { &["KILL"] };
    for (wrapper, signal) in WRAPPERS.iter().flat_map(|it| signals.iter().map(move |signal| (it, *signal))) {
        let folder = Folder::new().with("lock", "").with("a.transcript", "$ (hang)\n");
        let mut command = Command::new(BINARY);
        command.args(["test", "--interpreter", &stand_in(wrapper), "a.transcript"]);
        let mut reflang = command.current_dir(folder.path("")).stdout(Stdio::null()).spawn().unwrap();
        assert!(eventually(|| is_running(&folder)));
        sleep(Duration::from_millis(200));
        if signal == "KILL" {
            reflang.kill().unwrap();
        } else {
            Command::new("sh").args(["-c", &format!("kill -s {signal} {}", reflang.id())]).status().unwrap();
        }
        assert!(!reflang.wait().unwrap().success());
        assert!(eventually(|| !is_running(&folder)), "{wrapper}, {signal}");
    }
}

#[test]
fn both_kinds_of_quotes_hold_spaces_and_signs() {
    let folder =
        Folder::new().with("a.transcript", "$ (arguments)\n-cp|a b;c&d|e f\n").with("My Work/empty", "");
    fs::copy(&*STAND_IN, folder.path(&format!("My Work/stand-in{}", std::env::consts::EXE_SUFFIX))).unwrap();
    for command in [r#""My Work/stand-in" -cp "a b;c&d" "e f""#, "'./My Work/stand-in' -cp 'a b;c&d' \"e f\""]
    {
        folder.run(&["test", "--interpreter", command, "a.transcript"]).ok();
    }
}

#[cfg(windows)]
#[test]
fn a_batch_file_is_a_command() {
    let script = format!("@echo off\r\n{} %*\r\n", stand_in("lock=lock"));
    let folder = Folder::new().with("gradlew.bat", script).with("lock", "");
    let folder = folder.with("a.transcript", "$ (arguments)\nlock=lock|-q|a;b\n");
    folder.run(&["test", "--interpreter", "./gradlew -q a;b", "a.transcript"]).ok();
    assert!(eventually(|| !is_running(&folder)));
}
