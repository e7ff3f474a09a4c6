//! Works through the runs that have no row yet, several instances at a time.
//!
//! Invariant: a row is stored as soon as its run has ended, and never for a run that was interrupted.

use std::io::PipeWriter;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, mpsc};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;

use super::Args;
use super::archive::Archive;
use super::command::Values;
use super::instances::Instance;
use super::row::{self, Answer, Row};
use super::runner::{self, Entrant, Interrupted, Runner};
use super::scratch::{self, Scratch};
use super::solver::{self, Solver};
use super::store::Store;
use super::supervisor::Launcher;
use super::table::Table;
use crate::cli::output::remark;

/// A scheduler signals every process of a job, and the solver may hear first. A run that ends without an
/// answer waits this long for the signal to reach the batch before it is blamed on the solver.
const SIGNAL_GRACE: Duration = Duration::from_millis(100);

struct Task<'a> {
    instance: &'a Instance,
    /// The solvers that have yet to run on it, each with the row that it will fill.
    runs: Vec<(&'a Entrant, Row)>,
    /// Whether the result file has rows of it.
    is_resumed: bool,
}

/// Returns the results, and the signal that cut the batch short, if one did.
pub fn run(args: &Args, mut instances: Vec<Instance>) -> Result<(Table, Option<i32>)> {
    let (entrants, jobs) = enter(args, &instances)?;
    let total = instances.len();
    instances.retain(|instance| args.shard.is_none_or(|shard| shard.contains(&instance.name)));

    let mut table =
        Table::new(instances.iter().map(|each| &each.name), args.solvers.iter().map(|each| &each.name));
    let archive = args.proofs.keep_proofs.as_deref().map(Archive::open).transpose()?;
    let (store, stored) = args.out.as_deref().map(|path| Store::open(path, [])).transpose()?.unzip();
    let stored = stored.unwrap_or_default();
    let resumed = FxHashSet::from_iter(stored.iter().map(|row| row.file.clone()));
    resume(args, stored, &mut table)?;
    store.as_ref().map_or(Ok(()), |store| store.admit(args.limits.clock()))?;
    if let Some(archive) = &archive {
        tell_of_absent_proofs(archive, &instances, &args.solvers, &table);
    }
    let task = |instance| {
        let runs =
            entrants.iter().map(|entrant| (entrant, blank_row(args, instance, &entrant.solver, total)));
        let runs = runs.filter(|(_, row)| !table.has(row)).collect();
        Task { instance, runs, is_resumed: resumed.contains(&instance.name) }
    };
    let tasks = Vec::from_iter(instances.iter().map(task).filter(|task| !task.runs.is_empty()));

    scratch::clear_abandoned();
    let signal = Pool::new(args, archive, &tasks)?.run(jobs, store, &mut table)?;
    if signal.is_some() {
        remark(if args.out.is_some() { "interrupted; the same command resumes" } else { "interrupted" });
    }
    Ok((table, signal))
}

/// The solvers as they will run, and how many runs go at a time. Refuses what would spoil the rows.
fn enter(args: &Args, instances: &[Instance]) -> Result<(Vec<Entrant>, usize)> {
    let mut solvers = args.solvers.clone();
    solver::validate(&solvers)?;
    args.sources.ensure_generators_are_installed()?;
    let checkers = args.proofs.checkers(&solvers)?;
    let commands = solvers.iter().map(|solver| &solver.command).chain(checkers.iter().flatten());
    for command in commands.filter(|command| command.mentions_size()) {
        for instance in instances {
            let path = Some(Path::new(""));
            let filled = command.fill(Values { file: path, proof: path, n: instance.size() });
            filled.with_context(|| format!("`{}` on {}", command.text, instance.name))?;
        }
    }
    let jobs = solver::share_cores(&mut solvers, args.jobs);
    Ok((
        solvers.into_iter().zip(checkers).map(|(solver, checker)| Entrant { solver, checker }).collect(),
        jobs,
    ))
}

fn tell_of_absent_proofs(archive: &Archive, instances: &[Instance], solvers: &[Solver], table: &Table) {
    let mut absent = 0;
    for (instance, (_, cells)) in instances.iter().zip(table.lines()) {
        let refuters =
            solvers.iter().zip(cells).filter(|(_, row)| row.is_some_and(|row| row.answer == Answer::Unsat));
        absent += refuters.filter(|(solver, _)| !archive.has_proof(instance, solver)).count();
    }
    if absent > 0 {
        remark(&format!(
            "stored runs whose proof is not in the folder: {absent}; delete a row to have it run again"
        ));
    }
}

fn blank_row(args: &Args, instance: &Instance, solver: &Solver, instances: usize) -> Row {
    let (family, n) = instance.family.clone().unzip();
    Row {
        file: instance.name.clone(),
        family: family.unwrap_or_default(),
        n,
        instances,
        ..settings_row(args, solver)
    }
}

fn settings_row(args: &Args, solver: &Solver) -> Row {
    Row {
        version: row::VERSION,
        solver: solver.name.clone(),
        command: solver.command.text.clone(),
        time_limit: args.limits.seconds,
        memory_limit: args.limits.megabytes,
        clock: args.limits.clock(),
        ..Row::default()
    }
}

