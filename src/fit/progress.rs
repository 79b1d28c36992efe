//! Progress and cancellation, shared between a fit and whoever waits for it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::FitError;

/// Share one of these with another thread to watch or cancel one fit.
#[derive(Debug, Default)]
pub struct Progress {
    /// Set by the watcher.
    cancelled: AtomicBool,
    /// Work units, counted by the fit's threads.
    planned: AtomicU64,
    done: AtomicU64,
}

impl Progress {
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the fit return [`FitError::Cancelled`] within a few milliseconds.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// The share of the work that is done, from 0 to 1.
    pub fn fraction(&self) -> f32 {
        (self.done.load(Relaxed) as f32 / self.planned.load(Relaxed).max(1) as f32).min(1.0)
    }

    pub(crate) fn plan(&self, units: u64) {
        self.done.store(0, Relaxed);
        self.planned.store(units, Relaxed);
    }

    pub(crate) fn advance(&self, units: u64) {
        self.done.fetch_add(units, Relaxed);
    }

    pub(crate) fn finish(&self) {
        let planned = self.planned.fetch_max(1, Relaxed).max(1);
        self.done.store(planned, Relaxed);
    }

    pub(crate) fn check(&self) -> Result<(), FitError> {
        if self.is_cancelled() { Err(FitError::Cancelled) } else { Ok(()) }
    }
}
