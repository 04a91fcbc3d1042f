//! Programs as students bring them.

use std::fs;

use crate::support::{Folder, assert_has, eval, files, piped, reflang, utf16};

#[test]
fn each_way_of_saving_gives_the_same_answers_as_a_file_a_pipe_and_a_load() {
    let expected = fs::read_to_string("tests/data/inputs/expected.txt").unwrap();
    for path in files("tests/data/inputs", ".scm") {
        assert_eq!(reflang(&[&path]).ok(), expected, "{path}");
        assert_eq!(piped(&[], fs::read(&path).unwrap()).ok(), expected, "{path}");
        assert_eq!(piped(&[], format!(":load {path}")).ok(), expected, "{path}");
    }
}

#[test]
fn every_encoding_and_line_end_is_read() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = format!("// é{line_end}(list \"é\"{line_end}1)");
        let marked = format!("\u{feff}{text}");
        let windows_1252 = text.chars().map(|c| c as u8).collect();
        let (little, big) = (u16::to_le_bytes, u16::to_be_bytes);
        for bytes in [
            marked.clone().into(),
            windows_1252,
            utf16(&marked, little),
            utf16(&marked, big),
            utf16(&text, little),
            utf16(&text, big),
        ] {
            assert_eq!(piped(&[], &bytes).ok(), "(\"é\" 1)\n");
            assert_eq!(Folder::new().with("a", bytes).run(&["a"]).ok(), "(\"é\" 1)\n");
        }
    }
}

#[test]
fn typography_is_repaired_outside_strings_only() {
    let text = "(de\u{200b}ﬁne\u{a0}x –2) (list (∗ x −3) “ﬁ – ∗\u{a0}”)";
    assert_eq!(eval(text).ok(), "(6 \"ﬁ – ∗\u{a0}\")\n");
}

#[test]
fn marks_land_on_the_right_character() {
    assert_has(
        &eval("(deﬁne λ “é”) (∗ 2 λ)").err,
        &["<text>:1:20", &format!("| {}---{}^\n", " ".repeat(9), " ".repeat(7))],
    );
    assert_has(&eval(&format!("{}(car 1)", "1 ".repeat(5000))).err, &["<text>:1:10006", "(car 1)", "^"]);
}

#[test]
fn each_common_mistake_gets_its_help() {
    let helps: [(&str, &[&str]); 11] = [
        ("question-label", &["not RefLang", "comment"]),
        ("racket", &["Racket", "#lang", "(list 1 2)"]),
        ("capital-define", &["did you mean `define`"]),
        ("unclosed", &["opened on line 1 is never closed", "line 4 looks like the next one"]),
        ("inner-define", &["top level", "`(let ((m 2)) …)`"]),
        ("let-without-brackets", &["(let ((x 1)) …)"]),
        ("set-on-a-number", &["a cell, not a variable", "make `n` with `(ref 1)`"]),
        ("minus-in-a-name", &["`n-1` is one name", "(- n 1)"]),
        ("missing-deref", &["`r` is a reference", "(deref r)"]),
        ("empty-brackets", &["the empty list is `(list)`"]),
        ("a-transcript", &["looks like a transcript", "reflang test"]),
    ];
    for (name, words) in helps {
        reflang(&[&format!("tests/data/inputs/refused/{name}.scm")]).fails(1, words);
    }
}

#[test]
fn what_cannot_be_read_is_named() {
    let folder = Folder::new()
        .with("binary", b"\x7fELF\x02\x01\0\0\0\0\0")
        .with("hw.pdf", "%PDF-1.7")
        .with("sub/a", "");
    for (name, cause) in
        [("binary", "a binary file"), ("hw.pdf", "a PDF"), ("sub", "a folder"), ("missing", "no such file")]
    {
        folder.run(&[name]).fails(2, &[name, cause]);
        assert_eq!(folder.piped(&[], format!(":load {name}\n1")).fails(1, &[cause]).out, "1\n");
    }
}

#[test]
fn a_require_cycle_is_named() {
    let folder = Folder::new().with("a.scm", r#"(require "b.scm")"#).with("b.scm", r#"(require "a.scm")"#);
    folder.run(&["a.scm"]).fails(1, &["cycle: a.scm → b.scm → a.scm"]);
}

#[test]
fn input_that_ends_in_mid_form_is_named() {
    assert_eq!(
        piped(&[], "1\n(+ 1\n 2").fails(1, &["line 2 is never closed", "at the end of line 3"]).out,
        "1\n"
    );
    piped(&[], "/* note").fails(1, &["comment is never closed"]);
    piped(&[], "(list \"a\n1").fails(1, &["string is never closed"]);
}

#[test]
fn colour_codes_from_a_terminal_are_named() {
    for language in ["reflang", "while"] {
        piped(&["--lang", language], "\x1b[32m(+ 1 2)\x1b[0m").fails(1, &["colour codes"]);
    }
}
