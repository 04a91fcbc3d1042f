//! Figures for slides: `draw --at`, and derivations in LaTeX that fit a width.

use std::fs;

use crate::support::{Folder, assert_has, piped, reflang};

const C_POINTERS: &str = "int* x;\nx = malloc(sizeof int);\n*x = 10;\nint* y;\ny = x;\n";
const ALIASING: &str = "(let ((loc (ref 10))) (let ((loc2 loc)) (+ (set! loc 1) (deref loc2))))";

/// The texts in the picture of a program at a line.
fn texts_at(language: &str, at: &str, program: &str) -> String {
    texts(&piped(&["draw", "--lang", language, "--at", at, "-o", "-"], program).ok())
}

fn texts(svg: &str) -> String {
    let picture = roxmltree::Document::parse(svg).unwrap();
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
fn the_variables_of_start_up_are_its_locals() {
    let program = fs::read_to_string("examples/sharing.clu").unwrap();
    assert!(texts_at("clu", "3", &program).starts_with("start_up x y po "));
    assert!(texts_at("clu", "8", &program).starts_with("▶ start_up x undefined y undefined functions"));

    let folder = Folder::new().with("a.clu", program);
    let names = |fields: &serde_json::Value| {
        fields
            .as_array()
            .unwrap()
            .iter()
            .map(|field| field["name"].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    let json = |flags: &[&str]| {
        folder.run(&[&["draw", "a.clu", "-o", "a.json"], flags].concat()).ok();
        serde_json::from_str::<serde_json::Value>(&folder.read("a.json")).unwrap()
    };
    let midway = json(&["--at", "3"]);
    assert_eq!(names(&midway["frames"][0]["fields"]), ["x", "y", "po"]);
    assert_eq!(names(&midway["names"]), ["addh_something", "start_up"]);
    assert_eq!(names(&json(&[])["names"]), ["addh_something", "x", "y", "po", "start_up"]);

    let session = folder.piped(&["debug", "a.clu"], ":break 10\n:continue\n:env\n").ok();
    assert_has(&session, &["\nstart_up()\nin `start_up`:\n  x = [1, 2, 3]\n  y = undefined\n  po = "]);
    let failing =
        "start_up = proc()\n  a: array[int] := array[int]$[]\n  a[1] := 2\n  later: int\nend start_up";
    let at_fault = texts(&piped(&["draw", "--lang", "clu", "-o", "-"], failing).out);
    assert!(at_fault.starts_with("▶ start_up a") && !at_fault.contains("later"), "{at_fault}");
}

#[test]
fn no_variable_is_drawn_before_its_declaration() {
    assert_eq!(texts_at("tinyc", "3", C_POINTERS), "x cell from line 2 undefined");
    assert_eq!(texts_at("tinyc", "4", C_POINTERS), "x cell from line 2 10");
    assert_has(&texts_at("tinyc", "5", C_POINTERS), &["y undefined"]);
    let in_a_call = "int f() {\n  return 1;\n}\nf();\nint late;";
    assert!(!texts_at("tinyc", "2", in_a_call).contains("late"));
    assert_eq!(texts_at("while", "2", "a := 1;\nb := 2"), "a 1");
}

#[test]
fn the_manuals_pictures_show_what_the_programs_do() {
    for (picture, example, flags) in [
        ("java-change", "java-change", &["--at", "8"][..]),
        ("java-my-number", "java-my-number", &["--at", "7"]),
        ("csharp-class", "csharp-class", &[]),
        ("cpp-class", "cpp-class", &[]),
        ("haskell-ioref", "haskell-ioref", &[]),
        ("haskell-thunk-before", "haskell-thunk", &["--at", "17"]),
        ("haskell-thunk-after", "haskell-thunk", &["--at", "18"]),
    ] {
        let drawn = reflang(&[&["draw", &format!("examples/{example}.scm"), "-o", "-"], flags].concat()).ok();
        let shown = fs::read_to_string(format!("docs/pictures/{picture}.svg")).unwrap();
        assert_eq!(texts(&shown), texts(&drawn), "{picture}");
    }
}

/// The trees that the LaTeX is cut into.
fn parts(flags: &[&str]) -> Vec<String> {
    let latex = reflang(&[&["derive", "--latex", "--width", "11"], flags].concat()).ok();
    let trees = latex.split("\\raggedright").next().unwrap();
    trees.split("\\derivationpart{").skip(1).map(str::to_owned).collect()
}

#[test]
fn a_tree_is_cut_only_where_it_must_be() {
    assert_eq!(parts(&["--lang", "while", "--given", "y := 1", "-e", "x := y + 1; z := 2 * x"]).len(), 1);
    assert_eq!(parts(&["-e", "(free (ref 1))"]).len(), 1);
    assert_eq!(parts(&["-e", "(list 1 2 3 4 5 6 7 8 9 10)"]).len(), 1);
    let aliasing = parts(&["-e", ALIASING]);
    assert!(aliasing.len() <= 4, "{aliasing:#?}");
    assert!(aliasing.iter().all(|part| part.matches("\\textrm{value }").count() > 1));
}

#[test]
fn cutting_loses_no_rule_and_names_each_part_once() {
    let long_list = format!("(list {})", "(ref 1) 2 ".repeat(100));
    for program in [ALIASING, &long_list, "(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (f 20)"] {
        let rules = reflang(&["derive", "-e", program]).ok().matches("  value ").count();
        for width in [&["--width", "6"][..], &["--width", "11"], &["--width", "500"], &[]] {
            let latex = reflang(&[&["derive", "--latex", "-e", program], width].concat()).ok();
            assert_eq!(latex.matches("\\textrm{value }").count(), rules);
            let definitions =
                latex.matches("} = \\vcenter").count() + latex.matches("} = \\inferrule").count();
            assert_eq!(latex.matches("\\mathcal{D}").count(), 2 * definitions);
        }
    }
}

#[test]
fn axioms_can_be_left_out() {
    let tree = reflang(&["derive", "--no-axioms", "-e", "1 (ref 2)"]).ok();
    let wanted =
        "NumExp  value 1 env0 h0 = 1, h0\n\nRefExp  value (ref 2) env0 h0 = loc:0, h1\n└─ loc:0 ∉ dom(h0)\n";
    assert!(tree.starts_with(wanted), "{tree}");
    let latex = parts(&["--no-axioms", "-e", ALIASING]).concat();
    assert!(latex.contains("DerefExp") && !latex.contains("NumExp") && !latex.contains("VarExp"));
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
