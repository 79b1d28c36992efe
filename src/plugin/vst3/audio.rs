//! The component as an audio processor. Only `process` and `setProcessing` run on the audio thread.

use std::sync::atomic::Ordering::Relaxed;

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::answer::answer;
use super::component::{Component, Purpose};
use crate::document::guard::guarded;
use crate::plugin::buffers::{Buffers, Port};
use crate::system::MAX_CHANNELS;

const FLOAT_32: int32 = SymbolicSampleSizes_::kSample32 as int32;
// The bindings' enums are signed on Windows only.
#[allow(clippy::unnecessary_cast)]
const PLAYING: u32 = vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::kPlaying as u32;
#[allow(clippy::unnecessary_cast)]
const NEEDS_TRANSPORT: u32 =
    vst3::Steinberg::Vst::IProcessContextRequirements_::Flags_::kNeedTransportState as u32;
const OFFLINE: int32 = ProcessModes_::kOffline as int32;

/// # Safety
/// `first` is null or the start of `count` items, which outlive the slice.
unsafe fn items<'a, T>(first: *const T, count: int32) -> &'a [T] {
    if first.is_null() || count <= 0 {
        return &[];
    }
    // SAFETY: as the caller promises.
    unsafe { std::slice::from_raw_parts(first, count as usize) }
}

impl Component {
    /// Each parameter takes its last value in the block. The engine fades to it.
    ///
    /// # Safety
    /// `changes` is null or the host's own object.
    unsafe fn take_changes(&self, changes: *mut IParameterChanges) {
        // SAFETY: as the caller promises, and the host's queues last for the block.
        unsafe {
            let Some(changes) = ComRef::from_raw(changes) else { return };
            for index in 0..changes.getParameterCount() {
                let Some(queue) = ComRef::from_raw(changes.getParameterData(index)) else { continue };
                let (last, mut offset, mut value) = (queue.getPointCount() - 1, 0, 0.0);
                if last >= 0
                    && queue.getPoint(last, &mut offset, &mut value) == kResultOk
                    && let Some(param) = self.instance().document.params.with_host_id(queue.getParameterId())
                {
                    param.set_from_host(value as f32);
                }
            }
        }
    }
}

impl IAudioProcessorTrait for Component {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        // SAFETY: the host's lists are as long as it says.
        let (inputs, outputs) = unsafe { (items(inputs, input_count), items(outputs, output_count)) };
        let ([input] | [input, _], [output]) = (inputs, outputs) else { return kResultFalse };
        let channels = input.count_ones();
        if channels != output.count_ones() || !(1..=MAX_CHANNELS as u32).contains(&channels) {
            return kResultFalse;
        }
        let sidechain_channels =
            inputs.get(1).map(|bus| bus.count_ones()).filter(|count| (1..=2).contains(count));
        let arrangement = match channels {
            1 => SpeakerArr::kMono,
            2 => SpeakerArr::kStereo,
            _ if input == output => *output,
            _ => return kResultFalse,
        };
        self.arrangement.store(arrangement, Relaxed);
        self.has_mono_sidechain.set(sidechain_channels.unwrap_or(channels) == 1);
        kResultOk
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: int32,
        place: *mut SpeakerArrangement,
    ) -> tresult {
        // SAFETY: the host gives a place for the answer.
        unsafe { answer(place, Purpose::find(direction, index).map(|bus| self.arrangement_of(bus))) }
    }

    unsafe fn canProcessSampleSize(&self, size: int32) -> tresult {
        if size == FLOAT_32 { kResultOk } else { kResultFalse }
    }

    unsafe fn getLatencySamples(&self) -> uint32 {
        self.instance().processor.latency_frames()
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        self.instance().processor.tail_frames()
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the setup is null or the host's own.
        let Some(setup) = (unsafe { setup.as_ref() }) else { return kInvalidArgument };
        let processor = &self.instance().processor;
        if setup.symbolicSampleSize != FLOAT_32 || !processor.set_rate(setup.sampleRate) {
            return kResultFalse;
        }
        self.is_set_up_offline.set(setup.processMode == OFFLINE);
        processor.set_offline(setup.processMode == OFFLINE);
        guarded(kInternalError, || {
            processor.prepare();
            kResultOk
        })
    }

    unsafe fn setProcessing(&self, on: TBool) -> tresult {
        self.is_processing.set(on != 0);
        if on != 0 {
            self.instance().processor.reset();
        }
        kResultOk
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the data is null or the host's own, and so are its lists, for the length of this call.
        let (data, inputs, outputs) = unsafe {
            let Some(data) = data.as_ref() else { return kInvalidArgument };
            self.take_changes(data.inputParameterChanges);
            (data, items(data.inputs, data.numInputs), items(data.outputs, data.numOutputs))
        };
        // A call with no audio only carries parameters.
        if data.numSamples <= 0 || outputs.is_empty() {
            return kResultOk;
        }
        if data.symbolicSampleSize != FLOAT_32 {
            return kResultFalse;
        }
        let processor = &self.instance().processor;
        // Some hosts name the mode only in the setup, and some only in each block.
        processor.set_offline(self.is_set_up_offline.is_raised() || data.processMode == OFFLINE);
        // SAFETY: the context is null or the host's own.
        let context = unsafe { data.processContext.as_ref() };
        processor.set_rolling(context.is_some_and(|context| context.state & PLAYING != 0));
        let sidechain = inputs.get(1).filter(|_| !self.is_sidechain_off.is_raised());
        // SAFETY: a bus has as many channels as it says, and each holds the frames of the block.
        unsafe {
            let port = |bus: Option<&AudioBusBuffers>| match bus {
                Some(bus) => Port::new(bus.__field0.channelBuffers32, bus.numChannels.max(0) as usize),
                None => Port::ABSENT,
            };
            let (input, sidechain, output) = (port(inputs.first()), port(sidechain), port(outputs.first()));
            Buffers { input, sidechain, output, frames: data.numSamples as usize }.process(
                |channels, sidechain| {
                    processor.process(channels, sidechain);
                },
            );
            (*data.outputs).silenceFlags = 0;
        }
        kResultOk
    }
}

impl IProcessContextRequirementsTrait for Component {
    unsafe fn getProcessContextRequirements(&self) -> uint32 {
        NEEDS_TRANSPORT
    }
}
