//! Instances that take turns on one set of buffers, as on a DAW's audio thread. Their `process` is
//! called directly, since a host library's own data for each instance would be timed as the plugin's.
#![allow(unsafe_code, reason = "this is CLAP's C interface")]

use std::ptr::{null, null_mut};

use clack_host::events::event_types::ParamValueEvent;
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::{clap_event_header, clap_input_events};
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process};

use crate::host::Host;

pub struct Rack {
    /// Started, and all stereo. The first lends its buffers.
    hosts: Vec<Host>,
    plugins: Vec<*const clap_plugin>,
    automation: Vec<ParamValueEvent>,
    turn: usize,
}

/// The list's `ctx` is its one event, or null.
unsafe extern "C" fn event_count(list: *const clap_input_events) -> u32 {
    // SAFETY: the plugin passes the list that it was given.
    u32::from(!unsafe { (*list).ctx }.is_null())
}

unsafe extern "C" fn event_at(list: *const clap_input_events, _: u32) -> *const clap_event_header {
    // SAFETY: as above.
    unsafe { (*list).ctx.cast() }
}

impl Rack {
    pub fn new(hosts: Vec<Host>) -> Self {
        let plugins = hosts.iter().map(|host| std::ptr::from_ref(host.instance.raw_instance())).collect();
        Self { hosts, plugins, automation: Vec::new(), turn: 0 }
    }

    /// Each block then brings the next of these values for a parameter, over and over.
    pub fn automate(&mut self, name: &str, values: impl Iterator<Item = f64>) {
        let host = &mut self.hosts[0];
        self.automation = values.map(|value| host.event_for(name, &value.to_string())).collect();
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
        let mut data = clap_process {
            steady_time: -1,
            frames_count: frames as u32,
            transport: null(),
            audio_inputs: inputs.as_ptr(),
            audio_outputs: outputs.as_mut_ptr(),
            audio_inputs_count: 2,
            audio_outputs_count: 1,
            in_events: null(),
            out_events: null(),
        };
        for &plugin in self.plugins.iter().cycle().take(turns) {
            self.turn = if self.turn + 1 < self.automation.len() { self.turn + 1 } else { 0 };
            let ctx = self
                .automation
                .get_mut(self.turn)
                .map_or(null_mut(), |event| std::ptr::from_mut(event).cast());
            let events = clap_input_events { ctx, size: Some(event_count), get: Some(event_at) };
            data.in_events = &events;
            // SAFETY: `hosts` keeps the plugins alive and processing, and every buffer holds `frames`.
            assert_ne!(unsafe { (*plugin).process.unwrap()(plugin, &data) }, CLAP_PROCESS_ERROR);
        }
    }
}
