//! Assumptions, cores, lists of models, and the queries of iCNF files.

use std::collections::BTreeSet;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixDatagram;
use std::process::Command;

use serde_json::json;

use crate::{Folder, Ran, SATISFIABLE, TERCEL, dimacs, hopeless, unsatisfiable};

const RULES: &str = "rain -> wet\nsun | rain\n\nwet -> !picnic\npicnic\n";
const QUERIES: &str = "c cubes\np inccnf\n1 2 0\na -1 -2 0\n-1 0\na 3 0\n-2 0\na 0\n";

impl Ran {
    #[track_caller]
    fn prints(&self, status: i32, stdout: &str) {
        assert_eq!((self.status, self.stdout.as_str()), (Some(status), stdout), "{self:?}");
    }

    /// The distinct models, and the last line.
    fn listing(&self) -> (usize, &str) {
        assert_eq!(self.stdout.lines().filter(|line| line.starts_with("s ")).count(), 1);
        let values: String = self.stdout.lines().filter_map(|line| line.strip_prefix('v')).collect();
        (values.split_terminator(" 0").collect::<BTreeSet<_>>().len(), self.stdout.lines().last().unwrap())
    }
}

#[test]
fn assumptions_hold_in_the_model_or_are_blamed() {
    let folder = Folder::new().with("f.cnf", "p cnf 4 2\n1 2 0\n-1 3 0\n").with("rules", RULES);
    assert_eq!(folder.run("f.cnf --assume '-2 4 0'").answers("SATISFIABLE"), Some(vec![1, -2, 3, 4]));
    folder
        .run("-q f.cnf --assume -3,4 --assume -2")
        .prints(20, "s UNSATISFIABLE\nc failed assumptions: -2 -3 0\n");
    folder
        .run("-q rules --assume 'picnic !sun'")
        .prints(20, "s UNSATISFIABLE\nc failed assumptions: -sun 0\n");
    assert_eq!(folder.run("--json rules --assume -sun").json()["failed"], json!(["-sun"]));
    assert_eq!(folder.run("--json f.cnf --assume '4 -4'").json()["failed"], json!([4, -4]));
}

#[test]
fn mistakes_in_the_flags_are_named() {
    let folder = Folder::new().with("f.cnf", SATISFIABLE).with("rules", RULES).with("q.icnf", QUERIES);
    for (arguments, cause) in [
        ("f.cnf --assume 4", "its variables are 1 to 3"),
        ("f.cnf --assume '1 0 2'", "no variable `0`"),
        ("rules --assume snow", "no variable `snow`"),
        ("f.cnf --models 0", "or 'all'"),
        ("f.cnf --project 1", "--models"),
        ("f.cnf --models all --project 3-1", "is empty"),
        ("f.cnf --models all --project=-1", "no variable `-1`"),
        ("f.cnf --assume 1 --proof p", "unit clauses"),
        ("f.cnf --core f.cnf", "is the input"),
        ("f.cnf --core rules", "holds a formula"),
        ("f.cnf --core same --proof same", "would both go to"),
        ("f.cnf --core missing/core", "cannot write the core"),
        ("q.icnf --models 2", "many answers"),
        ("cnf q.icnf", "only 'tercel solve'"),
    ] {
        folder.run(arguments).fails_with(cause);
    }
    assert_eq!(folder.read("f.cnf"), SATISFIABLE.as_bytes());
}

#[test]
fn a_core_is_written_in_the_language_of_the_input() {
    let clauses = "p cnf 3 5\n1 2 0\n3 0\n-1 0\n2 3 0\n-2 1 0\n";
    let folder = Folder::new().with("f.cnf", clauses).with("rules", RULES);
    folder.run("-q f.cnf --core a").prints(20, "s UNSATISFIABLE\nc core of 3 clauses, minimal\n");
    assert_eq!(folder.read("a"), b"c an unsatisfiable subset, minimal\np cnf 3 3\n1 2 0\n-1 0\n-2 1 0\n");

    let core = &folder.run("--json rules --assume rain --core b").json()["core"];
    assert_eq!(*core, json!({ "members": [1, 4, 5], "minimal": true }));
    assert!(String::from_utf8(folder.read("b")).unwrap().contains("wet -> !picnic;  # line 4\n"));
    folder.run("b --assume rain").answers("UNSATISFIABLE");

    folder.run("a --core a").fails_with("is the input");
    assert_eq!(folder.run("rules --core a").status, Some(10));
    assert_eq!(folder.read("a"), b"");
}

#[test]
fn a_core_cut_short_is_still_unsatisfiable() {
    let folder = Folder::new();
    let answer = folder.shell("$TERCEL gen php 12 11 | $TERCEL --json --core core --conflicts 10").json();
    assert_eq!(
        (&answer["core"]["minimal"], &answer["stopped_by"]),
        (&json!(false), &json!("conflict limit"))
    );
    assert!(folder.read("core").starts_with(b"c an unsatisfiable subset, perhaps not minimal\n"));
    folder.run("core").answers("UNSATISFIABLE");
}

