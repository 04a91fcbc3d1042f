//! Every operation on arrays and records, on every kind of object and selector, however those are written.

use super::random_sessions::under_both;
use crate::support::Folder;

const OBJECTS: &[&str] = &[
    "(array)",
    "(array 10 (ref 11))",
    "(record \"a\" 10 \"b\" (ref 11))",
    "(record-copy (record \"b\" 10 (text-join \"a\") 11))",
    "(freed (array 10 11))",
    "(freed (record \"a\" 10))",
    "(without-first-member (array 10 11))",
    "(ref 10)",
    "10",
];
const SELECTORS: &[&str] =
    &["0", "1", "2", "-1", "(* -1 0)", "0.5", "4294967296", "(/ 0 0)", "\"a\"", "\"b\"", "\"c\"", "#t"];

/// The bodies of a function of an object `o`, a selector `s`, and a cell `c` that holds `s`.
const BODIES: &[&str] = &[
    "(array-size o)",
    "(array-ref o s)",
    "(array-ref o (deref c))",
    "(array-ref o (begin (array-remh! o) s))",
    "(record-ref o s)",
    "(record-ref o \"a\")",
    "(record-ref o (begin (free o) s))",
    "(list (array-set! o s 5) (array->list o))",
    "(array-set! o (deref c) (set! c 0))",
    "(array-set! o s (array-push! o 5))",
    "(array-set! o s (array-remh! o))",
    "(list (record-set! o s 5) (record-ref o s))",
    "(list (record-set! o \"b\" #t) (record-ref o \"b\"))",
    "(record-set! o s (free o))",
];

const OPENING: &str = "(define (freed object) (free object) object)
    (define (without-first-member object) (free (+ object 1)) object)
    (define (try f o s) (f o s (ref s)))\n";

#[test]
fn every_operation_on_every_object_and_selector() {
    let mut input = String::new();
    for body in BODIES {
        for object in OBJECTS {
            input += &format!("{OPENING}(define (f o s c) {body})\n");
            input.extend(SELECTORS.iter().map(|selector| format!("(try f {object} {selector})\n")));
            input += ":heap\n:leaks\n:reset\n";
        }
    }
    for flags in [&["--ref-arithmetic"][..], &["--typed-heap"]] {
        let run = under_both(&Folder::new(), flags, &input);
        assert!(run.out.contains("(5 (5 loc:") && run.err.contains("use after free"), "{flags:?}");
    }
}

#[test]
fn records_are_made_alike_however_their_names_are_written() {
    let operands = ["\"a\"", "\"b\"", "name", "(let ((x 1)) (display x) x)"];
    let mut lists = vec![String::new()];
    let mut input = "(define name \"a\")\n".to_owned();
    for _ in 0..5 {
        input.extend(lists.iter().map(|list| format!("(record-fields (record {list}))\n")));
        lists = lists.iter().flat_map(|list| operands.map(|operand| format!("{list} {operand}"))).collect();
    }
    assert!(under_both(&Folder::new(), &[], &input).out.contains("(\"b\" \"a\")"));
}

#[test]
fn the_collector_leaves_an_object_alone_while_its_operands_are_evaluated() {
    let input = "(define (churn n result) (if (= n 0) result (begin (ref 0) (churn (- n 1) result))))
        (array-ref (array 7 8) (churn 50 1))
        (array-set! (array 7 8) (churn 50 1) (churn 50 9))
        (record-ref (record \"a\" (ref 7) \"b\" (churn 50 6)) (churn 50 \"b\"))";
    assert_eq!(under_both(&Folder::new(), &["--gc", "--heap-size", "12"], input).ok(), "8\n9\n6\n");
}

#[test]
fn a_search_of_a_large_record_costs_the_same_steps() {
    let fields: String = (0..640).map(|number| format!("\"f{number}\" 0 ")).collect();
    let submission = format!(
        "(define r (record {fields})) (define (f n) (if (= n 0) 0 (begin (record-ref r \"f9\") (f (- n 1)))))"
    );
    let folder = Folder::new().with("a.scm", submission).with("hw", "$ (f 3000)\n0\n$ (f 5000)\n0");
    for flags in [&[][..], &["--plain"]] {
        let grade = ["grade", "--format", "csv", "--max-steps", "100000", "hw", "a.scm"];
        let marks = folder.run(&[&grade, flags].concat()).ok();
        assert!(marks.contains("a.scm,1,2"), "{marks}");
    }
}
