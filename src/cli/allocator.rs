//! The allocator of the command: mimalloc, with an orderly end when memory runs out.
//!
//! Large arrays come straight from the operating system, which takes their memory back at once. mimalloc would
//! keep it for a while, and that raises the peak by a third.

use std::alloc::{GlobalAlloc, Layout};
use std::ffi::{c_int, c_long};

use mimalloc::MiMalloc;

use super::ending;
use crate::platform::pages::{self, Pages};

pub struct Allocator;

/// By default mimalloc keeps freed memory for a second, in which each worker frees several times as
/// much as it holds.
pub fn return_memory_soon() {
    // The number of `mi_option_purge_delay`.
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
        granted(if pages::suits(layout) {
            unsafe { Pages.alloc(layout) }
        } else {
            unsafe { MiMalloc.alloc(layout) }
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(if pages::suits(layout) {
            unsafe { Pages.alloc_zeroed(layout) }
        } else {
            unsafe { MiMalloc.alloc_zeroed(layout) }
        })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above, which makes the new layout valid.
        unsafe {
            let new_layout = Layout::from_size_align_unchecked(size, layout.align());
            match (pages::suits(layout), pages::suits(new_layout)) {
                (false, false) => granted(MiMalloc.realloc(block, layout, size)),
                (true, true) => granted(Pages.realloc(block, layout, size)),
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
            if pages::suits(layout) { Pages.dealloc(block, layout) } else { MiMalloc.dealloc(block, layout) }
        }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        ending::out_of_memory();
    }
    block
}
