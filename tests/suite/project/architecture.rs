//! The rules of docs/architecture.md, checked on the text of the source.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::Folder;

/// The Rust files under a folder, each without its unit tests.
fn sources(folder: &str) -> Vec<(PathBuf, String)> {
    let paths = glob::glob(&format!("{folder}/**/*.rs")).unwrap().map(Result::unwrap);
    let sources: Vec<_> = paths.map(|path| (path.clone(), code_of(&path))).collect();
    assert!(!sources.is_empty(), "{folder}");
    sources
}

fn code_of(path: &Path) -> String {
    fs::read_to_string(path).unwrap().split("#[cfg(test)]").next().unwrap().to_owned()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric())
}

/// `tests/alone/smallest_host.rs` runs a program with `lang` and nothing else. The compiler then lists the parts of `lang`
/// that this did not need. They are there for the tools, and the snapshot keeps that list from growing unseen.
#[test]
#[ignore = "it builds the language by itself"]
fn the_language_runs_alone_and_holds_little_for_its_tools() {
    let project = std::env::current_dir().unwrap();
    let manifest = "[package]\nname = 'alone'\nedition = '2024'\n[workspace]\n[dependencies]\n\
        lexpr = { version = '0.2.7', default-features = false }\nslotmap = '1'\nstacker = '0.1'\nunicode-normalization = '0.1'\n";
    let main = project.join("tests/alone/smallest_host.rs");
    let folder = Folder::new()
        .with("Cargo.toml", format!("{manifest}[[bin]]\nname = 'alone'\npath = {:?}", main))
        .with("Cargo.lock", fs::read("Cargo.lock").unwrap());
    let cargo = |arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO"));
        command.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("alone"));
        let output = command.args(arguments).current_dir(folder.path("")).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let program = "(define r (ref 1)) (set! r (+ (deref r) 1)) (display (deref r)) (free r)";
    assert_eq!(cargo(&["run", "--", program]), "2");

    let mut unused = BTreeSet::new();
    for line in cargo(&["clippy", "--message-format", "json", "--", "-D", "clippy::all"]).lines() {
        let message = &serde_json::from_str::<serde_json::Value>(line).unwrap()["message"];
        // A field or a variant that nothing reads is data for a report. Only what does something counts.
        let places = message["spans"]
            .as_array()
            .into_iter()
            .flatten()
            .filter(|_| message["code"]["code"] == "dead_code");
        for place in places.filter(|place| place["is_primary"] == true) {
            let file = place["file_name"].as_str().unwrap().rsplit("src/lang/").next().unwrap();
            if let Some((_, rest)) = place["text"][0]["text"].as_str().unwrap().split_once("fn ") {
                unused.insert(format!("{file}: {}\n", rest.split(['(', '<']).next().unwrap()));
            }
        }
    }
    insta::assert_snapshot!(unused.into_iter().collect::<String>());
}

#[test]
fn the_language_is_short_and_is_the_same_in_every_build() {
    let files = sources("src/lang");
    assert!(files.iter().map(|(_, text)| text.lines().count()).sum::<usize>() < 7000);
    for (path, text) in files {
        assert!(!text.contains("feature ="), "{path:?}");
    }
}

#[test]
fn the_language_reaches_the_world_only_through_its_host() {
    let doors = [
        "std::fs",
        "std::process",
        "std::env",
        "std::thread",
        "::now(",
        ".elapsed(",
        "stdout",
        "stderr",
        "print!",
        "println!",
        ".exists(",
        ".metadata(",
        ".is_file(",
    ];
    for (path, text) in sources("src/lang").into_iter().chain(sources("src/fast")) {
        for door in doors {
            assert!(!text.contains(door), "{path:?} has {door:?}");
        }
    }
}

