//! What the name of a file says about it, in either letter case.

use std::path::Path;

const COMPRESSED: [&str; 5] = ["gz", "xz", "lzma", "bz2", "zst"];
pub const DIMACS: [&str; 2] = ["cnf", "dimacs"];

pub fn is_compressed(path: &Path) -> bool {
    extensions(path).last().is_some_and(|last| COMPRESSED.contains(&last.as_str()))
}

/// The last extension that is not a compressor's: `cnf` for `a.b.CNF.xz`.
pub fn content_extension(path: &Path) -> Option<String> {
    extensions(path).into_iter().rfind(|extension| !COMPRESSED.contains(&extension.as_str()))
}

pub fn has_content_extension(path: &Path, wanted: &[&str]) -> bool {
    content_extension(path).is_some_and(|extension| wanted.contains(&extension.as_str()))
}

/// Whatever a download has added to it, as in `a.cnf.1` or `a.cnf?raw=true`.
pub fn suggests_dimacs(path: &Path) -> bool {
    DIMACS.iter().any(|extension| name(path).contains(&format!(".{extension}")))
}

/// Whether the stem or any extension is wanted.
pub fn mentions(path: &Path, wanted: &[&str]) -> bool {
    name(path).split('.').any(|piece| wanted.contains(&piece))
}

fn extensions(path: &Path) -> Vec<String> {
    name(path).split('.').skip(1).map(str::to_owned).collect()
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
