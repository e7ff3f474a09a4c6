//! Limits and signals end in `s UNKNOWN`, wherever the run is.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use crate::{Folder, Ran, SATISFIABLE, TERCEL, hopeless};

const ENDLESS_CLAUSES: &str = "{ echo 'p cnf 9 1'; yes '1 2 3 4 5 6 7 8 9 0' 2> /dev/null; }";

fn assert_stopped(ran: &Ran, cause: &str) {
    assert_eq!(ran.answers("UNKNOWN"), None);
    assert!(ran.stdout.contains(&format!("c stopped by {cause}\n")), "{ran:?}");
}

#[test]
fn each_limit_stops_the_search() {
    let folder = Folder::new().with("a.cnf", hopeless());
    assert_stopped(&folder.run("-j 1 --conflicts 50 a.cnf"), "conflict limit");
    assert_stopped(&folder.run("-j 2 --decisions 50 a.cnf"), "decision limit");
    assert_stopped(&folder.run("--time=0.2 --result out a.cnf proof"), "time limit");
    assert_eq!(folder.read("out"), b"INDET\n");
    assert_stopped(&folder.run("--memory 1 a.cnf"), "memory limit");
    assert_eq!(folder.run("--json --conflicts 5 a.cnf").json()["stopped_by"], "conflict limit");
}

#[test]
fn a_huge_limit_is_no_limit() {
    let folder = Folder::new().with("a.cnf", SATISFIABLE);
    folder.run("-t 1e300 --conflicts 18446744073709551615 --memory 4294967295 a.cnf").answers("SATISFIABLE");
}

#[test]
fn the_time_limit_holds_while_blocked_on_a_fifo() {
    let folder =
        Folder::new().with("a.cnf", SATISFIABLE).with("out", "SAT\n1 2 3 4 0\n").with("core", "earlier");
    assert_stopped(
        &folder.shell("mkfifo fifo; exec \"$TERCEL\" -t 0.05 --result out --core core fifo"),
        "time limit",
    );
    assert_eq!(folder.read("out"), b"INDET\n");
    assert_eq!(folder.read("core"), b"");
    assert_eq!(folder.run("-q -t 0.05 a.cnf fifo").stdout, "s UNKNOWN\n");
    assert_eq!(folder.run("--json -t 0.05 fifo").json()["status"], "UNKNOWN");
}

#[test]
fn limits_hold_while_reading_endless_input() {
    let folder = Folder::new();
    assert_stopped(&folder.shell("yes c 2> /dev/null | \"$TERCEL\" --format dimacs -t 0.1"), "time limit");
    assert_stopped(&folder.shell(&format!("{ENDLESS_CLAUSES} | \"$TERCEL\" --memory 30")), "memory limit");
}

#[test]
#[cfg(target_os = "linux")]
fn a_failed_allocation_is_a_memory_limit() {
    let script = format!("{ENDLESS_CLAUSES} | (ulimit -v 200000; exec \"$TERCEL\")");
    assert_stopped(&Folder::new().shell(&script), "memory limit");
}

fn spawn() -> Child {
    let mut command = Command::new(TERCEL);
    command.args(["-t", "60"]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

fn send(signal: libc::c_int, child: &Child) {
    // SAFETY: the child has not been waited for, so the number is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, signal) }, 0);
}

#[test]
fn signals_stop_the_search() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGXCPU] {
        let mut child = spawn();
        child.stdin.take().unwrap().write_all(hopeless().as_bytes()).unwrap();
        let (mut out, mut stdout) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        out.read_line(&mut stdout).unwrap();
        send(signal, &child);
        out.read_to_string(&mut stdout).unwrap();
        assert_stopped(&Ran { stdout, ..child.wait_with_output().unwrap().into() }, "signal");
    }
}

#[test]
fn a_signal_stops_a_run_that_waits_for_input() {
    let mut child = spawn();
    let mut input = child.stdin.take().unwrap();
    // More than a pipe holds, so the command is reading by the time that this returns.
    input.write_all(hopeless().as_bytes()).unwrap();
    send(libc::SIGINT, &child);
    assert_stopped(&child.wait_with_output().unwrap().into(), "signal");
}
