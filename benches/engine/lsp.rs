//! LSP's 16-band stereo equalizer, through LADSPA. Debian has it as lsp-plugins-ladspa.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "each call is as ladspa.h describes it")]

use std::ffi::{CStr, c_char, c_int, c_ulong, c_void};

use fiteq::filter::Band;
use libloading::Library;

const LABEL_END: &[u8] = b"/para_equalizer_x16_stereo";
const BELL: f32 = 1.0;
const APO_MODE: f32 = 6.0;

#[repr(C)]
struct Descriptor {
    id: c_ulong,
    label: *const c_char,
    properties: c_int,
    texts: [*const c_char; 3],
    port_count: c_ulong,
    port_kinds: *const c_int,
    port_names: *const *const c_char,
    hints: *const c_void,
    data: *const c_void,
    instantiate: unsafe extern "C" fn(*const Descriptor, c_ulong) -> *mut c_void,
    connect: unsafe extern "C" fn(*mut c_void, c_ulong, *mut f32),
    activate: unsafe extern "C" fn(*mut c_void),
    run: unsafe extern "C" fn(*mut c_void, c_ulong),
}

pub struct Lsp {
    run: unsafe extern "C" fn(*mut c_void, c_ulong),
    handle: *mut c_void,
    /// Two inputs, two outputs, and then one value for each control.
    ports: Vec<Vec<f32>>,
    names: Vec<String>,
}

impl Lsp {
    /// Nothing if it is not installed. The library stays loaded until the program ends.
    pub fn new(bells: &[Band], rate_hz: f64, input: &[f32]) -> Option<Self> {
        let folders = std::env::var_os("LADSPA_PATH").unwrap_or("/usr/lib/ladspa".into());
        let mut files = std::env::split_paths(&folders).flat_map(std::fs::read_dir).flatten().flatten();
        let file = files.find(|file| file.file_name().to_string_lossy().starts_with("lsp-plugins"))?;
        let library = Box::leak(Box::new(unsafe { Library::new(file.path()) }.ok()?));
        let list = unsafe {
            library.get::<unsafe extern "C" fn(c_ulong) -> *const Descriptor>(b"ladspa_descriptor")
        }
        .ok()?;
        let mut plugins = (0..).map_while(|index| unsafe { list(index).as_ref() });
        let plugin =
            plugins.find(|plugin| unsafe { CStr::from_ptr(plugin.label) }.to_bytes().ends_with(LABEL_END))?;

        let handle = unsafe { (plugin.instantiate)(plugin, rate_hz as c_ulong) };
        let name = |index: c_ulong| {
            unsafe { CStr::from_ptr(*plugin.port_names.add(index as usize)) }.to_string_lossy()
        };
        let names = Vec::from_iter((0..plugin.port_count).map(|index| name(index).into_owned()));
        let port = |index: c_ulong| {
            let mut values =
                if index < 4 { input.to_vec() } else { vec![control(&names[index as usize], bells)] };
            unsafe { (plugin.connect)(handle, index, values.as_mut_ptr()) };
            values
        };
        let ports = (0..plugin.port_count).map(port).collect();
        unsafe { (plugin.activate)(handle) };
        Some(Self { run: plugin.run, handle, ports, names })
    }

    pub fn port(&self, name: &str) -> usize {
        self.names.iter().position(|own| own == name).unwrap_or_else(|| panic!("LSP has no {name}"))
    }

    pub fn set(&mut self, port: usize, value: f32) {
        self.ports[port][0] = value;
    }

    pub fn process(&mut self, frames: usize) -> &[f32] {
        assert!(frames <= self.ports[0].len());
        unsafe { (self.run)(self.handle, frames as c_ulong) };
        &self.ports[2][..frames]
    }
}

/// The analyser and the unused bands are off.
fn control(name: &str, bells: &[Band]) -> f32 {
    let own = bells.iter().enumerate().flat_map(|(index, bell)| {
        [
            (format!("Filter type {index}"), BELL),
            (format!("Filter mode {index}"), APO_MODE),
            (format!("Frequency {index} (Hz)"), bell.freq_hz() as f32),
            (format!("Gain {index} (G)"), 10f32.powf(bell.gain_db() as f32 / 20.0)),
            (format!("Quality factor {index}"), bell.q() as f32),
        ]
    });
    let resting = if name.ends_with("(G)") {
        1.0
    } else if name.ends_with("(Hz)") {
        1000.0
    } else {
        0.0
    };
    own.into_iter().find(|(known, _)| known == name).map_or(resting, |(_, value)| value)
}
