//! What each of the studio's tools costs on top of ten bands, as a share of real time.

use clack_host::prelude::PluginEntry;

use crate::support::RATE_HZ;
use crate::{ns_per_frame_in, playing, plugin};

/// These jobs are slow, and steady.
const ROUNDS: usize = 40;

type Settings = &'static [(&'static str, &'static str)];

const DYNAMIC: Settings = &[("Gain", "2"), ("Dynamic", "On"), ("Threshold", "-40"), ("Range", "-24")];
const DRIVEN: Settings = &[("Drive", "12")];

/// A name, how many tone bands are on and with what settings, and the other settings.
const CASES: [(&str, usize, Settings, Settings); 8] = [
    ("nothing more", 0, &[], &[]),
    ("24 static tone bands", 24, &[("Gain", "2")], &[]),
    ("24 dynamic bands", 24, DYNAMIC, &[]),
    ("crossfeed", 0, &[], &[("Crossfeed", "700 Hz, 6 dB")]),
    ("the limiter, limiting", 0, &[], &[("Limiter", "On"), ("Output Gain", "18")]),
    ("a driven band", 1, DRIVEN, &[]),
    ("a driven band at 8x", 1, DRIVEN, &[("Oversampling", "8x")]),
    ("eight driven bands at 8x", 8, DRIVEN, &[("Oversampling", "8x")]),
];

pub fn run(entry: &PluginEntry) {
    println!("\nTen bands and more, % of real time at 48 kHz\n{:>7} {:>7}", "512", "32");
    for (what, bands, of_each_band, others) in CASES {
        let job = |block: usize| {
            let mut host = plugin(entry, 10);
            for band in 1..=bands {
                for (name, text) in [("On", "On")].iter().chain(of_each_band) {
                    host.set(&format!("Band {band} {name}"), text);
                }
            }
            others.iter().for_each(|(name, text)| host.set(name, text));
            playing(host, block)
        };
        let [long, short] = ns_per_frame_in(ROUNDS, [job(512), job(32)]).map(|ns| ns * RATE_HZ / 1e7);
        println!("{long:>7.3} {short:>7.3}  {what}");
    }
}
