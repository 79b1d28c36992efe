//! What a VST3 host may do that pedalboard and Ardour do not.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "each call is as VST3 describes it")]

use std::mem::zeroed;

use fiteq::plugin::{FitEq, MemoryStream};
use nice_plug::prelude::Vst3Plugin;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{ComPtr, ComWrapper, Interface};

use crate::support::assert_near;

fn instance() -> ComPtr<IComponent> {
    crate::host::isolate_config();
    let (class, mut found) = (FitEq::PLATFORM_VST3_CLASS_ID, std::ptr::null_mut());
    unsafe {
        let factory = ComPtr::from_raw(fiteq::plugin::GetPluginFactory()).unwrap();
        assert_eq!(
            factory.createInstance(class.as_ptr().cast(), IComponent::IID.as_ptr().cast(), &mut found),
            kResultOk
        );
        ComPtr::from_raw(found.cast()).unwrap()
    }
}

fn set(component: &ComPtr<IComponent>, name: &str, normalised: f64) {
    let controller = component.cast::<IEditController>().unwrap();
    for index in 0..unsafe { controller.getParameterCount() } {
        let mut info: ParameterInfo = unsafe { zeroed() };
        unsafe { controller.getParameterInfo(index, &mut info) };
        if String::from_utf16_lossy(&info.title).split('\0').next() == Some(name) {
            unsafe { controller.setParamNormalized(info.id, normalised) };
        }
    }
}

/// Sets the plugin up in a mode, and returns what it makes of a block of ones. The sidechain's bus
/// is left out, or is there with no buffers. Either way, it would crash whoever read it.
fn gain_in(component: &ComPtr<IComponent>, mode: ProcessModes, buses: i32) -> f32 {
    let processor = component.cast::<IAudioProcessor>().unwrap();
    let mut samples = [[1.0_f32; 64]; 2];
    let mut channels = samples.each_mut().map(|channel| channel.as_mut_ptr());
    let bus = |pointers| AudioBusBuffers {
        numChannels: 2,
        silenceFlags: 0,
        __field0: AudioBusBuffers__type0 { channelBuffers32: pointers },
    };
    let mut no_buffers = [std::ptr::null_mut(); 2];
    let sidechain = if buses == 2 { no_buffers.as_mut_ptr() } else { std::ptr::dangling_mut() };
    let (mut inputs, mut output) = ([bus(channels.as_mut_ptr()), bus(sidechain)], bus(channels.as_mut_ptr()));
    unsafe {
        processor.setupProcessing(&mut ProcessSetup {
            processMode: mode as _,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: 64,
            sampleRate: 48_000.0,
        });
        component.setActive(1);
        processor.setProcessing(1);
        let (inputs, outputs) = (inputs.as_mut_ptr(), &raw mut output);
        let mut data = ProcessData {
            processMode: mode as _,
            numSamples: 64,
            numInputs: buses,
            numOutputs: 1,
            inputs,
            outputs,
            ..zeroed()
        };
        assert_eq!(processor.process(&mut data), kResultOk);
        processor.setProcessing(0);
        component.setActive(0);
    }
    samples[1][63]
}

#[test]
fn only_the_bounce_is_left_unprocessed_and_the_sidechain_may_be_left_out() {
    let component = instance();
    set(&component, "Output Gain", 0.25);
    set(&component, "Leave Renders Unprocessed", 1.0);
    for (mode, gain) in [
        (ProcessModes_::kRealtime, 0.2512),
        (ProcessModes_::kOffline, 1.0),
        (ProcessModes_::kRealtime, 0.2512),
    ] {
        (1..=2).for_each(|buses| assert_near(gain_in(&component, mode, buses).into(), gain, 1e-4));
    }
}

#[test]
fn a_truncated_state_is_refused_with_a_message_and_the_eq_plays_on() {
    crate::process::logged(|log| {
        nice_plug::wrapper::setup_logger::<FitEq>();
        let component = instance();
        let load = |bytes: &[u8]| {
            let stream = ComWrapper::new(MemoryStream::new(bytes)).to_com_ptr::<IBStream>().unwrap();
            unsafe { component.setState(stream.as_ptr()) }
        };
        let state = br#"{"version":"0.1.0","params":{"output_gain":{"f32":-12.0}},"fields":{}}"#;
        assert_eq!(load(state), kResultOk);
        assert!(!log().contains("The saved EQ was not loaded"));
        assert_eq!(load(&state[..40]), kResultFalse);
        assert!(log().contains("The saved EQ was not loaded"));
        assert_near(gain_in(&component, ProcessModes_::kRealtime, 1).into(), 0.2512, 1e-4);
    });
}
