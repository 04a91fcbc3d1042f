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
        Prompt::of(Command::new(BINARY), history, environment)
    }

    fn of(mut command: Command, history: &Path, environment: &[(&str, &str)]) -> Prompt {
        command
            .env("REFLANG_HISTORY", history)
            .env("TERM", "xterm")
            .env_remove("NO_COLOR")
            .envs(environment.iter().copied());
        let mut session = OsSession::spawn(command).unwrap();
        session.get_process_mut().set_window_size(80, 24).unwrap();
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

    /// As a person types: each part after the screen has shown `cue`, and too late to be a paste.
    fn after(&mut self, cue: &str, keys: &str) {
        self.until(cue);
        std::thread::sleep(Duration::from_millis(60));
        self.send(keys);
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
fn lines_that_an_editor_sends_keep_their_indentation_and_one_key_runs_an_entry() {
    let folder = Folder::new();
    let mut prompt = Prompt::plain();
    prompt.send("(define (f x)\r");
    prompt.after("1 open", "   (list x\r");
    prompt.after("2 open", "\x1b[200~ 2))\x1b[201~");
    prompt.after("2))", "\x1b[A");
    assert_eq!(
        {
            prompt.send("\x0f");
            prompt.answer()
        },
        ""
    );
    prompt.enter(&format!(":save {}", folder.path("a.scm").display()));
    assert_has(&folder.read("a.scm"), &["(define (f x)\n   (list x\n 2))"]);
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
fn the_debugger_has_its_own_prompt_and_finds_the_moment_of_ctrl_c() {
    let mut prompt = Prompt::plain();
    prompt.enter("(define r (ref 0)) (define (spin n) (set! r n) (spin (+ n 1)))");
    prompt.send("(display (* 111 7)) (spin 0)\r");
    prompt.until("777");
    prompt.send("\x03");
    prompt.until("with n = ");
    prompt.until(READING);
    let reached = prompt.enter("(deref r)");
    prompt.enter(":debug (spin 0)");
    prompt.until("debug$ ");
    assert_eq!(prompt.enter("(deref r)"), reached);
    prompt.send(":continue\r");
    prompt.after("still running", "\x03");
    prompt.until("interrupted");
    prompt.after("debug$ ", "\x04");
    prompt.answer();
    assert_has(&prompt.enter(":where"), &["only in the debugger"]);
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

#[test]
fn enter_indents_and_counts_the_open_brackets_and_a_paste_keeps_its_own_layout() {
    let folder = Folder::new();
    let mut prompt = Prompt::start(&folder.path("history"), &[("NO_COLOR", "1")]);
    prompt.send("(let ((a 1)\r");
    prompt.after("2 open", "(b 2))\r");
    prompt.after("1 open", "(+ a\r");
    prompt.after("2 open", "b))\r");
    assert_eq!(prompt.answer(), "3");
    assert_eq!(prompt.enter("(list\r1\r 2)"), "(1 2)");
    assert_has(
        &folder.read("history"),
        &["(let ((a 1)\\n        (b 2))\\n    (+ a\\n       b))", "(list\\n1\\n 2)"],
    );
}

#[test]
fn alt_enter_and_enter_above_the_last_line_add_a_line() {
    let mut prompt = Prompt::plain();
    assert_eq!(prompt.enter("1\x1b\r2"), "1\n2");
    assert_eq!(prompt.enter("(list 1\r3)\x1b[A\x05\r2\x1b[B"), "(1 2 3)");
    assert_eq!(prompt.enter("(list 1 2)\x1b[D\x1b[D\x1b[D"), "(1 2)");
}

#[test]
fn up_finds_the_entries_that_start_with_what_is_typed() {
    let mut prompt = Prompt::plain();
    for entry in ["(list 1\r2)", "(list 3)", "(+ 4 4)"] {
        prompt.enter(entry);
    }
    assert_eq!(prompt.enter("(li\x1b[A\x1b[A"), "(1 2)");
    assert_eq!(prompt.enter("(+\x1b[A\x1b[B 1 1)"), "2");
}

#[test]
fn exit_and_help_do_what_is_meant_unless_they_are_defined() {
    let mut prompt = Prompt::plain();
    assert_has(&prompt.enter("help"), &[":reload"]);
    assert_has(&prompt.enter("(help car)"), &["(car pair)"]);
    assert_eq!(prompt.enter("(define quit 5) quit"), "5");
    assert_eq!(prompt.enter("quit"), "5");
    prompt.send("exit()\r");
    prompt.0.expect(Eof).unwrap();
}

#[test]
fn a_long_value_is_cut_and_prose_wraps() {
    let (folder, mut prompt) = (Folder::new(), Prompt::plain());
    let shown = prompt.enter("(range 0 5000)");
    assert!(shown.len() < 80 * 21 && shown.ends_with("`(display _)` shows it all)"), "{shown}");
    assert!(prompt.enter("(display _)").ends_with("4999)"));
    assert!(prompt.enter("(fork 1 2)").lines().all(|line| line.len() <= 80));
    prompt.enter(&format!(":save {}", folder.path("s.transcript").display()));
    assert_has(&folder.run(&["test", "."]).ok(), &["3 passed"]);
}

#[test]
fn a_pasted_session_runs_its_inputs_and_points_out_a_different_answer() {
    let session = "$ (define z (ref 1))\r$ (deref z)\r1\r$ z\rloc:7\r$ (car 1)\rError: `car`\r$ 5";
    let answer = Prompt::plain().enter(&format!("\x1b[200~{session}\x1b[201~"));
    assert!(answer.starts_with("1\nloc:0\nWarning") && answer.ends_with("\n5"), "{answer}");
    assert_eq!((answer.matches("Warning").count(), answer.matches("Error").count()), (1, 1));
}

#[test]
fn a_silent_program_says_that_it_is_running_and_ctrl_c_stops_a_view() {
    let mut prompt = Prompt::plain();
    prompt.send("(define (f x) (f x)) (f 1)\r");
    prompt.after("still running; Ctrl-C stops it", "\x03");
    prompt.until(READING);
    prompt.enter("(define cells (map ref (range 0 1500000)))");
    prompt.send(&format!("\x1b[200~(display (* 111 7))\r{}\x1b[201~\r", ":leaks\r".repeat(50)));
    prompt.after("777", "\x03");
    prompt.until("Error: interrupted");
}

#[test]
fn without_the_editor_there_are_no_escape_codes_and_ctrl_c_drops_the_entry() {
    let mut piped = Command::new("sh");
    piped.args(["-c", "trap '' INT; \"$0\" | cat", BINARY]);
    for mut prompt in
        [Prompt::start(Path::new(""), &[("TERM", "dumb")]), Prompt::of(piped, Path::new(""), &[])]
    {
        prompt.send("(list 1\n");
        prompt.after("  ", "2\x03");
        prompt.after("$ ", "(* 6 7)\n");
        assert_eq!(prompt.until("$ ").trim(), "42");
    }
}

#[test]
fn a_dollar_in_a_name_and_a_stray_byte_in_the_history_do_no_harm() {
    let folder = Folder::new().with("cost$1.scm", "5").with("history", b"#V2\n\"\xe9\"\n");
    let mut prompt = Prompt::start(&folder.path("history"), &[("NO_COLOR", "1")]);
    assert_eq!(prompt.enter("\x1b[A"), "\"é\"");
    assert_eq!(prompt.enter(&format!(":load {}\t", folder.path("cos").display())), "5");
    assert_has(&folder.read("history"), &["é", "cost$1.scm"]);
}

#[test]
fn lang_starts_the_prompt_in_that_language_and_an_entry_goes_on_until_it_is_complete() {
    let (folder, mut command) = (Folder::new(), Command::new(BINARY));
    command.args(["--lang", "tinyc"]);
    let mut prompt = Prompt::of(command, &folder.path("history"), &[]);
    assert_eq!(prompt.enter("int twice(int n)\r{\rreturn 2 * n;\r}"), "");
    assert_eq!(prompt.enter("0+twi\t (21)"), "42");
    prompt.enter(&format!(":save {}", folder.path("s.transcript").display()));
    assert_has(&folder.run(&["test", "."]).ok(), &["passed"]);
}

#[test]
fn tab_completes_after_a_history_search() {
    for end_of_search in ["\r", "\x1b[A"] {
        let mut prompt = Prompt::plain();
        prompt.enter("(define (f x)\rx)");
        prompt.send("\x12(f x");
        prompt.after("(f x'", end_of_search);
        prompt.after("x)", "\x01(list \"λλλλλ\" (leng");
        prompt.after("leng", "\t");
        prompt.until("th");
        prompt.send("\x03");
        prompt.until(READING);
        assert_eq!(prompt.enter("(f 5)"), "5");
    }
}

#[test]
fn no_sequence_of_keys_ends_the_process() {
    let keys = "\x12|\x12|\t|\t|\r|\r|\x1b\r|\x1b[A|\x1b[B|\x1b[C|\x1b[D|\x01|\x05|\x0b|\x15|\x17|\x19|\x14|\x1f|\x7f|\x07|\
        \x1bb|\x1bf|\x1bd|\x1b[3~|(|(|)|)| | |\"|le|(f x|:lo|λ|漢字|e\u{301}|\u{301}|👩‍🔬|\x1b[200~(a\r\tλ)\x1b[201~";
    let keys: Vec<&str> = keys.split('|').collect();
    for seed in 0..4 {
        let (mut rng, mut prompt) = (fastrand::Rng::with_seed(seed), Prompt::plain());
        prompt.enter("(define (f x)\rx)");
        for round in 0..25 {
            for _ in 0..40 {
                prompt.send(rng.choice(&keys).unwrap());
                // Reads what has been drawn, or both ends would wait on a full terminal.
                prompt.0.check("panicked").unwrap();
                // A key that follows a pause is not taken for part of a paste.
                if rng.u8(..40) == 0 {
                    std::thread::sleep(Duration::from_millis(30));
                }
            }
            // Leave any search, and empty the entry. Ctrl-C could throw away the keys after it. A list of
            // completions may be waiting for an answer and swallow keys, so it can take more than one try.
            // While an entry runs, the terminal itself takes a Backspace, which can erase the end mark of a paste.
            let emptying = format!("\x1b[201~ \x07{}{}", "\x1b[3~".repeat(200), "\x15\x7f".repeat(60));
            prompt.0.set_expect_timeout(Some(Duration::from_secs(5)));
            let answers = (0..12).any(|_| {
                prompt.send(&format!("{emptying}(* 1001 {})\r", 100 + round));
                prompt.0.expect(format!("\n{}", 1001 * (100 + round))).is_ok()
            });
            assert!(answers, "seed {seed}, round {round}");
        }
    }
}

#[test]
fn a_line_that_a_dumb_terminal_has_cut_is_dropped_with_a_warning() {
    let mut prompt = Prompt::start(Path::new(""), &[("TERM", "dumb")]);
    prompt.send(&format!("(display \"a\"){} (display \"b\")\n", " ".repeat(5000)));
    prompt.until("Warning: the terminal cut that line");
    prompt.until("$ ");
    prompt.send("(* 6 7)\n");
    assert_eq!(prompt.until("$ ").trim(), "42");
}

#[test]
fn practice_shows_everything_before_it_waits_for_an_answer() {
    let folder = Folder::new();
    let mut command = Command::new(BINARY);
    command.args(["practice", "bind-copies"]).current_dir(folder.path(""));
    command.env("REFLANG_HISTORY", "").env("TERM", "xterm").env("NO_COLOR", "1");
    let mut prompt = Prompt(OsSession::spawn(command).unwrap());
    prompt.0.set_expect_timeout(Some(Duration::from_secs(20)));
    prompt.until(READING);
    assert_has(&prompt.enter(":step"), &["Open file://"]);
    assert_has(&prompt.enter(":try"), &["$ (define b a)"]);
    assert_eq!(prompt.enter("(deref b)"), "3");
    assert_has(&prompt.enter(":quit"), &["Question 1 of 1"]);
    assert_has(&prompt.enter("11"), &["`bind-copies`", "Question 2 of 2"]);
    prompt.send("\x04");
    prompt.until("Stopped in");
    prompt.0.expect(Eof).unwrap();
}

#[test]
fn a_paste_is_searched_for() {
    for keys in ["\x12\x1b[200~(+ 20\x1b[201~", "\x12(\x1b[200~+ 20 3)\r\x1b[201~"] {
        let mut prompt = Prompt::plain();
        prompt.enter("(+ 20 3)");
        prompt.enter("(* 2 2)");
        prompt.send(keys);
        prompt.after("search)`(+ 20", "\r");
        assert_eq!(prompt.answer(), "23");
    }
}

#[test]
fn an_entry_goes_to_the_editor_before_its_cursor_leaves_the_window() {
    let folder = Folder::new().with("vi", "sed 's/100/200/' \"$1\" > \"$1.new\" && mv \"$1.new\" \"$1\"");
    let editor = format!("sh {}", folder.path("vi").display());
    let mut prompt = Prompt::start(Path::new(""), &[("NO_COLOR", "1"), ("VISUAL", &editor)]);
    prompt.send(&format!("\x1b[200~(+ 100{} 7)\x1b[201~", "\r 1".repeat(30)));
    prompt.after("7)", &"\x1b[A".repeat(24));
    assert_has(&prompt.answer(), &["goes to `:edit`", "237"]);
}

#[test]
fn a_saved_session_replays_though_ctrl_c_has_stopped_its_inputs() {
    let (folder, mut prompt) = (Folder::new(), Prompt::plain());
    prompt.enter("(define n (ref 0))");
    for input in [
        "(define k 1) (display (* 111 7)) (while #t)",
        "(begin (display (* 111 7)) (while #t (set! n (+ (deref n) 1))))",
    ] {
        prompt.send(&format!("{input}\r"));
        prompt.until("777");
        prompt.send("\x03");
        prompt.until(READING);
        prompt.enter("(list k (deref n))");
    }
    let answer = prompt.enter(&format!(":save {}", folder.path("s.transcript").display()));
    assert!(!answer.contains("left out") && !answer.contains("would not"), "{answer}");
    assert_has(&folder.run(&["test", "."]).ok(), &["7 passed"]);
}
