//! The timers and files that a Linux host watches for a VST3, on its UI thread.

use std::sync::Mutex;

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::{kInvalidArgument, kResultOk, tresult};
use vst3::{ComPtr, ComRef};

use super::callbacks::Callbacks;
use crate::strict::calls::{Call, MAIN};
use crate::strict::timers::Timer;

type Ticking = (&'static str, Timer<ComPtr<ITimerHandler>>);
type Watch = (&'static str, ComPtr<IEventHandler>, FileDescriptor);

/// Each entry starts with the name of the host's object that it was registered with.
#[derive(Default)]
pub struct RunLoop {
    timers: Mutex<Vec<Ticking>>,
    files: Mutex<Vec<Watch>>,
}

impl RunLoop {
    pub fn is_empty(&self) -> bool {
        self.timers.lock().unwrap().is_empty() && self.files.lock().unwrap().is_empty()
    }

    pub fn has_any_from(&self, name: &str) -> bool {
        self.timers.lock().unwrap().iter().any(|timer| timer.0 == name)
            || self.files.lock().unwrap().iter().any(|file| file.0 == name)
    }

    fn watched_files(&self) -> Vec<Watch> {
        self.files.lock().unwrap().clone()
    }

    /// No lock is held during a call, since a handler may register or unregister.
    pub fn turn(&self) {
        let mut timers = self.timers.lock().unwrap();
        let due: Vec<_> =
            timers.iter_mut().filter_map(|(_, timer)| timer.take_tick().then(|| timer.id.clone())).collect();
        drop(timers);
        due.iter().for_each(|handler| unsafe { handler.onTimer() });

        #[cfg(target_os = "linux")]
        for (_, handler, fd) in self.watched_files() {
            if unsafe { libc::poll(&mut libc::pollfd { fd, events: libc::POLLIN, revents: 0 }, 1, 0) } > 0 {
                unsafe { handler.onFDIsSet(fd) };
            }
        }
    }
}

impl<Offered> IRunLoopTrait for Callbacks<Offered> {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, fd: FileDescriptor) -> tresult {
        self.host.calls.note(Call::Register, MAIN);
        let Some(handler) = (unsafe { ComRef::from_raw(handler) }) else { return kInvalidArgument };
        self.host.run_loop.files.lock().unwrap().push((self.name, handler.to_com_ptr(), fd));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.host.calls.note(Call::Unregister, MAIN);
        let mut files = self.host.run_loop.files.lock().unwrap();
        let removed: Vec<_> =
            files.extract_if(.., |(name, each, _)| *name == self.name && each.as_ptr() == handler).collect();
        // Releasing a handler runs the plugin's code, which may call again.
        drop(files);
        if removed.is_empty() { kInvalidArgument } else { kResultOk }
    }

    unsafe fn registerTimer(&self, handler: *mut ITimerHandler, period_ms: TimerInterval) -> tresult {
        self.host.calls.note(Call::Register, MAIN);
        let Some(handler) = (unsafe { ComRef::from_raw(handler) }) else { return kInvalidArgument };
        let timer = Timer::new(handler.to_com_ptr(), period_ms);
        self.host.run_loop.timers.lock().unwrap().push((self.name, timer));
        kResultOk
    }

    unsafe fn unregisterTimer(&self, handler: *mut ITimerHandler) -> tresult {
        self.host.calls.note(Call::Unregister, MAIN);
        let mut timers = self.host.run_loop.timers.lock().unwrap();
        let removed: Vec<_> =
            timers.extract_if(.., |(name, each)| *name == self.name && each.id.as_ptr() == handler).collect();
        drop(timers);
        if removed.is_empty() { kInvalidArgument } else { kResultOk }
    }
}
