//! What the operating system lets this process use, and what it has used.

use crate::platform::usage::available_memory;
pub use crate::platform::usage::{peak_memory, processor_time};

pub const MEGABYTE: usize = 1 << 20;

/// More workers than this seldom pay for their memory.
const MAX_DEFAULT_THREADS: usize = 8;

/// The cores that the affinity mask and the control group allow, up to a bound.
pub fn default_threads() -> usize {
    std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MAX_DEFAULT_THREADS))
}

/// 95 % of the bytes at which the kernel would kill the process, so that there is time to answer.
pub fn usable_memory() -> Option<usize> {
    available_memory().map(|bytes| bytes / 20 * 19)
}
