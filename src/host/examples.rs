//! The programs in `examples/`. They are built into the binary, so that the manual's examples work in any folder.

use std::fs;
use std::path::Path;

use super::write;
use crate::text::Diagnostic;

macro_rules! examples {
    ($($name:literal,)*) => {
        &[$((concat!("examples/", $name), include_str!(concat!("../../examples/", $name)))),*]
    };
}

/// The path and the text of each.
const EXAMPLES: &[(&str, &str)] = examples![
    "aliasing.scm",
    "bugs/counted-cell.scm",
    "bugs/joint-account.scm",
    "bugs/queue.scm",
    "bugs/tree.scm",
    "call-by-sharing.scm",
    "counter.scm",
    "cpp-class.scm",
    "csharp-class.scm",
    "division.tc",
    "factorial.while",
    "haskell-ioref.scm",
    "haskell-thunk.scm",
    "java-change.scm",
    "java-my-number.scm",
    "labels.while",
    "leaks.scm",
    "linked-list.scm",
    "modes.imp",
    "recursion.tc",
    "sharing.clu",
    "swap-by-reference.tc",
    "swap.scm",
    "swap.tc",
    "tree.scm",
    "welcome.scm",
];

/// The text of the example at `path`, unless the disk has a file there. The user's own file always wins.
pub fn built_in(path: &Path) -> Option<&'static str> {
    let plain_path = path.strip_prefix(".").unwrap_or(path);
    let (_, text) = EXAMPLES.iter().find(|(name, _)| Path::new(name) == plain_path)?;
    if path.exists() { None } else { Some(text) }
}

/// A user who has changed an example, and is now in another folder, must learn that this is not their copy.
pub fn notice(path: &Path) -> Diagnostic {
    let name = path.display();
    Diagnostic::warning(format!("this folder has no `{name}`, so reflang uses its built-in copy"))
        .help(format!("at the prompt, `:edit {name}` gives you a copy that you can change"))
}

/// Puts a built-in example on the disk, where an editor can open it.
pub fn write_if_built_in(path: &Path) -> Result<(), Diagnostic> {
    let Some(text) = built_in(path) else { return Ok(()) };
    if let Some(folder) = path.parent() {
        // If this fails, so does the write, which names the cause.
        let _ = fs::create_dir_all(folder);
    }
    write::write_whole(path, text.as_bytes())
}
