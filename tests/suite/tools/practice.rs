//! `reflang practice`, and the drills that `reflang test` checks.

use crate::support::{Folder, Run, assert_has, files, piped, reflang, utf16};

const TOPICS: [&str; 6] = ["aliasing", "scope", "free", "leaks", "order", "parameters"];

const TWINS: &str = r#"// Second names
$ :drill "bind-copies"
$ (define a (ref 3))
$ (define b a)
$ (begin (set! b 8) (deref a))
8
$ :belief 3 "A second name copies the cell. It does not: `a` and `b` hold the same location."
$ :rule "Only `ref` makes a cell."

$ :drill "printing"
$ (begin (display "hi") (newline) 2)
hi
2

$ :drill "bind-copies"
$ (define p (ref 1))
$ (define q p)
$ (begin (free q) (deref p))
Error:null
$ :belief 1 "A second name copies the cell. It does not."
"#;

/// Runs a script in which `practice` is the command, with the progress file in the folder.
fn script(folder: &Folder, text: &str) -> Run {
    folder
        .shell(&format!("export REFLANG_PROGRESS=progress; practice() {{ \"$0\" practice \"$@\"; }}; {text}"))
}

fn practise(folder: &Folder, topic: &str, answers: &str) -> String {
    std::fs::write(folder.path("answers"), answers).unwrap();
    script(folder, &format!("practice {topic} < answers")).ok()
}

fn twins(answers: &str) -> String {
    practise(&Folder::new().with("a.transcript", TWINS), "a.transcript", answers)
}

/// A drill as its file has it.
struct Written {
    id: String,
    right: String,
    /// The answer and the name of each.
    beliefs: Vec<(String, String)>,
}

fn drills_of(topic: &str) -> Vec<Written> {
    let text = std::fs::read_to_string(format!("transcripts/practice/{topic}.transcript")).unwrap();
    let read = |drill: &str| {
        let id = drill.split('"').nth(1).unwrap().to_owned();
        let mut parts = drill.split("\n$ :belief ");
        let right = parts.next().unwrap().lines().last().unwrap().to_owned();
        let belief = |line: &str| {
            let answer = line.split(" \"").next().unwrap();
            let (answer, name) = answer.split_once(" name=").unwrap_or((answer, &id));
            (answer.to_owned(), name.to_owned())
        };
        Written { right, beliefs: parts.map(belief).collect(), id }
    };
    text.split("$ :drill").skip(1).map(read).collect()
}

#[test]
fn every_belief_has_a_drill_and_a_twin() {
    let ids = "bind-copies call-copies store-copies ref-of-name no-cycles set-rebinds flat-scope caller-scope \
        closed-function closure-copies function-not-value free-one-name free-clears-name free-is-deep stale-sees-new \
        local-survives scope-frees unnamed-is-lost cycle-is-held lazy-argument effects-wait target-first value-is-var \
        copy-is-var result-copies-in sharing-is-var";
    let list = script(&Folder::new(), "practice --list").ok();
    let drills: Vec<Written> = TOPICS.into_iter().flat_map(drills_of).collect();
    for id in ids.split(' ').chain(drills.iter().map(|drill| drill.id.as_str())) {
        assert_eq!(list.lines().filter(|line| line.trim() == id).count(), 1, "{id}");
        assert_eq!(
            drills.iter().filter(|drill| drill.id == id && !drill.beliefs.is_empty()).count(),
            2,
            "{id}"
        );
    }
    assert_eq!(files("transcripts/practice", ".transcript").len(), TOPICS.len());
}

