//! The timers that a host runs for a plugin.

use std::time::{Duration, Instant};

pub struct Timer<Id> {
    pub id: Id,
    period: Duration,
    last: Instant,
}

impl<Id> Timer<Id> {
    pub fn new(id: Id, period_ms: u64) -> Self {
        Self { id, period: Duration::from_millis(period_ms), last: Instant::now() }
    }

    /// Whether a period has passed. If so, the next one starts.
    pub fn take_tick(&mut self) -> bool {
        let is_due = self.last.elapsed() >= self.period;
        if is_due {
            self.last = Instant::now();
        }
        is_due
    }
}

/// On Windows a plugin's timers, and all its windows' events, come through the host's message loop.
#[cfg(windows)]
#[allow(unsafe_code)]
pub fn dispatch_messages() {
    use windows_sys::Win32::UI::WindowsAndMessaging::*;
    // A window that draws slowly always has another message waiting, so a turn ends with its frame.
    for _ in 0..16 {
        let mut message = MSG::default();
        // SAFETY: this is the usual message loop, and the message outlives the calls.
        unsafe {
            if PeekMessageW(&mut message, std::ptr::null_mut(), 0, 0, PM_REMOVE) == 0 {
                return;
            }
            TranslateMessage(&message);
            DispatchMessageW(&message);
        }
        if message.message == WM_PAINT {
            return;
        }
    }
}
