//! An allocator that counts. Including this module installs it.
#![allow(unsafe_code, dead_code, reason = "each program reads one of the counts")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
}
static BYTES: AtomicUsize = AtomicUsize::new(0);
static PEAK_BYTES: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every call is passed on unchanged. Reallocation goes through these two.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.set(CALLS.get() + 1);
        PEAK_BYTES.fetch_max(BYTES.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: as the caller promises.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        CALLS.set(CALLS.get() + 1);
        BYTES.fetch_sub(layout.size(), Relaxed);
        // SAFETY: as the caller promises.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// How often this thread allocates or frees during a job.
pub fn calls_in(job: impl FnOnce()) -> usize {
    let before = CALLS.get();
    job();
    CALLS.get() - before
}

/// The most that a job adds to the heap, on all threads.
pub fn peak_bytes_in(job: impl FnOnce()) -> usize {
    let before = BYTES.load(Relaxed);
    PEAK_BYTES.store(before, Relaxed);
    job();
    PEAK_BYTES.load(Relaxed) - before
}
