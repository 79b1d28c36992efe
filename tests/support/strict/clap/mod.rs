//! The CLAP host's main thread.
#![allow(unsafe_code)]

mod callbacks;
mod description;
mod processor;

use std::ffi::CString;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex};

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::surround::PluginSurround;
use clack_extensions::tail::PluginTail;
use clack_extensions::timer::PluginTimer;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use serde_json::Value;

use self::callbacks::{Callbacks, Handlers, Requests};
use self::processor::ClapProcessor;
use super::calls::{Call, Calls};
use super::plugin::{MAX_BLOCK, Param, Parent, Plugin, Processor, Size};

pub struct Clap {
    instance: PluginInstance<Handlers>,
    callbacks: Callbacks,
    processor: Option<Arc<Mutex<ClapProcessor>>>,
    parent: Option<Arc<dyn Parent>>,
}

impl Clap {
    pub fn new(calls: Arc<Calls>) -> Self {
        let callbacks = Callbacks { calls, requests: Arc::new(Requests::default()) };
        let info = HostInfo::new("FitEQ strict host", "FitEQ", "", "1").unwrap();
        let (entry, id) = (crate::host::built_entry(), c"org.fiteq.fiteq");
        let instance = PluginInstance::new(|_| callbacks.clone(), |_| callbacks.clone(), &entry, id, &info);
        Self { instance: instance.unwrap(), callbacks, processor: None, parent: None }
    }

    fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        self.instance.plugin_shared_handle().get_extension().unwrap()
    }

    fn text_of(&mut self, id: ClapId, value: f64) -> String {
        let (params, mut buffer) = (self.extension::<PluginParams>(), [0; 128]);
        let text = params.value_to_text(&self.instance.plugin_handle(), id, value, &mut buffer).unwrap();
        String::from_utf8_lossy(text).into_owned()
    }
}

impl Plugin for Clap {
    fn describe(&mut self) -> Vec<Value> {
        description::of(self)
    }

    fn params(&mut self) -> Vec<Param> {
        let (params, mut buffer) = (self.extension::<PluginParams>(), ParamInfoBuffer::new());
        let plugin = self.instance.plugin_handle();
        let param = |index| {
            let info = params.get_info(&plugin, index, &mut buffer).unwrap();
            let name = String::from_utf8_lossy(info.name).into_owned();
            Param { id: info.id.get(), name, range: [info.min_value, info.max_value] }
        };
        (0..params.count(&plugin)).map(param).collect()
    }

    fn parse(&mut self, id: u32, text: &str) -> Option<f64> {
        let (params, text) = (self.extension::<PluginParams>(), CString::new(text).unwrap());
        params.text_to_value(&self.instance.plugin_handle(), ClapId::new(id), &text)
    }

    fn text(&mut self, id: u32) -> String {
        let id = ClapId::new(id);
        let value = self.extension::<PluginParams>().get_value(&self.instance.plugin_handle(), id).unwrap();
        self.text_of(id, value)
    }

    fn save(&mut self) -> Vec<u8> {
        let mut state = Vec::new();
        self.extension::<PluginState>().save(&self.instance.plugin_handle(), &mut state).unwrap();
        state
    }

    fn load(&mut self, mut state: &[u8]) -> bool {
        self.extension::<PluginState>().load(&self.instance.plugin_handle(), &mut state).is_ok()
    }

    fn set_offline(&mut self, is_offline: bool) {
        let mode = if is_offline { RenderMode::Offline } else { RenderMode::Realtime };
        self.extension::<PluginRender>().set(&self.instance.plugin_handle(), mode).unwrap();
    }

    fn choose_bus(&mut self, name: &str, speakers: u64) {
        crate::host::select_layout(&mut self.instance, name);
        let (surround, plugin) = (self.extension::<PluginSurround>(), self.instance.plugin_handle());
        for is_input in [true, false] {
            let mut buffer = [0; 32];
            let map = surround.get_channel_map(&plugin, is_input, 0, &mut buffer);
            let bits = Vec::from_iter((0..64_u8).filter(|bit| speakers >> bit & 1 == 1));
            assert_eq!(map.as_raw(), bits);
        }
    }

