//! A small CLAP host on clack, for the tests, the benchmarks and the demo.
#![allow(unsafe_code, dead_code, reason = "loading a plugin is unsafe, and each user needs only a part")]

use std::collections::BTreeMap;
use std::ffi::CString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl, PluginLatency};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::events::event_types::ParamValueEvent;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;

pub const MAX_BLOCK: usize = 8192;

pub struct Handlers;
#[derive(Default)]
pub struct Shared {
    wants_restart: AtomicBool,
}

pub struct MainThread;

impl MainThreadHandler<'_> for MainThread {}

impl HostLatencyImpl for MainThread {
    fn changed(&self) {}
}

impl SharedHandler<'_> for Shared {
    fn request_restart(&self) {
        self.wants_restart.store(true, Relaxed);
    }
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostHandlers for Handlers {
    type Shared<'a> = Shared;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Shared) {
        builder.register::<HostGui>().register::<HostLatency>();
    }
}

impl HostGuiImpl for Shared {
    fn resize_hints_changed(&self) {}
    fn request_resize(&self, _: GuiSize) -> Result<(), HostError> {
        Ok(())
    }
    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn closed(&self, _: bool) {}
}

/// The plugin gets an empty config folder, so that the user's profile for new instances stays out.
pub fn isolate_config() {
    static ISOLATED: std::sync::Once = std::sync::Once::new();
    ISOLATED.call_once(|| {
        let unused = std::env::temp_dir().join(format!("fiteq-test-{:x}", fastrand::u64(..)));
        let nowhere = std::env::var_os("FITEQ_TEST_CONFIG_DIR").unwrap_or(unused.into());
        // SAFETY: no plugin has been loaded yet, and the rest of the program reads the environment under std's lock.
        unsafe { std::env::set_var("FITEQ_CONFIG_DIR", nowhere) };
    });
}

