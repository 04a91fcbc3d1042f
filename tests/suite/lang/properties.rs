//! Seeded property tests.

use std::fs;

use fastrand::Rng;
use reflang::Session;

use crate::support::{Folder, SWITCHES, assert_has, piped, sessions};

const CASES: usize = 300;

const IMPERATIVE_WORDS: &str = "int void * & x f 1 0 = := ; ; , ( ) ( ) { } if then else while do for in .. return print alloc free + - < \
    == && ! not switch case default : break continue skip true \"s\" ++ let var const proc func value result ~ begin end bool \
    returns array [ ] $ . record struct oneof tagcase tag others sequence string real || elseif";

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn noise(rng: &mut Rng, pieces: &str) -> String {
    let pieces: Vec<&str> = pieces.split('|').collect();
    let piece =
        |_| if rng.u8(..20) == 0 { rng.char(' '..).to_string() } else { pick(rng, &pieces).to_owned() };
    (0..40).map(piece).collect()
}

/// Loads each text as a file. Whatever is wrong with it, the session goes on.
fn survives_loading(flags: &[&str], ending: &str, text: impl FnMut(usize) -> String) {
    let names: Vec<String> = (0..CASES).map(|case| format!("{case}.{ending}")).collect();
    let folder = names
        .iter()
        .zip((0..CASES).map(text))
        .fold(Folder::new(), |folder, (name, text)| folder.with(name, text));
    let input: String = names.iter().map(|name| format!(":load {name}\n:reset\n")).collect();
    let run =
        folder.piped(&[flags, &["--timeout", "0.02", "--max-memory", "32"]].concat(), input + "(* 111 7)");
    assert!(run.fails(1, &["Error"]).out.ends_with("777\n"));
}

fn answer(text: &str) -> String {
    Session::new().eval(text).unwrap()[0].to_string()
}

/// Any operator on any operands: well bracketed, and mostly wrong.
fn wild_expression(rng: &mut Rng, names: &[&str], depth: usize) -> String {
    const ATOMS: &str = "x|0|-1|2.5|1e300|#t|\"é\"|(list)|(ref 1)|(array 1)|((x 1))|(x)|else|car|if";
    if depth == 0 || rng.u8(..3) == 0 {
        return pick(rng, &ATOMS.split('|').collect::<Vec<_>>()).to_owned();
    }
    let operands: Vec<String> = (0..rng.usize(..4)).map(|_| wild_expression(rng, names, depth - 1)).collect();
    format!("({} {})", pick(rng, names), operands.join(" "))
}

/// An expression that gives a reference to a number, and meanwhile holds cells in every way there is.
fn reference_expression(rng: &mut Rng, depth: usize) -> String {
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
    match rng.u8(..8) {
        choice if depth == 0 || choice < 2 => {
            if choice % 2 == 0 {
                "x".to_owned()
            } else {
                format!("(ref {choice})")
            }
        }
        _ => {
            let [a, b] = [(); 2].map(|()| reference_expression(rng, depth - 1));
            pick(rng, SHAPES).replace('A', &a).replace('B', &b)
        }
    }
}

#[test]
fn no_text_makes_the_reader_panic() {
    let pieces =
        "(|(|)|)|[|]|\"|\\|#|;|/|*|$|.|+|-|a|b|0|7| | |\n|\r|\t|“|”|−|ﬁ|\u{200b}|\u{feff}|\u{301}|:|=";
    let mut rng = Rng::with_seed(1);
    for flags in [&[][..], &["--strict"]] {
        survives_loading(flags, "scm", |_| noise(&mut rng, pieces));
    }
}

#[test]
fn no_expression_makes_either_evaluator_panic() {
    let help = fs::read_to_string("src/tools/shell/help.txt").unwrap();
    let names = help.split("\n\n").filter_map(|topic| topic.split(['(', ' ', ')']).nth(1));
    let (names, mut rng): (Vec<&str>, _) = (names.collect(), Rng::with_seed(2));
    for flags in [&[][..], &["--plain"]] {
        survives_loading(flags, "scm", |_| {
            format!("(define x (ref 1)) {}", wild_expression(&mut rng, &names, 3))
        });
    }
}

