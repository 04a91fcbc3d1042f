//! `:why`, `:debug` and `trace --only`.

use std::fs;

use crate::support::{Folder, assert_has, piped, reflang};

/// The lines that say something, without the frames that are drawn around source text.
fn debugged(arguments: &[&str], inputs: &str) -> String {
    let run = piped(arguments, inputs);
    let lines = run.out.lines().chain(run.err.lines());
    lines.filter(|line| line.trim() != "|" && !line.contains("-->")).map(|line| format!("{line}\n")).collect()
}

const COUNTED: &str = ":load examples/bugs/counted-cell.scm\n:debug\n";

#[test]
fn why_lists_each_write_with_its_line_and_call() {
    insta::assert_snapshot!(debugged(
        &[],
        ":load examples/bugs/queue.scm\n:why (front q)\n:why loc:1\n:why loc:9"
    ));
}

#[test]
fn why_follows_members_reuse_and_plain_values() {
    let inputs =
        "(define a (array 1 2)) (array-set! a 0 5) (array-push! a 9) (array-remh! a) (free a)\n:why a";
    assert_has(
        &debugged(&[], inputs),
        &[
            "made, holding [0] = 1, [1] = 2",
            "[0] written: 1 → 5",
            "[2] added",
            "[2] removed",
            "freed",
            "still held by `a`",
        ],
    );
    let inputs = "(define a (ref 1)) (free a) (define b (ref 2))\n:why loc:0\n:why a";
    assert_has(
        &debugged(&["--reuse"], inputs),
        &["the latest loc:0; 1 cell had", "holding 2", "the life of loc:0", "holding 1", "freed"],
    );
    assert_has(
        &debugged(&[], "(define (id x) x)\n(define n (id 5))\n:why n"),
        &["`n` is 5", "made at <stdin>:2: 5", "passed as `x`", "named `n`"],
    );
}

#[test]
fn from_an_error_the_debugger_goes_back_to_its_cause() {
    let inputs = ":where\n:up\ni\n:rewind\n:up\n(list i mine)\n:rewind\n:back\n:finish\n:next\n:continue\n:step\n:quit\n(count shared)";
    insta::assert_snapshot!(debugged(&[], &format!("{COUNTED}{inputs}")));
}

#[test]
fn back_undoes_step_at_every_stop() {
    for file in [
        "examples/bugs/queue.scm",
        "examples/swap.tc",
        "examples/modes.imp",
        "examples/sharing.clu",
        "examples/factorial.while",
    ] {
        let out = piped(&["debug", file], ":step\n".repeat(8) + &":back\n".repeat(8)).out;
        let places: Vec<&str> = out.lines().filter(|line| line.contains("-->")).collect();
        assert_eq!(places.len(), 17, "{out}");
        assert!(places.iter().eq(places.iter().rev()), "{out}");
    }
}

#[test]
fn breakpoints_are_by_line_or_function_and_may_have_conditions() {
    let stops = |request: &str| {
        let inputs = format!(":break {request}\n{}", ":continue\n".repeat(9));
        debugged(&["debug", "examples/bugs/counted-cell.scm"], &inputs).matches("breakpoint 1").count() - 1
    };
    assert_eq!(
        ["use", "13", "14", "15", "16", "18", "counted-cell.scm:11"].map(stops),
        [5, 5, 5, 4, 4, 5, 3]
    );
    assert_eq!(["use if (even? i)", "15 if (= (deref (count mine)) 1)"].map(stops), [2, 1]);
    for (request, words) in [
        ("ues", "did you mean `use`?"),
        ("99", "has no line 99"),
        ("1", "was not reached"),
        ("use if (retain rc)", "may not make, change or free"),
        ("use if i", "must give a boolean"),
    ] {
        assert_has(
            &debugged(&["debug", "examples/bugs/counted-cell.scm"], &format!(":break {request}\n:continue")),
            &[words],
        );
    }
}

#[test]
fn nothing_in_the_debugger_changes_the_session_and_it_still_replays() {
    let inputs = "(define r (ref 1))\n:debug (begin (set! r 2) (display \"ran\") (free r))\n(set! r 9)\n(deref r)\n(define x 1)\n:reset\n:continue\n:quit\n:why r\n(list (deref r) (ref 0))\n:save s.transcript";
    let folder = Folder::new();
    let run =
        folder.piped(&[], inputs).fails(1, &["cannot be defined here", "does not work in the debugger"]);
    assert_has(&run.out, &["9\n(the past does not change", "\n1\nran\nthe program has ended", "(1 loc:1)"]);
    assert_eq!(folder.read("s.transcript"), "$ (define r (ref 1))\n$ (list (deref r) (ref 0))\n(1 loc:1)\n");
}

#[test]
fn an_expression_sees_just_the_names_of_its_frame() {
    let program = "(define k 0)\n(define (make k j) (letrec ((f (lambda (n) (g (+ n j)))) (g (lambda (m) (car m)))) f))\n((make 1 2) 3)\n:debug\n";
    let text = debugged(&[], &format!("{program}m\n(procedure? f)\n:back 2\n(list n j)\nk"));
    assert_has(&text, &["\n5\n#t\n", "(3 2)\n", "the value of `k` is not kept"]);
}

#[test]
fn the_views_show_the_moment_with_its_frames() {
    let text = debugged(&[], &format!("{COUNTED}:rewind\n:rewind\n:env\n:heap\n:draw\n:why (count rc)"));
    assert_has(
        &text,
        &["written: 1 → 0", "in `release`:\n  rc = ", ", in release\n", "▶ release", "1 → 0", "now held by"],
    );
}

