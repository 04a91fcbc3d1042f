//! Derivations in the rules of the lectures on While, TinyC and IMP.

use insta::assert_snapshot;

use crate::support::{assert_has, files, piped, reflang};

fn derive(language: &str, flags: &[&str], program: &str) -> String {
    piped(&[&["derive", "--lang", language], flags].concat(), program).out
}

/// Each case is a program, and lines that its derivation has.
#[track_caller]
fn assert_rules(language: &str, flags: &[&str], cases: &[(&str, &[&str])]) {
    for (program, lines) in cases.iter() {
        assert_has(&derive(language, flags, program), lines);
    }
}

#[test]
fn reflangs_heap_rules_have_the_lectures_conditions() {
    assert_rules(
        "reflang",
        &["--given", "(define r (ref 7))"],
        &[
            ("(deref r)", &["├─ loc:0 ∈ dom(h0)\n└─ {loc:0 ↦ 7} ⊆ h0\n"]),
            ("(set! r 1)", &["h1 = {loc:0 ↦ 1} ∪ (h0 \\ {loc:0 ↦ _}) = {loc:0 ↦ 1}\n"]),
            ("(map ref (list 1 2))", &["h1 = (h0 ∪ {loc:1 ↦ 1}) ∪ {loc:2 ↦ 2} = "]),
        ],
    );
}

#[test]
fn the_while_lectures_example_is_its_five_judgements() {
    assert_snapshot!(derive("while", &["--given", "y := 1"], "x := y + 1; z := 2 * x"));
}

#[test]
fn each_rule_and_derived_form_of_while() {
    assert_rules(
        "while",
        &["--given", "x := 1"],
        &[
            ("skip", &["Skip  σ1, skip ⇓ σ1"]),
            (
                "if x > 0 then x := 2 else skip",
                &["IfTrue  σ1", "σ1, x > 0 ⇓ true", "Assign  σ1, x := 2 ⇓ σ2"],
            ),
            ("if x < 0 then x := 2 else skip", &["IfFalse  σ1", "σ1, x < 0 ⇓ false", "Skip"]),
            (
                "while x < 2 do x := 2",
                &["WhileTrue  σ1", "\n├─ Assign", "\n└─ WhileFalse  σ2, while x < 2 do x := 2 ⇓ σ2"],
            ),
            ("if false then skip", &["Def  σ1", "IfFalse  σ1, if false then skip else skip ⇓ σ1"]),
            ("do x := 2 while false", &["Seq  σ1, x := 2; while false do x := 2 ⇓ σ2"]),
            ("for (i in 1..x) do skip", &["Seq  σ1, i := 1; while i ≤ x do { skip; i := i + 1 }"]),
            ("x++", &["Assign  σ1, x := x + 1 ⇓ σ2"]),
            ("print(x)", &["Print  σ1", "prints \"1\""]),
            ("while true do { break; skip }", &["WhileBreak", "SeqJump  σ1, break; skip ⇓ σ1, break"]),
            ("while x < 2 do { x := 2; continue }", &["Resume", "Jump  σ2, continue ⇓ σ2, continue"]),
            (
                "while true do goto L; L: skip",
                &["SeqGoto", "WhileJump  σ1, while true do goto L ⇓ σ1, goto L", "Label"],
            ),
            ("switch (x) { case 1: x := 2 }", &["Switch  σ1", "σ1, x ⇓ 1", "Assign"]),
            ("x := y", &["Assign  σ1, x := y ⇓ ?", "fails: the variable `y` has no value yet"]),
        ],
    );
}

#[test]
fn the_tinyc_lectures_recursion() {
    assert_snapshot!(reflang(&["derive", "tests/data/imperative/tinyc/lecture-f2.tc"]).ok());
}

#[test]
fn each_rule_of_tinyc() {
    let given = "int x = 1; int f(int a, int b) return a; int last(int a) a + 1; void v() x;";
    assert_rules(
        "tinyc",
        &["--given", given],
        &[
            ("int y = 2; y;", &["Program  (g0 y;) ⇓ (g0, 2)", "(int y = 2)"]),
            (
                "x = x + 1;",
                &[
                    "Assign  (g0, x = x + 1;) ⇓ (g0@x ← 2, 2)",
                    "Op",
                    "g0@x = 1",
                    "Int",
                    "where",
                    "g1 = g0@x ← 2 = (int x = 2)",
                ],
            ),
            (
                "x = 1;",
                &["Assign  (g0, x = 1;) ⇓ (g0@x ← 1, 1)\n└─ Int  (g0, 1) ⇓ (g0, 1)\n\n", "g0 = (int x = 1)"],
            ),
            ("if x then 5; else 6;", &["IfTrue", "1 ≠ 0", "⇓ (g0, 5)"]),
            ("if 0 then 5; else 6;", &["IfFalse  (g0, if 0 then 5; else 6;) ⇓ (g0, 6)"]),
            (
                "while (x) x = 0;",
                &[
                    "WhileTrue",
                    "Seq  (g0, x = 0; while (x) x = 0;)",
                    "WhileFalse  (g1, while (x) x = 0;) ⇓ (g1, 0)",
                ],
            ),
            (
                "{ int y = 2; y; x; }",
                &["Block  (g0, { int y = 2; y; x; }) ⇓ (g0, 1)", "Seq  (g1, y; x;) ⇓ (g1, 1)"],
            ),
            ("{}", &["Empty  (g0, ∘) ⇓ (g0, 0)"]),
            ("{ return 3; x; }", &["SeqReturn", "Return  (g0, return 3;) ⇓ (g0, return(3))"]),
            (
                "f(x, 4);",
                &[
                    "CallReturn",
                    "g0@f = int f(int a, int b)",
                    "Args  (g0, (x, 4)) ⇓ (g0, (1, 4))",
                    "{int a = 1; int b = 4; return a;}",
                ],
            ),
            ("last(1);", &["Call  (g0, last(1);) ⇓ (g0, 2)"]),
            ("v();", &["CallVoid  (g0, v();) ⇓ (g0, 0)"]),
            (
                "{ int * p = alloc(1); *p = 2; print(*p); free(p); p = &x; }",
                &["Alloc", "Store", "Fetch", "prints \"2\"", "Release", "Address"],
            ),
            ("x; int y = 2;", &["Declare"]),
        ],
    );
}

