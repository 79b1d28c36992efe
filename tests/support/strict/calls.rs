//! The record of what one instance has asked of its host, and of the rules that it broke.
//! A panic cannot pass through the plugin, so a broken rule is noted here and fails the test later.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::ThreadId;

thread_local! {
    static IS_AUDIO_THREAD: Cell<bool> = const { Cell::new(false) };
}

pub fn become_audio_thread() {
    IS_AUDIO_THREAD.set(true);
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Call {
    /// CLAP's `mark_dirty`, and VST3's `setDirty`.
    MarkDirty,
    /// CLAP's `request_restart`, and VST3's `restartComponent` for a new latency.
    Restart,
    /// Any other request to read something from the plugin again.
    Rescan,
    LatencyChanged,
    TailChanged,
    RequestProcess,
    RequestCallback,
    RequestFlush,
    BeginEdit,
    Edit,
    EndEdit,
    Resize,
    Register,
    Unregister,
    Other(&'static str),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Thread {
    Main,
    Audio,
    /// One that the plugin started.
    Plugin,
}

pub const MAIN: &[Thread] = &[Thread::Main];
pub const AUDIO: &[Thread] = &[Thread::Audio];
pub const NOT_AUDIO: &[Thread] = &[Thread::Main, Thread::Plugin];
pub const ANY: &[Thread] = &[Thread::Main, Thread::Audio, Thread::Plugin];

#[derive(Default)]
struct Record {
    calls: Vec<(Call, Thread)>,
    faults: BTreeSet<String>,
    open_gestures: BTreeSet<u32>,
    is_destroyed: bool,
}

pub struct Calls {
    main_thread: ThreadId,
    record: Mutex<Record>,
}

impl Calls {
    /// The thread that calls this is the instance's main thread.
    pub fn new() -> Self {
        Self { main_thread: std::thread::current().id(), record: Mutex::default() }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn thread(&self) -> Thread {
        if IS_AUDIO_THREAD.get() {
            Thread::Audio
        } else if std::thread::current().id() == self.main_thread {
            Thread::Main
        } else {
            Thread::Plugin
        }
    }

    /// Notes a call that the specification allows on these threads.
    pub fn note(&self, call: Call, allowed: &[Thread]) {
        let thread = self.thread();
        if self.record().is_destroyed {
            // The instance's test may be over, so only the end of the program can report this.
            eprintln!("{call:?} was called on the {thread:?} thread after the instance was destroyed");
            std::process::abort();
        }
        self.record().calls.push((call, thread));
        self.require(allowed.contains(&thread), || format!("{call:?} was called on the {thread:?} thread"));
    }

    pub fn require(&self, is_right: bool, fault: impl FnOnce() -> String) {
        if !is_right {
            self.record().faults.insert(fault());
        }
    }

    pub fn begin_edit(&self, id: u32, allowed: &[Thread]) {
        self.note(Call::BeginEdit, allowed);
        let is_new = self.record().open_gestures.insert(id);
        self.require(is_new, || format!("a gesture on parameter {id} began twice"));
    }

    pub fn edit(&self, id: u32, allowed: &[Thread]) {
        self.note(Call::Edit, allowed);
        let is_open = self.record().open_gestures.contains(&id);
        self.require(is_open, || format!("parameter {id} was set outside a gesture"));
    }

    pub fn end_edit(&self, id: u32, allowed: &[Thread]) {
        self.note(Call::EndEdit, allowed);
        let was_open = self.record().open_gestures.remove(&id);
        self.require(was_open, || format!("a gesture on parameter {id} ended that had not begun"));
    }

    pub fn has(&self, wanted: Call) -> bool {
        self.record().calls.iter().any(|(call, _)| *call == wanted)
    }

    /// Whether the call has been made since it was last taken.
    pub fn take(&self, wanted: Call) -> bool {
        self.record().calls.extract_if(.., |(call, _)| *call == wanted).count() > 0
    }

    pub fn note_destroyed(&self) {
        let open = std::mem::take(&mut self.record().open_gestures);
        self.require(open.is_empty(), || format!("the gestures on parameters {open:?} never ended"));
        self.record().is_destroyed = true;
    }

    pub fn faults(&self) -> BTreeSet<String> {
        self.record().faults.clone()
    }
}
