//! One instance of the built plugin, in either format. The test's thread is its main thread, and its
//! audio runs on another.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::Value;

use super::Format;
use super::calls::{Call, Calls};
use super::clap::Clap;
use super::plugin::{Changes, Param, Parent, Plugin, Sidechain, Size};
use super::track::{Track, on_audio_thread};
use super::vst3::{RunLoopIn, Vst3};
use crate::support::RATE_HZ;
use crate::support::signal::sine;

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(240);

pub struct Instance {
    /// Taken when the instance is dropped.
    plugin: Option<Box<dyn Plugin>>,
    track: Option<Track>,
    changes: Changes,
    is_open: bool,
    channels: usize,
    pub calls: Arc<Calls>,
    pub params: Vec<Param>,
    pub sidechain: Sidechain<'static>,
    /// What a CLAP said after the last block.
    pub wants_sleep: bool,
    /// For recording what an earlier release does.
    pub may_break_rules: bool,
}

impl Instance {
    pub fn new(format: Format) -> Self {
        match format {
            Format::Clap => Self::of(|calls, _| Box::new(Clap::new(calls))),
            Format::Vst3 => Self::vst3(RunLoopIn::Context),
        }
    }

    pub fn vst3(run_loop: RunLoopIn) -> Self {
        Self::of(|calls, changes| Box::new(Vst3::new(calls, changes, run_loop)))
    }

    fn of(create: impl FnOnce(Arc<Calls>, Changes) -> Box<dyn Plugin>) -> Self {
        let (calls, changes) = (Arc::new(Calls::new()), Changes::default());
        let mut plugin = create(calls.clone(), changes.clone());
        Self {
            params: plugin.params(),
            plugin: Some(plugin),
            track: None,
            changes,
            is_open: false,
            channels: 2,
            calls,
            sidechain: Sidechain::Level(0.0),
            wants_sleep: false,
            may_break_rules: false,
        }
    }

    pub fn started(format: Format) -> Self {
        let mut instance = Self::new(format);
        instance.start();
        instance
    }

    /// Opens a project as a DAW does: first the state, then the audio.
    pub fn restored(format: Format, state: &[u8]) -> Self {
        let mut instance = Self::new(format);
        assert!(instance.load(state), "the state was refused");
        instance.start();
        instance
    }

    fn plugin(&mut self) -> &mut dyn Plugin {
        self.plugin.as_deref_mut().unwrap()
    }

    pub fn describe(&mut self) -> Vec<Value> {
        self.plugin().describe()
    }

    /// Stops the plugin, and gives it the bus of that name and with those speakers.
    pub fn choose_bus(&mut self, name: &str, speakers: u64) {
        self.stop();
        self.plugin().choose_bus(name, speakers);
        self.channels = speakers.count_ones() as usize;
    }

    /// Activates the plugin, or restarts it. No block is played.
    pub fn start(&mut self) {
        self.stop();
        let track = Track { processor: self.plugin().activate(RATE_HZ), changes: self.changes.clone() };
        on_audio_thread(|| track.processor().start());
        self.track = Some(track);
    }

    pub fn stop(&mut self) {
        if let Some(track) = self.track.take() {
            on_audio_thread(|| track.processor().stop());
            self.plugin().deactivate();
        }
    }

    /// What a DAW does when the play position jumps.
    pub fn reset(&mut self) {
        let track = self.track();
        on_audio_thread(|| track.processor().reset());
    }

    pub fn track(&self) -> Track {
        self.track.clone().expect("the instance is started")
    }

    /// CLAP is told at once, and VST3 at the next start.
    pub fn set_offline(&mut self, is_offline: bool) {
        self.plugin().set_offline(is_offline);
    }

    fn id(&self, name: &str) -> u32 {
        self.params.iter().find(|param| param.name == name).unwrap_or_else(|| panic!("no {name}")).id
    }

    /// Sets a parameter, by its name and as a user would type it, with the next block.
    pub fn set(&mut self, name: &str, text: &str) {
        let id = self.id(name);
        let value = self.plugin().parse(id, text).unwrap_or_else(|| panic!("{name} does not take {text:?}"));
        self.changes.lock().unwrap().push((id, value));
    }

