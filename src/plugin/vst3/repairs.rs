//! Works around faults of nice-plug 0.4's VST3 wrapper, by standing in front of some of its calls.

use std::sync::OnceLock;

use nice_plug::wrapper::vst3::vst3::ComWrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{IBStream, kNotInitialized, kResultOk, tresult};

use super::MemoryStream;
use crate::plugin::profiles::DAMAGE_NOTICE;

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

/// The wrapper reads the sidechain's bus even when the host has left it out, so it gets an empty one.
unsafe extern "system" fn process(this: *mut IAudioProcessor, data: *mut ProcessData) -> tresult {
    let Some(Tables { original, .. }) = PROCESSOR.get() else { return kNotInitialized };
    // SAFETY: the host's data holds `numInputs` buses, and all zeros is a bus with no channels.
    unsafe {
        let Some(given) = data.as_ref().filter(|data| data.numInputs < 2 && !data.inputs.is_null()) else {
            return (original.process)(this, data);
        };
        let mut buses: [AudioBusBuffers; 2] = std::mem::zeroed();
        if given.numInputs == 1 {
            buses[0] = *given.inputs;
        }
        (original.process)(this, &mut ProcessData { inputs: buses.as_mut_ptr(), ..*given })
    }
}
