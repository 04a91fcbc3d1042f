//! The programs in `examples/`.

use crate::support::{Folder, files, reflang};

#[test]
fn every_example_prints_what_it_should() {
    let outputs = [
        ("aliasing.scm", "99\n(99 99 10)\n(#t #f)\n"),
        ("call-by-sharing.scm", "3\n4\n5\n"),
        ("counter.scm", "(1 2 3 1)\n"),
        ("cpp-class.scm", "20\n"),
        ("csharp-class.scm", "10\n"),
        ("division.tc", "result = 3\n=> 3\n"),
        ("factorial.while", "n = 0\nx = 120\n"),
        ("haskell-ioref.scm", "x1: 5 x2: 10\n"),
        ("haskell-thunk.scm", "adding up\n110\n58\n"),
        ("java-change.scm", "5\n"),
        ("java-my-number.scm", "64\n"),
        ("labels.while", "0010120123\ni = 4\nj = 0\n"),
        ("leaks.scm", "loc:2\n"),
        ("linked-list.scm", ""),
        ("modes.imp", "23\n1\n3\n33\n22\n"),
        ("recursion.tc", "result = 8\nz = 2\n=> 2\n"),
        ("sharing.clu", "3\n4\n5\n"),
        ("swap-by-reference.tc", "a = 7\nb = 5\n=> 0\n"),
        ("swap.scm", "(1 2)\n(2 1)\n"),
        ("swap.tc", "a = 7\nb = 5\n=> 0\n"),
        ("tree.scm", "(1 2 3 4 5)\n"),
        ("welcome.scm", "11\n11\n"),
    ];
    assert_eq!(
        files("examples", "").iter().filter(|path| std::path::Path::new(path).is_file()).count(),
        outputs.len()
    );
    for (name, output) in outputs {
        let run = reflang(&["--leaks", &format!("examples/{name}")]);
        assert_eq!(
            (run.out.as_str(), run.status),
            (
                output,
                i32::from(["leaks.scm", "call-by-sharing.scm"].contains(&name) || name.starts_with("java"))
            ),
            "{name}: {}",
            run.err
        );
    }
}

#[test]
fn every_example_is_built_into_the_binary() {
    let elsewhere = Folder::new();
    for path in files("examples", "").into_iter().chain(files("examples/bugs", "")) {
        let Ok(text) = std::fs::read_to_string(&path) else { continue };
        let read = format!("(display (read \"{}\"))", path.replace('\\', "/"));
        let run = elsewhere.run(&["-e", &read]).fails(0, &["uses its built-in copy"]);
        assert_eq!(run.out, text, "{path}");
    }
}

#[test]
fn a_built_in_example_loads_reloads_and_saves_in_any_folder() {
    let elsewhere = Folder::new();
    let inputs = ":load examples/linked-list.scm\n:reload\n(print head)\n:save a.transcript";
    assert_eq!(elsewhere.piped(&[], inputs).fails(0, &["built-in copy"]).out.lines().next(), Some("(1)"));
    elsewhere.run(&["test", "a.transcript"]).ok();
    assert_eq!(elsewhere.run(&["examples/swap.scm"]).fails(0, &["built-in copy"]).out, "(1 2)\n(2 1)\n");
}

#[cfg(unix)]
#[test]
fn editing_a_built_in_example_gives_a_copy_that_wins_from_then_on() {
    let elsewhere = Folder::new().with("editor", "#!/bin/sh\necho '(+ 40 2)' >> \"$1\"\n");
    elsewhere.shell("chmod +x editor; echo :edit examples/swap.scm | VISUAL=./editor \"$0\"").ok();
    let run = elsewhere.run(&["examples/swap.scm"]);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("(1 2)\n(2 1)\n42\n", ""));
}

#[test]
fn the_manual_quotes_the_lectures_programs_as_they_are() {
    let programs: Vec<String> =
        files("examples", ".scm").iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let page = std::fs::read_to_string("docs/heap-designs.md").unwrap();
    let quotations = super::docs::blocks(&page, "scheme");
    assert!(!quotations.is_empty());
    for quotation in quotations {
        assert!(programs.iter().any(|program| program.contains(quotation)), "{quotation}");
    }
}

#[test]
fn the_tree_frees_all_of_itself() {
    reflang(&["--leaks", "examples/tree.scm"]).fails(0, &["the heap is empty"]);
}

#[test]
fn call_by_sharing_runs_on_clus_heap() {
    assert_eq!(
        reflang(&["--gc", "--typed-heap", "--leaks", "examples/call-by-sharing.scm"]).ok(),
        "3\n4\n5\n"
    );
}