#[test]
fn the_tinyc_lectures_static_derivation() {
    assert_snapshot!(reflang(&["derive", "--static", "tests/data/imperative/tinyc/lecture-div.tc"]).ok());
}

#[test]
fn a_static_derivation_ends_at_the_premise_that_fails() {
    for (program, last) in [
        ("int x = 1; if x then y; else x;", "fails: y ∈ V1"),
        ("int x = 1; int x = 2;", "fails: x ∉ V1"),
        ("int x = 1; int f(int x) x;", "fails: x ∉ V1"),
        ("int f(int a, int a) a;", "fails: a is one parameter only"),
        ("int f() 1; int f() 2;", "fails: f ∉ F1"),
        ("int f(int a) a; f(1, 2); z;", "fails: f : 2 ∈ F1"),
    ] {
        let tree = piped(&["derive", "--static", "--lang", "tinyc"], program).fails(1, &["Error"]).out;
        assert!(tree.split("\n\n").next().unwrap().ends_with(last), "{tree}");
    }
    assert_has(&derive("tinyc", &["--static", "--given", "int x = 1;"], "x;"), &["x ∈ V0", "V0 = {x}"]);
    piped(&["derive", "--static", "--lang", "while"], "skip").fails(2, &["TinyC"]);
}

#[test]
fn an_imp_call_shows_its_three_stores() {
    let program = "let var a : int; proc p(value result x : int) ~ x := x + 1 in a := 1; p(var a)";
    assert_snapshot!(derive("imp", &[], program));
}

#[test]
fn each_equation_of_imp() {
    let given = "let var a : int; proc v(value x : int) ~ skip; proc r(result x : int) ~ x := 2; proc s(var x : int) ~ skip;
        func f(value x : int) ~ x in a := 1";
    assert_rules(
        "imp",
        &["--given", given],
        &[
            (
                "v(a + 1)",
                &[
                    "give-argument ⟦a + 1⟧",
                    "copy-in ⟦value x : int⟧ (value 2)",
                    "execute ⟦skip⟧",
                    "copy-out ⟦value x : int⟧",
                ],
            ),
            (
                "r(var a)",
                &[
                    "give-argument ⟦var a⟧",
                    "copy-in ⟦result x : int⟧ (variable l1)",
                    "copy-out ⟦result x : int⟧",
                    "l2 ↦ undefined",
                    "l1 ↦ 2",
                ],
            ),
            ("s(var a)", &["bind-parameter ⟦var x : int⟧ (variable l1) = bind(x, variable l1)"]),
            ("print(f(3))", &["Call  evaluate ⟦f(3)⟧", "= function f", "prints \"3\""]),
            (
                "let const k ~ 1; func g(const n : int) ~ k in skip",
                &["elaborate ⟦const k ~ 1⟧", "bind(k, value 1)", "bind(g, function g)"],
            ),
            ("while a < 2 do a := 2", &["While  execute", "evaluate ⟦a < 2⟧ env5 sto1 = false"]),
            (
                "if true then a := if false then 1 else let const k ~ 3 in k else skip",
                &["If  execute", "If  evaluate", "Let  evaluate"],
            ),
        ],
    );
}

#[test]
fn nothing_of_the_translation_shows() {
    for (language, ending) in [("tinyc", ".tc"), ("while", ".while"), ("imp", ".imp")] {
        for path in files(&format!("tests/data/imperative/{language}"), ending) {
            for flags in [&[][..], &["--latex"]] {
                let tree = reflang(&[&["derive", &path], flags].concat()).out;
                let signs =
                    ["loc:", "Exp", "deref", "set!", "let-local", "int-add", "lambda", "#t", "#f", "caller-"];
                assert_eq!(signs.iter().find(|sign| tree.contains(**sign)), None, "{path}\n{tree}");
            }
        }
    }
}

#[test]
fn a_translation_has_reflangs_rules_and_clu_has_none() {
    let translation = piped(&["translate", "--lang", "while"], "x := 1").ok();
    assert_has(&piped(&["derive"], translation).ok(), &["AssignExp"]);
    reflang(&["derive", "examples/sharing.clu"]).fails(1, &["no rules"]);
}

#[test]
fn no_step_departs_from_a_stated_rule() {
    assert_rules(
        "while",
        &[],
        &[(
            "do break while true",
            &["DoBreak  σ1, do break while true ⇓ σ1\n└─ Jump  σ1, break ⇓ σ1, break\n"],
        )],
    );
    let twice = "int f(int x, int *p) { if (x) f(0, &x); else *p; } int a = 1; int g(int x) f(x, &x); g(1);";
    assert_rules("tinyc", &[], &[(twice, &["&x) ⇓ (g1, &x)", "&x#2)"])]);
    let refused = derive("tinyc", &["--static"], "int x = 1; y = 2;");
    assert!(
        refused.starts_with("Program  ⊢ int x = 1; y = 2; fails\n") && !refused.contains(" ok\n"),
        "{refused}"
    );
}
