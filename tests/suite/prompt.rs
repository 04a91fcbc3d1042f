//! The prompt, through a pseudo-terminal.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use expectrl::session::OsSession;
use expectrl::{Eof, Expect};

use crate::support::{BINARY, Folder, assert_has};

/// The editor turns bracketed paste on when it starts to read a line, and off when it has one.
const READING: &str = "\x1b[?2004h";
const HAS_READ: &str = "\x1b[?2004l";

pub struct Prompt(OsSession);

impl Prompt {
    fn start(history: &Path, environment: &[(&str, &str)]) -> Prompt {
        let mut command = Command::new(BINARY);
        command
            .env("REFLANG_HISTORY", history)
            .env("TERM", "xterm")
            .env_remove("NO_COLOR")
            .envs(environment.iter().copied());
        let mut session = OsSession::spawn(command).unwrap();
        session.set_expect_timeout(Some(Duration::from_secs(60)));
        let mut prompt = Prompt(session);
        prompt.until("Ctrl-D to leave.\r\n");
        prompt.until("$ ");
        prompt
    }

    fn plain() -> Prompt {
        Prompt::start(Path::new(""), &[("NO_COLOR", "1")])
    }

    fn send(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
    }

    fn until(&mut self, text: &str) -> String {
        String::from_utf8_lossy(self.0.expect(text).unwrap().before()).replace('\r', "")
    }

    /// What is printed between the next entry and the prompt after it.
    fn answer(&mut self) -> String {
        self.until(HAS_READ);
        self.until(READING).trim().to_owned()
    }

    fn enter(&mut self, keys: &str) -> String {
        self.send(&format!("{keys}\r"));
        self.answer()
    }
}

#[test]
fn the_lectures_linked_list_gives_the_lectures_answers() {
    let mut prompt = Prompt::plain();
    assert_eq!(prompt.enter(":load examples/linked-list.scm"), "");
    assert_eq!(prompt.enter("(add head (node 2))"), "(lambda ( op ) (if op fst snd))");
    prompt.enter("(add head (node 3))");
    assert_eq!(prompt.enter("(print head)"), "(1 2 3)");
    prompt.send("\x04");
    prompt.0.expect(Eof).unwrap();
}

#[test]
fn entry_goes_on_until_the_brackets_close() {
    assert_eq!(Prompt::plain().enter("(list \")\" // )\r/* ) */ 2\r3)"), "(\")\" 2 3)");
}

#[test]
fn a_paste_runs_whole_and_in_order() {
    let paste = "$ (define\tx 1)\r(let ((w\t2) (a\t\t3))\r\t(+ w\ta x))\r:env\r\"a\tb\"\r";
    let mut prompt = Prompt::plain();
    assert_eq!(prompt.enter(&format!("\x1b[200~{paste}\x1b[201~")), "6\nx = 1\n\"a\tb\"");
    prompt.send(paste);
    assert_eq!([(); 4].map(|()| prompt.answer()), ["", "6", "x = 1", "\"a\tb\""]);
}

#[test]
fn tab_completes_names_commands_and_paths() {
    let mut prompt = Prompt::plain();
    assert_eq!(prompt.enter(":loa\t examples/linked-l\t"), "");
    assert_eq!(prompt.enter("(getF\t hea\t)"), "1");
    prompt.send("(array-s\t");
    prompt.until("array-size");
}

#[test]
fn ctrl_c_drops_the_line_and_stops_a_program_and_the_session_stays() {
    let mut prompt = Prompt::plain();
    prompt.enter("(define r (ref 5)) (define (double n l) (if (= n 0) l (double (- n 1) (cons l l))))");
    prompt.send("(set! r\r6\x03");
    assert_eq!(prompt.answer(), "");
    for endless in ["(while #t)", "(= (double 99 1) (double 99 1))", "(double 99 1)"] {
        prompt.send(&format!("(display (* 111 7)) {endless} (set! r 0)\r"));
        prompt.until("777");
        prompt.send("\x03");
        prompt.until("Error: interrupted");
        prompt.until(READING);
    }
    assert_eq!(prompt.enter("(deref r)"), "5");
}

#[test]
fn there_is_colour_unless_it_is_refused() {
    let mut prompt = Prompt::start(Path::new(""), &[]);
    prompt.send("(if 1 2 3)");
    prompt.until("\x1b[1;7m(\x1b[0m\x1b[35mif\x1b[0m \x1b[33m1");
    assert!(prompt.enter("").starts_with("\x1b[1;91mError"));
    assert!(!Prompt::plain().enter("(car 1)").contains('\x1b'));

    let mut dumb = Prompt::start(Path::new(""), &[("TERM", "dumb")]);
    dumb.send("(car\n1)\n");
    let report = dumb.until("$ ");
    assert!(report.contains("Error: `car`") && !report.contains('\x1b'), "{report}");
}

#[test]
fn two_prompts_share_their_history() {
    let folder = Folder::new();
    let start = || Prompt::start(&folder.path("new/history"), &[("NO_COLOR", "1")]);
    let (mut first, mut second) = (start(), start());
    first.enter("(+ 1 1)");
    second.enter("(+ 2\r2)");
    first.enter("(+ 3 3)");
    assert_has(&folder.read("new/history"), &["(+ 1 1)", "(+ 2", "(+ 3 3)"]);
    assert_eq!(start().enter("\x1b[A\x1b[A"), "4");
}

#[test]
fn history_that_cannot_be_written_is_no_failure() {
    assert_eq!(Prompt::start(Path::new("Cargo.toml/history"), &[]).enter("1"), "1");
}

#[test]
fn a_saved_session_replays_with_its_leak_report() {
    let (folder, mut prompt) = (Folder::new(), Prompt::plain());
    prompt.send("(begin (display (* 111 7)) (while #t))\r");
    prompt.until("777");
    prompt.send("\x03");
    prompt.until(READING);
    prompt.enter("(ref\r1)");
    prompt.enter(":leaks");
    assert_has(
        &prompt.enter(&format!(":save {}", folder.path("s.transcript").display())),
        &["wrote", "1 input would not replay"],
    );
    assert_has(&folder.run(&["test", "."]).ok(), &["2 passed"]);
}
