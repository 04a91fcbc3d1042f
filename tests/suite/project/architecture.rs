//! The rules of docs/architecture.md, checked on the text of the source.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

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

#[test]
fn the_language_has_no_word_of_its_tools_or_of_the_other_languages() {
    for (path, text) in sources("src/lang").into_iter().chain(sources("src/fast")) {
        for part in ["submi", "marking", "homework", "grader", "tinyc", "playground", "whilelang"] {
            assert!(!text.to_lowercase().contains(part), "{path:?} has {part:?}");
        }
        assert!(!words(&text).any(|word| ["imp", "clu"].contains(&&*word.to_lowercase())), "{path:?}");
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
    let order = ["lang", "fast", "host", "imperative", "session", "tools", "cli", "playground"];
    for (index, folder) in order.iter().enumerate() {
        for (path, text) in sources(&format!("src/{folder}")) {
            for later in &order[index + 1..] {
                assert!(!text.contains(&format!("crate::{later}")), "{path:?} imports {later}");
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
        if !["", "pub ", "pub(super) ", "pub(crate) "].contains(&before) {
            continue;
        }
        let statement = text[at + "use ".len()..].split(';').next().unwrap();
        let (prefix, names) = statement.split_once("::{").or(statement.rsplit_once("::")).unwrap_or_default();
        for name in names.split(',').filter_map(|name| name.split([' ', '\n', '}']).find(|it| !it.is_empty()))
        {
            imports.push(prefix.split("::").chain(name.split("::")).collect());
        }
    }
    imports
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