#[test]
fn an_easy_core_is_found_beside_hard_clauses() {
    let clauses = hopeless().replacen("p cnf 500 15000", "p cnf 501 15002", 1) + "501 0\n-501 0\n";
    let answer = Folder::new().with("f.cnf", clauses).run("--json f.cnf --core core --conflicts 1000").json();
    assert_eq!(answer["core"], json!({ "members": [15001, 15002], "minimal": true }));
}

#[test]
fn symmetry_and_pure_literals_lose_no_model() {
    let folder = Folder::new().with("pure.cnf", dimacs(4, &[vec![1, 2, 3]]));
    assert_eq!(folder.run("pure.cnf --models all").listing(), (14, "c 14 models, complete"));
    let queens = folder.shell("$TERCEL gen queens 8 | $TERCEL --models all");
    assert_eq!((queens.status, queens.listing()), (Some(10), (92, "c 92 models, complete")));
}

#[test]
fn a_list_says_whether_it_is_complete() {
    let folder = Folder::new().with("f.cnf", "p cnf 60 1\n1 2 0\n").with("no.cnf", unsatisfiable());
    assert_eq!(folder.run("f.cnf --models 3 --project 1-2").listing(), (3, "c 3 models, complete"));
    assert_eq!(folder.run("f.cnf --models 2 --project 1,2").listing(), (2, "c 2 models, incomplete"));
    folder
        .run("-q f.cnf --models all --project 2 --assume -1")
        .prints(10, "s SATISFIABLE\nv 2 0\nc 1 model, complete\n");
    folder.run("-q no.cnf --models all").prints(20, "s UNSATISFIABLE\nc 0 models, complete\n");
    folder.run("-q no.cnf --models all --conflicts 1").prints(0, "s UNKNOWN\nc 0 models, incomplete\n");

    let cut = folder.run("--json f.cnf --models all --decisions 200").json();
    assert_eq!((&cut["complete"], &cut["stopped_by"]), (&json!(false), &json!("decision limit")));
    assert_eq!(cut["count"], cut["models"].as_array().unwrap().len());
    let head = folder.shell("$TERCEL -q f.cnf --models all | head -1");
    assert_eq!((head.stdout.as_str(), head.stderr.as_str()), ("s SATISFIABLE\n", ""));
}

#[test]
fn the_first_model_does_not_wait_for_the_others() {
    // Unlike a pipe, this keeps the writes apart.
    let (reader, writer) = UnixDatagram::pair().unwrap();
    let mut command = Command::new(TERCEL);
    command.args(["-q", "-e", "a ^ b", "--models", "all"]).stdout(OwnedFd::from(writer));
    assert_eq!(command.status().unwrap().code(), Some(10));
    let mut first = [0; 100];
    let length = reader.recv(&mut first).unwrap();
    assert_eq!(first[..length].iter().filter(|&&byte| byte == b'v').count(), 1);
}

#[test]
fn models_of_formulas_are_over_the_names_alone() {
    let folder = Folder::new().with("f", "(a & b & c) | (d & e & f) | (a ^ d ^ g ^ h)");
    assert_eq!(folder.run("-n --json f --models all").json()["count"], 158);
    assert_eq!(folder.run("f --models all").listing(), (158, "c 158 models, complete"));
    folder.run("-q -e 'a & !b' --models 5").prints(10, "s SATISFIABLE\nv a -b 0\nc 1 model, complete\n");
    assert_eq!(
        folder.run("--json -e 'a & !b' --models 5 --project b").json()["models"],
        json!([{ "b": false }])
    );
}

#[test]
fn each_query_sees_the_clauses_above_it() {
    let expected = "s UNSATISFIABLE\nc failed assumptions: -1 -2 0\ns SATISFIABLE\nv -1 2 3 0\n\
                    s UNSATISFIABLE\nc failed assumptions: 0\n";
    let folder = Folder::new().with("q", QUERIES).with("none", "p inccnf\n1 0\n");
    folder.run("-q --strict q").prints(10, expected);
    assert_eq!(folder.run("q --assume -3").status, Some(20));
    assert_eq!(folder.run("none").answers("SATISFIABLE"), Some(vec![1]));

    let hard = hopeless().replacen("p cnf 500 15000", "p inccnf", 1) + "a 0\na 1 0\n";
    Folder::new().with("q", hard).run("q --conflicts 10").answers("UNKNOWN");
}

#[test]
fn broken_queries_are_refused() {
    for (text, cause) in [
        ("p inccnf\n1 0\na 1\n2 0\n", "q:3: the assumptions do not end with 0"),
        ("p inccnf\n1 2\na 1 0\n", "q:3: the clause above"),
        ("p inccnf\na x 0\n", "'x' is not a literal"),
        ("p inccnf\na 9999999999 0\n", "past the limit"),
        ("p inccnf\na 0\n1 0\n", "no query follows"),
    ] {
        Folder::new().with("q", text).run("--strict q").fails_with(cause);
    }
}
