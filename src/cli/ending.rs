//! Ends the process from any thread, when the command cannot be waited for.
//!
//! Invariant: one thread alone gives the answer, the first to call [`claim`]. Nothing here allocates
//! or takes a lock, so it works inside the allocator and inside a signal handler.

use std::io::Write;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::destination::Destination;
use super::output::ERROR_STATUS;
use crate::platform::signals;
use crate::platform::streams::Stream;
pub use crate::platform::streams::exit;

/// How long a reader may keep the last words waiting.
const WRITE_PATIENCE_MILLISECONDS: i32 = 50;

static CLAIMED: AtomicBool = AtomicBool::new(false);
static LEAVING: AtomicBool = AtomicBool::new(false);
static STALLED_STATUS: AtomicU8 = AtomicU8::new(ERROR_STATUS);
static FALLBACK: OnceLock<FallbackAnswer> = OnceLock::new();

/// Why a run is cut off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Time,
    Memory,
    Signal,
}

impl Cause {
    pub fn name(self) -> &'static str {
        match self {
            Self::Time => "time limit",
            Self::Memory => "memory limit",
            Self::Signal => "signal",
        }
    }
}

/// What a command answers if it is cut off. It is put together in advance.
pub struct FallbackAnswer {
    status: u8,
    texts: [String; 3],
    files: Vec<(Arc<OnceLock<Destination>>, String)>,
}

impl FallbackAnswer {
    /// An exit status, and for each cause the lines for standard output.
    pub fn new(status: u8, text: impl Fn(Cause) -> String) -> Self {
        Self { status, texts: [Cause::Time, Cause::Memory, Cause::Signal].map(text), files: Vec::new() }
    }

    /// Also replaces what `file` holds, if it is open by then.
    pub fn add_file(&mut self, file: Arc<OnceLock<Destination>>, content: String) {
        self.files.push((file, content));
    }

    fn open_files(&self) -> impl Iterator<Item = (&Destination, &String)> {
        self.files.iter().filter_map(|(file, content)| Some((file.get()?, content)))
    }
}

pub fn prepare(fallback: FallbackAnswer) {
    FALLBACK.get_or_init(|| fallback);
}

/// Takes the right to answer. If another thread is already ending the process, this never returns.
pub fn claim() {
    if CLAIMED.swap(true, Ordering::SeqCst) {
        wait_for_exit();
    }
}

/// Gives the prepared answer and exits, unless the command has claimed the answer or prepared none.
pub fn give_up(cause: Cause) {
    if let Some(fallback) = FALLBACK.get()
        && !CLAIMED.swap(true, Ordering::SeqCst)
    {
        LEAVING.store(true, Ordering::SeqCst);
        for (file, content) in fallback.open_files().filter(|(file, _)| file.stream().is_writable(0)) {
            if file.emptied().and_then(|mut file| file.write_all(content.as_bytes())).is_err() {
                write_raw(Stream::error(), "tercel: error: cannot write the result file\n");
                exit(ERROR_STATUS);
            }
        }
        write_raw(Stream::output(), &fallback.texts[cause as usize]);
        exit(fallback.status);
    }
}

/// Declares that `status` is right even if the rest of the output is lost, as for a list of models.
pub fn settle(status: u8) {
    STALLED_STATUS.store(status, Ordering::SeqCst);
}

/// Whether standard output or a file of the fallback is full, so that a write to it would block.
pub fn is_stalled() -> bool {
    let files =
        FALLBACK.get().into_iter().flat_map(FallbackAnswer::open_files).map(|(file, _)| file.stream());
    files.chain([Stream::output()]).any(|stream| !stream.is_writable(0))
}

/// Ends a run that has its answer, and is kept past its time limit by a reader that does not take it.
pub fn abandon_output() -> ! {
    match STALLED_STATUS.load(Ordering::SeqCst) {
        ERROR_STATUS => {
            fail("tercel: error: the output is cut short, since its reader stalled past the time limit\n")
        }
        status => {
            write_raw(
                Stream::error(),
                "c warning: the output is cut short, since its reader stalled past the time limit\n",
            );
            exit(status)
        }
    }
}

#[cold]
pub fn out_of_memory() -> ! {
    give_up(Cause::Memory);
    fail("tercel: error: out of memory\n")
}

/// Turns the faults that a user can cause from outside into errors.
pub fn report_faults() {
    extern "C" fn on_bus_error(_: std::ffi::c_int) {
        fail(
            "tercel: error: an input file shrank or vanished while it was read; run again once it is whole\n",
        );
    }
    // SAFETY: the handler makes only calls that are safe in one.
    unsafe { signals::catch_file_faults(on_bus_error) };
}

fn fail(message: &str) -> ! {
    CLAIMED.store(true, Ordering::SeqCst);
    if LEAVING.swap(true, Ordering::SeqCst) {
        wait_for_exit();
    }
    write_raw(Stream::error(), message);
    exit(ERROR_STATUS)
}

fn wait_for_exit() -> ! {
    loop {
        std::thread::sleep(Duration::from_secs(1));
    }
}

/// Writes a few lines at once, past the standard library's lock, which a blocked thread may hold.
fn write_raw(stream: Stream, text: &str) {
    if stream.is_writable(WRITE_PATIENCE_MILLISECONDS) {
        stream.write(text);
    }
}
