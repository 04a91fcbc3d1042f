//! Saving, loading and reloading lose nothing.

use crate::support::{Folder, assert_has, piped};

#[test]
fn definitions_are_saved_as_a_program_and_never_over_other_work() {
    let folder = Folder::new().with("mine.scm", "// my notes");
    let session = "(define a 1) (define (f) a) (define b (f)) (define (g) 1)\n(define a 5) (define (g) 2) (define bad (car 1)) (g)\n";
    folder
        .piped(&[], format!("{session}:save w.scm\n:save w.scm\n:save mine.scm"))
        .fails(1, &["would overwrite the program `mine.scm`"]);
    assert_eq!(folder.piped(&[], ":load w.scm\n(list a b (f) (g))").ok(), "(5 1 5 2)\n");
    assert_eq!(folder.read("w.scm").matches("(define").count(), 5);
    let edited = folder.read("w.scm") + "(define c 3)\n";
    let folder = folder.with("w.scm", &edited);
    folder.piped(&[], ":save w.scm").fails(1, &["edited"]);
    assert_eq!(folder.read("w.scm"), edited);
}

#[test]
fn what_does_not_run_or_is_dropped_is_named() {
    let folder = Folder::new()
        .with("a.scm", "(define a 1)\n(car a)\n(define b 2)")
        .with("b.scm", "(define a 1)")
        .with("c.scm", "(if)");
    folder
        .piped(&[], ":load a.scm\nb")
        .fails(1, &["stopped at line 2, and the rest of `a.scm` did not run", "the definition of `b`"]);
    folder.piped(&[], ":load c.scm").fails(1, &["none of `c.scm` has run"]);
    folder
        .piped(&[], ":load b.scm\n(define mine 2) (define (f) 1)\n:reload")
        .fails(0, &["prompt: `mine` and `f`", "press Up"]);
    assert_eq!(folder.piped(&[], ":load b.scm\n:reload").err, "");
}

/// Runs a session with a stand-in for `vi` that notes its arguments, and then changes 1 to 2.
#[cfg(unix)]
fn with_editor(folder: &Folder, session: &str) -> String {
    let script =
        "echo \"$@\" >> calls\nfor file; do :; done\nsed 's/1/2/' \"$file\" > new && cat new > \"$file\"";
    std::fs::write(folder.path("vi"), script).unwrap();
    std::fs::write(folder.path("in"), session).unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_reflang"));
    command
        .current_dir(folder.path(""))
        .env("VISUAL", "sh ./vi")
        .stdin(std::fs::File::open(folder.path("in")).unwrap());
    String::from_utf8(command.output().unwrap().stdout).unwrap()
}

#[cfg(unix)]
#[test]
fn the_editor_opens_at_the_error_or_the_function() {
    let folder = Folder::new().with("a.scm", "(define x 0)\n(define (f) 1)\n\n(car x)");
    assert_eq!(with_editor(&folder, ":load a.scm\n:edit\n:edit f\n(define (g) 1)\n:edit g\n(g)"), "2\n");
    assert!(folder.read("calls").starts_with("+4 a.scm\n+2 a.scm\n/") && !folder.path("f").exists());
}

#[cfg(unix)]
#[test]
fn a_session_replays_though_its_files_have_changed() {
    let folder =
        Folder::new().with("a.scm", "(require \"lib/b.scm\")").with("lib/b.scm", "(define b (ref 1))");
    let session = ":load a.scm\n(deref b)\n:edit lib/b.scm\n:reload\n(deref b)\n:leaks\n:save s.transcript";
    assert!(with_editor(&folder, session).starts_with("1\n2\n"));
    assert_has(&folder.read("s.transcript"), &["$ (deref b)\n1\n", "$ (deref b)\n2\n"]);
    folder.run(&["test", "s.transcript"]).ok();
}

