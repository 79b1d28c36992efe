//! The CLAP entry point. It stands in for nice-plug's `nice_export_clap!`, so that each new
//! instance gets the repairs in [`repairs`].
#![allow(unsafe_code, non_upper_case_globals, reason = "this is the C interface that CLAP prescribes")]

mod repairs;

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null;
use std::sync::{Arc, LazyLock};

use nice_plug::wrapper::clap::*;

use super::FitEq;

static DESCRIPTOR: LazyLock<PluginDescriptor> = LazyLock::new(PluginDescriptor::for_plugin::<FitEq>);

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};

#[unsafe(no_mangle)]
#[used]
pub static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(start),
    deinit: Some(end),
    get_factory: Some(factory),
};

/// # Safety
/// `text` is null or a C string.
unsafe fn is(text: *const c_char, expected: &CStr) -> bool {
    // SAFETY: as the caller promises.
    !text.is_null() && unsafe { CStr::from_ptr(text) } == expected
}

extern "C" fn start(_: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<FitEq>();
    true
}

extern "C" fn end() {}

unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
    // SAFETY: the host passes a C string.
    if unsafe { is(id, CLAP_PLUGIN_FACTORY_ID) } { (&raw const FACTORY).cast() } else { null() }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { null() }
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host passes a C string, and itself. The wrapper's `destroy` takes the `Arc` back.
    unsafe {
        if host.is_null() || !is(id, DESCRIPTOR.clap_id()) {
            return null();
        }
        let plugin = &(*Arc::into_raw(Wrapper::<FitEq>::new(host))).clap_plugin;
        repairs::apply(&mut plugin.borrow_mut());
        plugin.as_ptr()
    }
}
