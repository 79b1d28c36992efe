//! How one thread of an instance tells another that there is work. Each signal is a flag, so none can
//! be lost, pile up or outlive the instance, and the audio thread may raise or take any of them.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use std::sync::{PoisonError, RwLock};

#[derive(Default)]
pub struct Flag(AtomicBool);

impl Flag {
    pub fn raise(&self) {
        self.set(true);
    }

    pub fn set(&self, is_raised: bool) {
        self.0.store(is_raised, Release);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Acquire)
    }

    /// Lowers the flag, and says whether it was raised.
    pub fn take(&self) -> bool {
        // Looking first spares every block of audio a write.
        self.0.load(Relaxed) && self.0.swap(false, AcqRel)
    }
}

type Waker = Box<dyn Fn() + Send + Sync>;

#[derive(Default)]
pub struct Signals {
    /// A parameter has changed. Taken by the audio thread.
    pub new_controls: Flag,
    /// A bit for each tone band that is among those changes. Set before `new_controls` is raised.
    changed_bands: AtomicU32,
    /// How many [`BandHold`]s there are. Set by the document.
    band_holds: AtomicU32,
    /// A parameter or a profile was changed from our side. Taken by the main thread, to wake a sleeping plugin.
    pub new_sound: Flag,
    /// The editor has set a parameter or let go of one. Taken by the thread that tells the host.
    pub new_edits: Flag,
    /// There is something new to show. Taken by the window.
    pub repaint: Flag,
    /// The user is in the middle of a gesture. Set by the document.
    pub is_dragging: Flag,
    /// The host cannot say when it renders. Set by the entry point.
    pub hides_renders: Flag,
    /// This is the standalone program. Set by the entry point.
    pub has_no_host: Flag,
    /// What the corrections' kernels add. Set by the document, which raises `new_sound` with them.
    pub kernel_latency_frames: AtomicUsize,
    pub kernel_tail_frames: AtomicUsize,
    /// Something that is saved with the project has changed. Taken by the main thread.
    pub(super) unsaved_change: Flag,
    waker: RwLock<Option<Waker>>,
}

#[must_use]
pub struct BandHold<'a>(&'a Signals);

impl Drop for BandHold<'_> {
    fn drop(&mut self) {
        self.0.band_holds.fetch_sub(1, AcqRel);
        // The audio thread may have taken the flag during the hold, and got no bands with it.
        if self.0.changed_bands.load(Acquire) != 0 {
            self.0.new_controls.raise();
        }
    }
}

impl Signals {
    pub(super) fn note_changed_band(&self, index: usize) {
        self.changed_bands.fetch_or(1 << index, Release);
    }

    pub(super) fn take_changed_bands(&self) -> u32 {
        if self.band_holds.load(Acquire) > 0 { 0 } else { self.changed_bands.swap(0, Acquire) }
    }

    /// Until the hold is dropped, the audio thread keeps the tone bands that it has. So what is changed
    /// meanwhile arrives in one block.
    pub fn hold_bands(&self) -> BandHold<'_> {
        self.band_holds.fetch_add(1, AcqRel);
        BandHold(self)
    }

    /// Sets how to ask the host for time on its main thread. Once this returns, the old way is out of use.
    pub fn set_waker(&self, waker: Option<Waker>) {
        *self.waker.write().unwrap_or_else(PoisonError::into_inner) = waker;
    }

    /// Not for the audio thread. A format with no waker looks at the flags on a timer.
    pub fn wake_main_thread(&self) {
        if let Some(wake) = &*self.waker.read().unwrap_or_else(PoisonError::into_inner) {
            wake();
        }
    }

    /// Asks for the main thread if a flag is waiting for it. Nothing may be locked, since a host can
    /// answer at once.
    pub(super) fn wake_main_thread_for_news(&self) {
        let has_change = self.unsaved_change.is_raised() && !self.is_dragging.is_raised();
        if has_change || self.new_edits.is_raised() || self.new_sound.is_raised() {
            self.wake_main_thread();
        }
    }

    /// A drag counts once, at its end, because some hosts make an undo step of every mark.
    pub fn take_project_change(&self) -> bool {
        !self.is_dragging.is_raised() && self.unsaved_change.take()
    }
}
