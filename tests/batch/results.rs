use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::sandbox::{Finished, REFUTER, SATISFIABLE, Sandbox, columns};

/// Never rewrite these: users have such files.
pub const VERSION_1: [(&str, &str); 2] = [
    ("old.csv", include_str!("fixtures/version-1.csv")),
    ("old.jsonl", include_str!("fixtures/version-1.jsonl")),
];

#[test]
fn files_of_version_1_still_merge_and_resume() {
    for (name, content) in VERSION_1 {
        let sandbox = Sandbox::new();
        sandbox.write(name, content);
        let stdout = sandbox.batch(&["--merge", name]).expect(0, "").stdout;
        let words = Vec::from_iter(stdout.split_whitespace()).join(" ");
        assert!(
            words.contains(" =a,\"b\".cnf SAT 1.500 ") && words.ends_with("no 2/4 1 1 1 1 1 0 11.000"),
            "{stdout}"
        );
        let arguments = ["=a,\"b\".cnf", "unsat.cnf", REFUTER, "-t10", "--memory=500", "--out", name];
        sandbox.batch(&arguments).expect(0, "already done: 1");
        assert!(sandbox.read(name).starts_with(content));
        assert_eq!(sandbox.rows(name).len(), 5);
    }
}

#[test]
fn a_file_cut_anywhere_resumes_with_each_run_once() {
    let sandbox = Sandbox::new();
    sandbox.write("é,.cnf", SATISFIABLE);
    for name in ["out.csv", "out.jsonl"] {
        let arguments = ["unsat.cnf", "é,.cnf", REFUTER, "-j1", "--out", name];
        sandbox.batch(&arguments).expect(0, "");
        let whole = sandbox.read(name);
        let inside_character = whole.find('é').unwrap() + 1;
        let line_ends = whole.match_indices('\n').flat_map(|(end, _)| end - 2..=end + 1);
        for length in (0..whole.len()).step_by(23).chain(line_ends).chain([3, inside_character]) {
            sandbox.write(name, &whole.as_bytes()[..length]);
            sandbox.batch(&arguments).expect(0, "");
            assert_eq!(
                columns(&sandbox.rows(name), &["file", "verified"]),
                ["unsat.cnf false", "é,.cnf false"]
            );
            let kept = whole.as_bytes()[..length].iter().rposition(|&byte| byte == b'\n').unwrap_or(0);
            assert!(sandbox.read(name).starts_with(&whole[..kept]));
        }
    }
}

#[test]
fn other_files_are_left_as_they_are() {
    let sandbox = Sandbox::new();
    let (csv, json) = (VERSION_1[0].1, VERSION_1[1].1);
    for (content, message) in [
        ("my notes, unfinished", "not a result file"),
        (SATISFIABLE, "not a result file"),
        (&json.replace('\n', "\r"), "lines end in CR"),
        ("{\"version\":1,\"mine\":true}", "out:1"),
        (&csv.replace("\n1,", "\n2,"), "version 1, not 2"),
        (&json.replace("\"version\":1", "\"version\":2"), "version 1, not 2"),
        (&csv.replace("1.5", "soon"), "out:2: column wall_seconds"),
        (&csv.replace("1.5", "inf"), "out of range"),
        (csv, "with -t 10 --memory 500, not"),
    ] {
        sandbox.write("out", content);
        sandbox.batch(&["sat.cnf", REFUTER, "--out=out"]).expect(2, message);
        assert_eq!(sandbox.read("out"), content);
    }
}

#[test]
fn the_table_is_never_printed_over_the_rows() {
    let sandbox = Sandbox::new();
    let mut batch = sandbox.command(&["sat.cnf", REFUTER, "--out=out.csv"]);
    batch.stdout(std::fs::File::create(sandbox.path("out.csv")).unwrap());
    Finished::from(batch.output().unwrap()).expect(2, "a file of its own");
}

#[test]
fn unchecked_rows_do_not_pass_for_a_verified_batch() {
    let sandbox = Sandbox::new();
    sandbox.batch(&["unsat.cnf", REFUTER, "--out=out.csv"]).expect(0, "");
    sandbox.batch(&["unsat.cnf", REFUTER, "--out=out.csv", "--verify"]).expect(2, "lack --verify");
}

#[test]
fn a_file_saved_by_a_spreadsheet_still_opens() {
    let sandbox = Sandbox::new();
    let saved = VERSION_1[0].1.replace('\n', "\r\n").replace("true", "TRUE").replace("false", "FALSE");
    sandbox.write("saved.csv", format!("\u{feff}{saved},,,,,,,,,,,,,,\r\n"));
    sandbox.write("old.csv", VERSION_1[0].1);
    let table = |name| sandbox.batch(&["--merge", name]).expect(0, "").stdout;
    assert_eq!(table("saved.csv"), table("old.csv"));
}

#[test]
fn awkward_names_stay_text_and_still_resume() {
    let sandbox = Sandbox::new();
    let names: [&[u8]; 9] =
        [b"=1+1", b"'=1+1", b"@a", b"+a", b" =a", b"a\nb", b"a\\nb", b"\xff\x1b[2J", b"\xfe\x1b[2J"];
    for _ in 0..2 {
        let output = sandbox
            .command(&[REFUTER, "-j9", "--out=out.csv"])
            .args(names.map(OsStr::from_bytes))
            .output()
            .unwrap();
        assert!(output.status.success() && !output.stdout.contains(&0x1b) && !output.stderr.contains(&0x1b));
        assert_eq!(sandbox.read("out.csv").lines().count(), 1 + names.len());
    }
    let rows = sandbox.rows("out.csv");
    assert!(
        rows.iter()
            .flat_map(|row| row.values())
            .all(|cell| !cell.trim_start().starts_with(['=', '+', '-', '@']))
    );
}
