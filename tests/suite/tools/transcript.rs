//! `reflang test` and `:save`.

use std::fs;

use insta::assert_snapshot;

use crate::support::{Folder, assert_has, files, reflang, utf16};

fn replay(transcript: &str) -> i32 {
    Folder::new().with("a.transcript", transcript).run(&["test", "a.transcript"]).status
}

#[test]
fn every_transcript_in_the_project_passes() {
    for arguments in [&["test", "transcripts"][..], &["test", "--plain", "transcripts"]] {
        let count =
            files("transcripts", ".transcript").len() + files("transcripts/practice", ".transcript").len();
        assert_eq!(reflang(arguments).ok().matches("ok ").count(), count);
    }
}

#[test]
fn a_wrong_a_missing_and_a_surplus_answer_fail() {
    let transcript = "$ (+ 1 2)\n4\n$ (define x 1)\n1\n$ (list 1\n  2)\n$ x\n1\n";
    let run = Folder::new()
        .with("deep/a.transcript", transcript)
        .with("b.transcript", "$ x\nError")
        .with("c.txt", "$ 1")
        .run(&["test", "."]);
    assert_snapshot!(run.fails(1, &[]).out.replace('\\', "/"));
}

#[test]
fn spellings_that_courses_differ_in_are_accepted() {
    for transcript in [
        "notes\n$(list (ref 1) 342)  \n\n// remark\n(loc: 0 342.0)  // why\n",
        "$ (deref 1)\nError",
        "$ (deref 1)\nError: `deref` expects\n --> old place\n  |\n1 | (deref 1)\n",
        "$ 1)\nWarning: any\n  | drawn\n1",
        "$ (let ((r (ref 1))) (free r) (deref r))\nNull pointer at loc:0",
        "$ x\nNo binding found for name: x",
        "$ (1)\nOperator not a function in call (1.0 )",
        "$ ((lambda () 1) 2)\nArgument mismatch in call",
        "$ (if 1 2 3)\nCondition not a boolean in expression (if 1.0 2.0 3.0)",
        "$ (+ #t 1)\nclass reflang.Value$BoolVal cannot be cast to class reflang.Value$NumVal",
        "$ (let ((r (ref 1))) (free r) (free r))\nIllegal deallocation of ref value loc:0",
        "$ :set typed-heap on\n$ (set! (ref 1) #t)\nAssigning a value of an incompatible type to the location in (set!)",
        "$ (* 1073741824 1073741824)\n1.15292150460684698E18",
        "Notes\n    $ (+ 1\n  2)\n    3\n    $ 4\n    4",
        "$ (begin (display 1) 2)\n...\n$ (define x 1)\n...",
        "$ (list −3 “a”)\n(−3\u{a0}“a”)",
        "$ \"a // b\"\n\"a // b\" // a remark",
        "$ (+ 1\nError\n$ 2\n2",
        "$ (define x 1)\n$ :reset\n$ x\nError",
    ] {
        assert_eq!(replay(transcript), 0, "{transcript}");
    }
}

#[test]
fn nothing_else_is_loosened() {
    for transcript in [
        "$ \"loc:0\"\n\"loc: 0\"",
        "$ \"342\"\n\"342.0\"",
        "$ 15\n1.05",
        "$ 1e10\n1E10",
        "$ (list 1 2)\n(1  2)",
        "$ (car 1)\nError:null",
        "$ (car 1)\nNull pointer at loc:0",
        "$ (car 1)\nError\n5",
        "$ (car 1)",
        "$ 1\nError",
        "$ (display \"Error: not really\")\nError",
        "$ (display \"http://a\")\nhttp://b",
        "$ (+ 1\n2\n$ 3\n3",
        "$ (car 1)\n...",
        "$ (car 1)\nAssigning a value of an incompatible type",
        "no input at all",
    ] {
        assert_eq!(replay(transcript), 1, "{transcript}");
    }
}

