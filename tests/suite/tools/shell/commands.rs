//! The prompt's commands, through a pipe.

use crate::support::{Folder, assert_has, piped};

#[test]
fn the_last_value_keeps_no_cell_alive() {
    let run = piped(&[], "(ref 4)\n(deref _)\n(define x 1)\n(* _ _)\n(ref 5)\n:env\n:leaks\n:gc").ok();
    assert_has(&run, &["loc:0\n4\n16\nloc:1\nx = 1\n", "2 cells definitely lost", "collected 2 cells"]);
    assert_eq!(piped(&[], "1\n(define _ 7)\n2\n_\n:env").ok(), "1\n2\n7\n_ = 7\n");
}

#[test]
fn a_session_with_or_without_the_last_value_replays() {
    let folder =
        Folder::new().with("old.transcript", "$ 1\n1\n$ _\nError: unknown name `_`\n$ :help\nolder words");
    folder.piped(&["--aliases"], "(ref 2)\n(let ((r _)) r)\n:save new.transcript").ok();
    assert_has(&folder.run(&["test", "."]).ok(), &["6 passed"]);
}

#[test]
fn exit_and_help_are_unknown_names_in_a_pipe() {
    assert_eq!(piped(&[], "exit\nhelp\n1").fails(1, &["name `exit`", "name `help`"]).out, "1\n");
}

#[test]
fn help_fits_a_small_window_and_knows_the_users_functions() {
    let overview = piped(&[], ":help").ok();
    assert!(overview.lines().count() <= 23 && overview.lines().all(|line| line.chars().count() < 80));
    let folder =
        Folder::new().with("a.scm", "// Not this.\n\n// Doubles\n// n.\n(define twice\n  (lambda (n) n))");
    assert_eq!(
        folder.piped(&[], ":load a.scm\n:help twice\n/* Mine. */\n(define (car a b) a)\n:help car").ok(),
        "(twice n)\n  Doubles\n  n.\n  defined at a.scm:6:3\n(car a b)\n  Mine.\n  defined at <stdin>:4:1\n"
    );
}

#[test]
fn aliases_are_traced_in_the_users_code_alone() {
    let program = "(define r (ref 1)) (define (f p n) (let* ((q p)) n)) (f r 2) (update! r abs) (map (lambda (c) 0) (list r))";
    let line = |name| format!("Alias created : name {name} ref value loc:0\n");
    let expected = format!("{}{}2\n1\n{}(0)\n", line("p"), line("q"), line("c"));
    assert_eq!(piped(&["--aliases"], program).ok(), expected);
    assert_eq!(piped(&[], format!(":set aliases on\n{program}")).ok(), expected);
}

#[cfg(unix)]
#[test]
fn reload_forgets_what_the_file_has_lost_and_the_session_still_replays() {
    let folder =
        Folder::new().with("a b.scm", "(define gone 1)\n(define r (ref 1))").with("c.scm", "(define c 3)");
    let session = ":set typed-heap on\n(require \"c.scm\")\n:load a b.scm\ngone\n:edit\n:reload\n:env\n:leaks\n:set\n:save s.transcript";
    let run = folder
        .with("in", session)
        .shell("VISUAL= EDITOR='sed -i.old 1d' reflang < in && reflang test s.transcript");
    assert_has(&run.ok(), &["1\nc = 3\nr = loc:0\n", "no leaks", "typed-heap on", "0 failed"]);
}

#[cfg(unix)]
#[test]
fn edit_runs_the_mended_entry_unless_the_editor_fails() {
    let folder = Folder::new().with("in", "(+ 1\n 2)\n:edit\n:reload");
    assert_eq!(
        folder.shell("VISUAL='sed -i.old s/2/5/' reflang < in").fails(1, &["no file has been"]).out,
        "3\n6\n"
    );
    assert_eq!(folder.shell("VISUAL=false reflang < in").fails(1, &["editor `false` failed"]).out, "3\n");
}
