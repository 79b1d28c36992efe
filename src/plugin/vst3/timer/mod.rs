//! A tick on the host's UI thread, until the timer is dropped. VST3 has no other way to get there.
//!
//! `Timer::start` takes the host's objects, among which Linux must find a run loop, and gives nothing
//! if no timer can be had. A tick may drop its own timer.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "macos")]
mod macos;
#[cfg(windows)]
mod windows;

#[cfg(target_os = "linux")]
pub use self::linux::Timer;
#[cfg(target_os = "macos")]
pub use self::macos::Timer;
#[cfg(windows)]
pub use self::windows::Timer;

/// Often enough for a host to record a drag smoothly.
const PERIOD_MS: u32 = 20;
