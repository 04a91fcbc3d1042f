//! Replays what the manual and `:help` show.
//!
//! The `transcript` blocks of a page are one session at the prompt. In a `console` block, a line that starts
//! with `%` is a shell command, and the lines under it are all that it prints.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Folder, files, piped, reflang};

fn pages() -> impl Iterator<Item = (String, String)> {
    let paths = files("docs", ".md").into_iter().chain(["README.md".to_owned()]);
    paths.map(|path| (fs::read_to_string(&path).unwrap(), path))
}

pub fn blocks<'a>(page: &'a str, kind: &str) -> Vec<&'a str> {
    page.split(&format!("```{kind}\n")).skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

fn replays(transcript: &str) {
    let folder = Folder::new().with("a.transcript", transcript);
    reflang(&["test", &folder.path("a.transcript").display().to_string()]).ok();
}

#[test]
fn every_session_in_the_manual_replays() {
    for (page, path) in pages() {
        let session = blocks(&page, "transcript").concat();
        if session.is_empty() {
            continue;
        }
        reflang(&["test", &path]).ok();
        // A replay skips what stands under an error, and the manual must not make that up.
        let inputs: Vec<&str> = session.lines().filter(|line| line.starts_with('$')).collect();
        let run = piped(&[], inputs.join("\n"));
        let explanations =
            session.lines().filter_map(|line| line.split_once(" | ").or(line.split_once("  = ")));
        for (_, text) in explanations {
            assert!(run.err.contains(text) || run.out.contains(text), "{path}: {text}");
        }
    }
}

#[cfg(unix)]
#[test]
fn every_command_in_the_manual_prints_what_it_shows() {
    for (page, path) in pages() {
        for block in blocks(&page, "console") {
            for shown in format!("\n{}", block.trim_end()).split("\n% ").skip(1) {
                let (command, output) = shown.split_once('\n').unwrap_or((shown, ""));
                let script = format!("reflang() {{ \"$0\" \"$@\"; }}; exec 2>&1; {command}");
                let run = std::process::Command::new("sh")
                    .args(["-c", &script, crate::support::BINARY])
                    .output()
                    .unwrap();
                assert_eq!(
                    String::from_utf8_lossy(&run.stdout).trim_end(),
                    output.trim_end(),
                    "{path}: {command}"
                );
            }
        }
    }
}

/// The anchors that GitHub gives a page's headings.
fn anchors(page: &str) -> Vec<String> {
    let headings = page.lines().filter(|line| line.starts_with('#'));
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|c| c.is_alphanumeric() || "-_".contains(*c)).collect()
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    for (page, path) in pages() {
        let prose: String = page.split("```").step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { PathBuf::from(&path) } else { Path::new(&path).with_file_name(file) };
            assert!(target.exists(), "{path}: {link}");
            if !anchor.is_empty() {
                assert!(
                    anchors(&fs::read_to_string(target).unwrap()).contains(&anchor.to_owned()),
                    "{path}: {link}"
                );
            }
        }
    }
}

#[test]
fn the_tutorial_runs_in_any_folder_and_keeps_to_the_courses_language() {
    let elsewhere = Folder::new().with("tutorial.md", fs::read("docs/tutorial.md").unwrap());
    elsewhere.run(&["test", "--strict", "tutorial.md"]).ok();
}

#[test]
fn the_readmes_picture_is_real_output() {
    let folder = Folder::new();
    let picture = folder.path("a.svg").display().to_string();
    reflang(&[
        "draw",
        "examples/linked-list.scm",
        "-e",
        "(add head (node 2)) (add head (node 3))",
        "-o",
        &picture,
    ])
    .ok();
    assert_eq!(folder.read("a.svg"), fs::read_to_string("docs/linked-list.svg").unwrap());
}

#[test]
fn every_example_in_the_help_replays() {
    let overview = piped(&[], ":help names").ok();
    let names = overview.split_once("each of these:").unwrap().1.split_whitespace();
    let topics = piped(&[], names.map(|name| format!(":help {name}\n")).collect::<String>()).ok();
    let mut transcript = String::new();
    for topic in topics.split("\n(") {
        transcript +=
            &format!("$ :reset\n{}\n", topic[topic.find("  $ ").unwrap()..].replace("\n  ", "\n").trim());
    }
    assert!(transcript.matches(":reset").count() > 80);
    replays(&transcript);
}

/// The packages with a program that `cargo install --git` finds. It skips hidden folders and `target`.
fn programs_in(folder: &Path) -> Vec<PathBuf> {
    let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
    let mut programs = Vec::new();
    if manifest.contains("[[bin]]") || (!manifest.is_empty() && folder.join("src/main.rs").exists()) {
        programs.push(folder.to_owned());
    }
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().display().to_string();
        if entry.file_type().unwrap().is_dir()
            && !name.starts_with('.')
            && !["target", "node_modules"].contains(&&*name)
        {
            programs.extend(programs_in(&entry.path()));
        }
    }
    programs
}

#[test]
fn installing_from_the_repository_needs_no_package_name() {
    assert_eq!(programs_in(Path::new(".")), [Path::new(".")]);
}

#[test]
fn each_function_on_the_tour_of_the_source_is_in_its_file() {
    let page = fs::read_to_string("docs/architecture.md").unwrap();
    let tour = page.split("## Folders").next().unwrap();
    let stops: Vec<Vec<&str>> =
        tour.lines().filter(|line| line.starts_with("| `")).map(|row| row.split('`').collect()).collect();
    assert!(stops.len() > 15);
    for stop in stops {
        let source = fs::read_to_string(format!("src/lang/{}", stop[3])).unwrap();
        assert!(
            source.contains(&format!("fn {}(", stop[1])) || source.contains(&format!("fn {}<", stop[1])),
            "{stop:?}"
        );
    }
}