    fn activate(&mut self, sample_rate: f64) -> Arc<Mutex<dyn Processor>> {
        let config =
            PluginAudioConfiguration { sample_rate, min_frames_count: 1, max_frames_count: MAX_BLOCK as u32 };
        self.callbacks.requests.is_activating.store(true, SeqCst);
        let stopped = self.instance.activate(|callbacks, _| callbacks.clone(), config).unwrap();
        self.callbacks.requests.is_activating.store(false, SeqCst);
        let processor = Arc::new(Mutex::new(ClapProcessor::new(stopped, self.callbacks.calls.clone())));
        self.processor = Some(processor.clone());
        processor
    }

    fn deactivate(&mut self) {
        let stopped = self.processor.take().unwrap().lock().unwrap().hand_back();
        self.instance.deactivate(stopped);
    }

    fn latency(&mut self) -> usize {
        self.extension::<PluginLatency>().get(&self.instance.plugin_handle()) as usize
    }

    fn tail(&mut self) -> usize {
        let mut processor = self.processor.as_ref().expect("the instance is started").lock().unwrap();
        self.extension::<PluginTail>().get(&processor.plugin().plugin_handle()).to_raw() as usize
    }

    fn idle(&mut self) {
        let Callbacks { calls, requests } = self.callbacks.clone();
        if calls.take(Call::RequestCallback) {
            self.instance.call_on_main_thread_callback();
        }
        for id in requests.due_timers() {
            self.extension::<PluginTimer>().on_timer(&self.instance.plugin_handle(), id);
        }
        let size = requests.size.lock().unwrap().take();
        if let (Some(parent), Some(size)) = (&self.parent, size) {
            parent.resize(size);
        }
    }

    fn open(&mut self, parent: Arc<dyn Parent>, scale: Option<f64>) {
        let (gui, api_type) = (self.extension::<PluginGui>(), GuiApiType::default_for_current_platform());
        let config = GuiConfiguration { api_type: api_type.unwrap(), is_floating: false };
        let plugin = self.instance.plugin_handle();
        assert!(gui.is_api_supported(&plugin, config));
        gui.create(&plugin, config).unwrap();
        if let Some(scale) = scale {
            gui.set_scale(&plugin, scale).unwrap();
        }
        let size = gui.get_size(&plugin).unwrap();
        parent.resize([size.width, size.height]);
        let window = Window::from_generic_ptr(config.api_type, parent.handle() as *mut _);
        // SAFETY: the parent is kept until the editor has been destroyed.
        unsafe { gui.set_parent(&plugin, window) }.unwrap();
        gui.show(&plugin).unwrap();
        self.parent = Some(parent);
    }

    fn resize(&mut self, [width, height]: Size) {
        let gui = self.extension::<PluginGui>();
        let plugin = self.instance.plugin_handle();
        let size = gui.adjust_size(&plugin, GuiSize { width, height }).unwrap();
        self.parent.as_ref().unwrap().resize([size.width, size.height]);
        gui.set_size(&plugin, size).unwrap();
    }

    fn close(&mut self) {
        self.extension::<PluginGui>().destroy(&self.instance.plugin_handle());
        self.parent = None;
    }

    fn destroy(self: Box<Self>) {
        let Self { instance, callbacks, .. } = *self;
        let plugin = instance.raw_instance();
        // SAFETY: the plugin is inactive, and clack never gets to destroy it a second time.
        unsafe { plugin.destroy.unwrap()(plugin) };
        // The host's side stays in memory, so that a late call is reported and is no wild pointer.
        std::mem::forget(instance);
        let has_timers = !callbacks.requests.timers.lock().unwrap().is_empty();
        callbacks.calls.require(!has_timers, || "a timer was left registered".into());
    }
}
