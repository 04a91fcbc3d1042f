//! Traces, derivations and the stepper's recording. `tests/browser` drives the page itself.

use insta::assert_snapshot;
use serde_json::Value;

use crate::support::{Folder, assert_has, files, piped, reflang};

const WRITE_FIRST: &str = "(let ((loc (ref 10))) (let ((loc2 loc)) (+ (set! loc 1) (deref loc2))))";
const READ_FIRST: &str = "(let ((loc (ref 10))) (let ((loc2 loc)) (+ (deref loc2) (set! loc 1))))";

fn recording(page: &str) -> Value {
    let (_, rest) = page.split_once("type=\"application/json\">").unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn the_aliasing_examples_show_their_orders_in_all_three_views() {
    let cases = [
        (
            WRITE_FIRST,
            ["ref loc:0 = 10", "set! loc:0 = 1", "deref loc:0 = 1"],
            ["= 2, h2", "RefExp", "AssignExp", "DerefExp"],
            "2",
        ),
        (
            READ_FIRST,
            ["ref loc:0 = 10", "deref loc:0 = 10", "set! loc:0 = 1"],
            ["= 11, h2", "RefExp", "DerefExp", "AssignExp"],
            "11",
        ),
    ];
    for (program, operations, rules, answer) in cases {
        assert_eq!(reflang(&["trace", "-e", program]).ok(), format!("{}\n{answer}\n", operations.join("\n")));
        assert_has(&reflang(&["derive", "-e", program]).ok(), &rules);
        let folder = Folder::new();
        folder.run(&["step", "-e", program, "-o", "a.html"]).ok();
        let recording = recording(&folder.read("a.html"));
        let steps = recording["steps"].as_array().unwrap();
        let lines: Vec<_> = steps.iter().flat_map(|step| step["heap"].as_array().unwrap().clone()).collect();
        assert_eq!(lines, operations);
    }
}

/// Each step's caption, and what it says of the heap.
fn captions(arguments: &[&str]) -> String {
    let recording = recording(&reflang(&[&["step", "-o", "-"], arguments].concat()).out);
    let line = |step: &Value| format!("{} {}\n", step["text"].as_str().unwrap(), step["heap"]);
    recording["steps"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn a_step_says_what_happened() {
    let cases: [(&[&str], &[&str]); 6] = [
        (
            &["examples/modes.imp"],
            &[
                "copy-in: x gets a location, with a copy of 2",
                "copy-out: x is a `value` parameter, so nothing is copied back",
                "byValue returns nothing",
                "`print(a)` prints \"23\"",
                "copy-in: x is a `result` parameter, so it gets a location and no value",
                "copy-out: x's value, 1, is copied to the caller's variable [\"a becomes 1\"]",
                "parameter x is another name for a",
                "parameter x is the constant 2",
            ],
        ),
        (
            &["examples/sharing.clu"],
            &[
                "the new variable x has no value yet []",
                "assignment: y gets a reference to [1, 2, 3]",
                "prints \"3\"",
                "`array[int]$addh(x, 4)` changes the array to [1, 2, 3, 4]",
                "addh_something returns nothing",
            ],
        ),
        (
            &["examples/swap.tc"],
            &[
                "swap1 returns nothing",
                "`&a` gives a pointer to a",
                "the new variable x points to a [\"x is new, and points to a\"]",
                "`*x = *y` stores 7 [\"a becomes 7\"]",
            ],
        ),
        (
            &["--lang", "tinyc", "-e", "int f() { return 1 < 2; } int *p; p = alloc(f());"],
            &["return: leaves with 1", "f returns 1", "p now points to the cell from line 1"],
        ),
        (
            &[
                "--lang",
                "clu",
                "-e",
                "start_up = proc() r: record[f: real] := record[f: real]${f: 1.0} r.f := 2.0 end start_up",
            ],
            &["the new variable r refers to {f: 1.0}", "`r.f := 2.0` changes the record to {f: 2.0}"],
        ),
        (
            &["examples/labels.while"],
            &["`continue INNER` jumps to the loop's next turn", "the loop has ended"],
        ),
    ];
    for (arguments, said) in cases {
        let captions = captions(arguments);
        assert_has(&captions, said);
        assert!(!captions.contains("done") && !captions.contains("->"), "{captions}");
    }
}

#[test]
fn the_debugger_says_that_a_routine_with_no_result_returns_nothing() {
    for (language, program) in [
        ("tinyc", "int a;\nvoid p() {\n  a = 1;\n}\np();"),
        ("imp", "let var a : int;\nproc p() ~\n  a := 1\nin p()"),
        ("clu", "p = proc()\n  a: int\n  a := 1\nend p\nstart_up = proc() p() end start_up"),
    ] {
        let folder = Folder::new().with("program", program);
        let session =
            folder.piped(&["debug", "--lang", language, "program"], ":break 3\n:continue\n:finish\n");
        assert_has(&session.ok(), &["`p` returns nothing\n"]);
    }
}

#[test]
fn a_trace_nests_calls_and_keeps_tail_calls_level() {
    let program = "(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1)))))
        (define (count r n) (if (= n 0) (free r) (count r (- n 1))))
        (count (ref (sum 1)) 1) (map (lambda (n) (display n) (ref n)) (list 1 2))";
    assert_snapshot!(reflang(&["trace", "-e", program]).ok());
}

#[test]
fn a_deep_trace_numbers_its_depth() {
    let trace =
        reflang(&["trace", "-e", "(define (down n) (if (= n 0) 0 (+ 1 (down (- n 1))))) (down 5000)"]).ok();
    assert!(trace.contains("[5000] call (down 0)") && trace.lines().all(|line| line.len() < 120));
}

#[test]
fn a_derivation_ends_at_the_side_condition_that_failed() {
    let program = "(define (f r) (free r) (deref r)) (f (ref (car (map abs (list -1)))))";
    assert_snapshot!(reflang(&["derive", "-e", program]).fails(1, &["Error:null"]).out);
}

#[test]
fn latex_escapes_users_text_and_holds_nothing_else() {
    assert_snapshot!(
        reflang(&[
            "derive",
            "--latex",
            "-e",
            r#"(let (($a_1 (ref "50% & \ 中"))) (display 1) (deref $a_1))"#
        ])
        .ok()
    );
}

#[test]
fn derivations_and_pages_stop_at_the_step_limit_and_say_so() {
    let folder = Folder::new();
    for endless in ["(while #t)", "(define (f) (f)) (map (lambda (n) (f)) (list 1))"] {
        let run =
            folder.run(&["derive", "--max-steps", "50", "-e", endless]).fails(0, &["limit of 50 steps"]);
        assert!(run.out.contains("limit of 50 steps") && run.out.matches("Exp ").count() <= 50);
        folder
            .run(&["step", "--max-steps", "50", "-e", endless, "-o", "a.html"])
            .fails(0, &["limit of 50 steps"]);
        assert_eq!(
            recording(&folder.read("a.html"))["steps"].as_array().unwrap().last().unwrap()["kind"],
            "stopped"
        );
    }
}

#[test]
fn the_prompts_views_work_in_the_session() {
    let folder = Folder::new();
    let session = "(define r (ref 1))\n(define (bump) (update! r (lambda (n) (+ n 1))))\n(bump)\n:trace (bump)\n:derive (bump)\n:step (bump)\n(bump)";
    assert_has(
        &folder.piped(&[], session).ok(),
        &["2\ncall (bump)", "set! loc:0 = 3", "h0 = {loc:0 ↦ 3}", "5\nwrote reflang-step.html\n6\n"],
    );
    assert_has(
        &recording(&folder.read("reflang-step.html"))["parts"].to_string(),
        &[">loc:0<", ">4<", ">5<"],
    );
}

#[test]
fn watching_changes_no_answer() {
    let folder = Folder::new();
    let page = folder.path("a.html").display().to_string();
    for path in files("examples", "").into_iter().filter(|path| std::path::Path::new(path).is_file()) {
        assert_eq!(
            reflang(&["step", &path, "-o", &page]).ok(),
            reflang(&[&path]).ok() + &format!("wrote {page}\n")
        );
    }
    assert_eq!(
        piped(&[], ":watch\n(free (ref 1))\n:watch\n(ref 2)").ok(),
        "watch is on\nref loc:0 = 1\nfree loc:0, which held 1\nwatch is off\nloc:1\n"
    );
}

#[test]
fn only_a_translated_variable_names_its_cell() {
    assert_has(&reflang(&["trace", "-e", "(map ref (list 1))"]).ok(), &["  ref loc:0 = 1\n"]);
    assert_has(&reflang(&["trace", "--lang", "while", "-e", "ref := 1"]).ok(), &["set! loc:0 (ref) = 1\n"]);
}
