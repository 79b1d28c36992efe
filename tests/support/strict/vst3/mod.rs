//! The VST3 host's main thread.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "each call is as VST3 describes it")]
#![allow(clippy::unnecessary_cast, reason = "the bindings' enums are signed on Windows alone")]

mod callbacks;
mod description;
mod module;
mod processor;
mod run_loop;
mod stream;
mod view;

use std::mem::zeroed;
use std::ptr::null_mut;
use std::sync::{Arc, Mutex};

use serde_json::Value;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use self::callbacks::Host;
use self::module::Module;
use self::processor::Vst3Processor;
use self::stream::Stream;
use self::view::View;
use super::calls::Calls;
use super::plugin::{Changes, MAX_BLOCK, Param, Parent, Plugin, Processor, Size};

const AUDIO: MediaType = MediaTypes_::kAudio as MediaType;
const INPUT: BusDirection = BusDirections_::kInput as BusDirection;
const OUTPUT: BusDirection = BusDirections_::kOutput as BusDirection;

/// Where a Linux host offers its run loop, besides the editor's frame. Other systems have none.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum RunLoopIn {
    /// What `initialize` is given.
    Context,
    /// What the factory's `setHostContext` is given.
    Factory,
    FrameAlone,
}

pub struct Vst3 {
    view: Option<View>,
    controller: ComPtr<IEditController>,
    processor: ComPtr<IAudioProcessor>,
    component: ComPtr<IComponent>,
    factory: ComPtr<IPluginFactory3>,
    module: Module,
    host: Arc<Host>,
    mode: ProcessModes,
}

#[track_caller]
fn ok(result: tresult) {
    assert_eq!(result, kResultOk);
}

fn text(wide: &[TChar]) -> String {
    String::from_utf16_lossy(wide.split(|&unit| unit == 0).next().unwrap())
}

/// Gives up a reference, and returns how many others there are.
fn release<I: Interface>(object: ComPtr<I>) -> u32 {
    let unknown = object.into_raw().cast::<FUnknown>();
    unsafe { ((*(*unknown).vtbl).release)(unknown) }
}

impl Vst3 {
    pub fn new(calls: Arc<Calls>, changes: Changes, run_loop: RunLoopIn) -> Self {
        let (module, host) = (Module::load(), Host::new(calls, changes));
        let factory = module.factory();
        unsafe {
            if run_loop == RunLoopIn::Factory {
                ok(factory.setHostContext(host.lend_context(true)));
            }
            let (mut class, mut created): (PClassInfo, _) = (zeroed(), null_mut());
            ok(factory.getClassInfo(0, &mut class));
            ok(factory.createInstance(class.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut created));
            let component = ComPtr::<IComponent>::from_raw(created.cast()).unwrap();
            ok(component.initialize(host.lend_context(run_loop == RunLoopIn::Context)));
            let controller = component.cast::<IEditController>().expect("one object has both parts");
            ok(controller.setComponentHandler(host.lend_handler()));
            for (direction, index) in [(INPUT, 0), (INPUT, 1), (OUTPUT, 0)] {
                ok(component.activateBus(AUDIO, direction, index, 1));
            }
            let (processor, mode) = (component.cast().unwrap(), ProcessModes_::kRealtime);
            Self { view: None, controller, processor, component, factory, module, host, mode }
        }
    }

    fn infos(&self) -> Vec<ParameterInfo> {
        let info = |index| unsafe {
            let mut info = zeroed();
            ok(self.controller.getParameterInfo(index, &mut info));
            info
        };
        (0..unsafe { self.controller.getParameterCount() }).map(info).collect()
    }

    fn text_of(&self, id: u32, value: f64) -> String {
        let mut wide = [0; 128];
        ok(unsafe { self.controller.getParamStringByValue(id, value, &mut wide) });
        text(&wide)
    }
}

impl Plugin for Vst3 {
    fn describe(&mut self) -> Vec<Value> {
        description::of(self)
    }

    fn params(&mut self) -> Vec<Param> {
        let param = |info: &ParameterInfo| Param { id: info.id, name: text(&info.title), range: [0.0, 1.0] };
        self.infos().iter().map(param).collect()
    }

    fn parse(&mut self, id: u32, text: &str) -> Option<f64> {
        let (mut wide, mut value) = (text.encode_utf16().chain([0]).collect::<Vec<_>>(), 0.0);
        let result = unsafe { self.controller.getParamValueByString(id, wide.as_mut_ptr(), &mut value) };
        (result == kResultOk).then_some(value)
    }

    fn text(&mut self, id: u32) -> String {
        self.text_of(id, unsafe { self.controller.getParamNormalized(id) })
    }

    fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream::new(&[]));
        ok(unsafe { self.component.getState(stream.as_com_ref().unwrap().as_ptr()) });
        stream.bytes()
    }

    fn load(&mut self, state: &[u8]) -> bool {
        let stream = || ComWrapper::new(Stream::new(state)).to_com_ptr::<IBStream>().unwrap();
        let is_taken = unsafe { self.component.setState(stream().as_ptr()) } == kResultOk;
        if is_taken {
            ok(unsafe { self.controller.setComponentState(stream().as_ptr()) });
        }
        is_taken
    }

    fn set_offline(&mut self, is_offline: bool) {
        self.mode = if is_offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime };
    }

    fn choose_bus(&mut self, _: &str, speakers: u64) {
        let (mut inputs, mut output, mut taken) = ([speakers, SpeakerArr::kStereo], speakers, 0);
        ok(unsafe { self.processor.setBusArrangements(inputs.as_mut_ptr(), 2, &mut output, 1) });
        for direction in [INPUT, OUTPUT] {
            ok(unsafe { self.processor.getBusArrangement(direction, 0, &mut taken) });
            assert_eq!(taken, speakers);
        }
    }

    fn activate(&mut self, rate_hz: f64) -> Arc<Mutex<dyn Processor>> {
        let mut setup = ProcessSetup {
            processMode: self.mode as i32,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            maxSamplesPerBlock: MAX_BLOCK as i32,
            sampleRate: rate_hz,
        };
        ok(unsafe { self.processor.setupProcessing(&mut setup) });
        ok(unsafe { self.component.setActive(1) });
        Arc::new(Mutex::new(Vst3Processor {
            plugin: self.processor.clone(),
            mode: setup.processMode,
            is_rolling: false,
        }))
    }

    fn deactivate(&mut self) {
        ok(unsafe { self.component.setActive(0) });
    }

    fn latency(&mut self) -> usize {
        unsafe { self.processor.getLatencySamples() as usize }
    }

    fn tail(&mut self) -> usize {
        unsafe { self.processor.getTailSamples() as usize }
    }

    fn idle(&mut self) {
        self.host.run_loop.turn();
    }

    fn open(&mut self, parent: Arc<dyn Parent>, scale: Option<f64>) {
        self.view = Some(View::open(&self.controller, self.host.clone(), parent, scale));
    }

    fn resize(&mut self, size: Size) {
        self.view.as_ref().unwrap().resize(size);
    }

    fn close(&mut self) {
        self.view.take().unwrap().close();
    }

    fn destroy(self: Box<Self>) {
        let Self { controller, processor, component, factory, module, host, .. } = *self;
        ok(unsafe { controller.setComponentHandler(null_mut()) });
        ok(unsafe { component.terminate() });
        host.calls.require(host.run_loop.is_empty(), || "a timer or a file was left registered".into());
        drop((controller, processor));
        let others = release(component);
        host.calls.require(others == 0, || format!("{others} references to the plugin are left"));
        drop(factory);
        drop(module);
        host.require_all_returned();
    }
}
