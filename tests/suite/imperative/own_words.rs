//! TinyC, While, IMP and CLU speak of themselves, and never of RefLang.

use std::fs;

use crate::support::{Folder, assert_has, files, piped, reflang};

fn at_prompt(language: &str, inputs: &str) -> String {
    piped(&[], format!(":set lang {language}\n{inputs}")).ok()
}

#[rustfmt::skip]
const SLIPS: &[(&str, &str, &[&str])] = &[
    ("imp", "let var a : int in if a != 1 then skip else skip", &["`!` starts a comment", "`\\=`"]),
    ("imp", "let var a : int in\nwhile a != 1\ndo skip", &["`!` starts a comment"]),
    ("imp", "let var a : int := 1 in skip", &["assign to it in the body"]),
    ("imp", "if 1 == 1 then skip else skip", &["this `if` is still open", "equality is `=`"]),
    ("imp", "if true then skip", &["else skip"]),
    ("imp", "let var a : int in a = 1", &["assignment is `:=`"]),
    ("imp", "let proc p(n : Integer) ~ skip in skip", &["this `proc` is still open", "`const n : int`"]),
    ("imp", "let var a : array 3 of Integer in skip", &["no `array`, which is Triangle's"]),
    ("imp", "putint(1); puteol()", &["no `puteol`, which is Triangle's"]),
    ("imp", "print(true /\\ false)", &["Triangle's", "`and`"]),
    ("imp", "print(7 // 2)", &["Triangle's", "`mod`"]),
    ("imp", "let type t ~ Integer in skip", &["no `type`, which is Triangle's"]),
    ("tinyc", "int x = 1, y = 2;", &["one variable at a time"]),
    ("tinyc", "int x = 1; x := 1;", &["assignment is `=`"]),
    ("tinyc", "int x = 1; switch (x) { case 1: x = 2; }", &["no `switch`"]),
    ("tinyc", "int f(int n) {\n  if (n) {\n    return 1;\n  return 0;\n}\n", &["2 |", "this `{` is still open"]),
    ("tinyc", "void f(int &x) {} int a = 1; f(&a);", &["name alone"]),
    ("while", "x := 1; if x = 1 then skip", &["this `if` is still open", "write `==`"]),
    ("while", "x := 1; while x < 2 do x := 2 od", &["no `od`", "braces"]),
    ("while", "x := 1; if x < 2 then x := 2 fi; y := 1", &["no `fi`", "braces"]),
    ("while", "if true and false then skip", &["`&&`"]),
    ("clu", "f = proc(x: int) returns (int) return x end f", &["`return (x)`"]),
    ("clu", "start_up = proc()\n  if true then\n    x: int\nend start_up", &["2 |", "this `if` is still open"]),
    ("clu", "start_up = proc() while true do break end start_up", &["this `while` is still open"]),
    ("clu", "start_up = proc() int x end start_up", &["`x: int := e`"]),
    ("clu", "start_up = proc() if 1 != 2 then end end start_up", &["`~=`"]),
    ("clu", "start_up = proc() s: stream := stream$primary_input() end start_up", &["this part of CLU has no `stream$primary_input`"]),
    ("clu", "start_up = proc() array[int]$predict(1, 4) end start_up", &["this part of CLU has no `array$predict`"]),
    ("clu", "start_up = proc() string$sise(\"\") end start_up", &["`string` has no operation `sise`"]),
];

