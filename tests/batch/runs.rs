use crate::sandbox::{Finished, REFUTER, SATISFIABLE, Sandbox, columns, script};

#[test]
fn tercel_solves_and_verifies_and_a_bad_instance_costs_one_row() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.cnf", "p cnf 2 1\n1 x 0\n");
    sandbox.write("-q", SATISFIABLE);
    let files = ["--", "-q", "unsat.cnf", "bad.cnf", "absent.cnf"];
    let (finished, rows) =
        sandbox.batch_rows(&[&["--verify", "--gen=tseitin {n} 3", "--n=5..6"][..], &files].concat());
    let expected = [
        "'-q SAT true",
        "absent.cnf ERROR false",
        "bad.cnf ERROR false",
        "gen tseitin 5 3 ERROR false",
        "gen tseitin 6 3 UNSAT true",
        "unsat.cnf UNSAT true",
    ];
    assert_eq!(columns(&rows, &["file", "answer", "verified"]), expected);
    finished.expect(0, "bad.cnf:2").expect(0, "must be even");
    assert_eq!(sandbox.path("tmp").read_dir().unwrap().count(), 0);
}

#[test]
fn crashes_and_time_outs_cost_twice_the_limit() {
    let sandbox = Sandbox::new();
    let solvers = [
        script("crash", "echo s UNSATISFIABLE; echo broken >&2; kill -KILL $$"),
        script("hang", "trap '' TERM; sleep 600"),
        script("shrug", "echo s UNKNOWN"),
        script("both", "echo s UNSATISFIABLE; exit 10"),
    ];
    let (finished, rows) =
        sandbox.batch_rows(&[&["unsat.cnf", "-t=2"][..], &solvers.each_ref().map(String::as_str)].concat());
    assert_eq!(
        columns(&rows, &["solver", "answer"]),
        ["both ERROR", "crash ERROR", "hang TIMEOUT", "shrug UNKNOWN"]
    );
    let stdout = finished.expect(0, "SIGKILL: broken").stdout;
    assert_eq!(stdout.lines().filter(|line| line.contains(" 0/1 ") && line.ends_with(" 4.000")).count(), 4);
}

#[test]
fn a_false_model_is_wrong() {
    let sandbox = Sandbox::new();
    for model in ["1 2", "1 -1 2", ""] {
        let liar = script("liar", &format!("echo s SATISFIABLE; echo v {model} 0"));
        let (finished, rows) = sandbox.batch_rows(&["sat.cnf", &liar]);
        finished.expect(1, "WRONG: sat.cnf by liar");
        assert_eq!(columns(&rows, &["answer", "verified"]), ["WRONG false"]);
    }
}

#[test]
fn a_false_proof_is_wrong_and_a_missing_one_is_unchecked() {
    let sandbox = Sandbox::new();
    let prover = script("prover", "printf '1 0\\n0\\n' > $2; exit 20");
    let (finished, rows) = sandbox.batch_rows(&["--verify", "sat.cnf", "unsat.cnf", &prover]);
    finished.expect(1, "its UNSAT was rejected");
    assert_eq!(
        columns(&rows, &["file", "answer", "verified"]),
        ["sat.cnf WRONG false", "unsat.cnf UNSAT true"]
    );
    // The second solver must not be credited with the proof of the first.
    sandbox.batch(&["--verify", "unsat.cnf", &prover, REFUTER]).expect(3, "by no: not verified");
}

#[test]
fn a_disagreement_fails_the_batch_also_when_resumed() {
    let sandbox = Sandbox::new();
    for _ in 0..2 {
        let finished = sandbox.batch(&["sat.cnf", "--solver=yes=sh -c 'exit 10'", REFUTER, "--out=out.csv"]);
        finished.expect(1, "DISAGREEMENT: sat.cnf: SAT by yes, UNSAT by no");
    }
}

#[test]
fn a_pipe_gets_no_progress_bar() {
    assert_eq!(Sandbox::new().batch(&["unsat.cnf", REFUTER]).expect(0, "").stderr, "");
}

#[test]
fn a_path_reaches_the_solver_as_one_untouched_word() {
    let sandbox = Sandbox::new();
    let name = "a b;$(touch hit) {proof}.cnf";
    sandbox.write(name, SATISFIABLE);
    sandbox.batch(&[name, "--solver=copy=dd if={file} of=copy"]).expect(0, "");
    assert_eq!(sandbox.read("copy"), SATISFIABLE);
    assert!(!sandbox.path("hit").exists());
}

#[test]
fn tercel_gets_its_part_of_the_cores_unless_told_otherwise() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink("/bin/sh", sandbox.path("tercel")).unwrap();
    sandbox.write("record", "echo $1 $2 > arguments");
    let cores = std::thread::available_parallelism().unwrap().get().min(8);
    for (jobs, own, expected) in [
        ("-j1", "", format!("--threads={cores}")),
        ("-j999", "", "--threads=1".into()),
        ("-j1", "-j3", "-j3".into()),
        ("-j1", "-qj3", "-qj3".into()),
    ] {
        sandbox.batch(&["sat.cnf", jobs, &format!("--solver=old=./tercel record {own}")]).expect(0, "");
        assert_eq!(sandbox.read("arguments").trim(), format!("{expected} --statistics"));
    }
}

#[test]
fn the_thread_count_goes_before_the_end_of_the_options() {
    let (_, rows) = Sandbox::new().batch_rows(&["sat.cnf", "--solver=tercel=tercel -q -- {file}"]);
    assert_eq!(columns(&rows, &["answer"]), ["SAT"]);
}

#[test]
fn no_solver_is_blamed_when_the_batch_runs_out_of_files() {
    let sandbox = Sandbox::new();
    let script = "ulimit -n 12; exec \"$0\" batch unsat.cnf --out=out.csv";
    let output = sandbox.program("sh").args(["-c", script, env!("CARGO_BIN_EXE_tercel")]).output();
    Finished::from(output.unwrap()).expect(2, "open files");
    assert!(sandbox.rows("out.csv").is_empty());
}

#[test]
fn mistakes_that_would_spoil_every_row_are_refused_first() {
    let sandbox = Sandbox::new();
    for (argument, message) in [
        ("--solver=x=no-such-solver", "cannot find"),
        ("--solver=kissat --seed=1", "NAME=COMMAND"),
        ("--solver=x=", "empty"),
        (REFUTER, "two solvers"),
        ("--time=nan", "positive"),
        ("--shard=0/2", "K from 1"),
        ("--report=absent/report.html", "does not exist"),
        ("--report=sat.cnf", "not a report"),
        ("--report=out.csv", "also --out"),
    ] {
        sandbox.batch(&["sat.cnf", "--verify", "--out=out.csv", REFUTER, argument]).expect(2, message);
    }
    assert!(!sandbox.path("out.csv").exists());
}

#[test]
#[ignore = "needs kissat on PATH"]
fn kissat_agrees_with_tercel_on_every_family() {
    let sandbox = Sandbox::new();
    let families =
        ["php {n} 5", "queens {n}", "chessboard {n}", "multiplier {n/2}", "circuit {n*50}", "tseitin {2*n}"];
    let families = families.map(|family| format!("--gen={family} --shuffle 1"));
    let solvers = ["--n=3,6", "--verify", "--solver=tercel=tercel", "--solver=kissat=kissat"];
    let (finished, rows) =
        sandbox.batch_rows(&[&solvers[..], &families.each_ref().map(String::as_str)].concat());
    finished.expect(0, "");
    assert_eq!(columns(&rows, &["verified"]), ["true"; 24]);
}
