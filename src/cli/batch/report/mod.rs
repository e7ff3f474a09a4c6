//! The HTML report: one page with no script and no link to anything else.
//!
//! Invariant: all text from the user or a solver is escaped on its way into the page.

mod plots;

use std::fmt::Write;
use std::fs::File;
use std::io::{Read, Write as _};
use std::path::{Path, absolute};

use anyhow::{Context, Result, anyhow, ensure};

use super::row::Row;
use super::summary;
use super::table::Table;
use super::text::html;
use crate::cli::destination::{self, Destination};

/// How every report begins, by which an older one is known.
const OPENING: &str = "<!DOCTYPE html>\n<html lang=\"en\" data-generator=\"tercel batch\">\n";

/// Finds out before the runs, not after them, whether the report can be written without harm.
pub fn check_destination(path: &Path, results: Option<&Path>) -> Result<()> {
    let name = path.display();
    let whole = absolute(path)?;
    ensure!(
        results.and_then(|results| absolute(results).ok()).as_ref() != Some(&whole),
        "{name}: is also --out"
    );
    ensure!(!path.is_dir(), "{name}: is a folder; --report needs the name of a file");
    ensure!(whole.parent().is_some_and(Path::is_dir), "{name}: its folder does not exist");
    if path.is_file() && !destination::is_standard_stream(path) {
        let mut start = Vec::new();
        let file = File::options().read(true).write(true).open(path);
        file.with_context(|| format!("{name}: cannot write"))?
            .take(OPENING.len() as u64)
            .read_to_end(&mut start)?;
        ensure!(
            OPENING.as_bytes().starts_with(&start),
            "{name}: exists and is not a report; choose another name"
        );
    }
    Ok(())
}

pub fn write(path: &Path, table: &Table) -> Result<()> {
    // Under another spelling of its path, it may have become the result file since.
    check_destination(path, None)?;
    let page = page(table)?;
    let written = Destination::create(path).and_then(|mut file| file.write_all(page.as_bytes()));
    written.map_err(|error| anyhow!("{}: cannot write: {error}", path.display()))
}

fn page(table: &Table) -> Result<String> {
    let mut page = String::from(OPENING);
    writeln!(page, "<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">")?;
    writeln!(page, "<title>Tercel batch report</title>\n<style>\n{}</style>", include_str!("style.css"))?;
    writeln!(page, "<h1>Batch report</h1>")?;
    for problem in table.problems() {
        writeln!(page, "<p class=\"problem\">{}</p>", html(&problem))?;
    }
    scores(&mut page, table)?;
    writeln!(page, "<h2>Plots</h2>\n<div class=\"plots\">")?;
    for plots::Figure { title, legend, svg } in plots::all(table)? {
        writeln!(page, "<figure><figcaption><b>{}</b><br>", html(&title))?;
        for (colour, label) in legend {
            writeln!(page, "<span><i style=\"background:{colour}\"></i>{}</span>", html(&label))?;
        }
        writeln!(page, "</figcaption>\n{svg}</figure>")?;
    }
    writeln!(page, "</div>")?;
    runs(&mut page, table)?;
    Ok(page + "</html>\n")
}

fn scores(page: &mut String, table: &Table) -> Result<()> {
    writeln!(page, "<div class=\"scroll\"><table>")?;
    for (index, line) in summary::scores(table).iter().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        writeln!(
            page,
            "<tr>{}</tr>",
            String::from_iter(line.iter().map(|cell| format!("<{tag}>{}</{tag}>", html(cell))))
        )?;
    }
    writeln!(page, "</table></div>\n<p class=\"note\">")?;
    for row in (0..table.solvers().len()).filter_map(|solver| table.column(solver).next()) {
        writeln!(page, "{}: {}<br>", html(&row.solver), html(&row.settings().replace('`', "")))?;
    }
    Ok(writeln!(
        page,
        "PAR-2 is the mean wall time in seconds, with an unsolved run counted as twice the limit.</p>"
    )?)
}

fn runs(page: &mut String, table: &Table) -> Result<()> {
    writeln!(
        page,
        "<h2>Runs</h2>\n<p class=\"note\">✓ marks a checked model or proof; the fastest answer is bold.</p>"
    )?;
    write!(page, "<div class=\"scroll\"><table>\n<tr><th>instance</th>")?;
    for solver in table.solvers() {
        write!(page, "<th class=\"answer\">{}</th><th>wall s</th><th>CPU s</th><th>MB</th>", html(solver))?;
    }
    writeln!(page, "</tr>")?;
    for (name, cells) in table.lines() {
        let solved = cells.iter().flatten().filter(|row| row.answer.is_solved());
        let best = solved.map(|row| row.wall_seconds).reduce(f64::min);
        let cells = cells.iter().map(|cell| match cell {
            Some(row) => run_cells(row, row.answer.is_solved() && best == Some(row.wall_seconds)),
            None => "<td class=\"answer\" colspan=\"4\">not run</td>".to_owned(),
        });
        writeln!(page, "<tr><td>{}</td>{}</tr>", html(name), String::from_iter(cells))?;
    }
    Ok(writeln!(page, "</table></div>")?)
}

fn run_cells(row: &Row, is_fastest: bool) -> String {
    let Row { wall_seconds, cpu_seconds, peak_megabytes, .. } = row;
    let (answer, mark) = (row.answer.label(), if row.verified { " ✓" } else { "" });
    let error =
        if row.error.is_empty() { String::new() } else { format!("<small>{}</small>", html(&row.error)) };
    let emphasis = if is_fastest { " class=\"fastest\"" } else { "" };
    format!(
        "<td class=\"answer {answer}\">{answer}{mark}{error}</td><td{emphasis}>{wall_seconds:.3}</td>\
         <td>{cpu_seconds:.3}</td><td>{peak_megabytes:.0}</td>"
    )
}
