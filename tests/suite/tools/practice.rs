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
                &[&format!("wrong belief `{name}`"), "┌", "Question 2 of 2", "Right.", "The rules:", name],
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
    practise(&folder, "aliasing", &":skip\n".repeat(6));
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
    assert_has(&believed, &["answers showed:", "- `bind-copies`: A second name copies the cell.\n"]);

    let other = twins("...\n");
    assert_has(&other, &["The answer is: 8", "set! loc:0 = 8", "Question 2 of 3", "Stopped in"]);
    assert!(!other.contains("bind-copies"), "{other}");
}

#[test]
fn an_unexpected_count_of_lost_cells_is_shown_which_are_lost() {
    assert_has(&practise(&Folder::new(), "scope-frees", "5\n"), &["ref loc:0 = 3", "loc:0 lost"]);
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
