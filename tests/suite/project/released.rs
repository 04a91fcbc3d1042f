//! What a release printed, and every later one must.
//!
//! A case in `tests/released` is a line `% ARGUMENTS`, and then its input (`<`), its output (`>`), the first line of
//! each error (`!`) and its exit status (`?`). They were recorded with the binary of commit 56dd38b.

use std::fs;

use crate::support::{files, piped, without_holders};

fn marked(mark: &str, text: &str) -> String {
    text.lines().map(|line| format!("{mark} {line}").trim_end().to_owned() + "\n").collect()
}

/// A case without what later releases write differently in a derivation: the condition `⊆`, how a heap comes from the
/// one before, and where LaTeX is cut. `derivations.transcript` checks that the earlier text still replays exactly.
fn without_notation(case: &str) -> String {
    if case.starts_with("derive --latex") {
        let words = case.split(|c: char| !c.is_alphabetic());
        let mut rules: Vec<&str> = words.filter(|word| word.ends_with("Exp")).collect();
        rules.sort_unstable();
        return rules.join("\n");
    }
    let line = |line: &str| match line.split(" = ").collect::<Vec<_>>()[..] {
        [name, _, ref listing @ ..] if name.starts_with(">   h") && name != ">   h0" => {
            format!("{name} {}\n", listing.join(" = "))
        }
        _ if line.contains(" ∈ dom(") => line.replace('└', "├") + "\n",
        _ => format!("{line}\n"),
    };
    case.lines().filter(|line| !line.contains(" ⊆ h")).map(line).collect()
}

fn replay(flags: &[&str]) {
    for path in files("tests/released", ".txt") {
        for case in format!("\n{}", fs::read_to_string(&path).unwrap()).split("\n% ").skip(1) {
            let arguments = case.lines().next().unwrap();
            let input: String =
                case.lines().filter_map(|line| line.strip_prefix("< ")).map(|it| format!("{it}\n")).collect();
            let run = piped(&[flags, &arguments.split(' ').collect::<Vec<_>>()].concat(), &input);
            let errors: Vec<&str> = run.err.lines().filter(|line| line.starts_with("Error")).collect();
            let parts = [
                marked("<", &input),
                marked(">", &without_holders(&run.out)),
                marked("!", &errors.join("\n")),
            ];
            let got = format!("{arguments}\n{}? {}", parts.concat(), run.status);
            let got = without_notation(&got);
            let case = without_notation(case);
            let difference = got.lines().zip(case.lines()).find(|(got, expected)| got != expected);
            assert_eq!(difference, None, "{path}: {arguments}");
        }
    }
}

#[test]
fn the_accelerator_prints_what_the_release_did() {
    replay(&[]);
}

#[test]
fn the_definition_prints_what_the_release_did() {
    replay(&["--plain"]);
}
