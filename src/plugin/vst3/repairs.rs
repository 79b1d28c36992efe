//! Works around faults of nice-plug 0.4's VST3 wrapper, by standing in front of some of its calls.

use std::sync::OnceLock;

use nice_plug::wrapper::vst3::vst3::ComWrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{IBStream, kNotInitialized, kResultOk, tresult};

use super::MemoryStream;
use crate::plugin::profiles::DAMAGE_NOTICE;
use crate::plugin::sidechain::silent_channels;

struct Tables<T> {
    original: T,
    repaired: T,
}

static PROCESSOR: OnceLock<Tables<IAudioProcessorVtbl>> = OnceLock::new();
static COMPONENT: OnceLock<Tables<IComponentVtbl>> = OnceLock::new();

/// # Safety
/// Both belong to a new instance of the plugin that no other thread knows.
pub(super) unsafe fn apply(processor: *mut IAudioProcessor, component: *mut IComponent) {
    // SAFETY: all instances have the same tables, and the new ones have the same layout.
    unsafe {
        let original = *(*processor).vtbl;
        let repaired = IAudioProcessorVtbl { setupProcessing: setup, process, ..original };
        (*processor).vtbl = &PROCESSOR.get_or_init(|| Tables { original, repaired }).repaired;
        let original = *(*component).vtbl;
        let repaired = IComponentVtbl { setState: load, ..original };
        (*component).vtbl = &COMPONENT.get_or_init(|| Tables { original, repaired }).repaired;
    }
}

/// The wrapper refuses a broken state without telling the plugin, so a notice follows it.
unsafe extern "system" fn load(this: *mut IComponent, stream: *mut IBStream) -> tresult {
    let Some(Tables { original, .. }) = COMPONENT.get() else { return kNotInitialized };
    // SAFETY: the host's arguments are passed on, and the notice outlives the call.
    unsafe {
        let result = (original.setState)(this, stream);
        if result != kResultOk
            && let Some(notice) = ComWrapper::new(MemoryStream::new(DAMAGE_NOTICE)).to_com_ptr::<IBStream>()
        {
            (original.setState)(this, notice.as_ptr());
        }
        result
    }
}

/// The wrapper hands on the *previous* call's mode, so that a bounce would count as live, and the
/// playback after it as offline. The second call makes the two the same.
unsafe extern "system" fn setup(this: *mut IAudioProcessor, setup: *mut ProcessSetup) -> tresult {
    let Some(Tables { original, .. }) = PROCESSOR.get() else { return kNotInitialized };
    // SAFETY: the host's arguments are passed on, and the call only stores them.
    unsafe {
        (original.setupProcessing)(this, setup);
        (original.setupProcessing)(this, setup)
    }
}

/// A sidechain that the host has left out or switched off becomes a silent one.
unsafe extern "system" fn process(this: *mut IAudioProcessor, data: *mut ProcessData) -> tresult {
    let Some(Tables { original, .. }) = PROCESSOR.get() else { return kNotInitialized };
    // SAFETY: the host's data holds `numInputs` buses, all zeros is a bus with no channels, and the
    // wrapper only reads the sidechain.
    unsafe {
        let has_sound = |bus: &AudioBusBuffers| {
            let channels = bus.__field0.channelBuffers32;
            !channels.is_null()
                && bus.numChannels > 0
                && (0..bus.numChannels as usize).all(|index| !(*channels.add(index)).is_null())
        };
        let lacks_sidechain = |data: &&ProcessData| {
            !data.inputs.is_null()
                && data.numSamples > 0
                && (data.numInputs < 2 || !has_sound(&*data.inputs.add(1)))
        };
        let Some(given) = data.as_ref().filter(lacks_sidechain) else {
            return (original.process)(this, data);
        };
        let main = if given.numInputs > 0 { *given.inputs } else { std::mem::zeroed() };
        let mut buses = [main, AudioBusBuffers { numChannels: main.numChannels.min(2), ..main }];
        buses[1].__field0.channelBuffers32 = silent_channels(given.numSamples as usize);
        (original.process)(this, &mut ProcessData { inputs: buses.as_mut_ptr(), ..*given })
    }
}
