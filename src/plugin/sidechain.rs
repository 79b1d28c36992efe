//! Keeps an unused sidechain from costing anything, on the audio thread.
//!
//! nice-plug 0.4 copies the sidechain into a buffer for each instance, which is half of what an
//! instance needs of the cache. Given none, it clears that buffer, at the length that it last had. So
//! each activation is followed by a call of one frame that reaches no output, and after that a silent
//! sidechain is left out. The engine takes a sidechain that is too short as silence.
#![allow(unsafe_code, reason = "the channels are the host's")]

/// Whether a port is connected to anything but digital silence.
///
/// # Safety
/// `channels` is null or holds `count` pointers, each of them null or to `frames` samples.
pub(super) unsafe fn has_sound(channels: *const *mut f32, count: usize, frames: usize) -> bool {
    if channels.is_null() {
        return false;
    }
    // SAFETY: as the caller promises.
    unsafe {
        let channels = std::slice::from_raw_parts(channels, count);
        let bits = |channel: *mut f32| {
            std::slice::from_raw_parts(channel, frames).iter().fold(0, |bits, sample| bits | sample.to_bits())
        };
        !channels.contains(&std::ptr::null_mut()) && channels.iter().any(|&channel| bits(channel) != 0)
    }
}
