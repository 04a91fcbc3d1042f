//! TinyC, While, IMP and CLU.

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
    for (language, ending) in [("tinyc", ".tc"), ("while", ".while"), ("imp", ".imp"), ("clu", ".clu")] {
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

#[test]
fn goto_leaves_loops_and_stays_in_its_own_sequences() {
    let program =
        "i := 0; again: while true do { i++; if i % 2 == 0 then goto out }; out: if i < 4 then goto again";
    assert_eq!(run("while", program).ok(), "i = 4\n");
    run("while", "goto L; L: skip; L: skip").fails(1, &["`L`"]);
    run("while", "y := x\n--x").fails(1, &["`--`"]);
}

#[test]
fn c_that_tinyc_lacks_is_refused_by_name() {
    for (program, word) in [
        ("int x = 1; x++;", "x = x + 1"),
        ("int i; for (i = 0; i < 2; i = i + 1) {}", "while"),
        ("while (1) break;", "break"),
        ("printf(\"%d\", 1);", "print("),
        ("int * p = NULL;", "NULL"),
        ("int a[3];", "array"),
        ("int * f(int x) { while (x) return alloc(1); }", "every path"),
    ] {
        run("tinyc", program).fails(1, &[word]);
    }
    run("tinyc", "int main() { return 1; }").fails(0, &["Warning", "`main`"]);
    run("tinyc", "int * p = malloc(sizeof(int)); *p;").fails(1, &["no value yet"]);
}

#[test]
fn clu_refuses_by_name_what_it_lacks_and_what_is_wrong() {
    for (body, words) in [
        ("x: int := 1 begin x: int := 2 end", "declared again"),
        ("x: int := 1 + 2.0", "expected `int`, found `real`"),
        ("a = b b = a x: a", "defined by itself"),
        ("k = array[int]$new()", "can change"),
        ("r = record[a, b: int] x: r := r${a: 1}", "`b` is given no value"),
        ("o = oneof[a, b: int] tagcase o$make_a(1) tag a: end", "no `others`"),
        ("o = oneof[a: int] tagcase o$make_a(1) tag a: others: end", "not needed"),
        ("o = oneof[a, b: int] tagcase o$make_a(1) tag a: tag a: others: end", "two arms"),
        ("o = oneof[a, b: int] x: int := o$value_b(o$make_a(1))", "wrong tag"),
        ("c: char", "no `char`"),
        ("signal oops", "no exceptions"),
        ("a: array[int] := array[int]$[0: 1, 2]", "low bound"),
        ("f() end start_up f = proc() returns (int) end f g = proc()", "expected `g`"),
    ] {
        run("clu", &format!("start_up = proc() {body} end start_up")).fails(1, &[words]);
    }
    run("clu", "s = cluster is new rep = int end s").fails(1, &["no clusters"]);
    run("clu", "f = proc() returns (int) end f start_up = proc() f() end start_up")
        .fails(1, &["without giving"]);
}

#[test]
fn clus_variables_share_one_array_in_the_picture() {
    let picture = reflang(&["draw", "examples/sharing.clu", "-o", "-"]).ok();
    assert_has(&picture, &[">x<", ">y<", ">5<"]);
    assert_eq!((picture.matches(">array<").count(), picture.contains("lost<")), (1, false));
}

#[test]
fn submissions_in_each_language_are_marked_and_one_mistake_costs_one_function() {
    let sum =
        "int sum(int n) {\n  int sum = 0;\n  while (n > 0) { sum = sum + n; n = n - 1; }\n  return sum;\n}\n";
    for (name, submission, homework, marks) in [
        ("a.tc", sum, "$ (sum 4)\n10\n$ :set lang tinyc\n$ int t = sum(3);\n$ t + 1\n7", "2,2"),
        (
            "a.tc",
            &format!("int bad() return y;\n{sum}"),
            "$ :set lang tinyc\n$ sum(4)\n10\n$ bad()\n0",
            "1,2",
        ),
        ("a.while", "x := n * 2", "$ :set lang while\n$ :question \"q\" given=\"n := 5\"\n$ x\n10", "1,1"),
        (
            "a.imp",
            "let var a : int; proc inc(value result x : int) ~ x := x + 1 in a := 1; print(a)",
            "$ :set lang imp\n$ var r : int\n$ r := 1; inc(var r)\n$ r\n2",
            "1,1",
        ),
        ("a.clu", "f = proc(n: int) returns (int) return (n * 2) end f", "$ :set lang clu\n$ f(4)\n8", "1,1"),
    ] {
        let folder = Folder::new().with(name, submission).with("hw", homework);
        assert_has(
            &folder.run(&["grade", "--format", "csv", "hw", name]).ok(),
            &[&format!("{name},{marks}")],
        );
    }
}

#[test]
fn a_file_that_fails_to_load_changes_nothing() {
    let folder = Folder::new().with("a.clu", "start_up = proc (");
    let run = folder.piped(&[], ":load a.clu\n(free (ref 1))\n7");
    assert_eq!((run.out.as_str(), run.err.matches("Error").count()), ("7\n", 1));
}

#[test]
fn the_prompt_on_a_pipe_is_in_the_language_asked_for() {
    assert_eq!(piped(&["-i", "--lang", "while"], "x := 2\nx + 1").ok(), "3\n");
}

#[test]
fn a_tinyc_function_needs_a_body() {
    run("tinyc", "int f(int n); f(1);").fails(1, &["`f` has no body"]);
}

#[test]
fn else_may_stand_on_a_later_line_at_the_prompt() {
    for (x, answer) in [(0, "3\n"), (1, "2\n")] {
        let input = format!("int x = {x};\nif (x) {{ x = 2; }}\nelse\n{{ x = 3; }}\nx\n");
        assert_eq!(piped(&["-i", "--lang", "tinyc"], input).ok(), answer);
    }
}

#[test]
fn a_huge_entry_is_refused_whole() {
    let input = format!("int x = 0;\nvoid f() {{\n{}}}\nx\n", "  x = x + 1;\n".repeat(8000));
    let run = piped(&["-i", "--lang", "tinyc"], input).fails(1, &["too long for the prompt"]);
    assert_eq!((run.out.as_str(), run.err.matches("Error").count()), ("0\n", 1));
}

#[test]
fn a_long_flat_chain_of_choices_runs() {
    let arms: String = (0..3000).map(|n| format!("if (x == {n}) y = {n}; else ")).collect();
    assert_has(&run("tinyc", &format!("int x = 2500; int y = 0; {arms} y = 1;")).ok(), &["y = 2500"]);
}

#[test]
fn goto_finds_its_label_among_many() {
    let labels: String = (0..100)
        .map(|n| format!("l{n}: x := x * 3 + {n}; x := x - x / 1000 * 1000; goto l{};\n", (n + 37) % 101))
        .collect();
    let (mut x, mut label) = (0, 0);
    while label < 100 {
        (x, label) = ((x * 3 + label) % 1000, (label + 37) % 101);
    }
    assert_eq!(run("while", &format!("x := 0; {labels} l100: skip")).ok(), format!("x = {x}\n"));
}