#[test]
fn a_slip_gets_what_this_language_writes() {
    let mut wrong = String::new();
    for (language, program, words) in SLIPS {
        let report = piped(&["--lang", language], program).err;
        if !words.iter().all(|word| report.contains(word)) {
            wrong += &format!("{program}: expected {words:?}\n{report}");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn triangles_names_are_accepted_and_stay_free() {
    let program = "let var n : Integer; var b : Boolean in n := 3; b := true; putint(n)";
    assert_eq!(piped(&["--lang", "imp"], program).ok(), "3\n");
    let own = "let const Integer ~ 4; proc putint(value n : int) ~ print(n + Integer) in putint(1)";
    assert_eq!(piped(&["--lang", "imp"], own).ok(), "5\n");
}

#[test]
fn a_parameter_can_be_the_callers_variable() {
    let program = "void swap(int &x, int &y) {\n int t = x; x = y;\n y = t;\n}\nint a = 5; int *p = alloc(7);\nswap(a, *p);";
    assert_eq!(piped(&["--lang", "tinyc"], program).ok(), "a = 7\np = -> 5\n=> 0\n");
    let derivation = piped(&["derive", "--lang", "tinyc"], program).ok();
    assert_has(&derivation, &["(a, *p)) ⇓ (g2, (&a, l1))", "{int &x = &a; int &y = l1; {"]);
    let picture = piped(&["draw", "--lang", "tinyc", "--at", "3", "-o", "-"], program).ok();
    assert!([">x<", ">t<", "swap<"].iter().all(|text| picture.contains(text)), "{picture}");
    let release = "void f(int &x) { free(&x); } int a = 1; int *p = alloc(1); f(*p); print(2); f(a);";
    assert_eq!(piped(&["--lang", "tinyc"], release).fails(1, &["got the variable `a`"]).out, "2\n");
}

const CLU_VALUES: &str = "pt = struct[x, y: real]\nv = variant[a: pt, b: null]\np: pt := pt${y: 2.0, x: 1.5}\nq: v := v$make_a(p)\n";

#[test]
fn clu_values_print_and_draw_as_clu() {
    let inputs = "p\nq\nv$make_b(nil)\narray[string]$[\"a\"]\nsequence[real]$[]\n1.0e21\nrecord[b, a: bool]${b: true, a: false}\n:env";
    let point = "{x: 1.5, y: 2.0}";
    assert_eq!(
        at_prompt("clu", &format!("{CLU_VALUES}{inputs}")),
        format!(
            "{point}\n<a: {point}>\n<b: nil>\n[\"a\"]\n[]\n1.0e21\n{{a: false, b: true}}\n\
             pt = struct[x: real, y: real]\nv = variant[a: struct[x: real, y: real], b: null]\np = {point}\nq = <a: {point}>\n"
        )
    );
    let picture = at_prompt("clu", &format!("{CLU_VALUES}:draw"));
    assert!(
        ["struct", "variant", " x ", " a ", "2.0"].iter().all(|text| picture.contains(text)),
        "{picture}"
    );
}

#[test]
fn clu_takes_strings_apart_and_reads_numbers() {
    let inputs = "string$substr(\"héllo\", 2, 3)\nstring$rest(\"abc\", 4)\nstring$indexs(\"lo\", \"héllo\")\nstring$indexs(\"z\", \"a\")\n\
                  int$parse(\"-12\") + 1\nreal$parse(\"1e2\")\nreal$unparse(2.0) || \"!\"\nreal$r2i(-2.5)\nreal$r2i(0.49)";
    assert_eq!(at_prompt("clu", inputs), "éll\n\n4\n0\n-11\n100.0\n2.0!\n-3\n0\n");
    let refused = "string$substr(\"a\", 3, 1)\nstring$substr(\"a\", 1, -1)\nint$parse(\"1.0\")\nint$parse(\"\")\nreal$parse(\"inf\")\nint$parse(\"9007199254740993\")";
    piped(&[], format!(":set lang clu\n{refused}"))
        .fails(1, &["bounds", "negative_size", "bad_format", "bad_format", "bad_format", "overflow"]);
}

#[test]
fn the_prompt_lists_and_explains_each_language_in_its_words() {
    assert_eq!(at_prompt("while", "x := 1; if false then y := 2\n:env"), "x = 1\n");
    assert_eq!(
        at_prompt("tinyc", "int x = 1; int *p = &x; int f(int free_) x;\n:env"),
        "x = 1\np = -> 1\nf(free_)\n"
    );
    assert_eq!(
        at_prompt("imp", "var a : bool; const k ~ 2; proc p(result ref : int) ~ skip\n:env"),
        "a = undefined\nk = 2\np(ref)\n"
    );
    assert_has(&at_prompt("while", ":help while"), &["while e do s"]);
    for language in ["tinyc", "while", "imp", "clu"] {
        let names = at_prompt(language, ":help names");
        let requests: String = names
            .lines()
            .skip(1)
            .flat_map(|line| line.split(' '))
            .map(|name| format!(":help {name}\n"))
            .collect();
        assert_own_words(&at_prompt(language, &format!(":help\n{requests}")), language);
    }
    let report = piped(&["--lang", "while"], "x := true; if x < 1 then skip").err;
    assert!(!report.contains("as-int"), "{report}");
    let frame = piped(&["draw", "-o", "-"], "(define (apply-function f) (car f)) (apply-function 1)").out;
    assert!(frame.contains("▶ apply-function"), "{frame}");
}

#[track_caller]
fn assert_own_words(text: &str, about: &str) {
    let traces = [
        "loc:",
        "RefLang",
        "lambda",
        "λ",
        "deref",
        "set!",
        "#t",
        "#f",
        "Exp",
        "tag, value",
        "as-int",
        "as-bool",
        "caller-",
        "-function",
        "show-",
        "prelude",
        ">pair<",
        ">list<",
    ];
    for trace in traces {
        let found =
            text.match_indices(trace).find(|(at, _)| !(trace == "#f" && text[..*at].ends_with(['"', '='])));
        let context = found.map(|(at, _)| {
            &text[text.floor_char_boundary(at.saturating_sub(80))..text.floor_char_boundary(at + 40)]
        });
        assert_eq!(context, None, "{about}");
    }
}

#[test]
fn no_sample_shows_reflang_in_its_errors_environment_picture_or_steps() {
    for (language, extension) in [("tinyc", ".tc"), ("while", ".while"), ("imp", ".imp"), ("clu", ".clu")] {
        for path in files(&format!("tests/data/imperative/{language}"), extension)
            .into_iter()
            .chain(files("examples", extension))
        {
            let session = piped(&[], format!(":set lang {language}\n:load {path}\n:env\n:draw"));
            let picture = reflang(&["draw", &path, "-o", "-"]).out;
            let page = reflang(&["step", &path, "-o", "-"]).out;
            let recording = page
                .split_once("application/json\">")
                .map_or("", |(_, rest)| rest.split("</script>").next().unwrap());
            // A sample's comments may speak of RefLang.
            let steps = recording.split("\"sources\":").next().unwrap().replace("\\u003c", "<");
            assert_own_words(&[session.out, session.err, picture, steps].concat(), &path);
        }
    }
}

/// The transcripts come from commit 128bdce.
#[test]
fn sessions_and_homework_in_reflangs_words_still_replay() {
    reflang(&["test", "tests/released"]).ok();
    let homework = "$ :set lang clu\n$ :question f\n$ f()\n(1 2)\n$ f()\n[1, 2]\n";
    let folder = Folder::new()
        .with("hw", homework)
        .with("a.clu", "s = sequence[int]\nf = proc() returns (s) return (s$[1, 2]) end f");
    folder.run(&["grade", "hw", "--verify", "a.clu"]).ok();
    let changed =
        fs::read_to_string("tests/released/languages.transcript").unwrap().replace("(1.5 2)", "(1.5 3)");
    folder.with("s", changed).run(&["test", "s"]).fails(1, &[]);
}
