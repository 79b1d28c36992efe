//! What stands in for a sidechain that the host has left out. Given none, nice-plug 0.4 reads past the
//! host's list of ports, or clears a buffer of the host's largest block size in every call.

use std::sync::atomic::AtomicPtr;

const MOST_FRAMES: usize = 8192;

static SILENCE: [f32; MOST_FRAMES] = [0.0; MOST_FRAMES];
static CHANNELS: [AtomicPtr<f32>; 2] = [const { AtomicPtr::new(SILENCE.as_ptr().cast_mut()) }; 2];

/// Two channels of silence, which must only be read. Null if the block is too long for them.
pub(super) fn silent_channels(frames: usize) -> *mut *mut f32 {
    if frames <= MOST_FRAMES { CHANNELS.as_ptr().cast_mut().cast() } else { std::ptr::null_mut() }
}