#[test]
fn no_text_makes_a_front_end_panic() {
    let (vocabulary, mut rng): (Vec<&str>, _) = (IMPERATIVE_WORDS.split(' ').collect(), Rng::with_seed(3));
    for example in ["swap.tc", "labels.while", "modes.imp", "sharing.clu"] {
        let program = fs::read_to_string(format!("examples/{example}")).unwrap();
        survives_loading(&[], example, |case| {
            let mut words: Vec<&str> = if case % 4 == 0 { vec![""] } else { program.split(' ').collect() };
            for _ in 0..rng.usize(1..8) {
                let at = rng.usize(..words.len());
                words.splice(at..at + rng.usize(..2), [pick(&mut rng, &vocabulary)]);
            }
            words.join(" ")
        });
    }
}

#[test]
fn no_text_makes_a_transcript_panic() {
    let (pieces, mut rng) = ("$ |\n$ |\n|\r|(|)|\"| |1|//|Error|:heap|:reset|```|...", Rng::with_seed(4));
    let with = |folder: Folder, case| folder.with(&format!("{case}.transcript"), noise(&mut rng, pieces));
    let run = (0..CASES).fold(Folder::new(), with).run(&["test", "--update", "."]);
    assert!(run.out.contains("300 files"), "{}", run.err);
}

#[test]
fn a_printed_number_reads_back_the_same() {
    let mut rng = Rng::with_seed(5);
    let numbers =
        (0..CASES).flat_map(|_| [f64::from_bits(rng.u64(..)), rng.f64() * 1e8, (rng.i64(..) >> 30) as f64]);
    let mut session = Session::new();
    for number in numbers.filter(|number| number.is_finite()) {
        let printed = session.eval(&format!("{number:e}")).unwrap()[0].to_string();
        assert_eq!(
            (printed.parse(), session.eval(&printed).unwrap()[0].as_number()),
            (Ok(number), Some(number))
        );
    }
}

#[test]
fn a_printed_function_reads_back_the_same() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..CASES / 3 {
        let function = format!("(lambda (x global) {})", reference_expression(&mut rng, 3));
        let printed = answer(&function);
        assert_eq!(answer(&printed), printed);
        let result = |function: &str| answer(&format!("(deref ({function} (ref 1) (ref (ref 2))))"));
        assert_eq!(result(&printed), result(&function));
    }
}

/// The collector runs when the heap is full, so each size makes it run at other points.
#[test]
fn collecting_at_any_allocation_changes_no_answer() {
    let mut rng = Rng::with_seed(7);
    let session = |_| {
        let body = reference_expression(&mut rng, 3);
        let uses = format!("(let ((x {body})) (list x (deref x) (deref (deref global))))");
        format!("(define x (ref 1)) (define global (ref (ref 2))) {uses}\n:gc\n:reset\n")
    };
    let input: String = (0..CASES / 3).map(session).collect();
    let answers = piped(&[], &input).ok();
    // All but the three cells that the globals reach must be collectable, too.
    let is_count = |line: &&str| line.starts_with("collected");
    assert!(
        answers.lines().filter(is_count).all(|line| line.ends_with(" 3 live") || line.ends_with(" 2 live"))
    );
    for size in 4..16 {
        let run = piped(&["--gc", "--heap-size", &size.to_string()], &input);
        assert_eq!(run.err.matches("Error").count(), run.err.matches("the heap is full").count());
        for (got, expected) in run.out.split(" live\n").zip(answers.split(" live\n")) {
            assert!(is_count(&got) || got.lines().next() == expected.lines().next(), "{size}: {got}");
        }
    }
}

/// Random sessions, in which some inputs use `_`.
fn random_inputs(seed: u64) -> Vec<String> {
    let mut random = sessions(seed);
    let text: String = (0..12).map(|_| random.session(12, &["", "", "(deref _) ", "_ "])).collect();
    text.lines().map(str::to_owned).collect()
}

