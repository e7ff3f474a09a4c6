//! Messages on standard error, the answer of a stopped run, and what a closed standard output means.
//!
//! Invariant: nothing here panics when a stream is closed or full, as `eprintln!` would.

use std::fmt::Display;
use std::io::{self, Write};

pub const ERROR_STATUS: u8 = 2;

/// Prints the one message that goes with [`ERROR_STATUS`].
pub fn print_error(error: &anyhow::Error) {
    print_message(&format!("tercel: error: {}\n", printable(&format!("{error:#}"))));
}

/// Prints a warning as a comment line, since some clients merge it into standard output.
pub fn warn(warning: impl Display) {
    print_message(&format!("c warning: {}\n", ascii_line(&warning.to_string())));
}

/// Prints a remark of a command whose standard output no client parses.
pub fn remark(text: &str) {
    print_message(&format!("tercel: {}\n", printable(text)));
}

fn print_message(message: &str) {
    // There is nowhere left to report a failure.
    io::stderr().write_all(message.as_bytes()).ok();
}

/// All that a command prints when `cause` has stopped it short of an answer.
pub fn unknown_answer(cause: &str, quiet: bool, json: bool) -> String {
    if json {
        format!("{}\n", serde_json::json!({ "status": "UNKNOWN", "stopped_by": cause }))
    } else if quiet {
        "s UNKNOWN\n".to_owned()
    } else {
        format!("c stopped by {cause}\ns UNKNOWN\n")
    }
}

/// Whether `error` only says that the reader of the output has gone, as `head` does.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let json_kind = || cause.downcast_ref::<serde_json::Error>()?.io_error_kind();
        cause.downcast_ref::<io::Error>().map(io::Error::kind).or_else(json_kind)
            == Some(io::ErrorKind::BrokenPipe)
    })
}

/// `text` with all but printable ASCII escaped, so that it cannot leave its comment line.
pub fn ascii_line(text: &str) -> String {
    escaped(text, |character| matches!(character, ' '..='~'))
}

/// `text` with nothing in it that steers a terminal.
fn printable(text: &str) -> String {
    escaped(text, |character| !character.is_control() || matches!(character, '\n' | '\t'))
}

fn escaped(text: &str, is_safe: impl Fn(char) -> bool) -> String {
    let mut result = String::new();
    for character in text.chars() {
        if is_safe(character) {
            result.push(character);
        } else {
            result.extend(character.escape_default());
        }
    }
    result
}

/// Sends the `log` records that `RUST_LOG` asks for to standard error, as comment lines.
pub fn start_logging() {
    env_logger::Builder::from_env(env_logger::Env::new().default_filter_or("warn"))
        .format(|out, record| {
            let level = record.level().as_str().to_ascii_lowercase();
            writeln!(out, "c {level}: {}", ascii_line(&record.args().to_string()))
        })
        .init();
}
