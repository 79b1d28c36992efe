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

/// The sidechain's bus. Without buffers, it would crash whoever read it.
#[derive(Clone, Copy, PartialEq)]
enum Key {
    LeftOut,
    NoBuffers,
    Level(f32),
}

/// Sets the plugin up in a mode, and returns what it makes of half a second of ones.
fn gain_in(component: &ComPtr<IComponent>, mode: ProcessModes, key: Key) -> f32 {
    let processor = component.cast::<IAudioProcessor>().unwrap();
    let mut samples = [[1.0_f32; 64]; 2];
    let mut channels = samples.each_mut().map(|channel| channel.as_mut_ptr());
    let bus = |pointers| AudioBusBuffers {
        numChannels: 2,
        silenceFlags: 0,
        __field0: AudioBusBuffers__type0 { channelBuffers32: pointers },
    };
    let mut key_samples = [if let Key::Level(level) = key { level } else { 0.0 }; 64];
    let mut key_channels =
        [if key == Key::NoBuffers { std::ptr::null_mut() } else { key_samples.as_mut_ptr() }; 2];
    let sidechain = if key == Key::LeftOut { std::ptr::dangling_mut() } else { key_channels.as_mut_ptr() };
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
            numInputs: if key == Key::LeftOut { 1 } else { 2 },
            numOutputs: 1,
            inputs,
            outputs,
            ..zeroed()
        };
        for _ in 0..375 {
            channels.iter().for_each(|channel| channel.cast::<[f32; 64]>().write([1.0; 64]));
            assert_eq!(processor.process(&mut data), kResultOk);
        }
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
        for key in [Key::LeftOut, Key::NoBuffers] {
            assert_near(gain_in(&component, mode, key).into(), gain, 1e-4);
        }
    }
}

#[test]
fn the_sidechain_bus_drives_a_dynamic_band() {
    let component = instance();
    ["On", "Dynamic", "Sidechain"].iter().for_each(|name| set(&component, &format!("Band 1 {name}"), 1.0));
    // The second of the eight types is the low shelf.
    set(&component, "Band 1 Type", 1.0 / 7.0);
    for (key, gain) in [(Key::Level(1.0), 0.501), (Key::Level(0.0), 1.0), (Key::LeftOut, 1.0)] {
        assert_near(gain_in(&component, ProcessModes_::kRealtime, key).into(), gain, 1e-3);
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
        assert_near(gain_in(&component, ProcessModes_::kRealtime, Key::LeftOut).into(), 0.2512, 1e-4);
    });
}