#[test]
fn update_rewrites_the_wrong_answers_and_nothing_else() {
    let before = "\u{feff}é\r\n$ (ref 1)\r\nloc: 0 \r\n$ (+ 1 2)\r\n// kept\r\n4 // sum\r\n\r\n$ (define x 1)\r\n9\r\n$ x";
    let after = "\u{feff}é\r\n$ (ref 1)\r\nloc: 0 \r\n$ (+ 1 2)\r\n// kept\r\n3 // sum\r\n\r\n$ (define x 1)\r\n$ x\r\n1";
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| utf16(text, u16::to_le_bytes),
        |text| text.chars().skip(1).map(|c| c as u8).collect(),
    ];
    for encode in encodings {
        let folder = Folder::new().with("a.transcript", encode(before));
        assert_has(
            &folder.run(&["test", "--update", "a.transcript"]).ok(),
            &["updated a.transcript", "1 passed, 3 updated"],
        );
        assert_eq!(fs::read(folder.path("a.transcript")).unwrap(), encode(after));
        assert_has(&folder.run(&["test", "a.transcript"]).ok(), &["4 passed"]);
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    }
}

#[test]
fn update_leaves_the_file_alone_when_it_cannot_do_right() {
    let folder = Folder::new()
        .with("a.transcript", "$ (+ 1\n2\n$ 3\n4")
        .with("b.transcript", "$ 1\n2")
        .with("bad.scm", "(car 1)");
    folder.run(&["test", "--update", "a.transcript"]).fails(1, &["line 1 is never closed"]);
    assert_eq!(folder.run(&["test", "--update", "--load", "bad.scm", "b.transcript"]).status, 1);
    assert_eq!([folder.read("a.transcript"), folder.read("b.transcript")], ["$ (+ 1\n2\n$ 3\n4", "$ 1\n2"]);
}

#[test]
fn a_saved_session_replays() {
    let folder = Folder::new().with("a.scm", "(define a (ref 1))");
    let session = "(define $a 4)\n(+ 1\n$a)\n(display \"$ 1\\n// 2\\n\\\\$\")\n(free a)\n:heap\n:reset\n:watch\n(ref 1)\n:gc\n:save s.transcript";
    folder.piped(&["--gc", "-i", "a.scm"], session);
    assert_snapshot!(folder.read("s.transcript"));
    assert_has(&folder.run(&["test", "s.transcript"]).ok(), &["12 passed"]);
}

#[test]
fn a_failed_save_keeps_the_session() {
    let run = Folder::new().piped(&[], "(define x 1)\n:save nowhere/s.transcript\nx");
    assert_eq!(run.fails(1, &["its folder does not exist"]).out, "1\n");
}

#[test]
fn load_runs_at_the_start_of_each_session() {
    let folder = Folder::new()
        .with("a.scm", "(define r (ref 1)) 5")
        .with("a.transcript", "$ (set! r 2)\n2\n$ :reset\n$ (deref r)\n1");
    assert_has(&folder.run(&["test", "--load", "a.scm", "a.transcript"]).ok(), &["3 passed"]);
}

#[test]
fn junit_is_well_formed_whatever_the_text() {
    let folder = Folder::new().with("a&b.transcript", "$ 1\n1\n$ (display \"]]><x>\u{1b}\u{ffff}\")\n2");
    let xml = folder.run(&["test", "--format", "junit", "."]).fails(1, &[]).out;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let root = document.root_element();
    assert_eq!([root.attribute("tests"), root.attribute("failures")], [Some("2"), Some("1")]);
    assert_has(
        document.descendants().find(|node| node.has_tag_name("failure")).unwrap().text().unwrap(),
        &["got:", "]]><x>"],
    );
}

#[test]
fn update_keeps_what_a_person_wrote() {
    let folder = Folder::new().with(
        "a.transcript",
        "$ (+ 1 2)\n3\n\nNow we free it.\n\n$ 4\n5 b)\n$ 5\n...\nso\n$ (display \"new\")\nold\n",
    );
    assert_has(&folder.run(&["test", "."]).out, &["if line 4 is a label", "if line 7 is a label"]);
    folder.run(&["test", "--update", "."]).ok();
    assert_eq!(
        folder.read("a.transcript"),
        "$ (+ 1 2)\n3\n\n// Now we free it.\n\n$ 4\n4\n// 5 b)\n$ 5\n...\n// so\n$ (display \"new\")\nnew\n"
    );
    folder.run(&["test", "."]).ok();
}