#[test]
fn one_name_can_be_drawn() {
    let picture = piped(&[], "(define t (ref (ref 7))) (define other (ref 8))\n:draw t").ok();
    assert!(picture.contains('7') && !picture.contains("other") && !picture.contains('8'), "{picture}");
}

#[test]
fn lost_cells_come_after_many_live_ones_and_the_old_order_replays() {
    let inputs = "(ref 0) (define a (ref 1)) (define b (ref 1)) (define c (ref 1)) (define d (ref 1))";
    let folder = Folder::new().with("s.transcript", format!("$ {inputs}\nloc:0\n$ :leaks\n"));
    folder.run(&["test", "--update", "s.transcript"]).ok();
    let text = crate::support::without_holders(&folder.read("s.transcript"));
    let [live, lost, end] =
        ["still reachable:", "definitely lost:", "leak summary"].map(|words| text.find(words).unwrap());
    assert!(text.rfind("still reachable:").unwrap() < lost);
    let old = [&text[..live], &text[lost..end], &text[live..lost], &text[end..]].concat();
    folder.with("s.transcript", old).run(&["test", "s.transcript"]).ok();
}

#[test]
fn a_reused_location_is_another_cell() {
    let start = "(define a (ref 1)) (free a) (define b (ref 2))";
    let run = piped(&["--reuse"], format!("{start} (deref a) (free a)\n:heap\n:draw"));
    assert_has(
        &run.err,
        &[
            "use after free",
            "`a` still holds",
            "the newer cell of `b`: C would have read its 2",
            "C would have freed",
        ],
    );
    assert_has(&run.out, &["2      b\n", "the cell there now is a newer one; held by a\n", "loc:0 freed"]);
    let homework = "$ :set reuse on\n$ (free (ref 0))\n$ :question f no-leaks\n$ (f)\n1\n";
    let folder = Folder::new().with("hw", homework).with("a.scm", "(define (f) (deref (ref 1)))");
    assert_has(&folder.run(&["grade", "hw", "a.scm"]).out, &["leak"]);
}

#[test]
fn a_program_that_will_not_load_says_so_and_is_not_erased() {
    let folder = Folder::new();
    let session =
        "(define r (ref (list)))\n(set! r (list 1))\n(define y (car (deref r)))\n(define (work) 1)\n";
    folder
        .piped(&[], format!("{session}:save w.scm"))
        .fails(0, &["`w.scm` will not load", "w.scm:5", "`car`"]);
    let saved = folder.read("w.scm");
    for before in ["", ":load w.scm\n", "(define r 1) (define y 1) (define (work) 2)\n"] {
        folder.piped(&[], format!("{before}:save w.scm")).fails(1, &["would overwrite `w.scm`", "`work`"]);
        assert_eq!(folder.read("w.scm"), saved);
    }
    let session = "(define r (ref 1))\n(set! r 2)\n(define y (deref r))\n:save v.scm";
    folder.piped(&[], session).fails(0, &["another value to `r` and `y`"]);
}

#[test]
fn a_session_may_replace_what_it_has_had() {
    let folder = Folder::new();
    folder.piped(&[], "(define (f) 1)\n:save w.scm\n:reset\n(define (f) 2)\n:save w.scm").ok();
    assert_eq!(folder.piped(&[], ":load w.scm\n(define (f) 3)\n:save w.scm").err, "");
    assert_eq!(folder.piped(&[], ":load w.scm\n(f)").ok(), "3\n");
    let long = format!("(define s \"{}\")\n", "a".repeat(2 << 20));
    assert_eq!(folder.piped(&[], format!("{long}:save big.scm\n(define t 1)\n:save big.scm")).err, "");
}

#[test]
fn a_transcript_is_replaced_only_by_one_that_holds_it() {
    let folder = Folder::new().with("notes.transcript", "My notes\n$ 1\n1\n");
    folder.piped(&[], "1\n:save s.transcript\n2\n:save s.transcript").ok();
    folder
        .piped(&[], "1\n:save s.transcript\n:save notes.transcript")
        .fails(1, &["line 3, `$ 2`", "`My notes`"]);
    assert_eq!(folder.read("s.transcript"), "$ 1\n1\n$ 2\n2\n");
}