#[test]
fn each_belief_is_named_and_drawn_and_each_twin_can_be_answered() {
    let folder = Folder::new();
    for pair in TOPICS.map(drills_of).iter().flat_map(|drills| drills.chunks(2)) {
        let [first, twin] = pair else { panic!("twins stand together") };
        for (answer, name) in &first.beliefs {
            let text = practise(&folder, &first.id, &format!("{answer}\n{}\n", twin.right));
            assert_has(
                &text,
                &[
                    &format!("wrong belief `{name}`"),
                    "┌",
                    "Question 2 of 2",
                    "Right.",
                    "The rules:",
                    "Wrong: “",
                ],
            );
        }
        for (answer, name) in &twin.beliefs {
            let text = practise(&folder, &first.id, &format!("777\n{answer}\n"));
            assert_has(
                &text,
                &["This is what happens:", "Question 2 of 2", &format!("wrong belief `{name}`")],
            );
        }
    }
}

#[test]
fn topics_that_are_finished_are_remembered_and_passed_over() {
    let folder = Folder::new();
    practise(&folder, "aliasing", "16\n");
    for answer in [":skip\n", "777\n"] {
        let text = practise(&folder, "aliasing", &answer.repeat(12));
        assert!(text.contains("not finished") && !text.contains("none of the wrong"), "{text}");
    }
    assert!(!folder.path("progress").exists());
    for topic in TOPICS {
        let answers: String =
            drills_of(topic).iter().step_by(2).map(|drill| format!("{}\n", drill.right)).collect();
        let text = practise(&folder, "", &answers);
        assert_eq!(text.matches("Right.").count(), answers.lines().count(), "{text}");
        assert_has(&text, &["The end of", "The rules:", "none of the wrong beliefs"]);
    }
    assert_eq!(folder.read("progress"), format!("reflang practice 1\n{}\n", TOPICS.join("\n")));
    assert_has(&practise(&folder, "", ""), &["finished every topic", "aliasing: Aliasing (finished)"]);
}

#[test]
fn progress_in_a_later_format_is_left_alone() {
    let folder = Folder::new().with("progress", "reflang practice 2\n{}\n");
    let run = script(&folder, "yes 1 | practice leaks");
    assert_has(&run.err, &["cannot remember", "format"]);
    assert_eq!((run.status, folder.read("progress").as_str()), (0, "reflang practice 2\n{}\n"));
}

#[test]
fn only_a_wrong_answer_brings_the_twin_and_only_a_known_one_names_a_belief() {
    let right = twins("8.0\nhi 2\n");
    assert_has(
        &right,
        &["Second names", "Question 1 of 2", "Right.", "Right.", "- Only `ref` makes a cell."],
    );
    assert!(!right.contains("define p") && !right.contains("bind-copies"), "{right}");

    let believed = twins("3\n:skip\nERROR\n");
    assert_has(&believed, &["The answer is: 8", "`bind-copies`", "loc:0", "Skipped.", "(define p", "Right."]);
    assert_has(
        &believed,
        &["answers showed:", "- Wrong: “A second name copies the cell.” Right: Only `ref` makes a cell.\n"],
    );

    let other = twins("...\n");
    assert_has(&other, &["The answer is: 8", "(set! b 8) puts 8 in loc:0", "Question 2 of 3", "Stopped in"]);
    assert!(!other.contains("bind-copies"), "{other}");
}

#[test]
fn an_unexpected_count_of_lost_cells_is_shown_which_are_lost() {
    assert_has(&practise(&Folder::new(), "scope-frees", "5\n"), &["(ref 3) makes loc:0", "loc:0 lost"]);
}

#[test]
fn commands_and_blank_lines_are_no_answers() {
    let folder = Folder::new().with("a.transcript", TWINS);
    let answers =
        "\n:what\n:step\n:try\n(set! a 5)\n(deref b)\n:quit\n8\n:try last\n(deref a)\n:quit\n:quit\nhi 2\n";
    let text = practise(&folder, "a.transcript", answers);
    assert_has(
        &text,
        &[
            "Open file://",
            "$ (define b a)",
            "5\n5\n",
            "Question 1 of 2",
            "Right.",
            "8\n",
            "You answered 1 question,",
        ],
    );
    assert!(folder.read("reflang-step.html").contains("(set! b 8)"));
}

