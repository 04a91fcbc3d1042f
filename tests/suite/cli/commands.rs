//! Files, pipes, exit statuses and error reports.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use insta::assert_snapshot;

use crate::support::{BINARY, Folder, assert_has, eval, piped, reflang};

#[test]
fn files_share_a_session_and_stop_at_the_first_error() {
    let folder = Folder::new().with("a.scm", "(define x 1) x").with("b.scm", "(+ x 1) (car x) 3");
    for arguments in [&["a.scm", "b.scm", "a.scm"][..], &["run", "a.scm", "b.scm"]] {
        assert_eq!(folder.run(arguments).fails(1, &["b.scm:1:14"]).out, "1\n2\n");
    }
    assert_eq!(folder.piped(&["-i", "a.scm"], "(+ x 5)").ok(), "1\n6\n");
}

#[test]
fn a_file_with_a_syntax_error_does_not_start() {
    assert_eq!(eval("1 (let (x 1) x)").fails(1, &["Error: `let`"]).out, "");
}

#[test]
fn a_pipe_carries_on_after_errors_and_stops_at_quit() {
    assert_eq!(piped(&[], "(car 1)\n(+ 1\n 2) 4\n:quit\n5").fails(1, &["<stdin>:1:6"]).out, "3\n4\n");
}

#[test]
fn a_wrong_call_exits_with_2() {
    for arguments in [
        &["--nope"][..],
        &["--timeout", "0"],
        &["--timeout=NaN"],
        &["test"],
        &["draw", "-e", "1", "-o", "a.png"],
        &["translate", "-e", "1"],
    ] {
        assert_eq!(reflang(arguments).status, 2, "{arguments:?}");
    }
}

#[test]
fn no_view_overwrites_its_program() {
    let folder = Folder::new().with("a.scm", "1");
    folder.run(&["step", "a.scm", "-o", "./a.scm"]).fails(2, &["overwrite"]);
    assert_eq!(folder.read("a.scm"), "1");
}

#[test]
fn version_help_and_completions() {
    assert_eq!(reflang(&["--version"]).ok(), concat!("reflang ", env!("CARGO_PKG_VERSION"), "\n"));
    assert_has(&reflang(&["--help"]).ok(), &["grade", "--gc", "Examples:"]);
    assert_has(&reflang(&["completions", "bash"]).ok(), &["--typed-heap", "complete -F"]);
}

#[test]
fn require_looks_beside_the_file_and_then_in_the_working_folder() {
    let folder =
        Folder::new().with("lib/main.scm", r#"(require "a.scm") (require "b.scm") (list a b (read "text"))"#);
    let folder =
        folder.with("lib/a.scm", "(define a 1)").with("a.scm", "(define a 0)").with("b.scm", "(define b 2)");
    assert_eq!(folder.with("text", "hi").run(&["lib/main.scm"]).ok(), "(1 2 \"hi\")\n");
}

#[test]
fn load_and_run_take_paths_with_blanks_and_brackets() {
    let folder = Folder::new().with("hw (1.scm", "7");
    assert_eq!(
        folder.piped(&[], ":load hw (1.scm\nrun hw (1.scm\n:load \"hw (1.scm\" // again\n").ok(),
        "7\n7\n7\n"
    );
}

#[test]
fn an_error_comes_after_the_output_before_it() {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let arguments = ["-e", "1 (car 2)"];
    Command::new(BINARY).args(arguments).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    assert!(text.starts_with("1\nError"), "{text}");
}

#[test]
fn a_pipe_answers_each_line_before_the_next_arrives() {
    let mut child = Command::new(BINARY).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.as_ref().unwrap().write_all(b"(+ 1 2)\n").unwrap();
    let mut answer = [0; 2];
    child.stdout.as_mut().unwrap().read_exact(&mut answer).unwrap();
    assert_eq!(&answer, b"3\n");
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_output_ends_the_program_quietly() {
    for command in ["run", "trace"] {
        let mut process = Command::new(BINARY);
        process
            .args([command, "-e", "(while #t (display (ref 1)))"])
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = process.spawn().unwrap();
        drop(child.stdout.take());
        let ending = child.wait_with_output().unwrap();
        assert_eq!((ending.status.code(), ending.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn errors_show_the_place_the_calls_and_a_way_out() {
    let session = r#"(define (inner r) (+ 1 (deref r)))
(define (outer r) (* 2 (inner r)))
(outer 5)
(lenght (list))
(map car (list 1))
(reverse 7)
(inner 1 2)
(if 0 1 2)
(+ 1 2 "three")
(array-ref (array 1) 1)
(record-ref (record "name" 1) "nmae")
:hlep
:load
:set heap-size many
"#;
    assert_snapshot!(piped(&[], session).fails(1, &[]).err);
}
