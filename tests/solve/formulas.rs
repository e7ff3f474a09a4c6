//! Formula text and circuits go through the same command, and get their model by name.

use crate::Folder;

#[test]
fn the_model_is_printed_by_name() {
    let folder = Folder::new()
        .with("text", "c & (c -> ~p)\n")
        .with("gate", "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 c\ni1 p\n");
    for arguments in ["text", "< text", "-e 'c & (c -> ~p)'", "--format formula text", "gate"] {
        let ran = folder.run(&format!("-q {arguments}"));
        assert_eq!(
            (ran.status, ran.stdout.as_str()),
            (Some(10), "s SATISFIABLE\nc = 1\np = 0\n"),
            "{arguments}"
        );
        let ran = folder.run(&format!("--json {arguments}"));
        assert_eq!(ran.json()["model"], serde_json::json!({ "c": true, "p": false }));
    }
    folder.run("--format dimacs text").fails_with("DIMACS");
    folder.run("text -e p").fails_with("one input");
}

#[test]
fn the_proof_refers_to_the_cnf_that_the_cnf_command_writes() {
    let folder = Folder::new().with("text", "(a <-> (b <-> (c <-> d))) & ~(d <-> (b <-> (a <-> c)))\n");
    folder.run("text proof").answers("UNSATISFIABLE");
    let ran = folder.shell("\"$TERCEL\" cnf text > text.cnf && \"$TERCEL\" check text.cnf proof");
    assert_eq!(ran.status, Some(0), "{ran:?}");
}

#[test]
fn two_outputs_never_share_standard_output() {
    for arguments in
        ["prove -e a --json --proof -", "equiv -e a -e b --json --proof -", "-e a --backbone -o -"]
    {
        Folder::new().run(arguments).fails_with("standard output");
    }
}

#[test]
fn a_name_with_a_subscript_can_be_assumed() {
    let ran = Folder::new().run("-q -e '{{p_{1,1}, p_{1,2}, q}}' --assume '-p_{1,1},-q'");
    assert_eq!(ran.stdout, "s SATISFIABLE\np_{1,1} = 0\np_{1,2} = 1\nq = 0\n");
}
