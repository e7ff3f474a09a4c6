//! The allocator of the command: mimalloc, with an orderly end when memory runs out.

use std::alloc::{GlobalAlloc, Layout};
use std::ffi::{c_int, c_long};

use mimalloc::MiMalloc;

use super::ending;

pub struct Allocator;

/// By default mimalloc keeps freed memory for a second, in which each worker frees several times as
/// much as it holds.
pub fn return_memory_soon() {
    const PURGE_DELAY: c_int = 15;
    const MILLISECONDS: c_long = 4;
    unsafe extern "C" {
        fn mi_option_set_default(option: c_int, value: c_long);
    }
    // SAFETY: mimalloc.h has this signature and number, and no other thread is running yet.
    unsafe { mi_option_set_default(PURGE_DELAY, MILLISECONDS) };
}

// SAFETY: a block's size alone decides which of the two allocators has it, and every result is
// either returned or the process ends.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps to the contract that all allocators share.
        granted(if large::suits(layout) {
            large::map(layout.size())
        } else {
            unsafe { MiMalloc.alloc(layout) }
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above. A new mapping is zero.
        granted(if large::suits(layout) {
            large::map(layout.size())
        } else {
            unsafe { MiMalloc.alloc_zeroed(layout) }
        })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above, which makes the new layout valid.
        unsafe {
            let new_layout = Layout::from_size_align_unchecked(size, layout.align());
            match (large::suits(layout), large::suits(new_layout)) {
                (false, false) => granted(MiMalloc.realloc(block, layout, size)),
                (true, true) => granted(large::remap(block, layout.size(), size)),
                _ => {
                    let moved = self.alloc(new_layout);
                    moved.copy_from_nonoverlapping(block, layout.size().min(size));
                    self.dealloc(block, layout);
                    moved
                }
            }
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe {
            if large::suits(layout) {
                large::unmap(block, layout.size())
            } else {
                MiMalloc.dealloc(block, layout)
            }
        }
    }
}

/// Large arrays get a mapping each, on huge pages: it grows without a copy, and its memory goes
/// back at once. mimalloc would keep it for a while, which raises the peak by a third.
mod large {
    use std::alloc::Layout;
    use std::ptr::null_mut;

    const HUGE_PAGE: usize = 2 << 20;

    pub fn suits(layout: Layout) -> bool {
        layout.size() >= HUGE_PAGE && layout.align() <= 4096
    }

    pub fn map(size: usize) -> *mut u8 {
        let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        // SAFETY: a new anonymous mapping touches nothing else, and the advice is only a hint.
        unsafe {
            let block = libc::mmap(null_mut(), size, access, kind, -1, 0);
            if block == libc::MAP_FAILED {
                return null_mut();
            }
            #[cfg(target_os = "linux")]
            libc::madvise(block, size, libc::MADV_HUGEPAGE);
            block.cast()
        }
    }

    /// `block` must be a mapping of `old_size` bytes.
    #[cfg(target_os = "linux")]
    pub unsafe fn remap(block: *mut u8, old_size: usize, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise.
        let moved = unsafe { libc::mremap(block.cast(), old_size, size, libc::MREMAP_MAYMOVE) };
        if moved == libc::MAP_FAILED { null_mut() } else { moved.cast() }
    }

    /// `block` must be a mapping of `old_size` bytes.
    #[cfg(not(target_os = "linux"))]
    pub unsafe fn remap(block: *mut u8, old_size: usize, size: usize) -> *mut u8 {
        let moved = super::granted(map(size));
        // SAFETY: the caller's promise, and both mappings are large enough.
        unsafe {
            moved.copy_from_nonoverlapping(block, old_size.min(size));
            unmap(block, old_size);
        }
        moved
    }

    /// `block` must be a mapping of `size` bytes.
    pub unsafe fn unmap(block: *mut u8, size: usize) {
        // SAFETY: the caller's promise.
        unsafe { libc::munmap(block.cast(), size) };
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        ending::out_of_memory();
    }
    block
}
