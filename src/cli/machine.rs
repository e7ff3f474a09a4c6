//! What the operating system lets this process use, and what it has used.

use std::fs;
use std::path::Path;
use std::time::Duration;

pub const MEGABYTE: usize = 1 << 20;

/// More workers than this seldom pay for their memory.
const MAX_DEFAULT_THREADS: usize = 8;

/// The cores that the affinity mask and the control group allow, up to a bound.
pub fn default_threads() -> usize {
    std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MAX_DEFAULT_THREADS))
}

/// The bytes that the process can hold with some margin before the kernel would kill it.
pub fn usable_memory() -> Option<usize> {
    let physical = configured(libc::_SC_PHYS_PAGES).zip(page_size());
    let physical = physical.map(|(pages, size)| pages.saturating_mul(size));
    physical.into_iter().chain(control_group_memory()).min().map(|bytes| bytes / 20 * 19)
}

/// The tightest limit of the process's control group and those above it, in either version.
fn control_group_memory() -> Option<usize> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let read =
            |group| fs::read_to_string(Path::new(root).join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group).ancestors().filter_map(read).min()
    };
    groups.lines().filter_map(limit_of).min()
}

/// The most bytes that the process has held at once.
pub fn peak_memory() -> usize {
    // On Linux the figure of `getrusage` includes what the parent held before `exec`.
    let from_proc = || {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        line.split_whitespace().next()?.parse::<usize>().ok().map(|kibibytes| kibibytes << 10)
    };
    from_proc().unwrap_or_else(|| Usage::of(libc::RUSAGE_SELF).peak_bytes)
}

pub fn processor_time() -> Duration {
    Usage::of(libc::RUSAGE_SELF).processor_time
}

pub struct Usage {
    /// User and system time, over all threads.
    pub processor_time: Duration,
    /// Of the largest process.
    pub peak_bytes: usize,
}

impl Usage {
    pub fn of_reaped_descendants() -> Self {
        Self::of(libc::RUSAGE_CHILDREN)
    }

    fn of(whom: libc::c_int) -> Self {
        // SAFETY: the structure holds only numbers, and the call only fills it in.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(whom, &mut usage);
            usage
        };
        let duration = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
        let unit = if cfg!(target_os = "macos") { 1 } else { 1 << 10 };
        Self {
            processor_time: duration(usage.ru_utime) + duration(usage.ru_stime),
            peak_bytes: usage.ru_maxrss as usize * unit,
        }
    }
}

pub fn page_size() -> Option<usize> {
    configured(libc::_SC_PAGESIZE)
}

fn configured(name: libc::c_int) -> Option<usize> {
    // SAFETY: `sysconf` has no preconditions.
    usize::try_from(unsafe { libc::sysconf(name) }).ok()
}