#[test]
fn a_run_that_never_ends_can_be_debugged() {
    let text =
        debugged(&[], "(define (f n) (+ 1 (f (+ n 1))))\n(f 0)\n:debug\nn\n:quit\n:debug (f 7)\n:step 5");
    assert_has(&text, &["too far to follow", "\n332\n", "in `f` (n = 8)"]);
}

#[test]
fn the_other_languages_are_debugged_in_their_own_words() {
    let tinyc = ":break swap2\n:continue\n:next 2\n:env\ntmp + *y\n:why *x\n:finish\n:env\n:rewind a";
    let imp = ":break byReference\n:continue\n:step\n:env\nx * 2\n:why a";
    let clu = ":break addh_something\n:continue\narray[int]$size(a)\n:why a\n:finish";
    let while_language = ":break 3 if n == 5\n:continue\n:step 4\nx + n\n:why x";
    let cases =
        [("swap.tc", tinyc), ("modes.imp", imp), ("sharing.clu", clu), ("factorial.while", while_language)];
    let text =
        cases.map(|(file, inputs)| debugged(&["debug", &format!("examples/{file}")], inputs)).join("\n");
    assert!(!["loc:", "deref", "set!", "lambda", "Error"].iter().any(|word| text.contains(word)), "{text}");
    insta::assert_snapshot!(text);
    assert_has(
        &debugged(&["debug", "examples/swap.tc"], ":break swap2\n:continue\n:finish\nx"),
        &["`x` has no cell here"],
    );
}

#[test]
fn trace_shows_only_the_functions_that_are_named() {
    let out = reflang(&["trace", "--only", "deq,makeQueue", "examples/bugs/queue.scm"]).ok();
    let words: Vec<&str> =
        out.lines().filter_map(|line| line.split(' ').find(|word| !word.is_empty())).collect();
    assert_eq!(words.join(" "), "call ref return 1 2 3 call deref deref set! free return 3");
    let run = piped(&[], "(define (f r) (set! r 2))\n:trace --only f, g (f (ref 1))")
        .fails(0, &["no function named `g`"]);
    assert_eq!(run.out, "call (f loc:0)\n  set! loc:0 = 2\nreturn 2\n2\n");
}

#[test]
fn the_page_on_finding_a_bug_shows_what_is_printed() {
    let page = fs::read_to_string("docs/debugging.md").unwrap();
    let blocks: Vec<&str> =
        page.split("```text\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    let session = blocks.concat();
    let input = |line: &str| line.trim_start_matches("debug").strip_prefix("$ ").map(str::to_owned);
    let run = piped(&[], session.lines().filter_map(input).collect::<Vec<_>>().join("\n"));
    let printed = (run.out + &run.err).split_whitespace().collect::<Vec<_>>().join(" ").replace('\\', "/");
    for line in session.lines().filter(|line| input(line).is_none() && line.trim() != "[…]") {
        assert!(printed.contains(&line.split_whitespace().collect::<Vec<_>>().join(" ")), "{line}");
    }
}

#[test]
fn a_question_after_a_file_is_in_that_files_language() {
    let folder =
        Folder::new().with("a.tc", "int *p = alloc(1);\n*p = 2;\nint twice(int n) { return 2 * n; }");
    let run =
        folder.piped(&[], ":load a.tc\n(define r (ref 7))\n:why *p\n:why r\n:debug twice(4)\n:step\nn + 1");
    assert_has(&run.ok(), &["`*p` is 2", "assigned: 1 → 2", "made, holding 7", "in `twice` (n = 4)"]);
}

#[test]
fn a_long_life_can_be_shown_whole() {
    let inputs = "(define r (ref 0)) (while (< (deref r) 20) (set! r (+ (deref r) 1)))\n:why ";
    let ends = debugged(&[], &format!("{inputs}r"));
    assert!(ends.contains("`:why --all`") && !ends.contains("9 → 10"), "{ends}");
    assert_has(&debugged(&[], &format!("{inputs}--all r")), &["9 → 10", "19 → 20"]);
}

#[test]
fn the_life_of_a_cell_stops_early_in_a_form_that_ran_away() {
    let inputs = "(define r (ref 0)) (while #t (set! r (+ (deref r) 1)))\n:why r\n(define s (ref 0))\n:why s";
    let text = debugged(&["--timeout", "2"], inputs);
    assert_has(&text, &["0 → 1", "only the start of its life", "Error: a form was stopped after"]);
}

#[test]
fn slips_in_the_debugger_get_the_debuggers_own_help() {
    for (slip, help) in [
        ("next", "did you mean `:next`?"),
        ("bt", "did you mean `:where`?"),
        ("p rc", "type its expression alone"),
        (":p rc", "type its expression alone"),
        (":list", "`:help` lists the debugger's commands"),
        ("nobody", "`:env` lists the names"),
        ("rc == 1", "expected one expression"),
        (":why 1 + 1", "expected one expression"),
        (":why 3", "`:why loc:3`"),
    ] {
        assert_has(&debugged(&[], &format!("{COUNTED}{slip}")), &[help]);
    }
}

#[test]
fn rewind_goes_to_the_write_that_stored_a_wrong_value() {
    let inputs = "(define r (ref 0))\n(set! r (ref 4))\n(* 2 (deref r))\n:debug\n:rewind";
    assert_has(&debugged(&[], inputs), &["loc:0: written: 0 → loc:1"]);
}

#[test]
fn a_variable_is_not_a_dangling_reference_to_itself() {
    let folder = Folder::new()
        .with("a.tc", "int *make(int v) {\nint x = v;\nreturn &x;\n}\nint *p = make(3);\n*p = 1;");
    let run = folder.piped(&[], ":load a.tc\n:debug\n:rewind\n:why x");
    assert!(run.out.contains("the life of `x`") && !run.out.contains("`make`'s `x`"), "{}", run.out);
}
