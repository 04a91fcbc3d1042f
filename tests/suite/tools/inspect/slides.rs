//! Figures for slides: `draw --at`, and derivations in LaTeX that fit a width.

use crate::support::{Folder, piped, reflang};

/// The texts in the picture of a program at a line.
fn texts_at(language: &str, at: &str, program: &str) -> String {
    let svg = piped(&["draw", "--lang", language, "--at", at, "-o", "-"], program).ok();
    let picture = roxmltree::Document::parse(&svg).unwrap();
    picture
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_line_is_drawn_as_it_is_about_to_run_for_the_nth_time() {
    let recursion = "(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1)))))\n(cons (ref 7)\n  (f 5))";
    assert!(
        texts_at("reflang", "1:2", recursion).contains("n 5 ▶ f n 4"),
        "{}",
        texts_at("reflang", "1:2", recursion)
    );
    // The half-made pair holds the cell.
    assert!(!texts_at("reflang", "3", recursion).contains("lost"));
    let looping = "i := 10;\nwhile i < 13 do {\n  i := i + 1; j := i\n}";
    assert_eq!(texts_at("while", "3:3", looping), "i 12 j 12");
    let call = "int f(int n) {\n  return n;\n}\nf(4); f(6);";
    assert!(texts_at("tinyc", "2:2", call).contains("▶ f n 6"));
    let folder = Folder::new().with("a.while", looping);
    folder.run(&["draw", "a.while", "--at", "3:4", "-o", "a.svg"]).fails(1, &["line 3 runs only 3 times"]);
    folder.run(&["draw", "a.while", "--at", "4", "-o", "a.svg"]).fails(1, &["line 4 never runs"]);
    folder.run(&["draw", "a.while", "--at", "0", "-o", "a.svg"]).fails(2, &["12:3"]);
    assert!(!folder.path("a.svg").exists());
}

#[test]
fn long_code_can_be_given_whole_and_a_fragment_has_no_preamble() {
    let sum = vec!["1"; 40].join(" + ");
    for (language, program) in [
        ("reflang", format!("(+ {})", "1 ".repeat(40).trim_end())),
        ("while", format!("x := {sum}")),
        ("tinyc", format!("{sum};")),
    ] {
        assert!(!piped(&["derive", "--lang", language], &program).ok().contains(&program));
        assert!(piped(&["derive", "--full", "--lang", language], &program).ok().contains(&program));
    }
    let fragment = reflang(&["derive", "--latex", "--fragment", "-e", "(ref 1)"]).ok();
    assert!(fragment.contains("\\inferrule") && !fragment.contains("document"));
    reflang(&["derive", "--width", "11", "-e", "1"]).fails(2, &["--latex"]);
}

#[cfg(unix)]
#[test]
#[ignore = "it needs pdflatex, with beamer and mathpartir"]
fn the_lectures_examples_fit_a_beamer_frame() {
    let lectures = ["tinyc", "while"]
        .iter()
        .flat_map(|language| crate::support::files(&format!("tests/data/imperative/{language}"), ""));
    let mut programs: Vec<String> =
        lectures.filter(|path| path.contains("lecture") && !path.ends_with(".expected")).collect();
    programs.extend(
        ["examples/modes.imp", "examples/aliasing.scm", "examples/linked-list.scm"].map(str::to_owned),
    );
    let (mut folder, mut frames) = (Folder::new(), String::new());
    for (index, path) in programs.iter().enumerate() {
        let flag = if path.ends_with("lecture-f2.tc") {
            "--static"
        } else if index % 2 == 0 {
            "--full"
        } else {
            "--plain"
        };
        let fragment =
            reflang(&["derive", "--latex", "--fragment", "--width", "11", "--max-steps", "150", flag, path])
                .ok();
        folder = folder.with(&format!("{index}.tex"), fragment);
        frames += &format!("\\begin{{frame}}[allowframebreaks]\\input{{{index}}}\\end{{frame}}\n");
    }
    let talk = format!(
        "\\documentclass{{beamer}}\\usepackage{{mathpartir}}\\begin{{document}}\n{frames}\\end{{document}}"
    );
    let log =
        folder.with("talk.tex", talk).shell("pdflatex -interaction=nonstopmode -halt-on-error talk.tex").ok();
    assert!(!log.contains("Overfull \\hbox"), "{log}");
}
