//! `reflang test --interpreter`.

use super::stand_in;
use crate::support::{Folder, Run, assert_has, reflang};

fn replay(folder: &Folder, switches: &str, flags: &[&str]) -> Run {
    folder.run(&[&["test", "--interpreter", &stand_in(switches), "a.transcript"], flags].concat())
}

fn holding(transcript: &str) -> Folder {
    Folder::new().with("a.transcript", transcript)
}

#[test]
fn the_lecture_replays_in_each_spelling() {
    for habits in ["", "spelling crlf"] {
        reflang(&["test", "--interpreter", &stand_in(habits), "transcripts/lecture.transcript"]).ok();
    }
}

#[test]
fn inputs_are_joined_and_need_not_be_reflang() {
    let folder =
        holding("$ (deref (deref // twice\n  (ref# 5)))\n5\n$ (ref# 6)\nloc:3\n$ :reset\n$ (ref 1)\nloc:0\n");
    assert_has(&replay(&folder, "", &[]).ok(), &["4 passed"]);
}

#[test]
fn extra_lines_count_unless_they_are_ignored() {
    let folder = holding("$ (let ((r (ref 1))) (free r))\nAlias created : name r ref value loc: 0\n");
    assert_eq!(replay(&folder, "chatter", &[]).status, 1);
    replay(&folder, "chatter prompt=in:", &["--ignore", "Variable", "--prompt", "in:"]).ok();
    folder.run(&["test", "--ignore", "x", "a.transcript"]).fails(2, &["--interpreter"]);
}

#[test]
fn an_error_may_have_any_words_unless_the_transcript_has_words_of_its_own() {
    let status = |transcript: &str| replay(&holding(transcript), "", &[]).status;
    let own = reflang(&["-e", "(deref 12)"]).err;
    assert_eq!(status(&format!("$ (deref 12)\n{own}")), 0);
    assert_eq!(status("$ (deref 12)\nError\n$ (deref\nError\n"), 0);
    assert_eq!(status("$ (deref 12)\nError: that is no cell\n"), 1);
    assert_eq!(status("$ 12\nError\n"), 1);
    assert_eq!(status("$ (define a 1)\nError\n"), 1);
    assert_eq!(status("$ (deref 12)\n...\n"), 1);
    assert_eq!(status("$ (die)\nError\n"), 1);
}

#[test]
fn loaded_files_and_the_opening_start_each_session() {
    let transcript = "$ (define b 2)\n$ :question \"q\" given=\"(define c 3)\"\n$ (list a b c)\n(1 2 3)\n$ :heap\nnone\n\
        $ (define b 0)\n$ :reset\n$ (list a b c)\n(1 2 3)\n";
    let folder = holding(transcript).with("a.scm", "// one\n(define z\n 1) (define a z)");
    replay(&folder, "", &["--load", "a.scm"]).fails(0, &["not typed", "line 5"]);
    let folder = folder.with("a.scm", "(define a 1) (define z nothing)");
    assert_has(&replay(&folder, "", &["--load", "a.scm"]).out, &["FAILED", "while loading", "nothing"]);
}

#[test]
fn an_update_records_the_models_answers() {
    let folder = holding("$ (define r (ref# 1)) // new\n$ r\nloc:9\n$ (free r)\n$ (deref r)\n");
    replay(&folder, "chatter", &["--update"]).ok();
    let recorded = "$ (define r (ref# 1)) // new\n$ r\nloc:1\n$ (free r)\nVariable Freed : loc:1\n\
        $ (deref r)\nNull pointer at loc:1\n";
    assert_eq!(folder.read("a.transcript"), recorded);
    replay(&folder, "chatter", &[]).ok();
    let folder = holding("$ 1\n$ (die)\n");
    replay(&folder, "", &["--update"]).fails(1, &["line 2 got no answer"]);
    assert_eq!(folder.read("a.transcript"), "$ 1\n$ (die)\n");
}

#[test]
fn a_breakdown_fails_only_its_input_and_the_report_stays_text() {
    let folder = holding("$ (define a 7)\n$ (hang)\n$ a\n7\n$ (die)\n$ a\n7\n$ (flood)\n$ a\n7\n");
    let run = replay(&folder, "", &["--timeout", "3", "--format", "junit", "-o", "r.xml"]);
    assert_has(
        &run.out,
        &["no prompt within 3.0 s", "StackOverflow", "ended)", "␛[2J", "4 passed, 3 failed"],
    );
    assert!(run.out.len() < 4000 && !run.out.contains(['\x1b', '\0']), "{}", run.out);
    let xml = folder.read("r.xml");
    assert_eq!(roxmltree::Document::parse(&xml).unwrap().root_element().attribute("failures"), Some("3"));
    assert_has(&replay(&holding("$ (flood)\n"), "", &["--timeout", "60"]).out, &["more than 1 MiB"]);
}

#[test]
fn only_the_first_hang_gets_the_whole_timeout() {
    let report = replay(&holding("$ (hang)\n$ (hang)\n$ (hang)\n"), "", &["--timeout", "2"]).out;
    assert_has(&report, &["within 2.0 s", "within 0.2 s", "within 0.2 s"]);
}