/// Takes over the stored rows that belong to this batch.
fn resume(args: &Args, stored: Vec<Row>, table: &mut Table) -> Result<()> {
    for row in stored {
        let Some(solver) = args.solvers.iter().find(|solver| solver.name == row.solver) else { continue };
        let (before, now) = (row.settings(), settings_row(args, solver).settings());
        let name = &solver.name;
        ensure!(
            before == now,
            "the stored runs of {name} used {before}, not {now}; choose another --out or solver name"
        );
        if table.lists(&row.file) {
            let unchecked = row.answer.is_solved() && !row.verified && !row.check_was_undecided();
            ensure!(
                !(args.proofs.are_checked() && unchecked),
                "the stored runs of {name} lack --verify; choose another --out"
            );
            table.insert(row);
        }
    }
    match table.rows().count() {
        0 => {}
        done => remark(&format!("resuming; runs already done: {done}")),
    }
    Ok(())
}

/// Ends all runs, at a signal or a failure.
struct Abort {
    lifeline: Mutex<Option<PipeWriter>>,
    signal: OnceLock<i32>,
}

impl Abort {
    fn on_signals(lifeline: PipeWriter) -> Result<Arc<Self>> {
        let abort = Arc::new(Self { lifeline: Mutex::new(Some(lifeline)), signal: OnceLock::new() });
        let shared = Arc::clone(&abort);
        crate::platform::signals::on_interruption(move |signal| {
            shared.signal.get_or_init(|| signal);
            shared.request();
        })?;
        Ok(abort)
    }

    fn request(&self) {
        self.lifeline.lock().expect("no holder panics").take();
    }

    fn is_requested(&self) -> bool {
        self.lifeline.lock().expect("no holder panics").is_none()
    }
}

struct Pool<'a> {
    args: &'a Args,
    archive: Option<Archive>,
    tasks: &'a [Task<'a>],
    next: AtomicUsize,
    launcher: Launcher,
    abort: Arc<Abort>,
}

impl<'a> Pool<'a> {
    fn new(args: &'a Args, archive: Option<Archive>, tasks: &'a [Task<'a>]) -> Result<Self> {
        let (launcher, lifeline) = Launcher::new()?;
        Ok(Self {
            args,
            archive,
            tasks,
            next: AtomicUsize::new(0),
            launcher,
            abort: Abort::on_signals(lifeline)?,
        })
    }

    fn run(&self, jobs: usize, mut store: Option<Store>, table: &mut Table) -> Result<Option<i32>> {
        let progress = progress_bar(self.tasks.iter().map(|task| task.runs.len()).sum())?;
        let record = |row: Result<Row>| -> Result<()> {
            let row = row?;
            store.as_mut().map(|store| store.append(&row)).transpose()?;
            if !row.error.is_empty() && row.answer != Answer::Wrong {
                progress.suspend(|| remark(&row.complaint()));
            }
            progress.set_message(format!("{} {}", row.answer.label(), row.file));
            progress.inc(1);
            table.insert(row);
            Ok(())
        };
        let result = thread::scope(|scope| {
            let (sender, rows) = mpsc::channel();
            for sender in std::iter::repeat_n(sender, jobs.min(self.tasks.len())) {
                scope.spawn(move || self.work(&sender).map_err(|error| sender.send(Err(error)).is_ok()));
            }
            rows.into_iter().try_for_each(record).inspect_err(|_| self.abort.request())
        });
        progress.finish_and_clear();
        result.map(|()| self.abort.signal.get().copied())
    }

    fn work(&self, rows: &mpsc::Sender<Result<Row>>) -> Result<()> {
        while let Some(task) = self.tasks.get(self.next.fetch_add(1, Ordering::Relaxed)) {
            let runner = Runner {
                launcher: &self.launcher,
                limits: self.args.limits,
                proofs: &self.args.proofs,
                archive: self.archive.as_ref(),
                instance: task.instance,
                scratch: Scratch::new()?,
            };
            let file = runner.prepare(task.is_resumed);
            for (entrant, blank) in &task.runs {
                let mut row = blank.clone();
                let solved = file.as_ref().map(|file| runner.solve(entrant, file, &mut row));
                let failure =
                    solved.as_ref().map_or_else(|&error| Some(error), |solved| solved.as_ref().err());
                if let Some(error) = failure {
                    row.error = runner::describe(error);
                }
                if failure.is_some() || row.answer == Answer::Unknown {
                    thread::sleep(SIGNAL_GRACE);
                }
                if self.abort.is_requested() {
                    return Ok(());
                }
                match failure {
                    Some(error) if error.is::<Interrupted>() => bail!("a run was stopped from outside"),
                    Some(error) if runner::is_fatal(error) => bail!("{}: {error:#}", row.file),
                    _ => rows.send(Ok(row)).map_err(|_| anyhow!(Interrupted))?,
                }
            }
        }
        Ok(())
    }
}

/// Draws on stderr if that is a terminal, and nowhere otherwise.
fn progress_bar(runs: usize) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template("{elapsed_precise} {bar:30} {pos}/{len} {wide_msg}")?;
    let bar = ProgressBar::new(runs as u64).with_style(style);
    bar.enable_steady_tick(Duration::from_millis(500));
    Ok(bar)
}
