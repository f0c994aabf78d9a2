//! `auxo run` and `auxo eval`.

use std::fs;
use std::io::{BufRead, BufReader};

use crate::command::{DISC, Folder};

#[test]
fn eval_prints_a_bare_number_with_every_digit() {
    let eval = |code| Folder::new().auxo(&["eval", code]).quiet();
    assert_eq!(eval("4 / 3"), "1.3333333333333333\n");
    assert_eq!(eval("-1"), "-1\n");
    assert_eq!(eval("-hypot(3, 4)"), "-5.0\n");
    assert_eq!(eval("let a = 1;"), "");
}

#[test]
fn a_failed_script_keeps_its_output_and_shows_its_source() {
    let folder = Folder::new();
    folder.write("broken.rhai", "print(1);\nsqrtt(2);\nprint(3);");
    let done = folder.auxo(&["run", "broken.rhai"]);
    assert_eq!(done.out, "1\n");
    done.assert_says(1, "broken.rhai:2");
    assert!(done.err.contains("sqrtt(2)") && !done.err.contains('\x1b'));
}

#[test]
fn wrong_usage_has_status_two_and_says_what_to_write() {
    let cases: [(&[&str], &str); 8] = [
        (&["run"], "<FILE>"),
        (&["evl", "1"], "eval"),
        (&["growth.rhai"], "auxo run growth.rhai"),
        (&["eval", "1", "--set", "K"], "K=10"),
        (&["eval", "1", "--threads", "0"], "1 or more"),
        (&["eval", "1", "--shard", "0/4"], "from 1 to N"),
        (&["eval", "1", "--shard", "5/4"], "from 1 to N"),
        (&["example", "tumor"], "did you mean `tumour`"),
    ];
    for (arguments, complaint) in cases {
        Folder::new().auxo(arguments).assert_says(2, complaint);
    }
}

#[test]
fn help_and_version_are_results() {
    let folder = Folder::new();
    assert!(folder.auxo(&["--help"]).quiet().contains("example"));
    assert!(folder.auxo(&["eval", "--help"]).quiet().contains("--set"));
    let version = folder.auxo(&["--version"]).quiet();
    assert_eq!(version, format!("auxo {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn a_missing_script_is_named_before_any_other_runs() {
    let folder = Folder::new();
    folder.write("first.rhai", "print(1)");
    let done = folder.auxo(&["run", "first.rhai", "scripts/tumour.rhai"]);
    done.assert_says(1, "auxo example tumour | auxo run -");
    assert_eq!(done.out, "");
}

#[test]
fn settings_reach_the_script_and_one_that_nothing_reads_is_reported() {
    let folder = Folder::new();
    folder.write("set/a.rhai", "setting(\"K\", 2)");
    folder.write("set/b.rhai", "setting(\"name\", \"\")");
    folder.write("set/notes.txt", "not a script");
    let done = folder.auxo(&["run", "set", "--set", "K=-7", "--set", "name=a=b"]);
    assert_eq!(done.quiet(), "-7\na=b\n");
    let done = folder.auxo(&["run", "set/a.rhai", "--set", "k=7"]);
    done.assert_says(0, "did you mean `K`");
    assert_eq!(done.out, "2\n");
}

#[test]
fn imports_are_found_beside_the_script() {
    let folder = Folder::new();
    folder.write("study/laws.rhai", "fn twice(x) { 2 * x }");
    folder.write("study/main.rhai", "import \"laws\" as laws; laws::twice(4)");
    assert_eq!(folder.auxo(&["run", "study/main.rhai"]).quiet(), "8\n");
}

#[test]
fn a_script_may_be_piped_as_powershell_encodes_it() {
    let text = "\u{feff}let β = 2;\r\nβ * 3\r\n".encode_utf16();
    let bytes: Vec<u8> = text.flat_map(u16::to_le_bytes).collect();
    assert_eq!(Folder::new().piping(bytes, &["run", "-"]).quiet(), "6\n");
}

#[test]
fn displayed_figures_are_saved_and_their_paths_printed() {
    let folder = Folder::new();
    let script = format!("let run = {DISC}.simulate(5); display(run.plot()); run.last.plot(\"v\")");
    folder.write("two.rhai", script);
    let paths = folder.auxo(&["run", "two.rhai"]).quiet().replace('\\', "/");
    assert_eq!(paths, "figures/two-1.svg\nfigures/two-2.svg\n");
    for path in paths.lines() {
        let svg = folder.read(path);
        let picture = roxmltree::Document::parse(&svg).unwrap();
        assert!(picture.root_element().has_tag_name("svg"));
    }

    let options = ["--out", "a/b", "--format", "png", "--shard", "2/3"];
    folder.auxo(&[&["run", "two.rhai"], &options[..]].concat());
    let png = fs::read(folder.path("a/b/two-2-shard-2-of-3.png")).unwrap();
    assert!(png.starts_with(b"\x89PNG"));

    let blocked = folder.auxo(&["run", "two.rhai", "--out", "two.rhai"]);
    blocked.assert_says(1, "two-1.svg");
}

#[test]
fn a_closed_pipe_ends_an_endless_script_quietly() {
    let folder = Folder::new();
    let mut command = folder.command(&["eval", "loop { print(1) }"]);
    let mut child = command.spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(first.unwrap().unwrap(), "1");
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure() {
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    let folder = Folder::new();
    let done = crate::command::finish(folder.command(&["eval", "1"]).stdout(full), b"");
    done.assert_says(1, "cannot write the output");
}

#[cfg(unix)]
#[test]
fn ctrl_c_has_status_130_whatever_the_script_is_doing() {
    let endless = [
        "loop { try { loop {} } catch {} }",
        crate::command::ENDLESS_RUN,
        // Nothing reads this, so the program is soon stuck in a write.
        "loop { print(\"a line to fill the pipe with\") }",
    ];
    for work in endless {
        let (folder, code) = (Folder::new(), format!("print(\"started\"); {work}"));
        let mut child = folder.command(&["eval", &code]).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert_eq!(lines.next().unwrap().unwrap(), "started");
        crate::command::send_interrupt(child.id());
        assert_eq!(child.wait().unwrap().code(), Some(130), "{work}");
    }
}

#[cfg(unix)]
#[test]
fn a_long_run_shows_progress_on_a_terminal_until_ctrl_c() {
    let folder = Folder::new();
    let arguments = ["eval", crate::command::ENDLESS_RUN];
    let mut terminal = crate::terminal::Terminal::open(&folder, &arguments, &[]);
    terminal.wait_for("0%");
    terminal.press("\x03");
    assert_eq!(terminal.status(), 130);
    assert!(!terminal.text().contains('%'), "{}", terminal.text());
}
