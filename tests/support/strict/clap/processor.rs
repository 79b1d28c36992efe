//! The CLAP host's audio thread.

use std::sync::Arc;

use clack_host::events::event_types::ParamValueEvent;
use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, EventHeader};
use clack_host::prelude::*;
use clack_host::process::PluginAudioProcessor;

use super::callbacks::Handlers;
use crate::strict::calls::{AUDIO, Calls};
use crate::strict::plugin::{Processor, Sidechain};

pub struct ClapProcessor {
    /// Handed back for the deactivation.
    plugin: Option<PluginAudioProcessor<Handlers>>,
    calls: Arc<Calls>,
    is_rolling: bool,
}

impl ClapProcessor {
    pub fn new(stopped: StoppedPluginAudioProcessor<Handlers>, calls: Arc<Calls>) -> Self {
        Self { plugin: Some(stopped.into()), calls, is_rolling: false }
    }

    pub fn plugin(&mut self) -> &mut PluginAudioProcessor<Handlers> {
        self.plugin.as_mut().expect("the plugin is active")
    }

    pub fn hand_back(&mut self) -> StoppedPluginAudioProcessor<Handlers> {
        self.plugin.take().unwrap().into_stopped()
    }

    fn note_edits(&self, replies: &EventBuffer) {
        let number = |id: Option<ClapId>| id.unwrap().get();
        for event in replies.iter().filter_map(|event| event.as_core_event()) {
            match event {
                CoreEventSpace::ParamGestureBegin(it) => self.calls.begin_edit(number(it.param_id()), AUDIO),
                CoreEventSpace::ParamValue(it) => self.calls.edit(number(it.param_id()), AUDIO),
                CoreEventSpace::ParamGestureEnd(it) => self.calls.end_edit(number(it.param_id()), AUDIO),
                _ => {}
            }
        }
    }
}

fn rolling() -> TransportEvent {
    TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags: TransportFlags::IS_PLAYING,
        song_pos_beats: Default::default(),
        song_pos_seconds: Default::default(),
        tempo: 120.0,
        tempo_inc: 0.0,
        loop_start_beats: Default::default(),
        loop_end_beats: Default::default(),
        loop_start_seconds: Default::default(),
        loop_end_seconds: Default::default(),
        bar_start: Default::default(),
        bar_number: 0,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
    }
}

impl Processor for ClapProcessor {
    fn start(&mut self) {
        self.plugin().start_processing().unwrap();
    }

    fn stop(&mut self) {
        self.plugin().stop_processing().unwrap();
    }

    fn reset(&mut self) {
        self.plugin().reset();
    }

    fn set_rolling(&mut self, is_rolling: bool) {
        self.is_rolling = is_rolling;
    }

    fn process(
        &mut self,
        mut channels: Vec<&mut [f32]>,
        sidechain: Sidechain,
        changes: &[(u32, f64)],
    ) -> bool {
        let mut ports = vec![Vec::from_iter(channels.iter().map(|channel| channel.to_vec()))];
        if let Some(samples) = sidechain.samples(channels[0].len()) {
            ports.push(vec![samples; 2]);
        }
        let (mut input_ports, mut output_ports) =
            (AudioPorts::with_capacity(channels.len() + 2, 2), AudioPorts::with_capacity(channels.len(), 1));
        let inputs = input_ports.with_input_buffers(ports.iter_mut().map(|port| AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_input_only(port.iter_mut().map(InputChannel::variable)),
        }));
        // A sample that the plugin leaves unwritten must not pass for a dry one.
        channels.iter_mut().for_each(|channel| channel.fill(f32::NAN));
        let mut outputs = output_ports.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(channels),
        }]);
        let (mut events, mut replies) = (EventBuffer::new(), EventBuffer::new());
        for &(id, value) in changes {
            events.push(&ParamValueEvent::new(0, ClapId::new(id), Pckn::match_all(), value));
        }
        let transport = self.is_rolling.then(rolling);
        let plugin = self.plugin().as_started_mut().unwrap();
        let status = plugin.process(
            &inputs,
            &mut outputs,
            &events.as_input(),
            &mut replies.as_output(),
            None,
            transport.as_ref(),
        );
        self.note_edits(&replies);
        status.unwrap() == ProcessStatus::Sleep
    }
}
