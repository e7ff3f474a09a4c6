//! The report of a batch, as one HTML page or as an SVG file for each plot.
//!
//! Invariant: a report replaces only an earlier one, which is known by how it begins.

mod drawing;
mod page;
mod picture;
mod plots;

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, absolute};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::table::Table;
use crate::cli::destination::{self, Destination};
use crate::cli::file_names;
use crate::cli::output::remark;

/// Finds out before the runs, not after them, whether the report can be written without harm.
pub fn check_destination(path: &Path, results: Option<&Path>) -> Result<()> {
    let name = path.display();
    ensure!(path != "-", "--report needs the name of a file, since standard output carries the table");
    let whole = absolute(path)?;
    ensure!(
        results.and_then(|results| absolute(results).ok()).as_ref() != Some(&whole),
        "{name}: is also --out"
    );
    ensure!(!path.is_dir(), "{name}: is a folder; --report needs the name of a file");
    ensure!(whole.parent().is_some_and(Path::is_dir), "{name}: its folder does not exist");
    if file_names::has_content_extension(path, &["pdf", "png", "eps", "jpg", "jpeg"]) {
        bail!("{name}: a report is HTML or SVG; write an .svg file and convert it, as with rsvg-convert");
    }
    if path.is_file() && !destination::is_standard_stream(path) {
        let openings = [page::OPENING, picture::OPENING];
        let mut start = Vec::new();
        let file = File::options().read(true).write(true).open(path);
        let file = file.with_context(|| format!("{name}: cannot write"))?;
        file.take(openings.concat().len() as u64).read_to_end(&mut start)?;
        ensure!(
            openings.iter().any(|opening| opening.bytes().zip(&start).all(|(ours, &found)| ours == found)),
            "{name}: exists and is not a report; choose another name"
        );
    }
    Ok(())
}

pub fn make_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)
        .with_context(|| format!("--plots {}: cannot make the folder", folder.display()))
}

pub fn write(path: &Path, table: &Table) -> Result<()> {
    if !file_names::has_content_extension(path, &["svg"]) {
        return save(path, &page::render(table)?);
    }
    let figures = plots::all(table)?;
    if figures.len() > 1 {
        remark(&format!(
            "{}: the first of {} plots; --plots DIR writes them all",
            path.display(),
            figures.len()
        ));
    }
    save(path, &picture::render(&figures[0])?)
}

pub fn write_plots(folder: &Path, table: &Table) -> Result<()> {
    let write = |figure: &plots::Figure| {
        save(&folder.join(format!("{}.svg", figure.name)), &picture::render(figure)?)
    };
    // One file that is in the way must not cost the others.
    Vec::from_iter(plots::all(table)?.iter().map(write)).into_iter().collect()
}

fn save(path: &Path, text: &str) -> Result<()> {
    // Under another spelling of its path, it may have become the result file since.
    check_destination(path, None)?;
    let written = Destination::create(path).and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|error| anyhow!("{}: cannot write: {error}", path.display()))
}