#[test]
fn drills_and_answers_may_be_saved_in_any_way() {
    let windows = |text: &str| text.replace('\n', "\r\n");
    let folder =
        Folder::new().with("a.transcript", utf16(&format!("\u{feff}{}", windows(TWINS)), u16::to_le_bytes));
    assert_eq!(practise(&folder, "a.transcript", &windows("3\nhi 2\n1\n")), twins("3\nhi 2\n1\n"));
}

#[test]
fn test_and_practice_refuse_drills_that_cannot_work() {
    let faults = [
        (
            ":belief 3 ",
            ":belief 8.0 ",
            "a.transcript:2: a belief of `bind-copies` predicts `8.0`, which is the right answer",
        ),
        (":belief 1 ", ":belief error ", "a.transcript:15: a belief of `bind-copies` predicts `error`"),
        (":rule ", ":belief 3.0 ", "two beliefs of `bind-copies` predict the same answer"),
        (":belief 3 ", ":belief ", "a.transcript:7: expected `:belief ANSWER"),
        ("// Second names", "$ :drill \"empty\"", "a.transcript:1: this drill has no question"),
        ("// Second names", "$ :belief 1 \"x\"", "a.transcript:1: this belongs to no `:drill`"),
    ];
    for (from, to, message) in faults {
        let text = TWINS.replace(from, to);
        let folder = Folder::new().with("a.transcript", &text);
        for flags in [&[][..], &["--update"], &["--format", "junit"]] {
            let run = folder.run(&[&["test", "a.transcript"], flags].concat());
            assert!(run.status == 1 && run.out.contains(message), "{message}: {}", run.out);
        }
        assert_eq!(folder.read("a.transcript"), text);
        folder.run(&["practice", "a.transcript"]).fails(2, &[message]);
    }
}

#[test]
fn the_right_answer_comes_from_the_program_and_a_loop_ends() {
    let text = "$ :drill a\n$ (+ 1 1)\n3\n$ :drill b\n$ (define (f) (f))\n$ (f)\n";
    let text = practise(&Folder::new().with("a.transcript", text), "a.transcript", "2\nerror\n");
    assert_has(&text, &["Right.", "Right."]);
}

#[test]
fn a_wrong_topic_gets_a_suggestion() {
    reflang(&["practice", "aliasng"]).fails(2, &["did you mean `aliasing`?"]);
    reflang(&["practice", "examples/linked-list.scm"]).fails(2, &["holds no drill"]);
    assert_eq!(piped(&[], "(ref 1)\n(define a (ref 2))\n:lost\n").ok(), "loc:0\n1\n");
}

#[test]
fn no_flag_changes_a_drill() {
    let folder = Folder::new().with("a.transcript", TWINS).with("lib.scm", "(define newline 0)");
    for flags in ["--gc", "--strict", "--typed-heap --reuse --aliases", "--heap-size 1", "--max-memory 1"] {
        for topic in ["free", "aliasing"] {
            let run = script(&folder, &format!("yes 777 | practice {flags} {topic}"));
            assert_has(&run.err, &["only under its own switches"]);
            assert_eq!(run.out, script(&folder, &format!("yes 777 | practice {topic}")).ok());
        }
        script(&folder, &format!("reflang test {flags} --load lib.scm a.transcript")).ok();
    }
}

/// It loads a file that loads another, carries a third, sets a switch, and meets each limit.
const TEACHERS: &str = r#"$ :embed own.scm
  | (define own 4)
  :end
$ :drill "loads"
$ :load lib.scm
$ (deref shared)
7
$ :drill "requires"
$ (require "own.scm")
$ own
4
$ :drill "switch"
$ :set gc on
$ (free (ref 1))
Error
$ :drill "deep"
$ (define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1)))))
$ (depth 5000)
5000
$ :drill "too-deep"
$ (define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1)))))
$ (depth 150000)
Error: recursion too deep: the limit is 100,000 nested calls
$ :drill "endless, as an earlier release wrote it"
$ (define (f) (f))
$ (f)
Error: timed out after 10 s
"#;
const LIBRARIES: [(&str, &str); 2] =
    [("lib.scm", "(require \"base.scm\")"), ("base.scm", "(define shared (ref 7))")];