#[test]
fn only_the_fenced_sessions_of_a_markdown_file_count() {
    let notes = |answers: [&str; 2]| {
        format!(
            "# Notes\n$x$ costs\n$ 5\n```sh\n$ cargo run\n```\n```\n$ (define x 1)\n$ x\n{}```\nProse.\n\
             1. Then\n   ~~~scheme\n   $ (+ x 1)\n{}   ~~~\n```\n(car 1)\n```\n",
            answers[0], answers[1]
        )
    };
    let folder = Folder::new().with("notes.MD", notes(["7\n", ""]));
    assert_has(&folder.run(&["test", "--update", "notes.MD"]).ok(), &["1 passed, 2 updated"]);
    assert_eq!(folder.read("notes.MD"), notes(["1\n", "   2\n"]));
}

#[test]
fn an_embedded_file_is_found_first_and_is_saved_with_the_session() {
    let session = ":embed a.scm\n  | (define a // (\n  |\n  | 1)\n  :end\n(require \"a.scm\")\n(length (list a))\n:save s.transcript";
    let folder = Folder::new().with("a.scm", "(error \"the disk\")");
    assert_eq!(folder.piped(&[], session).ok(), "1\n");
    assert_has(
        &folder.read("s.transcript"),
        &["$ :embed a.scm\n  | (define a // (\n  |\n  | 1)\n  :end\n$ (require"],
    );
    folder.run(&["test", "s.transcript"]).ok();
    folder.piped(&[], ":embed a.scm\n(+ 1 2)").fails(1, &["`:end`"]);
}

#[test]
fn a_warning_that_the_program_should_print_is_compared() {
    let folder = Folder::new().with("a.transcript", "$ 7\nWarning: low\n7\n");
    assert_eq!(folder.run(&["test", "."]).status, 1);
    Folder::new().with("a.transcript", "$ 7)\nWarning: this bracket\n7\n").run(&["test", "."]).ok();
}

#[test]
fn sessions_in_markdown_quotes_and_lists_are_replayed() {
    let page = "> ```\n> $ 1\n> 2\n> ```\n\n- ```\n  $ 3\n  4\n  ```\n\n```\n$ 5\n6\n```\n";
    let folder = Folder::new().with("a.md", page);
    assert_has(&folder.run(&["test", "a.md"]).out, &["3 of 3 inputs wrong"]);
    folder.run(&["test", "--update", "a.md"]).ok();
    assert_eq!(folder.read("a.md"), page.replace('2', "1").replace('4', "3").replace('6', "5"));
}

#[test]
fn update_escapes_a_printed_wildcard() {
    let folder = Folder::new().with("a.transcript", "$ (display \"...\")\n");
    folder.run(&["test", "--update", "."]).ok();
    assert_eq!(folder.read("a.transcript"), "$ (display \"...\")\n\\...\n");
    folder.run(&["test", "."]).ok();
    assert_eq!(folder.with("a.transcript", "$ 1\n\\...\n").run(&["test", "."]).status, 1);
}

#[test]
fn update_leaves_a_file_that_changed_while_it_ran() {
    let folder = Folder::new()
        .with("a.transcript", "$ 1\n1\n$ 2\n2\n$ :save b.transcript\n")
        .with("b.transcript", "$ 1\n");
    folder.run(&["test", "--update", "."]).fails(1, &["changed while its inputs ran"]);
    assert_eq!(folder.read("b.transcript"), "$ 1\n1\n$ 2\n2\n");
}

#[test]
fn a_tab_in_an_answer_is_shown() {
    let run =
        Folder::new().with("a.transcript", "$ (display \"a\\tb\")\na b\n").run(&["test", "a.transcript"]);
    assert_has(&run.fails(1, &[]).out, &["expected: a b", "got:      a␉b"]);
}

#[test]
fn a_file_that_is_named_test_can_still_be_run() {
    Folder::new().with("test", "1").run(&["test"]).fails(2, &["<PATH>", "`reflang ./test`"]);
    assert!(!Folder::new().run(&["test"]).fails(2, &[]).err.contains("./test"));
}
