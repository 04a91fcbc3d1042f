//! TinyC, While and IMP.

use std::fs;
use std::path::Path;

use insta::assert_snapshot;

use crate::support::{Folder, Run, assert_has, files, piped, reflang};

/// Runs the text, and checks that its translation does the same.
fn run(language: &str, text: &str) -> Run {
    let run = piped(&["--lang", language], text);
    let translation = piped(&["translate", "--lang", language], text);
    if translation.status == 0 {
        let translated = piped(&["-"], &translation.out);
        assert_eq!(
            (&translated.out, translated.status),
            (&run.out, run.status),
            "{}{}",
            translation.out,
            translated.err
        );
    }
    run
}

#[test]
fn every_program_gives_its_expected_result_run_and_translated() {
    for (language, ending) in [("tinyc", ".tc"), ("while", ".while"), ("imp", ".imp")] {
        for path in files(&format!("tests/data/imperative/{language}"), ending) {
            let expected = fs::read_to_string(Path::new(&path).with_extension("expected")).unwrap();
            let error_at = expected.find("static error:").or(expected.find("runtime error:"));
            for run in [reflang(&[&path]), run(language, &fs::read_to_string(&path).unwrap())] {
                assert_eq!(run.out, expected[..error_at.unwrap_or(expected.len())], "{path}");
                assert_eq!(
                    (run.status, run.err.starts_with("Error")),
                    (error_at.is_some().into(), error_at.is_some()),
                    "{path}"
                );
            }
            assert_eq!(
                reflang(&["translate", &path]).status == 1,
                expected.contains("static error:"),
                "{path}"
            );
        }
    }
}

#[test]
fn users_names_do_not_break_the_translation() {
    let tinyc = "int ref = 1; int list(int deref, int let) { int begin = deref + let; return begin; } int display = list(ref, 2);";
    assert_eq!(run("tinyc", tinyc).ok(), "ref = 1\ndisplay = 3\n=> 0\n");
    assert_eq!(
        run("while", "list := 1; ref := list + 1; define := ref; not := !true").ok(),
        "define = 2\nlist = 1\nnot = false\nref = 2\n"
    );
    assert_eq!(run("imp", "let var ref : int; const list ~ 2; func lambda(const cond : int) ~ cond in ref := lambda(list); print(ref)").ok(), "2\n");
}

#[test]
fn integers_are_exact_and_print_as_digits() {
    assert_eq!(
        run("while", "x := 9007199254740991 + 1; y := -7 / 2; z := -7 % 2").ok(),
        "x = 9007199254740992\ny = -3\nz = -1\n"
    );
    run("while", "x := 9007199254740992 + 1").fails(1, &["overflow"]);
    run("tinyc", "94906267 * 94906267;").fails(1, &["overflow"]);
    run("imp", "print(1 mod 0)").fails(1, &["division by zero"]);
}

#[test]
fn a_local_dies_however_its_scope_ends() {
    let program = "int * p;\nint f() {\n  while (1) {\n    int local = 1;\n    p = &local;\n    return 0;\n  }\n}\nf();\n*p;";
    assert_snapshot!(run("tinyc", program).fails(1, &[]).err);
}

#[test]
fn static_errors_come_all_at_once_before_anything_runs() {
    let run = run("tinyc", "int x;\nprint(1);\ny = 1;\nf();\n*x;").fails(1, &["`y`", "`f`", "int *"]);
    assert_eq!((run.out.as_str(), run.err.matches("Error").count()), ("", 3));
}

#[test]
fn a_translation_reads_as_a_lesson() {
    let program =
        "let var a : int; proc p(value result x : int, var y : int) ~ x := x + y in a := 1; p(var a, var a)";
    assert_snapshot!(piped(&["translate", "--lang", "imp"], program).ok());
}

#[test]
fn the_views_speak_of_the_programs_own_text() {
    let folder =
        Folder::new().with("a.tc", "int * p = alloc(1);\nint get(int n) return n;\np = alloc(get(2));");
    folder
        .run(&["--leaks", "a.tc"])
        .fails(1, &["definitely lost", "alloc(1)", "p = alloc(get(2))", "overwritten"]);
    assert_snapshot!(folder.run(&["trace", "a.tc"]).ok());
    folder.run(&["draw", "a.tc", "-o", "a.svg"]).ok();
    assert_has(&folder.read("a.svg"), &[">p<", "definitely lost"]);
    assert_has(&folder.piped(&[], ":load a.tc\n(deref (deref p))").ok(), &["p = -> 2", "\n2\n"]);
}

#[test]
fn input_handling_and_limits_are_reflangs() {
    assert_eq!(run("while", "\u{feff}x\u{a0}:= 5 − 2;\r\nprint(“a”)").ok(), "a\nx = 3\n");
    piped(&["--lang", "while", "--timeout", "0.2"], "while true do skip").fails(1, &["timed out"]);
    piped(&["--lang", "tinyc"], "int f(int n) return 1 + f(n); f(1);").fails(1, &["recursion too deep"]);
    piped(&["--lang", "imp"], "(".repeat(100_000)).fails(1, &["limit"]);
    assert_eq!(run("tinyc", &format!("0{};", " + 1".repeat(20_000))).ok(), "=> 20000\n");
}

#[test]
fn an_int_function_that_ends_in_a_pointer_gives_zero() {
    assert_eq!(run("tinyc", "int x; int * p; int f() { p = &x; } x = f();").ok(), "x = 0\np = -> 0\n=> 0\n");
}
