//! `process` neither allocates nor frees. The plugin is linked into this program, wrapper and all,
//! so that the counting allocator sees everything that it does.
#![allow(unsafe_code)]

use clack_host::prelude::PluginEntry;
use fiteq::examples;
use fiteq::fit::PhaseCorrection;
use fiteq::fit::systems::CrossoverKind;

use crate::allocator::calls_in;
use crate::host::*;
use crate::routes::{SEVEN_ONE_FOUR, banks_with, system_of};
use crate::support::signal::white;
use crate::support::*;

fn any_setting(random: &mut fastrand::Rng) -> (String, String) {
    let (band, switch) = (random.choice([1, 2, 3, 8, 9, 24]).unwrap(), ["Off", "On", "On"]);
    let mut pick = |name: &str, texts: &[&str]| {
        (name.replace('#', &band.to_string()), random.choice(texts).unwrap().to_string())
    };
    let all = [
        pick("Bypass", &["Off", "Off", "Off", "On"]),
        pick("Match Bypass Loudness", &switch),
        pick("Auto Preamp", &switch),
        pick("Analog Matched", &switch),
        pick("Amount", &["0", "40", "100"]),
        pick("Output Gain", &["-9", "0", "3"]),
        pick("Balance", &["-100", "0", "20"]),
        pick("Profile Slot", &["A", "B"]),
        pick("Band # On", &switch),
        pick(
            "Band # Type",
            &["Bell", "Low Shelf", "High Shelf", "Low Pass", "High Pass", "Band Pass", "Notch", "All Pass"],
        ),
        pick("Band # Freq", &["20", "900", "19k"]),
        pick("Band # Gain", &["-12", "0", "9"]),
        pick("Band # Q", &["0.1", "1", "40"]),
        pick("Band # Slope", &["12 dB/oct", "48 dB/oct"]),
        pick("Band # Channel", &["Both", "Left", "Right", "Mid", "Side"]),
        pick("Band # Dynamic", &switch),
        pick("Band # Range", &["-9", "6"]),
        pick("Band # Sidechain", &switch),
        pick("Band # 6 dB Slope", &["Off", "On"]),
        pick("Band # Drive", &["0", "0", "2", "24"]),
        pick("Band # Drive Curve", &["Tanh", "Tube", "Tape", "Transistor"]),
        pick("Limiter", &switch),
        pick("Crossfeed", &["Off", "650 Hz, 9.5 dB", "700 Hz, 4.5 dB"]),
        pick("Stereo Check", &["Stereo", "Mono", "Side", "Swap"]),
        pick("Tone Auto Gain", &["Off", "On"]),
    ];
    random.choice(all).unwrap()
}

#[test]
fn no_change_in_any_mode_allocates_on_the_audio_thread() {
    assert_eq!(calls_in(|| drop(std::hint::black_box(vec![1]))), 2);
    isolate_config();
    // SAFETY: this is the plugin's own entry point.
    let entry = unsafe { PluginEntry::load_from_raw(&fiteq::plugin::clap_entry, c"fiteq.clap") }.unwrap();
    let mut largest = examples::over_ear_pair();
    (largest.settings.bands, largest.settings.sample_rate_hz) = (Some(32), 44_100.0);
    let mut delayed = fit(&examples::room_pair()).0;
    delayed.trims[0].delay_ms = 12.0;
    let [mixed, linear] = [PhaseCorrection::Mixed, PhaseCorrection::Linear].map(speakers::pair_profile);
    let states = [fit(&largest).0, delayed, Default::default(), mixed, linear]
        .map(|profile| state_with(&profile.to_document()));
    let random = &mut fastrand::Rng::with_seed(1);
    for is_offline in [false, true] {
        let mut host = Host::new(&entry);
        host.set_offline(is_offline);
        host.start(RATE_HZ);
        let mut noise = white(1, MAX_BLOCK);
        noise[77] = f32::NAN;
        host.inputs = [(); 2].map(|()| [noise.clone(), noise.clone()]);
        for (phase, rounds) in [("Natural", 60), ("Minimum", 600), ("Linear", 60), ("Minimum", 20)] {
            host.set("Phase", phase);
            for round in 0..rounds {
                for (name, text) in [(); 3].map(|()| any_setting(random)) {
                    host.set(&name, &text);
                }
                // These pass through silence, so they must be rare for the rest to be heard.
                if round % 50 == 20 {
                    host.set("Oversampling", random.choice(["Off", "2x", "4x", "8x"]).unwrap());
                    host.set("Linear Phase Length", random.choice(["From 20 Hz", "From 320 Hz"]).unwrap());
                }
                if round % 25 == 3 {
                    host.load(random.choice(&states).unwrap());
                }
                let frames = random.usize(1..1200);
                assert_eq!(calls_in(|| host.process(frames, 1)), 0, "{phase}, round {round}");
            }
        }
    }
}

