//! Memory errors, leaks, the heap table and the pictures.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::support::{Folder, assert_has, piped, reflang};

const MIXED: &str = "(define a (ref 1))
(define b a)
(define gone (ref 2))
(free gone)
(define z (record \"re\" 1 \"im\" 2))
(let ((x (ref 0))) (set! x (cons 1 (ref x))) (begin))
";

fn drawn(program: &str, name: &str) -> String {
    let folder = Folder::new().with("a.scm", program);
    folder.run(&["draw", "a.scm", "-o", name]).ok();
    folder.read(name)
}

#[test]
fn a_memory_error_shows_three_places_across_files_and_lines() {
    let folder = Folder::new().with("make.scm", "(define a (ref 1))\n(define b a)\n(define both (list a b))");
    let run = folder.piped(&["-i", "make.scm"], "(free b)\n(define c (ref 99))\n(set! a 5)\n(free a)");
    assert_snapshot!(run.fails(1, &[]).err);
}

#[test]
fn the_switches_explain_their_errors() {
    let session = "(define r (ref 1))\n(set! r #t)\n(deref (+ r 5))\n(define l (map ref (list 1 2)))\n(ref 3)\n(free r)";
    assert_snapshot!(
        piped(&["--typed-heap", "--ref-arithmetic", "--heap-size", "3", "--gc"], session).fails(1, &[]).err
    );
}

#[test]
fn leaks_are_classed_counted_and_traced_to_where_they_were_lost() {
    let program = "(define (chain n) (if (= n 0) 0 (ref (chain (- n 1)))))
(define head (chain 3))
(define head 0)
(define (drop! r) (set! r 0))
(define box (ref (ref 1)))
(drop! box)
(define outer (ref (ref 2)))
(free outer)
(let ((loop (ref 0))) (set! loop loop))
(define f (let ((used (ref 1)) (unused (ref 2))) (lambda () used)))
";
    assert_snapshot!(Folder::new().with("a.scm", program).run(&["--leaks", "a.scm"]).fails(1, &[]).err);
}

#[test]
fn only_a_lost_cell_fails_the_run() {
    reflang(&["--leaks", "-e", "(define r (ref 1))"]).fails(0, &["no leaks: 1 cell still reachable"]);
    reflang(&["--leaks", "-e", "(free (ref 1))"]).fails(0, &["no leaks: the heap is empty"]);
    reflang(&["--leaks", "--gc", "-e", "(ref 1)"]).fails(0, &["no leaks"]);
    piped(&["--leaks"], "(ref 1)").fails(1, &["definitely lost"]);
}

#[test]
fn a_cycle_that_a_later_lost_cell_points_at_is_indirectly_lost() {
    let program = "(let* ((a (ref 0)) (shared (list a))) (set! a shared) (ref shared))";
    reflang(&["--leaks", "-e", program])
        .fails(1, &["definitely lost: 1 cell (loc:1)", "indirectly lost: 1 cell (loc:0)"]);
}

#[test]
fn the_table_shows_aliases_and_dangling_and_lost_cells() {
    assert_snapshot!(piped(&[], format!(":heap\n{MIXED}:heap\n:heap z\n:heap 1\n:env")).ok());
}

#[test]
fn the_pictures_are_pinned() {
    for ending in ["svg", "dot", "json"] {
        assert_snapshot!(ending, drawn(MIXED, &format!("a.{ending}")));
    }
}

#[test]
fn an_empty_heap_can_be_drawn() {
    assert_has(&drawn("", "a.svg"), &["the heap is empty", "</svg>"]);
    assert_has(&drawn("", "a.dot"), &["the heap is empty", "}"]);
    assert_eq!(serde_json::from_str::<Value>(&drawn("", "a.json")).unwrap()["nodes"], json!([]));
}

#[test]
fn users_text_stays_text() {
    let program = "(define a<b> (ref \"</text><script>&\\\"\\N\u{1b}\")) (define r (record \"<i>\" 1))";
    let svg = drawn(program, "a.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<&str> = document.descendants().filter_map(|node| node.text()).collect();
    assert!(
        ["a<b>", "\"</text><script>&\\\"\\N␛\"", "<i>"].iter().all(|text| texts.contains(text)),
        "{texts:?}"
    );
    assert_has(&drawn(program, "a.dot"), &["a&lt;b&gt;", "&lt;script&gt;&amp;\\\\&quot;\\\\N"]);
}

#[test]
fn a_million_cells_are_shown_in_part_and_the_rest_is_counted() {
    let program = "(define (chain n l) (if (= n 0) l (chain (- n 1) (ref l)))) (define a (chain 500000 0)) (chain 500000 0)";
    let folder = Folder::new();
    let out = folder.piped(&[], format!("{program}\n:heap\n:leaks\n:draw a.svg")).ok();
    assert_has(&out, &["(definitely lost)", "left out: 999,900 cells", "499,999 cells indirectly lost"]);
    assert!(out.len() < 20_000 && folder.read("a.svg").len() < 100_000);
    assert_has(&folder.read("a.svg"), &["left out: 999,900 cells"]);
}
