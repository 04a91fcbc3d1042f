//! Seeded property tests of the whole interpreter.

use std::cell::RefCell;
use std::rc::Rc;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{Capture, Interpreter, Printed};
use crate::fuzzing;
use crate::machine::{Interrupt, Options, with_room};
use crate::source::Source;
use crate::syntax::{Builtin, Keyword};

fn run_with(options: Options, work: impl FnOnce(&mut Interpreter)) -> Vec<Printed> {
    let capture = Rc::new(RefCell::new(Capture::new(1 << 20)));
    with_room(|| work(&mut Interpreter::new(options, capture.clone(), Interrupt::default())));
    capture.borrow_mut().take()
}

fn answer(text: &str) -> String {
    let printed = run_with(Options::default(), |it| _ = it.run_input(Source::new("text", text)));
    let [Printed::Text(answer)] = &printed[..] else { panic!("{text} gave {printed:?}") };
    answer.trim_end().to_owned()
}

/// Any operator on any operands: well bracketed, and mostly wrong.
fn wild_expression() -> impl Strategy<Value = String> {
    let names = Builtin::NAMES.iter().chain(Keyword::NAMES).chain(&["map", "foldl", "x", "else"]);
    let name = select(names.copied().filter(|name| !["read", "require"].contains(name)).collect::<Vec<_>>());
    let atom = select(
        &["x", "0", "-1", "2.5", "1e300", "#t", "\"é\"", "(list)", "(ref 1)", "(array 1)", "((x 1))", "(x)"]
            [..],
    );
    prop_oneof![4 => atom, 1 => name.clone()].prop_map(str::to_owned).prop_recursive(4, 30, 4, move |inner| {
        (name.clone(), prop::collection::vec(inner, 0..4))
            .prop_map(|(head, rest)| format!("({head} {})", rest.join(" ")))
    })
}

/// An expression that gives a reference to a number, and meanwhile holds cells in every way there is.
fn reference_expression() -> impl Strategy<Value = String> {
    const SHAPES: &[&str] = &[
        "(ref (+ (deref A) (deref B)))",
        "(car (cons A B))",
        "(cdr (cons A B))",
        "(let ((x A) (y B)) (set! x (deref y)) x)",
        "((lambda (x y) x) A B)",
        "((let ((x A)) (lambda (y) x)) B)",
        "(deref (let ((box (ref A))) B box))",
        "(let ((x A)) (letrec ((f (lambda (n) (if (= n 0) x (g B)))) (g (lambda (y) (f 0)))) (f 1)))",
        "(let ((loop (ref 0))) (set! loop (cons A loop)) B (car (deref (cdr (deref loop)))))",
        "(array-ref (array-copy (array A B)) 0)",
        "(record-ref (record \"a\" A \"b\" B) \"a\")",
        "(car (map (lambda (y) (ref (deref y))) (list A B)))",
        "(set! (ref B) A)",
        "(block out (list B (leave out A)))",
        "(let ((old (deref global))) (set! global A) B old)",
    ];
    prop_oneof![Just("x".to_owned()), (0..9).prop_map(|n| format!("(ref {n})"))].prop_recursive(
        5,
        40,
        2,
        |inner| {
            (select(SHAPES), inner.clone(), inner)
                .prop_map(|(shape, a, b)| shape.replace('A', &a).replace('B', &b))
        },
    )
}

const IMPERATIVE_WORDS: &str = "int void * & x f 1 0 = := ; ; , ( ) ( ) { } if then else while do for in .. return print alloc free + - < \
    == && ! not switch case default : break continue skip true \"s\" ++ let var const proc func value result ~ begin end bool";

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, cases: 400, ..Default::default() })]

    #[test]
    fn no_text_makes_the_reader_panic(text in r#"([()\[\]"\\#;/*$.+-]|[a-c0-9 \n\r\t]|[“”−ﬁ\u{200b}\u{feff}\u{301}]|\PC){0,60}"#) {
        prop_assert!(fuzzing::reflang(&text) <= 2 * text.len());
    }

    #[test]
    fn no_expression_makes_the_evaluator_panic(text in wild_expression()) {
        let program = format!("(define x (ref 1)) {text}");
        prop_assert!(fuzzing::reflang(&program) <= 2);
    }

    #[test]
    fn no_text_makes_the_three_parsers_panic(
        program in select(vec![include_str!("../../examples/swap.tc"), include_str!("../../examples/labels.while"), include_str!("../../examples/modes.imp"), ""]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), select(IMPERATIVE_WORDS.split(' ').collect::<Vec<_>>()), any::<bool>()), 1..12),
    ) {
        let mut words: Vec<&str> = program.split(' ').collect();
        for (place, word, replaces) in edits {
            let at = place.index(words.len());
            words.splice(at..at + usize::from(replaces), [word]);
        }
        prop_assert!(fuzzing::front_ends(&words.join(" ")) <= 2 * words.len() + 2);
    }

    #[test]
    fn no_text_makes_a_transcript_panic(text in r#"(\$ |\n|\r|[()" 1]|//|Error|:heap|:reset|\PC){0,40}"#) {
        let report = fuzzing::transcript(format!("$ 1\n{text}").as_bytes());
        prop_assert!(report.contains("line 1: 1"));
    }

    #[test]
    fn a_printed_number_reads_back_the_same(number in prop_oneof![any::<f64>(), -1e8..1e8, any::<i64>().prop_map(|n| (n >> 30) as f64)]) {
        prop_assert_eq!(answer(&format!("{number:e}")).parse::<f64>(), Ok(number));
        prop_assert_eq!(answer(&format!("(= {number:e} {})", answer(&format!("{number:e}")))), "#t");
    }

    #[test]
    fn a_printed_function_reads_back_the_same(body in reference_expression()) {
        let function = format!("(lambda (x global) {body})");
        let printed = answer(&function);
        prop_assert_eq!(&answer(&printed), &printed);
        let result = |function: &str| answer(&format!("(deref ({function} (ref 1) (ref (ref 2))))"));
        prop_assert_eq!(result(&printed), result(&function));
    }

    #[test]
    fn collecting_at_every_allocation_changes_no_answer(bodies in prop::collection::vec(reference_expression(), 1..4)) {
        let uses: String = bodies.iter().map(|body| format!("(let ((x {body})) (list x (deref x) (deref (deref global))))")).collect();
        let text = format!("(define x (ref 1)) (define global (ref (ref 2))) {uses}");
        let [with, without] = [true, false].map(|gc| {
            run_with(Options { gc, ..Options::default() }, |interpreter| {
                interpreter.machine.collect_at_every_allocation();
                interpreter.run_input(Source::new("text", &text));
                // All but the three cells that the globals reach must be collectable, too.
                interpreter.machine.collect_now();
                assert!(interpreter.machine.heap().len() <= 3);
            })
        });
        prop_assert!(matches!(without[..], [Printed::Text(_)]), "{without:?}");
        prop_assert_eq!(with, without);
    }
}
