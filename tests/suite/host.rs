//! No file of the user's is lost, and paths work as each platform hands them over.

use crate::support::{Folder, assert_has};

#[test]
fn save_replaces_only_a_transcript() {
    for name in ["hw.scm", "HW.SCM", "hw.txt", "hw", "hw.transcript"] {
        let folder = Folder::new().with(name, "(define x 1)");
        folder.piped(&[], format!("2\n:save {name}")).fails(1, &["would overwrite"]);
        assert_eq!(folder.read(name), "(define x 1)");
    }
    for (name, old) in [("s.txt", "$ 2\n2"), ("s.TRANSCRIPT", "$ 2\r\n\r\n2\r\n"), ("empty", "")] {
        let folder = Folder::new().with(name, old);
        folder.piped(&[], format!("2\n:save {name}")).ok();
        assert_eq!(folder.read(name), "$ 2\n2\n");
    }
}

#[test]
fn draw_and_step_replace_only_their_own_kind() {
    let folder = Folder::new().with("package.json", "{}").with("reflang-step.html", "<p>mine");
    folder.piped(&[], ":draw package.json\n:step 1").fails(1, &["would overwrite", "would overwrite"]);
    folder.run(&["step", "-e", "1"]).fails(2, &["would overwrite"]);
    assert_eq!([folder.read("package.json"), folder.read("reflang-step.html")], ["{}", "<p>mine"]);
    folder.run(&["step", "-e", "1", "-o", "reflang-step.html"]).ok();
    folder.piped(&[], ":draw a.JSON\n:draw a.svg\n:draw a.dot\n:step 1\n".repeat(2)).ok();
}

#[test]
fn a_dash_is_standard_output_and_holds_the_document_alone() {
    let folder = Folder::new();
    for (command, start) in [("derive", "NumExp"), ("draw", "<svg"), ("step", "<!doctype")] {
        assert!(
            folder
                .run(&[command, "-e", "1", "-o", "-"])
                .ok()
                .to_lowercase()
                .starts_with(&start.to_lowercase())
        );
    }
    assert_eq!(folder.piped(&[], "1\n:save -").ok(), "1\n$ 1\n1\n");
    assert!(!folder.path("-").exists());
}