    /// Sets parameters and restarts, so that they hold from the first sample, latency and all.
    pub fn start_with(&mut self, settings: &[(&str, &str)]) {
        self.start();
        settings.iter().for_each(|(name, text)| self.set(name, text));
        self.play(&[0.0; 64]);
        self.start();
    }

    pub fn text(&mut self, name: &str) -> String {
        let id = self.id(name);
        self.plugin().text(id)
    }

    pub fn save(&mut self) -> Vec<u8> {
        self.plugin().save()
    }

    /// Returns whether the plugin took the state.
    pub fn load(&mut self, state: &[u8]) -> bool {
        self.plugin().load(state)
    }

    pub fn latency(&mut self) -> usize {
        self.plugin().latency()
    }

    pub fn tail(&mut self) -> usize {
        self.plugin().tail()
    }

    /// Plays the same in both channels, and returns both.
    pub fn play_stereo(&mut self, signal: &[f32]) -> [Vec<f32>; 2] {
        self.play_with(signal, self.sidechain)
    }

    pub fn play_with(&mut self, signal: &[f32], sidechain: Sidechain) -> [Vec<f32>; 2] {
        let mut channels = self.play_bus(vec![signal.to_vec(); self.channels], sidechain);
        [0, 1].map(|side| std::mem::take(&mut channels[side]))
    }

    pub fn play_bus(&mut self, mut channels: Vec<Vec<f32>>, sidechain: Sidechain) -> Vec<Vec<f32>> {
        let track = self.track();
        self.wants_sleep = on_audio_thread(|| track.play(&mut channels, sidechain));
        channels
    }

    /// Plays the same in both channels, and returns the left.
    pub fn play(&mut self, signal: &[f32]) -> Vec<f32> {
        let [left, _] = self.play_stereo(signal);
        left
    }

    /// What becomes of a tone, once it has played for half a second.
    pub fn gain_db(&mut self, freq_hz: f64) -> f64 {
        let tone = sine(freq_hz, -20.0, 48_000, RATE_HZ);
        let energy = |samples: &[f32]| samples[24_000..].iter().map(|&x| f64::from(x).powi(2)).sum::<f64>();
        10.0 * (energy(&self.play(&tone)) / energy(&tone)).log10()
    }

    /// One turn of the host's event loop.
    pub fn idle(&mut self) {
        #[cfg(windows)]
        super::timers::dispatch_messages();
        self.plugin().idle();
    }

    /// Runs the event loop alone, with no audio.
    #[track_caller]
    pub fn idle_until(&mut self, what: &str, mut is_done: impl FnMut(&mut Self) -> bool) {
        let started = Instant::now();
        while !is_done(self) {
            assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
            self.idle();
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// Runs the event loop, with silence playing.
    #[track_caller]
    pub fn run_until(&mut self, what: &str, mut is_done: impl FnMut(&mut Self) -> bool) {
        self.idle_until(what, |instance| {
            instance.play(&[0.0; 64]);
            is_done(instance)
        });
    }

    /// Runs until the plugin has made a call that has not been waited for yet.
    #[track_caller]
    pub fn wait_for(&mut self, call: Call) {
        self.run_until(&format!("{call:?}"), |instance| instance.calls.take(call));
    }

    /// Without a scale, the host says nothing about it.
    pub fn open_editor(&mut self, parent: Arc<dyn Parent>, scale: Option<f64>) {
        self.plugin().open(parent, scale);
        self.is_open = true;
    }

    pub fn resize_editor(&mut self, size: Size) {
        self.plugin().resize(size);
    }

    pub fn close_editor(&mut self) {
        if std::mem::take(&mut self.is_open) {
            self.plugin().close();
        }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        if std::thread::panicking() {
            // A second failure would abort the program, and hide the first.
            self.calls.faults().iter().for_each(|fault| eprintln!("Also: {fault}"));
            return std::mem::forget((self.plugin.take(), self.track.take()));
        }
        self.close_editor();
        if self.track.is_some() {
            // A CLAP can only end its gestures in a block.
            self.play(&[0.0]);
        }
        self.stop();
        self.plugin.take().unwrap().destroy();
        self.calls.note_destroyed();
        let faults = self.calls.faults();
        assert!(faults.is_empty() || self.may_break_rules, "the plugin broke the host's rules: {faults:#?}");
    }
}
