//! Works around faults of nice-plug 0.4's CLAP wrapper, by standing in front of some of its calls.

use std::ffi::{c_char, c_void};
use std::mem::zeroed;
use std::ptr::null;
use std::sync::OnceLock;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use clap_sys::stream::clap_istream;

use crate::plugin::profiles::DAMAGE_NOTICE;
use crate::plugin::sidechain;

/// The wrapper's calls, which are the same for every instance.
static ORIGINAL: OnceLock<clap_plugin> = OnceLock::new();
static ORIGINAL_STATE: OnceLock<clap_plugin_state> = OnceLock::new();
static REPAIRED_STATE: OnceLock<clap_plugin_state> = OnceLock::new();

pub(super) fn apply(plugin: &mut clap_plugin) {
    ORIGINAL.get_or_init(|| *plugin);
    *plugin = clap_plugin {
        get_extension: Some(extension),
        activate: Some(activate),
        process: Some(process),
        ..*plugin
    };
}

unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    let Some(original) = ORIGINAL.get().and_then(|calls| calls.get_extension) else { return null() };
    // SAFETY: the host's arguments are passed on, and an extension's ID gives its type.
    unsafe {
        let found = original(plugin, id);
        if found.is_null() || !super::is(id, CLAP_EXT_STATE) {
            return found;
        }
        let state = ORIGINAL_STATE.get_or_init(|| *found.cast());
        std::ptr::from_ref(REPAIRED_STATE.get_or_init(|| clap_plugin_state { load: Some(load), ..*state }))
            .cast()
    }
}

/// The wrapper refuses a broken state without telling the plugin, so a notice follows it.
unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    let Some(original) = ORIGINAL_STATE.get().and_then(|calls| calls.load) else { return false };
    // SAFETY: the host's arguments are passed on, and the notice outlives its stream.
    unsafe {
        let is_loaded = original(plugin, stream);
        if !is_loaded {
            let framed = [&(DAMAGE_NOTICE.len() as u64).to_le_bytes(), DAMAGE_NOTICE].concat();
            let mut unread = framed.as_slice();
            original(plugin, &clap_istream { ctx: (&raw mut unread).cast(), read: Some(read_slice) });
        }
        is_loaded
    }
}

unsafe extern "C" fn read_slice(stream: *const clap_istream, buffer: *mut c_void, size: u64) -> i64 {
    // SAFETY: `load` put a slice in the stream, and the reader has room for `size` bytes.
    unsafe {
        let unread = &mut *(*stream).ctx.cast::<&[u8]>();
        let (given, rest) = unread.split_at(unread.len().min(size as usize));
        buffer.copy_from(given.as_ptr().cast(), given.len());
        *unread = rest;
        given.len() as i64
    }
}

/// Shortens the wrapper's buffer for the sidechain; see [`sidechain`].
unsafe extern "C" fn activate(plugin: *const clap_plugin, rate_hz: f64, fewest: u32, most: u32) -> bool {
    let Some((activate, process)) = ORIGINAL.get().and_then(|calls| calls.activate.zip(calls.process)) else {
        return false;
    };
    // SAFETY: the host's arguments are passed on. All zeros is a port, or a call, with nothing in it.
    unsafe {
        let is_active = activate(plugin, rate_hz, fewest, most);
        if is_active && most > 0 {
            let mut sample = 0.0;
            let mut channels = [&raw mut sample; 2];
            let port = clap_audio_buffer { data32: channels.as_mut_ptr(), channel_count: 2, ..zeroed() };
            let ports = [zeroed(), port];
            let data = clap_process {
                frames_count: 1,
                audio_inputs: ports.as_ptr(),
                audio_inputs_count: 2,
                ..zeroed()
            };
            process(plugin, &data);
        }
        is_active
    }
}

/// A sidechain that is silent or left out becomes an empty port. The wrapper would read it regardless.
unsafe extern "C" fn process(plugin: *const clap_plugin, data: *const clap_process) -> clap_process_status {
    let Some(original) = ORIGINAL.get().and_then(|calls| calls.process) else { return CLAP_PROCESS_ERROR };
    // SAFETY: the host's data holds `audio_inputs_count` ports, and all zeros is a port with no channels.
    unsafe {
        let Some(given) = data.as_ref().filter(|data| !data.audio_inputs.is_null()) else {
            return original(plugin, data);
        };
        let has_sound = |port: &clap_audio_buffer| {
            sidechain::has_sound(port.data32, port.channel_count as usize, given.frames_count as usize)
        };
        let ports = match std::slice::from_raw_parts(given.audio_inputs, given.audio_inputs_count as usize) {
            [_, port, ..] if has_sound(port) => return original(plugin, data),
            ports => [ports.first().copied().unwrap_or(zeroed()), zeroed()],
        };
        original(plugin, &clap_process { audio_inputs: ports.as_ptr(), audio_inputs_count: 2, ..*given })
    }
}
