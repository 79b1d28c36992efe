//! What each format's host does for an [`Instance`](super::Instance).

use std::sync::{Arc, Mutex};

use serde_json::Value;

/// The longest block that the hosts play.
pub const MAX_BLOCK: usize = 512;

/// A window's width and height, in pixels.
pub type Size = [u32; 2];

/// Parameter IDs and values on their way to the next block.
pub type Changes = Arc<Mutex<Vec<(u32, f64)>>>;

#[derive(Debug, Clone)]
pub struct Param {
    pub id: u32,
    pub name: String,
    /// Values are in the format's own terms, and lie in this range.
    pub range: [f64; 2],
}

impl Param {
    /// The value at a share of the range.
    pub fn at(&self, share: f64) -> f64 {
        self.range[0] + share * (self.range[1] - self.range[0])
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sidechain<'a> {
    Level(f32),
    /// One for each frame that is played.
    Samples(&'a [f32]),
    LeftOut,
    /// The bus is there, but its channels are null, as VST3 allows.
    NoBuffers,
}

impl Sidechain<'_> {
    /// What each of its channels holds, if it has any.
    pub fn samples(self, frames: usize) -> Option<Vec<f32>> {
        match self {
            Self::Level(level) => Some(vec![level; frames]),
            Self::Samples(samples) => Some(samples[..frames].to_vec()),
            Self::LeftOut | Self::NoBuffers => None,
        }
    }
}

/// The host's window that the editor goes into.
pub trait Parent: Send + Sync {
    fn handle(&self) -> usize;
    fn resize(&self, size: Size);
}

/// The calls for the main thread.
pub trait Plugin {
    /// The plugin's identity and ports, then each parameter, with all that a project may depend on.
    fn describe(&mut self) -> Vec<Value>;
    fn params(&mut self) -> Vec<Param>;
    fn parse(&mut self, id: u32, text: &str) -> Option<f64>;
    /// A parameter's present value, as the host would show it.
    fn text(&mut self, id: u32) -> String;
    fn save(&mut self) -> Vec<u8>;
    fn load(&mut self, state: &[u8]) -> bool;
    /// CLAP is told at once, and VST3 at the next activation.
    fn set_offline(&mut self, is_offline: bool);
    /// Only while it is stopped. CLAP goes by the name, and VST3 by the speakers' bits. Both must confirm those.
    fn choose_bus(&mut self, name: &str, speakers: u64);
    fn activate(&mut self, rate_hz: f64) -> Arc<Mutex<dyn Processor>>;
    fn deactivate(&mut self);
    fn latency(&mut self) -> usize;
    fn tail(&mut self) -> usize;
    /// One turn of the host's event loop.
    fn idle(&mut self);
    fn open(&mut self, parent: Arc<dyn Parent>, scale: Option<f64>);
    fn resize(&mut self, size: Size);
    fn close(&mut self);
    fn destroy(self: Box<Self>);
}

/// The calls for the audio thread.
pub trait Processor: Send {
    fn start(&mut self);
    fn stop(&mut self);
    fn reset(&mut self);
    /// Until it is rolling, blocks come with no transport at all.
    fn set_rolling(&mut self, is_rolling: bool);
    /// Replaces the samples by the plugin's output, and returns whether it wants to sleep.
    fn process(&mut self, channels: Vec<&mut [f32]>, sidechain: Sidechain, changes: &[(u32, f64)]) -> bool;
}

/// Where along its range each parameter is described.
pub const DESCRIBED_SHARES: [f64; 5] = [0.0, 0.13, 0.4, 0.77, 1.0];
