//! Testing another interpreter, which here is the one in `tests/stand_in`.

mod compare;
mod grade;
mod processes;
mod replay;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::support::{BINARY, files};

/// `cargo test` builds it, but `cargo test --test suite` does not.
static STAND_IN: LazyLock<PathBuf> = LazyLock::new(|| {
    let name = format!("examples/stand-in{}", std::env::consts::EXE_SUFFIX);
    let program = Path::new(BINARY).with_file_name(name);
    let changed = |path: &Path| path.metadata().and_then(|it| it.modified()).ok();
    if files("tests/stand_in", ".rs").iter().any(|source| changed(Path::new(source)) > changed(&program)) {
        std::fs::create_dir_all(program.parent().unwrap()).unwrap();
        let mut rustc = Command::new("rustc");
        rustc.args(["--edition", "2024", "tests/stand_in/stand_in.rs", "-o"]).arg(&program);
        assert!(rustc.status().unwrap().success());
    }
    program
});

/// The command that starts the stand-in with these habits and faults.
fn stand_in(switches: &str) -> String {
    format!("\"{}\" {switches}", STAND_IN.display())
}