#[test]
fn a_saved_program_finds_its_files_and_its_switches() {
    let library = "(define text (read \"data.txt\")) (define (more) (require \"b.scm\"))";
    let folder = Folder::new().with("lib/a.scm", library).with("lib/b.scm", "(define b 2)");
    let folder = folder.with("lib/data.txt", "hi").with("out/other", "");
    for name in ["x.scm", "out/x.scm"] {
        assert_eq!(folder.piped(&[], format!("(require \"lib/a.scm\")\n:save {name}")).err, "");
        assert_has(&folder.run(&[name, "-e", "(more) (list text b)"]).ok(), &["(\"hi\" 2)"]);
    }
    for ending in ["", ":set ref-arithmetic off\n"] {
        let session =
            ":set ref-arithmetic on\n(define a (ref 1)) (define b (ref 2)) (define c (deref (+ a 1)))\n";
        assert_eq!(folder.piped(&[], format!("{session}{ending}:save y.scm")).err, "");
        assert_eq!(folder.run(&["y.scm", "-e", "c"]).fails(0, &["`:set ref-arithmetic on`"]).out, "2\n");
        assert_eq!(folder.piped(&[], ":load y.scm\nc").ok(), "2\n");
    }
}

#[test]
fn a_derivation_replays_after_an_unfinished_line() {
    let folder = Folder::new();
    folder.piped(&[], "(display 1)\n:derive (fresh-line)\n:save s.transcript").ok();
    folder.run(&["test", "s.transcript"]).ok();
}

#[test]
fn a_long_chain_of_redefinitions_is_saved_whole() {
    let folder = Folder::new();
    folder.piped(&[], format!("(define x 0)\n{}:save x.scm", "(define x (+ x 1))\n".repeat(20_000))).ok();
    assert_eq!(folder.run(&["x.scm", "-e", "x"]).ok(), "20000\n");
}

#[cfg(feature = "playground")]
#[test]
fn the_pages_session_replays_after_an_endless_recursion() {
    use serde_json::{Value, json};
    thread_local!(static LAST: std::cell::RefCell<String> = Default::default());
    let mut page = reflang::playground::Playground::new(|message| LAST.set(message.to_owned()));
    let program = "(define calls (ref 0))\n(define g 1)";
    for runaway in ["(define (h) (+ 1 (h)))\n(h)", "(define (h) (+ 1 (h)))\n(display 1)\n(h)\n(define z 1)"] {
        for request in [
            json!({ "kind": "hold", "name": "a.scm", "text": format!("{program}\n{runaway}") }),
            json!({ "kind": "start", "settings": {}, "name": "a.scm" }),
            json!({ "kind": "enter", "text": "(list g (deref calls))\n:env" }),
            json!({ "kind": "transcript" }),
        ] {
            page.answer(request.to_string().as_bytes());
        }
        let reply = &serde_json::from_str::<Value>(&LAST.take()).unwrap()["reply"];
        assert_eq!(reply["omissions"], 0, "{}", reply["text"].as_str().unwrap());
        Folder::new()
            .with("s.transcript", reply["text"].as_str().unwrap())
            .run(&["test", "s.transcript"])
            .ok();
    }
}

#[test]
fn a_saved_program_says_which_cells_will_start_again() {
    let inputs = "(define a (ref 1)) (define b (ref 2)) (define c (ref 3)) (set! a 4) (free b)\n:save a.scm";
    Folder::new().piped(&[], inputs).fails(0, &["another value to `a` and `b`\n"]);
}

#[test]
fn reloading_does_not_warn_of_a_definition_that_was_saved() {
    let inputs = "(define j 1)\n:save a.scm\n:load a.scm\n(define k 2)\n:save a.scm\n:reload\nk";
    let run = Folder::new().piped(&[], inputs);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("2\n", ""));
}
