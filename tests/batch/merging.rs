use crate::sandbox::{REFUTER, Sandbox, columns};

const FAMILY: [&str; 2] = ["--gen=queens {n}", "--n=1..9"];
const SHARDS: [&str; 3] = ["1.csv", "2.jsonl", "3.csv"];

fn sharded() -> Sandbox {
    let sandbox = Sandbox::new();
    for (number, out) in (1..).zip(SHARDS) {
        sandbox
            .batch(&[FAMILY[0], FAMILY[1], REFUTER, &format!("--shard={number}/3"), "--out", out])
            .expect(0, "");
    }
    sandbox
}

#[test]
fn shares_never_change() {
    let sandbox = sharded();
    assert_eq!(SHARDS.map(|name| columns(&sandbox.rows(name), &["n"]).concat()), ["134579", "28", "6"]);
}

#[test]
fn shards_join_into_one_file_however_often_they_are_merged() {
    let sandbox = sharded();
    sandbox.batch(&[&["--out=all.csv", "--merge"], &SHARDS[..]].concat()).expect(0, "");
    sandbox.batch(&[&["--out=all.csv", "--merge", "all.csv"], &SHARDS[..]].concat()).expect(0, "");
    assert_eq!(columns(&sandbox.rows("all.csv"), &["n"]).concat(), "123456789");
}

#[test]
fn a_shard_can_take_in_the_others() {
    let sandbox = sharded();
    let merged = sandbox.batch(&[&["--out=1.csv", "--merge"], &SHARDS[..]].concat()).expect(0, "");
    assert!(merged.stdout.contains(" 9/9 "));
    assert_eq!(columns(&sandbox.rows("1.csv"), &["n"]).concat(), "123456789");
}

#[test]
fn an_output_that_keeps_older_rows_says_so() {
    let sandbox = Sandbox::new();
    sandbox.batch(&["sat.cnf", REFUTER, "-t100", "--out=old.csv"]).expect(0, "");
    sandbox.batch(&["sat.cnf", REFUTER, "-t200", "--out=new.csv"]).expect(0, "");
    sandbox.batch(&["--out=old.csv", "--merge", "new.csv"]).expect(0, "old.csv: rows kept that differ");
    sandbox.batch(&["--out=old.csv", "--merge", "old.csv", "new.csv"]).expect(1, "DOUBLED");
}

#[test]
fn missing_and_doubled_runs_are_named() {
    let sandbox = sharded();
    let lost = columns(&sandbox.rows("3.csv"), &["file"]);
    sandbox.batch(&["--merge", "1.csv", "2.jsonl"]).expect(1, &format!("MISSING: {} of 9", lost.len()));
    let named = sandbox.batch(&[FAMILY[0], FAMILY[1], "--merge", "1.csv", "2.jsonl"]).expect(1, "").stderr;
    assert!(named.lines().eq(lost.iter().map(|name| format!("tercel: MISSING: {name}"))));
    let doubled = sandbox.batch(&[&["--merge"], &SHARDS[..], &["3.csv"]].concat());
    doubled.expect(1, &format!("DOUBLED: {} by no", lost[0]));
}

#[test]
fn runs_under_different_limits_do_not_pass_as_one_batch() {
    let sandbox = Sandbox::new();
    sandbox.batch(&["sat.cnf", REFUTER, "-t100", "--out=1.csv"]).expect(0, "");
    sandbox.batch(&["unsat.cnf", REFUTER, "-t200", "--out=2.csv"]).expect(0, "");
    sandbox.batch(&["--merge", "1.csv", "2.csv"]).expect(1, "MIXED: no");
}
