//! CLAP's audio ports: an input and an output of one layout, and a sidechain in stereo or, with those, in mono.

use clack_extensions::audio_ports::{
    AudioPortFlags, AudioPortInfo, AudioPortInfoWriter, AudioPortType, PluginAudioPortsImpl,
};
use clack_extensions::audio_ports_config::{
    AudioPortConfigWriter, AudioPortsConfiguration, MainPortInfo, PluginAudioPortsConfigImpl,
};
use clack_extensions::surround::{PluginSurroundImpl, SurroundChannel, SurroundChannels, SurroundMapWriter};
use clack_plugin::prelude::*;

use super::main_thread::MainThread;
use crate::system::Bus;

const INPUT: ClapId = ClapId::new(0);
const SIDECHAIN: ClapId = ClapId::new(1);
const OUTPUT: ClapId = ClapId::new(2);

fn channels(bus: Bus) -> MainPortInfo<'static> {
    let port_type = match bus {
        Bus::MONO => Some(AudioPortType::MONO),
        Bus::STEREO => Some(AudioPortType::STEREO),
        Bus { mask, .. } => mask.map(|_| AudioPortType::SURROUND),
    };
    MainPortInfo { channel_count: bus.channels as u32, port_type }
}

impl PluginAudioPortsImpl for MainThread<'_> {
    fn count(&self, is_input: bool) -> u32 {
        if is_input { 2 } else { 1 }
    }

    fn get(&self, index: u32, is_input: bool, writer: &mut AudioPortInfoWriter) {
        let (id, name, flags, in_place_pair) = match (is_input, index) {
            (true, 0) => (INPUT, "Input", AudioPortFlags::IS_MAIN, Some(OUTPUT)),
            (true, 1) => (SIDECHAIN, "Sidechain", AudioPortFlags::empty(), None),
            (false, 0) => (OUTPUT, "Output", AudioPortFlags::IS_MAIN, Some(INPUT)),
            _ => return,
        };
        let bus = Some(self.bus.get()).filter(|&bus| id != SIDECHAIN || bus == Bus::MONO);
        let MainPortInfo { channel_count, port_type } = channels(bus.unwrap_or(Bus::STEREO));
        writer.set(&AudioPortInfo {
            id,
            name: name.as_bytes(),
            channel_count,
            flags,
            port_type,
            in_place_pair,
        });
    }
}

/// A configuration's ID is its place among the usual buses.
impl PluginAudioPortsConfigImpl for MainThread<'_> {
    fn count(&self) -> u32 {
        Bus::USUAL.len() as u32
    }

    fn get(&self, index: u32, writer: &mut AudioPortConfigWriter) {
        let Some(&(name, bus)) = Bus::USUAL.get(index as usize) else { return };
        writer.write(&AudioPortsConfiguration {
            id: ClapId::new(index),
            name: name.as_bytes(),
            input_port_count: 2,
            output_port_count: 1,
            main_input: Some(channels(bus)),
            main_output: Some(channels(bus)),
        });
    }

    fn select(&self, id: ClapId) -> Result<(), PluginError> {
        let found = Bus::USUAL.get(id.get() as usize);
        let (_, bus) = found.ok_or(PluginError::Message("there is no such port configuration"))?;
        self.bus.set(*bus);
        Ok(())
    }
}

impl PluginSurroundImpl for MainThread<'_> {
    fn is_channel_mask_supported(&self, mask: SurroundChannels) -> bool {
        Bus::USUAL.iter().any(|(_, bus)| bus.mask == Some(mask.bits()))
    }

    fn get_channel_map(&self, _: bool, port_index: u32, writer: &mut SurroundMapWriter) {
        let mask = self.bus.get().mask.filter(|_| port_index == 0).unwrap_or(0);
        writer.set((0..64).filter(|bit| mask >> bit & 1 == 1).filter_map(SurroundChannel::from_raw));
    }
}
