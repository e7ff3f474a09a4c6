//! The `c` lines: an introduction, the progress table, statistics and a summary.
//!
//! Invariant: a comment is ASCII, starts with `c `, ends in no blank and takes at most 80 columns.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use crate::cnf::Cnf;
use crate::engine::Progress;
use crate::portfolio::{Event, Observer, Options};

use super::Args;
use super::outcome::{Backbone, Outcome};
use crate::cli::machine::{self, MEGABYTE};
use crate::cli::solving::Run;
use crate::cli::{ending, output};

/// What a line of 80 columns leaves after `c `.
const TEXT_COLUMNS: usize = 78;
/// So that a terminal always shows a heading.
const ROWS_PER_HEADING: usize = 20;
const HEADING: &str = "seconds    MB mode   conflicts restarts variables   clauses  learned  glue";

/// Prints what happens while the solver runs.
pub struct Commentary {
    started: Instant,
    verbose: bool,
    rows: AtomicUsize,
}

impl Commentary {
    pub fn new(started: Instant, verbose: bool) -> Self {
        Self { started, verbose, rows: AtomicUsize::new(0) }
    }

    pub fn introduce(&self, cnf: &Cnf, run: &Run) {
        let (variables, clauses) = (counted(cnf.variables(), "variable"), counted(cnf.len(), "clause"));
        let mut lines = vec![
            format!("Tercel {}, up to {}", env!("CARGO_PKG_VERSION"), counted(run.threads, "thread")),
            format!("read {variables} and {clauses} in {:.2} s", self.seconds()),
        ];
        if self.verbose {
            lines.push(format!(
                "{}, seed {}",
                counted(cnf.literals().len(), "literal"),
                run.options.engine.seed
            ));
        }
        print(&lines);
    }

    pub fn into_observer(self) -> Observer {
        Arc::new(move |event| match event {
            Event::Progress(progress) => self.print_row(&progress),
            Event::Note(note) | Event::ProofLimit(note) => print(&[note]),
            Event::Detail(detail) if self.verbose => print(&[detail]),
            Event::Detail(_) => {}
        })
    }

    fn print_row(&self, progress: &Progress) {
        let Progress { conflicts, restarts, variables, learned, average_glue, .. } = *progress;
        let (seconds, megabytes) = (self.seconds(), machine::peak_memory() / MEGABYTE);
        let mode = if progress.stable { "stable" } else { "focused" };
        let clauses = progress.binary + progress.irredundant;
        let row = format!(
            "{seconds:7.2} {megabytes:5} {mode:7} {conflicts:8} {restarts:8} {variables:9} {clauses:9} \
             {learned:8} {average_glue:5.1}"
        );
        if self.rows.fetch_add(1, Ordering::Relaxed).is_multiple_of(ROWS_PER_HEADING) {
            print(&[HEADING.to_owned(), row]);
        } else {
            print(&[row]);
        }
    }

    fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }
}

/// Prints in one write, so that a fallback cannot land inside a line. If that fails, the answer could
/// not be printed either, and the run ends here.
fn print(lines: &[String]) {
    let text: String = lines.iter().map(|line| comment(line)).collect();
    let result = io::stdout().write_all(text.as_bytes());
    if let Err(error) = result {
        ending::claim();
        if error.kind() == io::ErrorKind::BrokenPipe {
            ending::exit(0);
        }
        output::print_error(&anyhow::Error::new(error).context("cannot write to standard output"));
        ending::exit(output::ERROR_STATUS);
    }
}

