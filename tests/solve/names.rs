//! The names and projections that DIMACS comments declare.

use serde_json::json;

use crate::Folder;

const CAR: &str = "c 2024 edition\nc 1 Radio\nc 2 Rear camera\nc 3$ Screen\np cnf 4 3\n-1 3 0\n-2 3 0\n4 0\n";

#[test]
fn names_work_wherever_numbers_do() {
    let folder = Folder::new().with("car", CAR);
    assert_eq!(folder.run("car --assume 'Radio -2'").answers("SATISFIABLE"), Some(vec![1, -2, 3, 4]));
    for (flags, expected) in [
        ("--assume '-Screen'", "s SATISFIABLE\nRadio = 0\nRear camera = 0\nScreen = 0\n4 = 1\n"),
        (
            "--assume '\"Rear camera\",!Screen'",
            "s UNSATISFIABLE\nc failed assumptions: \"Rear camera\" -Screen 0\n",
        ),
        (
            "--assume 1 --models all --project 'Screen 4'",
            "s SATISFIABLE\nv Screen 4 0\nc 1 model, complete\n",
        ),
    ] {
        assert_eq!(folder.run(&format!("-q --names car {flags}")).stdout, expected);
    }
    let model = json!({ "Radio": false, "Rear camera": false, "Screen": false, "4": true });
    assert_eq!(folder.run("--json --names car --assume -3").json()["model"], model);
    folder.run("car --assume 'Radio -Screen' --core core").answers("UNSATISFIABLE");
    folder.run("core --assume 'Radio -Screen'").answers("UNSATISFIABLE");
}

#[test]
fn a_name_that_fits_no_variable_or_several_is_refused() {
    let folder = Folder::new().with("car", CAR).with("twins", "c 1 a\nc 2 a\nc 3 1\np cnf 3 0\n");
    folder.run("car --assume edition").fails_with("no variable `edition`");
    folder.run("twins --assume a").fails_with("1 and 2 are both called `a`");
    assert_eq!(
        folder.run("-q twins --names --assume '1 -2 -3'").stdout,
        "s SATISFIABLE\n1 = 1\n2 = 0\n3 = 0\n"
    );
    let ran = folder.shell("echo 'p cnf 1 0' | $TERCEL --names");
    assert!(ran.answers("SATISFIABLE").is_some() && ran.stderr.contains("no comment"), "{ran:?}");
}

#[test]
fn formula_names_may_hold_commas_and_blanks() {
    let ran = Folder::new().run("-q -e 'x[1,2] -> \"a b\"' --assume 'x[1,2],-\"a b\"'");
    assert_eq!(ran.stdout, "s UNSATISFIABLE\nc failed assumptions: x[1,2] -\"a b\" 0\n");
}

#[test]
fn a_name_that_begins_like_a_negation_is_quoted() {
    let ran = Folder::new().run("-q -e '\"!a\" & !a' --models all");
    assert_eq!(ran.stdout, "s SATISFIABLE\nv \"!a\" -a 0\nc 1 model, complete\n");
}

#[test]
fn a_declared_projection_is_applied_on_request() {
    for text in ["c ind 4 0\nc ind 1 0\np cnf 4 1\n1 4 0\n", "c t pmc\np cnf 4 1\n1 4 0\nc p show 1 4 0\n"] {
        let folder = Folder::new().with("f", text);
        let whole = folder.run("--json f --models all");
        assert!(whole.json()["count"] == 12 && whole.stderr.contains("--project declared"), "{whole:?}");
        let projected = folder.run("--json f --models all --project declared");
        assert!(projected.json()["count"] == 3 && projected.stderr.is_empty(), "{projected:?}");
    }
    let folder = Folder::new()
        .with("none", "c ind is short for it\np cnf 1 0\n")
        .with("high", "c ind 2 0\np cnf 1 0\n");
    folder.run("none --models all --project declared").fails_with("declares no projection");
    folder.run("high --models all --project declared").fails_with("no variable `2`");
}
