//! `--mpi`: joins the job, and ends each rank in the way that a launcher expects.
//!
//! Invariant: the job is closed before rank 0 answers, so an answer never goes with a lost rank. The
//! other ranks print nothing but their own failures, and leave the exit status to rank 0.

use std::time::Duration;
use std::{env, thread};

use crate::portfolio::Job;
use crate::portfolio::mpi::{Breakdown, Cluster, Patience};
use anyhow::{Context, anyhow};

use super::ending::{self, Cause, FallbackAnswer};
use super::watchdog::Watchdog;
use super::{output, solving};

const PATIENCE_VARIABLE: &str = "TERCEL_MPI_PATIENCE";
/// How long a rank may be silent before the job counts as broken.
const DEFAULT_PATIENCE: Duration = Duration::from_secs(60);
/// How often rank 0 looks whether any rank has been cut off.
const POLL: Duration = Duration::from_millis(10);
/// Time for the ranks to stop and add up their statistics.
const GRACE: Duration = Duration::from_millis(200);
/// A cause travels between ranks as its place in this list.
const CAUSES: [Cause; 3] = [Cause::Time, Cause::Memory, Cause::Signal];

/// Returns on rank 0 only. Any other rank does `job` and exits.
pub fn join(job: Job, watchdog: &Watchdog) -> anyhow::Result<Cluster> {
    let patience = Patience { limit: patience()?, abort };
    let cluster = Cluster::join(job.threads, job.stop.clone(), patience).context("cannot start MPI")?;
    if cluster.rank() == 0 {
        return Ok(cluster);
    }
    let code = || CAUSES.iter().position(|&cause| Some(cause) == watchdog.cause()).map(|code| code as u8);
    cluster.follow(job, code).with_context(|| format!("rank {}", cluster.rank()))?;
    cluster.close();
    ending::exit(0)
}

/// What has cut the job off, on any rank.
pub fn cause(cluster: &Cluster, watchdog: &Watchdog) -> Option<Cause> {
    watchdog.cause().or_else(|| Some(CAUSES[usize::from(cluster.cause()?)]))
}

/// If the run is cut off, closes the job and then gives the fallback, unless the command has answered by
/// then. The watchdog cannot do this, since it would exit with the job still open.
pub fn guard(cluster: Cluster, watchdog: Watchdog, fallback: FallbackAnswer) -> anyhow::Result<()> {
    let watch = move || {
        let cause = loop {
            match cause(&cluster, &watchdog) {
                Some(cause) => break cause,
                None => thread::sleep(POLL),
            }
        };
        thread::sleep(GRACE);
        cluster.close();
        ending::prepare(fallback);
        ending::give_up(cause);
    };
    thread::Builder::new().name("guard".to_owned()).spawn(watch).context("cannot start a thread")?;
    Ok(())
}

fn patience() -> anyhow::Result<Duration> {
    let Some(text) = env::var_os(PATIENCE_VARIABLE) else { return Ok(DEFAULT_PATIENCE) };
    solving::seconds(&text.to_string_lossy()).map_err(|cure| anyhow!("{PATIENCE_VARIABLE}: {cure}"))
}

fn abort(breakdown: Breakdown) -> ! {
    output::print_error(&breakdown.into());
    ending::exit(output::ERROR_STATUS)
}
