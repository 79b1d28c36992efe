//! Ten bands and a tone band that is automated in every block, beside the ten alone and LSP with the same eleven.

use std::f64::consts::TAU;

use clack_host::prelude::PluginEntry;

use crate::host::MAX_BLOCK;
use crate::lsp::Lsp;
use crate::rack::Rack;
use crate::support::signal::white;
use crate::support::{RATE_HZ, bell};
use crate::{Job, ROUND_FRAMES, bells, ns_per_frame, plugin};

struct Lane {
    what: &'static str,
    is_gain: bool,
    /// The value for a share of a round, which lasts 1.4 seconds.
    value: fn(f64) -> f64,
}

const LANES: [Lane; 3] = [
    Lane { what: "gain", is_gain: true, value: |share| 9.0 * (TAU * share).sin() },
    Lane { what: "sweep", is_gain: false, value: |share| 1000.0 * 15_f64.powf((TAU * share).sin()) },
    Lane { what: "leaps", is_gain: false, value: |share| 30.0 * 500_f64.powf((share * 54_321.123).fract()) },
];

impl Lane {
    fn values(&self, block: usize) -> impl Iterator<Item = f64> {
        (0..ROUND_FRAMES).step_by(block).map(|frame| (self.value)(frame as f64 / ROUND_FRAMES as f64))
    }

    fn in_fiteq(&self, entry: &PluginEntry, block: usize) -> Job<'static> {
        let mut host = plugin(entry, 10);
        for (name, text) in [("On", "On"), ("Freq", "3000"), ("Gain", "6"), ("Q", "1.5")] {
            host.set(&format!("Band 1 {name}"), text);
        }
        host.process(block, 1);
        let mut rack = Rack::new(vec![host]);
        rack.automate(if self.is_gain { "Band 1 Gain" } else { "Band 1 Freq" }, self.values(block));
        Box::new(move || rack.process(block, ROUND_FRAMES / block))
    }

    fn in_lsp(&self, block: usize) -> Job<'static> {
        let bands = [bells(10), vec![bell(3000.0, 6.0, 1.5)]].concat();
        let mut lsp =
            Lsp::new(&bands, RATE_HZ, &white(1, MAX_BLOCK)).expect("LSP's LADSPA plugins are not installed");
        let port = lsp.port(if self.is_gain { "Gain 10 (G)" } else { "Frequency 10 (Hz)" });
        let in_its_unit = |value: f64| if self.is_gain { 10_f64.powf(value / 20.0) } else { value } as f32;
        let values = Vec::from_iter(self.values(block).map(in_its_unit));
        Box::new(move || {
            for &value in &values {
                lsp.set(port, value);
                lsp.process(block);
            }
        })
    }
}

pub fn run(entry: &PluginEntry) {
    println!("\nOne band automated in every block, ns a frame");
    println!(
        "{:>7} {:>7} {:>7} {:>7} {:>7} {:>9} {:>9}",
        "frames", "", "still", "moving", "LSP", "x still", "of LSP"
    );
    for block in [512, 128, 32] {
        for lane in &LANES {
            let mut rack = Rack::new(vec![plugin(entry, 10)]);
            let still = Box::new(move || rack.process(block, ROUND_FRAMES / block));
            let [still, moving, lsp] = ns_per_frame([still, lane.in_fiteq(entry, block), lane.in_lsp(block)]);
            let (what, of_still, of_lsp) = (lane.what, moving / still, moving / lsp);
            println!(
                "{block:>7} {what:>7} {still:>7.2} {moving:>7.2} {lsp:>7.2} {of_still:>9.2} {of_lsp:>9.2}"
            );
        }
    }
}