#[test]
fn all_tone_bands_at_their_largest_move_without_allocating() {
    isolate_config();
    // SAFETY: this is the plugin's own entry point.
    let entry = unsafe { PluginEntry::load_from_raw(&fiteq::plugin::clap_entry, c"fiteq.clap") }.unwrap();
    let mut host = Host::started(&entry, RATE_HZ);
    host.inputs[0] = [white(1, MAX_BLOCK), white(2, MAX_BLOCK)];
    host.set("Analog Matched", "On");
    for round in 0..60 {
        for band in 1..=fiteq::engine::TONE_BANDS {
            let (channel, freq_hz) =
                (["Both", "Mid"][round / 30], 9000 + 10 * round + 4000 * (round / 10 % 2));
            let settings = [
                ("On", "On"),
                ("Type", "High Pass"),
                ("Slope", "48 dB/oct"),
                ("Q", "9"),
                ("Channel", channel),
            ];
            for (name, text) in settings.into_iter().chain([("Freq", freq_hz.to_string().as_str())]) {
                host.set(&format!("Band {band} {name}"), text);
            }
        }
        assert_eq!(calls_in(|| host.process(512, 1)), 0, "round {round}");
    }
}

#[test]
fn no_change_of_a_system_allocates_on_the_audio_thread() {
    isolate_config();
    // SAFETY: this is the plugin's own entry point.
    let entry = unsafe { PluginEntry::load_from_raw(&fiteq::plugin::clap_entry, c"fiteq.clap") }.unwrap();
    let large = system_of(&SEVEN_ONE_FOUR, CrossoverKind::Lr48);
    let small = system_of(&["L", "R", "SW1", "SW2"], CrossoverKind::Bw12);
    let [with_kernels, active] = speakers::systems_with_kernels();
    let states = [
        [Some(&large), Some(&small)],
        [None, Some(&large)],
        [Some(&small), None],
        [Some(&with_kernels), Some(&active)],
    ]
    .map(|it| state_of(&banks_with(it)));
    let (mut host, random) = (Host::new(&entry), &mut fastrand::Rng::with_seed(1));
    select_layout(&mut host.instance, "7.1.4");
    host.start(RATE_HZ);
    let (mut inputs, mut outputs) = (vec![white(1, 1200); 12], vec![vec![0.0; 1200]; 12]);
    inputs[3][77] = f32::NAN;
    for round in 0..400 {
        let (name, text) = if round % 100 == 50 {
            ("Phase".into(), ["Linear", "Minimum"][round / 100 % 2].into())
        } else {
            any_setting(random)
        };
        host.set(&name, &text);
        if round % 20 == 3 {
            assert!(host.load(random.choice(&states).unwrap()));
        }
        let frames = random.usize(1..1200);
        assert_eq!(
            calls_in(|| host.process_bus(&mut [&mut inputs], &mut outputs, frames, 1)),
            0,
            "round {round}"
        );
        assert!(outputs.iter().flatten().all(|sample| sample.is_finite()));
    }
}

#[test]
fn a_tape_is_neither_made_nor_freed_on_the_audio_thread() {
    use std::sync::Arc;

    use fiteq::engine::{Controls, Engine, Monitor, Tape, bank_channel};

    let (monitor, (_sender, banks)) = (Arc::<Monitor>::default(), bank_channel(&Default::default()));
    let mut engine = Engine::new(RATE_HZ, false, banks, monitor.clone(), Controls::default());
    let (mut left, mut right, microphone) = ([0.0; 700], [0.0; 700], white(1, 700));
    for round in 0..40 {
        match round % 8 {
            0 | 1 => assert!(monitor.deck.play(
                Arc::new(Tape::new([1, 2].map(|seed| white(seed, 100 * round)), round % 3 == 0)),
                RATE_HZ
            )),
            5 => monitor.deck.stop(),
            _ => {}
        }
        assert_eq!(calls_in(|| engine.process(&mut [&mut left, &mut right], &[&microphone])), 0);
    }
    assert!(left.iter().any(|&sample| sample != 0.0));
}
