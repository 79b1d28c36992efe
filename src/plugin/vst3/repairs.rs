//! Works around faults of nice-plug 0.4's VST3 wrapper, by standing in front of some of its calls.

use std::mem::zeroed;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering::Release};

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{IBStream, TBool, kNotInitialized, kResultOk, tresult};
use nice_plug::wrapper::vst3::vst3::{ComRef, ComWrapper};

use super::MemoryStream;
use crate::plugin::profiles::DAMAGE_NOTICE;
use crate::plugin::sidechain;

struct Tables<T> {
    original: T,
    repaired: T,
}

static PROCESSOR: OnceLock<Tables<IAudioProcessorVtbl>> = OnceLock::new();
/// An instance has this table from its activation to its first block.
static STARTING: OnceLock<IAudioProcessorVtbl> = OnceLock::new();
static COMPONENT: OnceLock<Tables<IComponentVtbl>> = OnceLock::new();

/// # Safety
/// Both belong to a new instance of the plugin that no other thread knows.
pub(super) unsafe fn apply(processor: *mut IAudioProcessor, component: *mut IComponent) {
    // SAFETY: all instances have the same tables, and the new ones have the same layout.
    unsafe {
        let original = *(*processor).vtbl;
        let repaired = IAudioProcessorVtbl { setupProcessing: setup, process, ..original };
        STARTING.get_or_init(|| IAudioProcessorVtbl { process: process_first, ..repaired });
        choose_table(processor, &PROCESSOR.get_or_init(|| Tables { original, repaired }).repaired);
        let original = *(*component).vtbl;
        let repaired = IComponentVtbl { setState: load, setActive: activate, ..original };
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

/// # Safety
/// `processor` is an instance of the plugin, and `table` one of its own.
unsafe fn choose_table(processor: *mut IAudioProcessor, table: &'static IAudioProcessorVtbl) {
    // SAFETY: an interface starts with the pointer to its table.
    unsafe { AtomicPtr::from_ptr(processor.cast()) }.store(std::ptr::from_ref(table).cast_mut(), Release);
}

/// Some hosts activate while they process, so the audio thread itself must make the extra call.
unsafe extern "system" fn activate(this: *mut IComponent, is_active: TBool) -> tresult {
    let Some((component, starting)) = COMPONENT.get().zip(STARTING.get()) else { return kNotInitialized };
    // SAFETY: the host's arguments are passed on, and both interfaces are the same instance's.
    unsafe {
        let result = (component.original.setActive)(this, is_active);
        if result == kResultOk
            && is_active != 0
            && let Some(processor) = ComRef::from_raw(this).and_then(|this| this.cast::<IAudioProcessor>())
        {
            choose_table(processor.as_ptr(), starting);
        }
        result
    }
}

/// Shortens the wrapper's buffer for the sidechain; see [`sidechain`].
unsafe extern "system" fn process_first(this: *mut IAudioProcessor, data: *mut ProcessData) -> tresult {
    let Some(Tables { original, repaired }) = PROCESSOR.get() else { return kNotInitialized };
    // SAFETY: the host's arguments are passed on. All zeros is a bus, or a call, with nothing in it.
    unsafe {
        // A call without audio only carries parameters, and may come while the buffers are being made.
        if data.as_ref().is_none_or(|data| data.numSamples <= 0 || data.numOutputs <= 0) {
            return process(this, data);
        }
        choose_table(this, repaired);
        let mut sample = 0.0;
        let mut channels = [&raw mut sample; 2];
        let (mut buses, mut output): ([AudioBusBuffers; 2], AudioBusBuffers) = zeroed();
        (buses[1].numChannels, buses[1].__field0.channelBuffers32) = (2, channels.as_mut_ptr());
        let (inputs, outputs) = (buses.as_mut_ptr(), &raw mut output);
        (original.process)(
            this,
            &mut ProcessData { numSamples: 1, numInputs: 2, numOutputs: 1, inputs, outputs, ..zeroed() },
        );
        process(this, data)
    }
}

/// A sidechain that is silent or left out becomes an empty bus. The wrapper would read it regardless.
unsafe extern "system" fn process(this: *mut IAudioProcessor, data: *mut ProcessData) -> tresult {
    let Some(Tables { original, .. }) = PROCESSOR.get() else { return kNotInitialized };
    // SAFETY: the host's data holds `numInputs` buses, and all zeros is a bus with no channels.
    unsafe {
        let Some(given) = data.as_ref().filter(|data| !data.inputs.is_null() && data.numSamples > 0) else {
            return (original.process)(this, data);
        };
        let has_sound = |bus: &AudioBusBuffers| {
            let count = bus.numChannels.max(0) as usize;
            sidechain::has_sound(bus.__field0.channelBuffers32, count, given.numSamples as usize)
        };
        let mut buses = match std::slice::from_raw_parts(given.inputs, given.numInputs.max(0) as usize) {
            [_, bus, ..] if has_sound(bus) => return (original.process)(this, data),
            buses => [buses.first().copied().unwrap_or(zeroed()), zeroed()],
        };
        (original.process)(this, &mut ProcessData { inputs: buses.as_mut_ptr(), ..*given })
    }
}