#[test]
fn views_change_no_later_answer() {
    for (flags, seed) in SWITCHES.into_iter().zip(10..) {
        let (mut rng, mut with_views, mut without) = (Rng::with_seed(seed), String::new(), String::new());
        for input in random_inputs(seed) {
            let views = [(); 2].map(|()| pick(&mut rng, &[":env", ":heap", ":leaks", ":draw", ""]));
            // `:help odd?` and `:help min` mark where the views begin and end, and are no inputs of code.
            with_views += &format!(":help odd?\n{}\n:help min\n{input}\n", views.join("\n"));
            without += &format!(":help odd?\n\n\n:help min\n{input}\n");
        }
        let [viewed, plain] = [with_views, without].map(|input| piped(flags, input));
        let answers = |out: &str| -> Vec<String> {
            let after_views = out.split("(min number number)").skip(1);
            after_views.map(|rest| rest.split("(odd? number)").next().unwrap().to_owned()).collect()
        };
        for (viewed, plain) in answers(&viewed.out).into_iter().zip(answers(&plain.out)) {
            assert_eq!(viewed, plain, "{flags:?}");
        }
        assert_eq!(viewed.err, plain.err, "{flags:?}");
    }
}

#[test]
fn the_collector_takes_just_the_cells_that_are_reported_lost() {
    for (flags, seed) in [(SWITCHES[0], 20), (SWITCHES[4], 21), (SWITCHES[5], 22)] {
        let inputs =
            random_inputs(seed).into_iter().filter(|input| !input.starts_with(':') || input == ":reset");
        let out = piped(flags, inputs.map(|input| input + "\n:leaks\n:gc\n").collect::<String>()).out;
        let (mut lost, mut total) = (0, 0);
        for line in out.lines() {
            let count = |text: &str| text.split(' ').next().unwrap().parse::<usize>().unwrap();
            if let Some(summary) = line.strip_prefix("leak summary: ") {
                lost = summary.split(", ").filter(|part| part.ends_with(" lost")).map(count).sum();
            } else if let Some(collected) = line.strip_prefix("collected ") {
                assert_eq!(count(collected), std::mem::take(&mut lost), "{flags:?}");
                total += count(collected);
            }
        }
        assert!(total > 50, "{total}");
    }
}

#[test]
fn every_saved_session_replays() {
    for (flags, seed) in SWITCHES.into_iter().zip(30..) {
        let (folder, mut rng) = (Folder::new(), Rng::with_seed(seed));
        let with_view =
            |input| format!("{input}\n{}\n", pick(&mut rng, &[":env", ":heap", ":leaks", ":draw", ""]));
        let input: String = random_inputs(seed).into_iter().map(with_view).collect();
        folder.piped(flags, input + ":save s.transcript\n");
        assert!(folder.read("s.transcript").lines().count() > 300);
        folder.run(&["test", "s.transcript"]).ok();
    }
}

#[test]
fn a_session_whose_inputs_reach_limits_replays_or_says_that_it_may_not() {
    let runaways = [
        "(while #t)",
        "(define early 1) (while #t)",
        "(while #t (set! tally (+ (deref tally) 1)))",
        "(begin (display \"so far\") (ref 1) (spin))",
        ":load spins.scm",
        ":trace --only spin (begin (ref 2) (while #t))",
        "(define late 2) (grow (list))",
        "(begin (set! tally -1) (grow (list)))",
        "(set! tally -2) (spin) (set! tally -3)",
    ];
    let start =
        "(define tally (ref 0)) (define (spin) (spin)) (define (grow l) (grow (cons (range 0 999) l)))";
    let mut sure = 0;
    for (seed, runaway) in (50..).zip(runaways) {
        let folder = Folder::new().with("spins.scm", "(define loaded (ref 5))\n(spin)\n(define never 1)");
        let mut input = String::new();
        for inputs in random_inputs(seed).chunks(20).take(2) {
            input +=
                &format!("{}\n{start}\n{runaway}\n(deref tally)\n:env\n:heap\n(ref 0)\n", inputs.join("\n"));
        }
        let limits = if runaway.contains("grow") { ["--max-memory", "8"] } else { ["--timeout", "0.1"] };
        let run = folder.piped(&limits, input + ":save s.transcript\n");
        assert_has(&folder.read("s.transcript"), &["because it reached a limit"]);
        if !run.err.contains("may not replay, because an input ran out")
            && !run.err.contains("that is left out had")
        {
            folder.run(&["test", "s.transcript"]).ok();
            sure += 1;
        }
    }
    assert_eq!(sure, 7);
}