#[cfg(unix)]
#[test]
fn devices_and_pipes_are_written_in_place() {
    let folder = Folder::new().with("log", "earlier\n");
    let script = "reflang derive -e 1 -o /dev/stdout >> log; reflang derive -e 2 -o /dev/stderr 2>> log
        reflang derive -e 3 -o log >> log; mkfifo pipe; cat pipe >> log & reflang derive -e 4 -o pipe; wait";
    folder.shell(script).ok();
    assert_has(&folder.read("log"), &["earlier", "value 1", "value 2", "value 3", "value 4"]);
    assert_eq!(folder.shell(r#"reflang <(echo '(require "/dev/fd/4")') 4< <(echo 1)"#).ok(), "1\n");
}

#[test]
fn a_hard_link_stays_one() {
    let folder = Folder::new().with("a.transcript", "$ 1\n2345");
    std::fs::hard_link(folder.path("a.transcript"), folder.path("b")).unwrap();
    folder.run(&["test", "--update", "a.transcript"]).ok();
    assert_eq!(folder.read("b"), "$ 1\n1");
    folder.run(&["test", "a.transcript", "-o", "b"]).fails(2, &["would overwrite"]);
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_followed_and_a_closed_folder_is_no_obstacle() {
    let folder = Folder::new().with("closed/a.transcript", "$ 1\n2");
    folder.shell("ln -s target link; printf '1\n:save link' | reflang").ok();
    assert!(folder.path("link").is_symlink() && folder.read("target") == "$ 1\n1\n");
    folder.shell("chmod a-w closed; reflang test --update closed; chmod u+w closed").ok();
    assert_eq!(folder.read("closed/a.transcript"), "$ 1\n1");
}

#[test]
fn endings_have_no_case_and_clutter_is_ignored() {
    let folder = Folder::new().with("t/B.TRANSCRIPT", "$ 1\n1").with("t/._a.transcript", [0, 5, 22, 7, 0]);
    assert_has(&folder.run(&["test", "t"]).ok(), &["B.TRANSCRIPT", "1 file"]);
    assert_eq!(folder.with("A.TC", "1;").run(&["A.TC"]).ok(), "=> 1\n");
}

#[test]
fn a_pattern_is_expanded_and_must_match() {
    let folder = Folder::new().with("c", "$ x\n1").with("[1] a.scm", "(define x 1)").with("[1] b.SCM", "");
    let marks = folder.run(&["grade", "--format", "csv", "c", "[1] *.scm"]).ok();
    assert_has(&marks, &["[1] a.scm,1,1", "[1] b.SCM,0,1"]);
    folder.run(&["grade", "c", "*.rkt"]).fails(2, &["no file matches `*.rkt`"]);
}

#[test]
fn a_dragged_path_loads() {
    let folder = Folder::new().with("My Course/hw (1).scm", "7");
    let whole = folder.path("My Course/hw (1).scm").display().to_string();
    let url = format!("file:///{}", whole.replace('\\', "/").trim_start_matches('/').replace(' ', "%20"));
    let mut paths =
        vec![format!("& '{whole}'"), format!("\"{whole}\""), url, r"My Course\hw (1).scm".to_owned()];
    if cfg!(unix) {
        paths.push(r"My\ Course/hw\ \(1\).scm ".to_owned());
    }
    for path in paths {
        assert_eq!(folder.piped(&[], format!(":load {path}")).ok(), "7\n", "{path}");
    }
    folder.piped(&[], r#"(require "examples\tree.scm")"#).fails(1, &[r"`\t` is a tab", "examples/tree.scm"]);
}

#[cfg(unix)]
#[test]
fn a_tilde_is_the_home_folder() {
    let folder = Folder::new().with("home/t.scm", "7");
    assert_eq!(folder.shell(r#"HOME=$PWD/home reflang '~/t.scm' -e '(require "~/t.scm")'"#).ok(), "7\n7\n");
}

#[test]
fn a_first_line_for_the_system_is_ignored() {
    let folder =
        Folder::new().with("a", "#!/usr/bin/env reflang\n1").with("a.tc", "#!/usr/bin/env reflang\n1;");
    assert_eq!(folder.run(&["a", "a.tc"]).ok(), "1\n=> 1\n");
}

#[test]
fn reports_go_to_a_file() {
    let folder = Folder::new().with("a.transcript", "$ 1\n1").with("a.scm", "");
    assert_has(&folder.run(&["test", "--format", "junit", "-o", "a.xml", "."]).ok(), &["1 passed"]);
    let xml = folder.read("a.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let mut elements = document.descendants().filter(|node| node.is_element());
    assert!(elements.all(|node| node.attribute("time").unwrap().parse::<f64>().is_ok()));
    folder.run(&["grade", "-o", "marks", "a.transcript", "a.scm"]).ok();
    assert_has(&folder.read("marks"), &["submission", "a.scm"]);
    folder.run(&["grade", "-o", "a.scm", "a.transcript", "a.scm"]).fails(2, &["would overwrite"]);
}

#[cfg(target_os = "linux")]
#[test]
fn every_command_exits_with_2_if_its_output_is_full() {
    let folder = Folder::new().with("a.scm", "1").with("a.tc", "1;").with("a.transcript", "$ 1\n1\n");
    for command in [
        "a.scm",
        "< a.scm",
        "--help",
        "trace a.scm",
        "derive a.scm",
        "draw a.scm -o -",
        "step a.scm -o -",
        "translate a.tc",
        "test a.transcript",
        "grade a.transcript a.scm",
        "completions bash",
    ] {
        assert_eq!(folder.shell(&format!("reflang {command} > /dev/full")).status, 2, "{command}");
    }
}