const TEACHERS_ANSWERS: [&str; 6] = ["7", "4", "error", "5000", "error", "error"];

fn teachers_folder() -> Folder {
    LIBRARIES
        .iter()
        .fold(Folder::new().with("t.transcript", TEACHERS), |folder, (name, text)| folder.with(name, text))
}

#[test]
fn test_and_the_terminal_agree_on_a_teachers_file() {
    let folder = teachers_folder();
    folder.run(&["test", "t.transcript"]).ok();
    let text = practise(&folder, "t.transcript", &TEACHERS_ANSWERS.join("\n"));
    assert_eq!(text.matches("Right.").count(), TEACHERS_ANSWERS.len(), "{text}");
}

/// The kind and the text of each message of a lesson in the page.
#[cfg(feature = "playground")]
fn in_page(name: &str, text: &str, answers: &[&str]) -> Vec<(String, String)> {
    use serde_json::{Value, json};
    thread_local!(static LAST: std::cell::RefCell<String> = Default::default());
    let files: std::collections::BTreeMap<_, _> = LIBRARIES.into();
    let request = json!({ "kind": "lesson", "name": name, "text": text, "files": files, "answers": answers });
    reflang::playground::Playground::new(|message| LAST.set(message.to_owned()))
        .answer(request.to_string().as_bytes());
    let reply: Value = serde_json::from_str(&LAST.take()).unwrap();
    let turns = reply["reply"]["turns"].as_array().unwrap_or_else(|| panic!("{reply}"));
    let part = |message: &Value, name: &str| message[name].as_str().unwrap().to_owned();
    turns
        .iter()
        .flat_map(|turn| turn.as_array().unwrap())
        .map(|it| (part(it, "kind"), part(it, "text")))
        .collect()
}

/// `test` has checked the written answers, and the page and the terminal tell those, with the same traces.
#[cfg(feature = "playground")]
#[test]
fn the_page_agrees_with_test_and_the_terminal() {
    reflang(&["test", "transcripts/practice"]).ok();
    let folder = teachers_folder();
    let on_one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for (name, text) in TOPICS.map(|topic| (topic, "")).into_iter().chain([("t.transcript", TEACHERS)]) {
        let at_terminal = on_one_line(&practise(&folder, name, &"777\n".repeat(12)));
        let shown = in_page(name, text, &["777"; 12]);
        let words = shown.iter().filter(|(kind, _)| ["wrong", "trace", "words"].contains(&kind.as_str()));
        let words: Vec<String> = words.map(|(_, text)| on_one_line(text)).collect();
        assert_has(&at_terminal, &words.iter().map(String::as_str).collect::<Vec<_>>());
        for drill in if text.is_empty() { drills_of(name) } else { Vec::new() } {
            assert_has(&at_terminal, &[&format!("The answer is: {}", drill.right)]);
        }
    }
    let shown = in_page("t.transcript", TEACHERS, &TEACHERS_ANSWERS);
    assert_eq!(shown.iter().filter(|(kind, _)| kind == "right").count(), TEACHERS_ANSWERS.len());
}

#[test]
fn a_limit_never_makes_the_written_answer_wrong() {
    let folder = teachers_folder();
    let text = TEACHERS.replace("Error: recursion too deep: the limit is 100,000 nested calls", "150000");
    let folder = folder.with("t.transcript", text);
    assert_eq!(folder.run(&["test", "t.transcript"]).status, 1);
    assert_has(&practise(&folder, "t.transcript", &(":skip\n".repeat(4) + "150000")), &["Right."]);
}

