//! The VST3 host's audio thread. It processes in place.

use std::collections::BTreeMap;
use std::mem::zeroed;
use std::ptr::{dangling_mut, null_mut};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

use super::ok;
use crate::strict::plugin::{Processor, Sidechain};

pub struct Vst3Processor {
    pub is_rolling: bool,
    pub plugin: ComPtr<IAudioProcessor>,
    pub mode: i32,
}

fn bus(channels: *mut *mut f32, count: usize) -> AudioBusBuffers {
    let buffers = AudioBusBuffers__type0 { channelBuffers32: channels };
    AudioBusBuffers { numChannels: count as i32, silenceFlags: 0, __field0: buffers }
}

impl Processor for Vst3Processor {
    fn start(&mut self) {
        ok(unsafe { self.plugin.setProcessing(1) });
    }

    fn stop(&mut self) {
        ok(unsafe { self.plugin.setProcessing(0) });
    }

    fn reset(&mut self) {
        self.stop();
        self.start();
    }

    fn set_rolling(&mut self, is_rolling: bool) {
        self.is_rolling = is_rolling;
    }

    fn process(&mut self, channels: Vec<&mut [f32]>, sidechain: Sidechain, changes: &[(u32, f64)]) -> bool {
        let frames = channels[0].len();
        let mut main = Vec::from_iter(channels.into_iter().map(|channel| channel.as_mut_ptr()));
        let mut key_samples = sidechain.samples(frames).unwrap_or_default();
        let mut key =
            [if sidechain == Sidechain::NoBuffers { null_mut() } else { key_samples.as_mut_ptr() }; 2];
        // The bus that is left out would crash a plugin that read it regardless.
        let (input_count, key) =
            if sidechain == Sidechain::LeftOut { (1, dangling_mut()) } else { (2, key.as_mut_ptr()) };
        let mut inputs = [bus(main.as_mut_ptr(), main.len()), bus(key, 2)];
        let mut output = inputs[0];
        let changes = ComWrapper::new(Changes::new(changes));
        #[allow(clippy::unnecessary_cast, reason = "the bindings' enums are signed on Windows only")]
        let mut context = ProcessContext {
            state: ProcessContext_::StatesAndFlags_::kPlaying as u32,
            ..unsafe { zeroed() }
        };
        let mut data = ProcessData {
            processContext: if self.is_rolling { &mut context } else { null_mut() },
            processMode: self.mode,
            numSamples: frames as i32,
            numInputs: input_count,
            numOutputs: 1,
            inputs: inputs.as_mut_ptr(),
            outputs: &mut output,
            inputParameterChanges: changes.as_com_ref().unwrap().as_ptr(),
            ..unsafe { zeroed() }
        };
        ok(unsafe { self.plugin.process(&mut data) });
        false
    }
}

struct Changes(Vec<ComWrapper<Point>>);

/// A parameter's queue, with one value at the start of the block.
struct Point {
    id: ParamID,
    value: ParamValue,
}

impl Changes {
    /// A parameter may have only one queue, so its last value wins.
    fn new(changes: &[(u32, f64)]) -> Self {
        let last: BTreeMap<_, _> = changes.iter().copied().collect();
        Self(last.into_iter().map(|(id, value)| ComWrapper::new(Point { id, value })).collect())
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> int32 {
        self.0.len() as int32
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        self.0.get(index as usize).map_or(null_mut(), |point| point.as_com_ref().unwrap().as_ptr())
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        null_mut()
    }
}

impl Class for Point {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Point {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> int32 {
        1
    }

    unsafe fn getPoint(&self, index: int32, offset: *mut int32, value: *mut ParamValue) -> tresult {
        if index != 0 {
            return kInvalidArgument;
        }
        unsafe { (*offset, *value) = (0, self.value) };
        kResultOk
    }

    unsafe fn addPoint(&self, _: int32, _: ParamValue, _: *mut int32) -> tresult {
        kNotImplemented
    }
}