pub fn load_entry(path: &Path) -> PluginEntry {
    isolate_config();
    // SAFETY: the file is this project's own build.
    unsafe { PluginEntry::load(path) }.unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The library that Cargo built beside this program. It holds both formats.
pub fn built_library() -> PathBuf {
    let name = format!("{}fiteq{}", std::env::consts::DLL_PREFIX, std::env::consts::DLL_SUFFIX);
    std::env::current_exe().unwrap().with_file_name(name)
}

/// The bundle that `FITEQ_CLAP` names, or else the library that Cargo built.
pub fn built_entry() -> PluginEntry {
    load_entry(&std::env::var_os("FITEQ_CLAP").map_or_else(built_library, Into::into))
}

/// A saved state with default parameters and a profile document in both banks.
pub fn state_with(document: &str) -> Vec<u8> {
    state_of(&format!(r#"{{"fiteq_state":1,"slots":[{document},{document}]}}"#))
}

/// A saved state that holds nothing but the text of the `profiles` field.
pub fn state_of(profiles: &str) -> Vec<u8> {
    framed(
        &serde_json::json!({"version": "0.1.0", "params": {}, "fields": {"profiles": profiles}}).to_string(),
    )
}

/// CLAP state is the JSON after its length.
pub fn framed(json: &str) -> Vec<u8> {
    [&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat()
}

/// Only while the plugin is stopped.
pub fn select_layout(instance: &mut PluginInstance<impl HostHandlers>, name: &str) {
    let configs: PluginAudioPortsConfig = instance.plugin_shared_handle().get_extension().unwrap();
    let (plugin, mut buffer) = (instance.plugin_handle(), AudioPortsConfigBuffer::new());
    let named = |index| {
        configs.get(&plugin, index, &mut buffer).filter(|it| it.name == name.as_bytes()).map(|it| it.id)
    };
    let id = (0..configs.count(&plugin)).find_map(named).unwrap();
    configs.select(&plugin, id).unwrap();
}

/// One instance of the plugin.
pub struct Host {
    processor: Option<StartedPluginAudioProcessor<Handlers>>,
    pub instance: PluginInstance<Handlers>,
    pub params: BTreeMap<String, ClapId>,
    events: EventBuffer,
    replies: EventBuffer,
    /// How many parameter values and gesture marks the plugin has sent.
    pub replies_seen: u32,
    ports: [AudioPorts; 2],
    pub channels: usize,
    /// With 1, the sidechain's port is left out.
    pub input_ports: usize,
    /// Main and sidechain, by channel.
    pub inputs: [[Vec<f32>; 2]; 2],
    pub outputs: [Vec<f32>; 2],
}

impl Host {
    pub fn new(entry: &PluginEntry) -> Self {
        Self::named(entry, "FitEQ test host")
    }

    pub fn named(entry: &PluginEntry, name: &str) -> Self {
        let info = HostInfo::new(name, "FitEQ", "", "1").unwrap();
        let instance =
            PluginInstance::new(|_| Shared::default(), |_| MainThread, entry, c"org.fiteq.fiteq", &info)
                .unwrap();
        let buffers = || [(); 2].map(|()| vec![0.0; MAX_BLOCK]);
        let mut host = Self {
            processor: None,
            instance,
            params: BTreeMap::new(),
            events: EventBuffer::with_capacity(256),
            replies: EventBuffer::with_capacity(256),
            replies_seen: 0,
            ports: [(); 2].map(|()| AudioPorts::with_capacity(18, 2)),
            channels: 2,
            input_ports: 2,
            inputs: [buffers(), buffers()],
            outputs: buffers(),
        };
        let (params, mut buffer) = (host.extension::<PluginParams>(), ParamInfoBuffer::new());
        let plugin = host.instance.plugin_handle();
        for index in 0..params.count(&plugin) {
            let info = params.get_info(&plugin, index, &mut buffer).unwrap();
            host.params.insert(String::from_utf8_lossy(info.name).into_owned(), info.id);
        }
        host
    }

    pub fn started(entry: &PluginEntry, rate_hz: f64) -> Self {
        let mut host = Self::new(entry);
        host.start(rate_hz);
        host
    }

    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        self.instance.plugin_shared_handle().get_extension().unwrap()
    }

    /// Activates the plugin, or restarts it.
    pub fn start(&mut self, rate_hz: f64) {
        self.stop();
        let config = PluginAudioConfiguration {
            sample_rate: rate_hz,
            min_frames_count: 1,
            max_frames_count: MAX_BLOCK as u32,
        };
        self.processor = Some(self.instance.activate(|_, _| (), config).unwrap().start_processing().unwrap());
    }

    /// Whether the plugin has asked for a restart since the last call.
    pub fn wants_restart(&self) -> bool {
        self.instance.access_shared_handler(|shared| shared.wants_restart.swap(false, Relaxed))
    }

    pub fn stop(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    /// Only while the plugin is stopped.
    pub fn choose_mono(&mut self) {
        select_layout(&mut self.instance, "Mono");
        self.channels = 1;
    }

    /// Takes effect at the next start.
    pub fn set_offline(&mut self, is_offline: bool) {
        let mode = if is_offline { RenderMode::Offline } else { RenderMode::Realtime };
        self.extension::<PluginRender>().set(&self.instance.plugin_handle(), mode).unwrap();
    }

    /// Sets a parameter, by its name and as a user would type it, with the next block.
    pub fn set(&mut self, name: &str, text: &str) {
        let event = self.event_for(name, text);
        self.events.push(&event);
    }

    pub fn event_for(&mut self, name: &str, text: &str) -> ParamValueEvent {
        let (id, params) = (self.params[name], self.extension::<PluginParams>());
        let value = params.text_to_value(&self.instance.plugin_handle(), id, &CString::new(text).unwrap());
        let value = value.unwrap_or_else(|| panic!("{name} does not take \"{text}\""));
        ParamValueEvent::new(0, id, Pckn::match_all(), value)
    }

    pub fn text(&mut self, name: &str) -> String {
        let (id, params) = (self.params[name], self.extension::<PluginParams>());
        let plugin = self.instance.plugin_handle();
        let value = params.get_value(&plugin, id).unwrap();
        String::from_utf8_lossy(params.value_to_text(&plugin, id, value, &mut [0; 64]).unwrap()).into_owned()
    }

    pub fn save(&mut self) -> Vec<u8> {
        let mut state = Vec::new();
        self.extension::<PluginState>().save(&self.instance.plugin_handle(), &mut state).unwrap();
        state
    }

    /// Returns whether the plugin took the state.
    pub fn load(&mut self, mut state: &[u8]) -> bool {
        self.extension::<PluginState>().load(&self.instance.plugin_handle(), &mut state).is_ok()
    }

    pub fn latency(&mut self) -> usize {
        self.extension::<PluginLatency>().get(&self.instance.plugin_handle()) as usize
    }

    pub fn tail(&mut self) -> usize {
        let tail = self.extension::<PluginTail>();
        match tail.get(&self.processor.as_mut().unwrap().plugin_handle()) {
            TailLength::Finite(frames) => frames as usize,
            TailLength::Infinite => usize::MAX,
        }
    }

    /// Processes the first `frames` of `inputs` into `outputs`, `times` over, without allocating.
    pub fn process(&mut self, frames: usize, times: usize) {
        let (mut inputs, mut outputs) = (std::mem::take(&mut self.inputs), std::mem::take(&mut self.outputs));
        let (mut ports, channels) = (inputs.each_mut().map(|port| &mut port[..self.channels]), self.channels);
        self.process_bus(&mut ports[..self.input_ports], &mut outputs[..channels], frames, times);
        (self.inputs, self.outputs) = (inputs, outputs);
    }

    /// The same with the caller's buffers, for a bus of any size.
    pub fn process_bus(
        &mut self,
        ports: &mut [&mut [Vec<f32>]],
        outputs: &mut [Vec<f32>],
        frames: usize,
        times: usize,
    ) {
        let [input_ports, output_ports] = &mut self.ports;
        let inputs = input_ports.with_input_buffers(ports.iter_mut().map(|port| AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_input_only(
                port.iter_mut().map(|channel| InputChannel::variable(&mut channel[..frames])),
            ),
        }));
        let mut outputs = output_ports.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(
                outputs.iter_mut().map(|channel| &mut channel[..frames]),
            ),
        }]);
        let processor = self.processor.as_mut().expect("the plugin is started");
        for _ in 0..times {
            let (events, replies) = (self.events.as_input(), &mut self.replies.as_output());
            processor.process(&inputs, &mut outputs, &events, replies, None, None).unwrap();
            self.events.clear();
            self.replies_seen += self.replies.len();
            self.replies.clear();
        }
    }

    /// Plays a signal in blocks of 512 frames.
    pub fn play(&mut self, signal: [&[f32]; 2]) -> [Vec<f32>; 2] {
        let mut played = [Vec::new(), Vec::new()];
        for (left, right) in signal[0].chunks(512).zip(signal[1].chunks(512)) {
            self.inputs[0][0][..left.len()].copy_from_slice(left);
            self.inputs[0][1][..left.len()].copy_from_slice(right);
            self.process(left.len(), 1);
            played
                .iter_mut()
                .zip(&self.outputs)
                .for_each(|(played, output)| played.extend(&output[..left.len()]));
        }
        played
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.stop();
    }
}
