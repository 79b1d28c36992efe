//! Instances that take turns on one set of buffers, as on a DAW's audio thread. Their `process` is
//! called directly, since a host library's own data for each instance would be timed as the plugin's.
#![allow(unsafe_code, reason = "this is CLAP's C interface")]

use std::ptr::{null, null_mut};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::{clap_event_header, clap_input_events};
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process};

use crate::host::Host;

pub struct Rack {
    /// Started, and all stereo. The first lends its buffers.
    hosts: Vec<Host>,
    plugins: Vec<*const clap_plugin>,
}

extern "C" fn no_events(_: *const clap_input_events) -> u32 {
    0
}

extern "C" fn no_event(_: *const clap_input_events, _: u32) -> *const clap_event_header {
    null()
}

impl Rack {
    pub fn new(hosts: Vec<Host>) -> Self {
        let plugins = hosts.iter().map(|host| std::ptr::from_ref(host.instance.raw_instance())).collect();
        Self { hosts, plugins }
    }

    pub fn process(&mut self, frames: usize, turns: usize) {
        let Host { inputs: [main, sidechain], outputs, .. } = &mut self.hosts[0];
        assert!(frames <= outputs[0].len());
        let mut channels = [main, sidechain, outputs].map(|port| port.each_mut().map(Vec::as_mut_ptr));
        let mut ports = channels.each_mut().map(|channels| clap_audio_buffer {
            data32: channels.as_mut_ptr(),
            data64: null_mut(),
            channel_count: 2,
            latency: 0,
            constant_mask: 0,
        });
        let (inputs, outputs) = ports.split_at_mut(2);
        let data = clap_process {
            steady_time: -1,
            frames_count: frames as u32,
            transport: null(),
            audio_inputs: inputs.as_ptr(),
            audio_outputs: outputs.as_mut_ptr(),
            audio_inputs_count: 2,
            audio_outputs_count: 1,
            in_events: &clap_input_events { ctx: null_mut(), size: Some(no_events), get: Some(no_event) },
            out_events: null(),
        };
        for &plugin in self.plugins.iter().cycle().take(turns) {
            // SAFETY: `hosts` keeps the plugins alive and processing, and every buffer holds `frames`.
            assert_ne!(unsafe { (*plugin).process.unwrap()(plugin, &data) }, CLAP_PROCESS_ERROR);
        }
    }
}