#[test]
fn each_folder_imports_only_those_before_it() {
    let order = ["lang", "fast", "text", "host", "imperative", "session", "tools", "cli", "playground"];
    for (index, folder) in order.iter().enumerate() {
        for (path, text) in sources(&format!("src/{folder}")) {
            for later in &order[index + 1..] {
                let is_imported = imports(&text).iter().any(|import| import.starts_with(&["crate", later]));
                assert!(
                    !is_imported && !text.contains(&format!("crate::{later}")),
                    "{path:?} imports {later}"
                );
            }
        }
    }
}

#[test]
fn the_tools_never_hold_the_machine() {
    for (path, text) in ["src/tools", "src/cli", "src/playground"].into_iter().flat_map(sources) {
        assert!(!words(&text).any(|word| word == "Machine") && !text.contains(".machine"), "{path:?}");
    }
}

/// Each name in each `use`, as a path.
fn imports(text: &str) -> Vec<Vec<&str>> {
    let mut imports = Vec::new();
    for (at, _) in text.match_indices("use ") {
        let before = text[..at].rsplit('\n').next().unwrap();
        if !["", "pub ", "pub(super) ", "pub(crate) "].contains(&before.trim_start()) {
            continue;
        }
        let statement = text[at + "use ".len()..].split(';').next().unwrap();
        // For each open brace, how long the path was there.
        let mut groups = Vec::new();
        let mut path = Vec::new();
        for piece in statement.split_inclusive([':', ',', '{', '}']) {
            let name = piece.trim_end_matches([':', ',', '{', '}']).split_whitespace().next();
            path.extend(name.filter(|name| *name != "self"));
            if name.is_some() && !piece.ends_with(':') {
                imports.push(path.clone());
                path.truncate(groups.last().copied().unwrap_or_default());
            }
            if piece.ends_with('{') {
                groups.push(path.len());
            } else if piece.ends_with('}') {
                groups.pop();
                path.truncate(groups.last().copied().unwrap_or_default());
            }
        }
    }
    imports
}

#[test]
fn grouped_imports_are_seen() {
    let found = imports("use crate::{cli::A, tools::{self, b::{C as D}, E}};\n    use super::F;");
    let paths: Vec<String> = found.iter().map(|path| path.join("::")).collect();
    assert_eq!(paths, ["crate::cli::A", "crate::tools", "crate::tools::b::C", "crate::tools::E", "super::F"]);
}

/// The file that defines what `importer` imports, if that is in this crate.
fn defining_file(importer: &Path, import: &[&str]) -> Option<PathBuf> {
    let file_of = |module: &Path| {
        [module.with_extension("rs"), module.join("mod.rs")].into_iter().find(|it| it.exists())
    };
    let mut module = if importer.ends_with("mod.rs") {
        importer.parent()?.to_owned()
    } else {
        importer.with_extension("")
    };
    for (index, &part) in import.iter().enumerate() {
        match part {
            "crate" => module = "src".into(),
            "super" => _ = module.pop(),
            "self" => {}
            _ if part.starts_with(char::is_lowercase) && file_of(&module.join(part)).is_some() => {
                module.push(part)
            }
            _ if index == 0 => return None,
            name => {
                let file = file_of(&module)?;
                let text = code_of(&file);
                let passed_on = imports(&text).into_iter().find(|it| it.last() == Some(&name));
                return passed_on.map_or(Some(file.clone()), |import| defining_file(&file, &import));
            }
        }
    }
    file_of(&module)
}

/// A `mod.rs` and the files of its own folder are one module, so what it takes from them does not count.
#[test]
fn no_two_files_import_each_other() {
    let mut edges = BTreeSet::new();
    for (path, text) in sources("src") {
        for target in imports(&text).iter().filter_map(|import| defining_file(&path, import)) {
            if target != path && !(path.ends_with("mod.rs") && target.starts_with(path.parent().unwrap())) {
                edges.insert((path.clone(), target));
            }
        }
    }
    assert!(edges.len() > 1000, "{}", edges.len());
    let circles: Vec<_> =
        edges.iter().filter(|(a, b)| a < b && edges.contains(&(b.clone(), a.clone()))).collect();
    assert!(circles.is_empty(), "{circles:#?}");
}