/// `text` as comment lines, broken at blanks where it is too long.
fn comment(text: &str) -> String {
    let text = output::ascii_line(text);
    let (mut rest, mut lines) = (text.trim_end(), String::new());
    while !rest.is_empty() {
        let blank = || rest[..=TEXT_COLUMNS].trim_end_matches(|character| character != ' ').trim_end().len();
        let length = if rest.len() <= TEXT_COLUMNS { rest.len() } else { blank() };
        let (line, after) = rest.split_at(if length == 0 { TEXT_COLUMNS } else { length });
        lines.extend(["c ", line, "\n"]);
        rest = after.trim_start();
    }
    lines
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Even `-q` keeps these lines if there are several properties, since they are part of the answer then.
pub fn write_failing_properties(mut out: impl Write, outcome: &Outcome, args: &Args) -> io::Result<()> {
    let is_plain = || args.quiet && outcome.problem().names().is_some_and(|names| names.watched_count() == 1);
    let mut names = outcome.failing_properties().into_iter().filter(|_| !is_plain());
    names.try_for_each(|name| out.write_all(comment(&format!("property {name} fails")).as_bytes()))
}

/// What the flags asked for besides the answer. Even `-q` keeps these lines.
pub fn write_findings(mut out: impl Write, outcome: &Outcome) -> io::Result<()> {
    let mut lines = Vec::new();
    if let Some(failed) = &outcome.failed {
        lines.push(format!("failed assumptions: {}", outcome.problem().spelling().list(failed)));
    }
    if let Some(core) = &outcome.core {
        let size = counted(core.groups.len(), outcome.problem().member_noun());
        lines.push(format!("core of {size}, {}", core.quality()));
    }
    if let Some((count, is_complete)) = outcome.listed {
        let extent = if is_complete { "complete" } else { "incomplete" };
        lines.push(format!("{}, {extent}", counted(count as usize, "model")));
    }
    if let Some(Backbone { literals, is_complete }) = &outcome.backbone {
        let extent = if *is_complete { "complete" } else { "incomplete" };
        lines.push(format!("backbone of {}, {extent}", counted(literals.len(), "literal")));
    }
    lines.iter().try_for_each(|line| out.write_all(comment(line).as_bytes()))
}

/// The statistics and the summary, as far as the flags want them.
pub fn write_accounts(mut out: impl Write, outcome: &Outcome, args: &Args) -> io::Result<()> {
    if args.statistics && !args.json {
        write_statistics(&mut out, outcome, args.verbose)?;
    }
    if args.has_comments() { write_summary(out, outcome) } else { Ok(()) }
}

/// Prints the counters, those at zero only if `all`, and then where the time went.
fn write_statistics(mut out: impl Write, outcome: &Outcome, all: bool) -> io::Result<()> {
    const ALWAYS_SHOWN: [&str; 3] = ["conflicts", "decisions", "propagations"];
    let seconds = outcome.elapsed.as_secs_f64().max(f64::MIN_POSITIVE);
    writeln!(out, "c {:28} {:>16} {:>16}", "statistics", "count", "per second")?;
    for (name, count) in outcome.statistics.rows() {
        if all || count > 0 || ALWAYS_SHOWN.contains(&name) {
            writeln!(out, "c {:28} {count:16} {:16.0}", format!("{name}:"), count as f64 / seconds)?;
        }
    }
    let total = outcome.statistics.profile.total().as_secs_f64().max(f64::MIN_POSITIVE);
    writeln!(out, "c {:28} {:>16} {:>16}", "profile", "seconds", "percent")?;
    for (activity, time) in outcome.statistics.profile.rows() {
        let seconds = time.as_secs_f64();
        writeln!(out, "c {activity:28} {seconds:16.3} {:16.1}", 100.0 * seconds / total)?;
    }
    Ok(())
}

fn write_summary(mut out: impl Write, outcome: &Outcome) -> io::Result<()> {
    let summary = format!(
        "{} in {:.2} s, with {:.2} s of processor time and {} MB",
        counted(outcome.statistics.conflicts as usize, "conflict"),
        outcome.elapsed.as_secs_f64(),
        machine::processor_time().as_secs_f64(),
        machine::peak_memory().div_ceil(MEGABYTE),
    );
    out.write_all(comment(&summary).as_bytes())?;
    outcome.stopped_by.map_or(Ok(()), |cause| writeln!(out, "c stopped by {cause}"))
}

pub fn list_options(mut out: impl Write) -> io::Result<()> {
    for option in Options::table() {
        let setting = format!("{}={}", option.spelling(), option.show(option.default));
        writeln!(out, "{setting:28} {} [{}]", option.help, option.range())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::comment;

    #[test]
    fn any_text_becomes_short_ascii_comments() {
        let text = format!("{} \u{e9}\ns SATISFIABLE {} ", "word ".repeat(40), "x".repeat(200));
        let lines = comment(&text);
        assert!(lines.lines().all(|line| line.starts_with("c ") && !line.ends_with(' ') && line.len() <= 80));
        assert!(lines.is_ascii());
        assert_eq!((lines.matches("word").count(), lines.matches('x').count()), (40, 200));
    }
}
