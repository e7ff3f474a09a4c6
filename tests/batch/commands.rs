//! Placeholders, outside generators, and limits by processor time.

use crate::sandbox::{REFUTER, Sandbox, columns, script};

#[test]
fn a_family_comes_from_any_program_and_gets_its_plot() {
    let sandbox = Sandbox::new();
    let generator = "--gen-command=printf 'p cnf %s 2\\n%s 0\\n-1 0\\n' { 2 * n } {n}";
    let (finished, rows) = sandbox.batch_rows(&[generator, "--n=1..2", "--report=page.html"]);
    finished.expect(0, "");
    assert_eq!(columns(&rows, &["n", "answer"]), ["1 UNSAT", "2 SAT"]);
    assert!(columns(&rows, &["file"])[1].ends_with("' 4 2"));
    assert!(sandbox.read("page.html").contains("Time against size: printf"));

    let (finished, rows) =
        sandbox.batch_rows(&["--gen-command=echo $(touch hit) > hit", "--gen-command=false", REFUTER]);
    finished.expect(0, "ERROR: run false by no: exit status 1");
    assert!(rows.len() == 2 && !sandbox.path("hit").exists());
}

#[test]
fn a_solver_gets_the_size_and_keeps_the_braces_of_a_script() {
    let sandbox = Sandbox::new();
    let solver = script("x", "n=shell; { echo {n} {2*n+1} ${n} {{n}} {{print}} {} {3}; } >> log");
    sandbox.batch(&["--gen=queens {n}", "--n=4", &solver]).expect(0, "");
    assert_eq!(sandbox.read("log"), "4 9 shell {n} {print} {} {3}\n");
}

#[test]
fn a_placeholder_that_cannot_be_filled_is_refused_first() {
    let sandbox = Sandbox::new();
    for (argument, message) in [
        ("--solver=x=echo {input}", "no placeholder {input}"),
        ("--solver=x=echo --size={m+1}", "no placeholder {m+1}"),
        ("--solver=x=echo {n}", "on sat.cnf: {n} needs a family"),
        ("--checker=echo {prof}", "no placeholder {prof}"),
        ("--checker=no-such-checker", "cannot find"),
        ("--gen-command=echo {n}", "--n 5..20"),
        ("--gen-command=echo {file}", "no meaning here"),
        ("--gen-command=no-such-generator", "cannot find"),
    ] {
        sandbox.batch(&["sat.cnf", "--out=out.csv", argument]).expect(2, message);
    }
    assert!(!sandbox.path("out.csv").exists());
}

#[test]
fn sizes_without_a_placeholder_get_a_remark() {
    let sandbox = Sandbox::new();
    sandbox.batch(&["--gen=php 3 2", "--n=1..3", REFUTER]).expect(0, "--n is ignored");
    assert!(!sandbox.batch(&["--gen=php 3 {n}", "--n=2", REFUTER]).expect(0, "").stderr.contains("--n"));
}

#[test]
fn conflicts_are_read_from_the_statistics() {
    let sandbox = Sandbox::new();
    let peer = script("peer", "echo 'c conflicts:   42   7.0 per second'; echo 'c   conflicts: 0'; exit 20");
    let limited = "--solver=limited=tercel -q --plain -j1 --conflicts 17";
    let (_, rows) = sandbox.batch_rows(&["--gen=php 9 8", &peer, limited, REFUTER]);
    assert_eq!(columns(&rows, &["solver", "conflicts"]), ["limited 17", "no ", "peer 42"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_by_processor_time_spares_waiting_but_not_work_or_a_hang() {
    let sandbox = Sandbox::new();
    let solvers = [
        script("waits", "sleep 0.5; exit 20"),
        script("works", "(while :; do :; done) & wait"),
        script("hangs", "sleep 600"),
    ];
    let solvers = solvers.each_ref().map(String::as_str);
    let (finished, rows) = sandbox.batch_rows(&[&["unsat.cnf", "--cpu", "-t0.3"][..], &solvers].concat());
    assert!(finished.expect(0, "").stdout.contains("CPU seconds"));
    assert_eq!(columns(&rows, &["solver", "answer"]), ["hangs TIMEOUT", "waits UNSAT", "works TIMEOUT"]);
}
