//! FIR corrections and active speakers in the built plugin.

use fiteq::engine::{Phase, render};
use fiteq::fit::PhaseCorrection;
use fiteq::profile::Profile;
use fiteq::system::System;

use crate::routes::{self, assert_plays_every_route};
use crate::strict::{Call, Format, Instance, Sidechain, in_both_formats};
use crate::support::RATE_HZ;
use crate::support::signal::{click_dbfs, impulse, peak_dbfs, sine, white};
use crate::support::speakers::{pair_profile, systems_with_kernels};
use crate::surround::{BUS_5_1, playing, state};

fn state_of(format: Format, banks: [&Profile; 2]) -> Vec<u8> {
    let [a, b] = banks.map(Profile::to_document);
    format.state_with([&a, &b])
}

in_both_formats!(a_kernel_plays_as_it_is_rendered_with_the_latency_and_the_tail_that_are_reported);
fn a_kernel_plays_as_it_is_rendered_with_the_latency_and_the_tail_that_are_reported(format: Format) {
    for profile in [PhaseCorrection::Mixed, PhaseCorrection::Linear].map(pair_profile) {
        let saved = Instance::restored(format, &state_of(format, [&profile, &Profile::default()])).save();
        let mut instance = Instance::restored(format, &saved);
        let (latency, tail) = (instance.latency(), instance.tail());
        assert_eq!(latency, 128 + (48.0 * profile.fir.as_ref().unwrap().latency_ms()) as usize);

        let noise = [white(1, 5000), vec![0.0; tail + 4800]].concat();
        let rendered =
            render(&System::from_profile(&profile, RATE_HZ), Phase::Minimum, vec![noise.clone(); 2]).unwrap();
        for (played, rendered) in instance.play_stereo(&noise).iter().zip(rendered) {
            let difference = Vec::from_iter(played[latency..].iter().zip(rendered).map(|(a, b)| a - b));
            assert!(
                peak_dbfs(&difference) < -70.0 && peak_dbfs(&played[5000 + tail..]) < -120.0,
                "{}",
                peak_dbfs(&difference)
            );
        }
        // Comparing must not move the sound in time.
        for setting in [("Bypass", "On"), ("Profile Slot", "B"), ("Bypass", "Off")] {
            instance.start_with(&[setting]);
            let response = instance.play(&impulse(latency + 100));
            assert!(instance.latency() == latency && response[latency] == 1.0, "{setting:?}");
        }
    }
}

#[test]
fn a_clap_asks_for_a_restart_when_a_kernel_comes_and_when_it_goes() {
    let mut instance = Instance::started(Format::Clap);
    for profile in [pair_profile(PhaseCorrection::Mixed), Profile::default()] {
        instance.calls.take(Call::Restart);
        assert!(instance.load(&state_of(Format::Clap, [&profile; 2])));
        instance.idle_until("the request to restart", |instance| instance.calls.has(Call::Restart));
        instance.start();
        assert_eq!(instance.latency() > 0, profile.fir.is_some());
    }
}

in_both_formats!(no_change_of_kernel_or_of_a_control_clicks_or_bursts);
fn no_change_of_kernel_or_of_a_control_clicks_or_bursts(format: Format) {
    let [mixed, linear, plain] =
        [PhaseCorrection::Mixed, PhaseCorrection::Linear, PhaseCorrection::Minimum].map(pair_profile);
    let states = [[&mixed, &plain], [&plain, &plain], [&linear, &mixed], [&plain, &mixed]]
        .map(|banks| state_of(format, banks));
    let settings = [
        ("Profile Slot", "B"),
        ("Profile Slot", "A"),
        ("Bypass", "On"),
        ("Bypass", "Off"),
        ("Amount", "0"),
        ("Amount", "40"),
        ("Amount", "100"),
    ];
    let (mut instance, mut played) = (Instance::restored(format, &states[0]), Vec::new());
    let mut random = fastrand::Rng::with_seed(3);
    // The left canceller lifts 200 Hz most.
    for piece in sine(200.0, -6.0, 400_000, RATE_HZ).chunks(1300) {
        let (name, text) = random.choice(settings).unwrap();
        match random.u8(..20) {
            0 => assert!(instance.load(random.choice(&states).unwrap())),
            1..8 => instance.set(name, text),
            _ => {}
        }
        played.extend(instance.play(piece));
    }
    let (click, peak) = (click_dbfs(&played, 4800, RATE_HZ), peak_dbfs(&played));
    assert!(click < -80.0 && (-9.0..-5.0).contains(&peak), "a click of {click} dBFS, and a peak of {peak}");
}

in_both_formats!(a_system_with_kernels_and_an_active_pair_play_every_route);
fn a_system_with_kernels_and_an_active_pair_play_every_route(format: Format) {
    for (fitted, bus) in systems_with_kernels().iter().zip([("2.1", 0b1011), BUS_5_1]) {
        let mut instance = playing(format, bus, &state(format, [Some(fitted), None]));
        let mut inputs = routes::signal(fitted.system().inputs.len(), 3);
        // What comes in on a driver's own channel must not reach it.
        inputs.resize(fitted.system().outputs.len(), white(1, 3 * routes::PERIOD));
        let played = instance.play_bus(inputs, Sidechain::Level(0.0));
        assert_plays_every_route(
            &format!("{format:?}"),
            fitted,
            &routes::earlier_by(instance.latency(), &played),
        );
    }
}

in_both_formats!(no_control_and_no_other_bank_sends_bass_to_a_tweeter);
fn no_control_and_no_other_bank_sends_bass_to_a_tweeter(format: Format) {
    let [_, active] = systems_with_kernels();
    let mut instance = playing(format, BUS_5_1, &state(format, [Some(&active), None]));
    let settings = [
        ("Amount", "100"),
        ("Bypass", "On"),
        ("Amount", "0"),
        ("Profile Slot", "B"),
        ("Bypass", "Off"),
        ("Profile Slot", "A"),
    ];
    let mut tweeter = Vec::new();
    for ((name, text), piece) in settings.into_iter().zip(sine(100.0, 0.0, 60_000, RATE_HZ).chunks(10_000)) {
        instance.set(name, text);
        let inputs = [vec![piece.to_vec(); 2], vec![vec![0.0; piece.len()]; 4]].concat();
        tweeter.extend(instance.play_bus(inputs, Sidechain::Level(0.0)).remove(4));
    }
    assert!(peak_dbfs(&tweeter[4800..]) < -80.0, "{}", peak_dbfs(&tweeter[4800..]));
}