#[test]
fn test_and_practice_tell_of_slips() {
    let slips = [
        ("\n$ (car 1)\n$ 5\n5", "a.transcript:2: an input before the question of `d` fails", false),
        ("\n$ (car 1)\nError\n$ 5\n5", "a.transcript:2: an input before the question of `d` fails", true),
        ("\n$ :load gone.scm\n$ 5\n5", "with `:embed`", false),
        ("\n$ (define r (ref 1))\n$ (deref rr)\n1", "a.transcript:3: the question of `d` fails by", false),
        ("\n$ (begin (set! rr 1) (deref rr))\nError: unknown name `rr`", "what looks like a slip", true),
        (
            " at=9\n$ (define r (ref 1))\n$ 5\n5",
            "`at=9` of `d` names no moment: its program has only 2 lines",
            true,
        ),
        (" at=1:2\n$ 5\n5", "runs fewer than 2 times", true),
    ];
    for (drill, message, is_asked) in slips {
        let text = format!("$ :drill d{drill}\n$ :drill good\n$ 1\n1\n");
        let folder = Folder::new().with("a.transcript", &text);
        let run = folder.run(&["test", "--update", "a.transcript"]);
        assert!(run.status == 1 && run.out.contains(message), "{message}: {}", run.out);
        assert_eq!(folder.read("a.transcript"), text);
        let shown = practise(&folder, "a.transcript", "").replace('\n', " ");
        assert_has(&shown, &[message, if is_asked { "Question 1 of 2" } else { "Question 1 of 1" }]);
    }
    let meant =
        "$ :drill a\n$ (define (f k) 0)\n$ k\nError\n$ :drill b fails\n$ (car 1)\nError\n$ z\nError\n";
    Folder::new().with("a.transcript", meant).run(&["test", "a.transcript"]).ok();
}

#[test]
fn an_answer_may_be_in_words() {
    let folder = Folder::new();
    let errors =
        ["null", "an error", "use after free", "Error: use after free", "It's a use-after-free error."];
    let others = [
        ("scope-frees", "1 cell"),
        ("scope-frees", "One"),
        ("unnamed-is-lost", "none"),
        ("effects-wait", "'(2 5 5)"),
    ];
    for (id, answer) in errors.map(|answer| ("free-one-name", answer)).into_iter().chain(others) {
        assert_has(&practise(&folder, id, answer), &["Right."]);
    }
    for (id, answer) in
        [("free-one-name", "double free"), ("free-one-name", "no error"), ("scope-frees", "-1")]
    {
        assert_has(&practise(&folder, id, answer), &["The answer is"]);
    }
    for (id, answer) in
        [("free-is-deep", "use after free"), ("scope-frees", "no cells"), ("effects-wait", "'(5 5 2)")]
    {
        assert_has(&practise(&folder, id, answer), &["wrong belief"]);
    }
}

#[test]
fn the_question_says_whether_the_program_prints() {
    let asks = |inputs: &str| {
        practise(&Folder::new().with("a.transcript", format!("$ :drill a\n{inputs}")), "a.transcript", "")
    };
    assert_has(
        &asks("$ (define display-count (ref 0))\n$ (deref display-count)"),
        &["last expression give?"],
    );
    assert_has(&asks("$ (define (show) (display 1))\n$ (show)"), &["last part print?"]);
    assert_has(&asks("$ (display (car 1))"), &["last part print?"]);
}

/// Each trace and picture must show what its question turns on. Read the difference when this changes.
#[test]
fn every_drill_answered_wrongly() {
    for topic in TOPICS {
        insta::assert_snapshot!(topic, practise(&Folder::new(), topic, &"777\n".repeat(12)));
    }
}

#[test]
fn the_drills_and_the_progress_of_the_third_format_open_whole() {
    let text = std::fs::read_to_string("tests/released/parameters-drills.transcript").unwrap();
    let folder = Folder::new().with("a.transcript", &text).with("progress", "reflang practice 1\naliasing\n");
    folder.run(&["test", "a.transcript"]).ok();
    let shown = practise(&folder, "a.transcript", "4\n9\n3\nerror\n5\n");
    assert!(shown.matches("Right.").count() == 5 && !shown.contains("Warning"), "{shown}");
    assert_has(&practise(&folder, "", ""), &["Scope and closures"]);
}
