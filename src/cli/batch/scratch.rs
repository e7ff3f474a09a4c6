//! The temporary folder for the runs on one instance.
//!
//! Invariant: a folder is locked for as long as its batch lives. One that can be locked has been left by a
//! batch that was killed, and the next batch on the same machine clears it.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, bail};
use tempfile::TempDir;

use super::shard;
use crate::platform::files;

/// A file system that cannot take this much more has cut a file short, or is about to.
const SPARE_BYTES: u64 = 1 << 16;

/// A failure of the machine, for which no solver may be blamed.
#[derive(Debug, thiserror::Error)]
#[error("no room for the files of a run; free some space, raise 'ulimit -f', or set TMPDIR to another disk")]
pub struct NoRoom;

pub struct Scratch {
    /// First, so that it is removed before the lock is given up.
    folder: TempDir,
    _lock: File,
}

impl Scratch {
    pub fn new() -> Result<Self> {
        loop {
            let folder =
                TempDir::with_prefix(prefix()).context("cannot make a temporary folder; set TMPDIR")?;
            // Until it is locked, another batch may clear it. Where there are no locks, no batch clears any.
            let lock = files::lock_of(folder.path()).inspect(|lock| _ = lock.lock());
            if folder.path().exists() {
                return Ok(Self { folder, _lock: lock.context("cannot open a temporary folder")? });
            }
        }
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Not every program notices a failed write, so this looks at what it has left.
    pub fn ensure_room(&self) -> Result<()> {
        // The supervisor of an interrupted run has removed the folder.
        let Ok(entries) = fs::read_dir(self.path()) else { return Ok(()) };
        let limit = files::size_limit();
        let is_full =
            |entry: fs::DirEntry| entry.metadata().is_ok_and(|file| file.is_file() && file.len() >= limit);
        if entries.flatten().any(is_full) {
            bail!(anyhow::anyhow!("a file has reached the limit of {limit} bytes").context(NoRoom));
        }
        let spare = vec![0; SPARE_BYTES.min(limit) as usize];
        match tempfile::tempfile_in(self.path()).and_then(|mut probe| probe.write_all(&spare)) {
            Err(error) if is_lack_of_room(&error.to_string()) => Err(error).context(NoRoom),
            _ => Ok(()),
        }
    }
}

/// Whether the message quotes the system's words for a write that did not fit.
pub fn is_lack_of_room(message: &str) -> bool {
    ["No space left on device", "Disk quota exceeded", "File too large", "SIGXFSZ"]
        .iter()
        .any(|words| message.contains(words))
}

/// A cluster's nodes may share TMPDIR but not their locks, so each clears only its own folders.
fn prefix() -> String {
    format!("tercel-batch-{:08x}-", shard::hash(&files::host_name()))
}

fn is_scratch(path: &Path, prefix: &str) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(prefix))
}

/// For a supervisor whose batch has gone: a proof may be huge, and the next batch far off.
pub fn discard(folder: &Path) {
    if is_scratch(folder, &prefix()) {
        let _ = fs::remove_dir_all(folder);
    }
}

/// Removes the folders of batches that were killed.
pub fn clear_abandoned() {
    let prefix = prefix();
    for entry in fs::read_dir(std::env::temp_dir()).into_iter().flatten().flatten() {
        if is_scratch(&entry.path(), &prefix)
            && entry.file_type().is_ok_and(|kind| kind.is_dir())
            && let Ok(lock) = files::lock_of(&entry.path())
            && lock.try_lock().is_ok()
        {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}
