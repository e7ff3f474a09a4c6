//! Result files, as CSV or JSON Lines.
//!
//! Invariant: a row is one line, appended by one write, so a kill can damage only the last line. That torn
//! line is all that is ever removed, and only from a file that is known to hold results.

use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::de::DeserializeOwned;

use super::row::{Row, VERSION};
use super::supervisor::Limits;
use super::text;
use crate::cli::destination;
use crate::cli::output::remark;

const CSV_HEADER: &str = "version,file,solver,answer,wall_seconds,cpu_seconds,peak_megabytes,error,command,\
    time_limit,memory_limit,family,n,instances,verified";
const JSON_START: &str = "{\"version\":";
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Csv,
    JsonLines,
}

impl Format {
    fn of_name(path: &Path) -> Self {
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("jsonl" | "ndjson" | "json") => Format::JsonLines,
            _ => Format::Csv,
        }
    }

    fn encode(self, row: &Row) -> Result<Vec<u8>> {
        if self == Format::JsonLines {
            return Ok((serde_json::to_string(row)? + "\n").into_bytes());
        }
        let mut row = row.clone();
        row.texts().into_iter().for_each(text::guard_cell);
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
        writer.serialize(row)?;
        Ok(writer.into_inner()?)
    }

    fn decode(self, line: &[u8]) -> Result<Row> {
        #[derive(serde::Deserialize)]
        struct Versioned {
            version: u32,
        }
        let Versioned { version } = self.deserialize(line)?;
        ensure!(version == VERSION, "this release reads results of version {VERSION}, not {version}");
        let mut row: Row = self.deserialize(line)?;
        let numbers = [row.wall_seconds, row.cpu_seconds, row.peak_megabytes, row.time_limit];
        ensure!(
            numbers.iter().all(|number| (0.0..=Limits::LONGEST).contains(number)),
            "a number is out of range"
        );
        ensure!(
            row.texts().iter().all(|text| !text.contains(char::is_control)),
            "a control character in a field"
        );
        if self == Format::Csv {
            row.texts().into_iter().for_each(text::unguard_cell);
        }
        Ok(row)
    }

    fn deserialize<T: DeserializeOwned>(self, line: &[u8]) -> Result<T> {
        if self == Format::JsonLines {
            return Ok(serde_json::from_slice(line)?);
        }
        let (header, mut record) = (csv::StringRecord::from_iter(CSV_HEADER.split(',')), csv_record(line)?);
        // Spreadsheets save truth values in capitals.
        if let Some(capitals @ ("TRUE" | "FALSE")) = record.get(header.len() - 1) {
            let last = capitals.to_lowercase();
            record.truncate(header.len() - 1);
            record.push_field(&last);
        }
        record.deserialize(Some(&header)).map_err(|error| match error.kind() {
            csv::ErrorKind::Deserialize { err, .. } => {
                match err.field().and_then(|index| header.get(index as usize)) {
                    Some(column) => anyhow!("column {column}: {}", err.kind()),
                    None => anyhow!("{}", err.kind()),
                }
            }
            _ => error.into(),
        })
    }
}

fn csv_record(line: &[u8]) -> Result<csv::StringRecord> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line);
    Ok(reader.records().next().transpose().ok().context("the line is not UTF-8")?.unwrap_or_default())
}

#[derive(Default)]
struct Contents {
    format: Option<Format>,
    rows: Vec<Row>,
    /// The bytes before a torn last line.
    sound_length: usize,
}

impl Contents {
    fn parse(bytes: &[u8], path: &Path) -> Result<Self> {
        let mut contents = Self::default();
        for (number, line) in (1..).zip(bytes.split_inclusive(|&byte| byte == b'\n')) {
            // Such a file would look like one long torn line.
            let has_bare_returns = line.trim_ascii().contains(&b'\r');
            ensure!(!has_bare_returns, "{}:{number}: lines end in CR; save with LF or CRLF", path.display());
            match contents.add(line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line).trim_ascii()) {
                Ok(()) => contents.sound_length += line.len(),
                Err(_) if contents.is_torn(line) => {
                    remark(&format!("{}:{number}: dropping an unfinished last line", path.display()))
                }
                Err(error) => return Err(error.context(format!("{}:{number}", path.display()))),
            }
        }
        Ok(contents)
    }

    fn add(&mut self, line: &[u8]) -> Result<()> {
        match self.format {
            _ if line.iter().all(|&byte| byte == b',') => {}
            Some(format) => self.rows.push(format.decode(line)?),
            None if line.starts_with(b"{") => {
                self.rows.push(Format::JsonLines.decode(line)?);
                self.format = Some(Format::JsonLines);
            }
            None if csv_record(line).is_ok_and(|header| header.iter().eq(CSV_HEADER.split(','))) => {
                self.format = Some(Format::Csv);
            }
            None => bail!(
                "not a result file of version {VERSION}, which is JSON Lines, or UTF-8 CSV that starts {CSV_HEADER}"
            ),
        }
        Ok(())
    }

    fn is_torn(&self, line: &[u8]) -> bool {
        let first_row = format!("{JSON_START}{VERSION},\"file\":");
        let begins_results = [CSV_HEADER, &first_row].iter().any(|start| start.as_bytes().starts_with(line))
            || line.starts_with(first_row.as_bytes());
        !line.ends_with(b"\n") && (self.format.is_some() || begins_results)
    }
}

pub fn read(path: &Path) -> Result<Vec<Row>> {
    let bytes = fs::read(path).with_context(|| format!("{}: cannot read", path.display()))?;
    Ok(Contents::parse(&bytes, path)?.rows)
}

/// A result file that is open for more rows, and locked against other batches.
pub struct Store {
    path: PathBuf,
    file: File,
    format: Format,
}

impl Store {
    /// Opens or creates the file, and returns the rows that it already has.
    pub fn open(path: &Path) -> Result<(Self, Vec<Row>)> {
        let name = path.display();
        let is_regular = path != Path::new("-") && (path.is_file() || !path.exists());
        ensure!(is_regular, "{name}: --out needs a regular file, which a later run can resume");
        ensure!(
            !destination::is_standard_stream(path),
            "{name}: the table and the messages go there too; give --out a file of its own"
        );
        let file = File::options().read(true).append(true).create(true).open(path);
        let mut file = file.with_context(|| format!("{name}: cannot write"))?;
        // Some cluster file systems have no locks; only a lock that is held is an obstacle.
        ensure!(
            !matches!(file.try_lock(), Err(TryLockError::WouldBlock)),
            "{name}: another batch is writing to it"
        );
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let Contents { format, rows, sound_length } = Contents::parse(&bytes, path)?;
        file.set_len(sound_length as u64)?;
        let mut store = Self { path: path.to_owned(), file, format: format.unwrap_or(Format::of_name(path)) };
        if bytes[..sound_length].last().is_some_and(|&last| last != b'\n') {
            store.write(b"\n")?;
        }
        if format.is_none() && store.format == Format::Csv {
            store.write(format!("{CSV_HEADER}\n").as_bytes())?;
        }
        Ok((store, rows))
    }

    pub fn append(&mut self, row: &Row) -> Result<()> {
        self.write(&self.format.encode(row)?)
    }

    fn write(&mut self, line: &[u8]) -> Result<()> {
        self.file.write_all(line).with_context(|| format!("{}: cannot write", self.path.display()))
    }
}
