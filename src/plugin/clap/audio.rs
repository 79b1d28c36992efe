//! CLAP's audio thread.
#![allow(unsafe_code, reason = "the channels are the host's")]

use clack_extensions::params::PluginAudioProcessorParams;
use clack_extensions::tail::{HostTail, PluginTailImpl, TailLength};
use clack_plugin::events::event_types::TransportFlags;
use clack_plugin::prelude::*;

use super::host::Shared;
use super::main_thread::MainThread;
use super::params;
use crate::plugin::buffers::{Buffers, Port};
use crate::plugin::processor::Played;

pub struct AudioThread<'a> {
    host: HostAudioProcessorHandle<'a>,
    shared: &'a Shared<'a>,
    tail: Option<HostTail>,
    told_tail: u32,
}

impl<'a> PluginAudioProcessor<'a, Shared<'a>, MainThread<'a>> for AudioThread<'a> {
    fn activate(
        host: HostAudioProcessorHandle<'a>,
        main_thread: &MainThread<'a>,
        shared: &'a Shared<'a>,
        config: PluginAudioConfiguration,
    ) -> Result<Self, PluginError> {
        let processor = &shared.instance.processor;
        if !processor.set_rate(config.sample_rate) {
            return Err(PluginError::Message("FitEQ cannot play at this sample rate"));
        }
        shared.activate(&main_thread.host, main_thread.bus.get());
        Ok(Self { tail: host.get_extension(), told_tail: processor.tail_frames(), host, shared })
    }

    fn deactivate(self, _: &MainThread<'a>) {
        self.shared.deactivate();
    }

    fn reset(&mut self) {
        self.shared.instance.processor.reset();
    }

    fn process(
        &mut self,
        process: Process,
        mut audio: Audio,
        events: Events,
    ) -> Result<ProcessStatus, PluginError> {
        let instance = &self.shared.instance;
        params::exchange(&instance.document.params, events.input, events.output);

        let is_rolling = process.transport.is_some_and(|it| it.flags.contains(TransportFlags::IS_PLAYING));
        instance.processor.set_rolling(is_rolling);

        let frames = audio.frames_count() as usize;
        let (inputs, outputs) = audio.raw_buffers();
        outputs.iter_mut().for_each(|port| port.constant_mask = 0);
        let mut ports = [Port::ABSENT; 3];
        // A loop, because an array's `map` is not always inlined here, and then slows short blocks by 4 %.
        for (port, given) in ports.iter_mut().zip([inputs.first(), inputs.get(1), outputs.first()]) {
            if let Some(given) = given {
                // SAFETY: a port has as many channels as it says.
                *port = unsafe { Port::new(given.data32, given.channel_count as usize) };
            }
        }
        let [input, sidechain, output] = ports;
        let (buffers, mut played) = (Buffers { input, sidechain, output, frames }, Played::default());
        // SAFETY: the host's channels hold the frames of the block.
        unsafe {
            buffers.process(|channels, sidechain| {
                played = instance.processor.process(channels, sidechain);
                if played.has_new_controls {
                    self.shared.follow_latency();
                }
            });
        }

        let tail_frames = instance.processor.tail_frames();
        if std::mem::replace(&mut self.told_tail, tail_frames) != tail_frames
            && let Some(tail) = self.tail
        {
            tail.changed(&mut self.host);
        }
        Ok(if played.is_at_rest { ProcessStatus::Sleep } else { ProcessStatus::Continue })
    }
}

impl PluginAudioProcessorParams for AudioThread<'_> {
    fn flush(&mut self, input: &InputEvents, output: &mut OutputEvents) {
        let params = &self.shared.instance.document.params;
        params::exchange(params, input, output);
        // The engine follows only in a block, and should have done so before the next sound.
        if params.signals.new_controls.is_raised() {
            self.shared.follow_latency();
            self.host.request_process();
        }
    }
}

impl PluginTailImpl for AudioThread<'_> {
    fn get(&self) -> TailLength {
        TailLength::Finite(self.shared.instance.processor.tail_frames())
    }
}
