use std::io::Write;
use std::os::unix::fs::symlink;

use crate::sandbox::{REFUTER, SATISFIABLE, Sandbox, columns, script};

fn names(sandbox: &Sandbox, arguments: &[&str]) -> Vec<String> {
    columns(&sandbox.batch_rows(&[&[REFUTER], arguments].concat()).1, &["file"])
}

#[test]
fn folders_are_searched_once_and_files_are_named_once() {
    let sandbox = Sandbox::new();
    for name in ["set/a.cnf", "set/deep/b.CNF.gz", "set/._a.cnf", "set/notes.txt"] {
        sandbox.write(name, SATISFIABLE);
    }
    symlink("..", sandbox.path("set/deep/up")).unwrap();
    assert_eq!(names(&sandbox, &["set/", "./set/a.cnf"]), ["set/a.cnf", "set/deep/b.CNF.gz"]);
    sandbox.batch(&["set", REFUTER]).expect(0, "left out");
    sandbox.write("\x1b[2J/a.cnf", SATISFIABLE);
    sandbox.write("\x1b[2J/notes.txt", "");
    sandbox.batch(&["\x1b[2J", REFUTER]).expect(0, "\\u{1b}[2J: files left out");
    sandbox.batch(&["tmp"]).expect(2, "no *.cnf");
}

#[test]
fn lists_are_read_as_editors_save_them() {
    let sandbox = Sandbox::new();
    let list = "\u{feff}# two\r\nsat.cnf \r\n\r\ngen  php 3 2";
    let utf16 = list.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [list.into(), list.replace('\n', "").into_bytes(), utf16] {
        sandbox.write("list", saved);
        assert_eq!(names(&sandbox, &["--list=list"]), ["gen php 3 2", "sat.cnf"]);
    }
    sandbox.write("list", "sat.cnf\ngen pigeons 3\n");
    sandbox.batch(&["--list=list"]).expect(2, "list:2");
    sandbox.batch(&["--list=sat.cnf"]).expect(2, "not a list");
}

#[test]
fn templates_are_filled_for_each_size() {
    let sandbox = Sandbox::new();
    let found = names(&sandbox, &["--gen=php {2*n - 1} {n*3/2+1}", "--n=2..6:2,1"]);
    assert_eq!(found, ["gen php 1 2", "gen php 11 10", "gen php 3 4", "gen php 7 7"]);
    for (template, sizes, message) in [
        ("php {m} 3", "1", "cannot evaluate"),
        ("php {n/0} 3", "1", "cannot evaluate"),
        ("php {n-2} 3", "1", "negative"),
        ("php {n 3", "1", "not closed"),
        ("php {n}", "1", "HOLES"),
        ("queens {n}", "5..2", "ascending"),
        ("queens {n}", "0..4000000000", "more than"),
    ] {
        sandbox.batch(&["--gen", template, "--n", sizes]).expect(2, message);
    }
    sandbox.batch(&["--gen=queens {n}"]).expect(2, "--n");
}

#[test]
fn the_template_in_the_help_works() {
    let sandbox = Sandbox::new();
    let help = sandbox.batch(&["--help"]).stdout;
    let template = help.split("such as '").nth(1).unwrap().split('\'').next().unwrap();
    assert_eq!(names(&sandbox, &["--gen", template, "--n=2"]), ["gen php 3 2"]);
}

#[test]
fn solvers_get_compressed_files_unpacked() {
    let sandbox = Sandbox::new();
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(SATISFIABLE.as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    sandbox.write("whole.cnf.gz", &packed);
    sandbox.write("cut.cnf.gz", &packed[..20]);
    let (_, rows) =
        sandbox.batch_rows(&["whole.cnf.gz", "cut.cnf.gz", &script("same", "cmp $1 sat.cnf && exit 10")]);
    assert_eq!(columns(&rows, &["file", "answer"]), ["cut.cnf.gz ERROR", "whole.cnf.gz SAT"]);
}
