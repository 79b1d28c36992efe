//! No change clicks: with a 100 Hz sine at −6 dBFS playing, nothing above 2 kHz passes −80 dBFS.

use fiteq::engine::{
    Controls, Drive, DriveCurve, Dynamics, LinearLength, Oversampling, Phase, StereoCheck, TONE_BANDS,
    ToneBand,
};
use fiteq::filter::{Band, Channel, Crossfeed};
use fiteq::profile::Trim;

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

fn change_something(rig: &mut Rig, random: &mut fastrand::Rng, has_dynamics: bool) {
    let (controls, index) = (&mut rig.controls, random.usize(..3));
    match random.u8(..12) {
        0 => controls.bypass = !controls.bypass && random.bool(),
        1 => controls.bank = controls.bank.other(),
        2 => controls.amount = [0.0, 1.0, random.f64()][index],
        3 => {
            (controls.output_gain_db, controls.balance) =
                (uniform(random, -12.0, 6.0), uniform(random, -1.0, 1.0))
        }
        4 => (controls.match_bypass, controls.analog_matched) = (random.bool(), random.bool()),
        5 => controls.tone[index].on ^= true,
        6..=8 => controls.tone[index] = ToneBand::new(any_band(random), random.choice(CHANNELS).unwrap()),
        9 if has_dynamics => {
            let dynamics = Dynamics {
                threshold_db: uniform(random, -40.0, 0.0),
                range_db: uniform(random, -12.0, 12.0),
                attack_ms: 10.0,
                release_ms: 150.0,
                sidechain: random.u8(..4) == 0,
            };
            let band = if random.bool() { bell(100.0, 0.0, 1.0) } else { fitted_band(random) };
            controls.tone[index] = ToneBand { dynamics: Some(dynamics), ..ToneBand::new(band, Channel::All) };
        }
        _ => {
            let mut profile =
                profile_of(&[(); 10].map(|()| (fitted_band(random), random.choice(CHANNELS).unwrap())));
            profile
                .trims
                .extend(random.bool().then(|| Trim::new(Channel::Left, -2.0, uniform(random, 0.0, 50.0))));
            rig.load(index % 2, &profile);
        }
    }
}

/// Most of these are small, as automation's are, so that the band glides.
fn nudge_a_band(rig: &mut Rig, random: &mut fastrand::Rng) {
    let tone = &mut rig.controls.tone[random.choice([0, 1, TONE_BANDS - 1]).unwrap()];
    let size = random.choice([0.01, 0.1, 0.4]).unwrap();
    let [along, up, narrower] = [(); 3].map(|()| uniform(random, -size, size));
    let (freq_hz, gain_db, q) =
        (tone.band.freq_hz() * along.exp(), tone.band.gain_db() + 8.0 * up, tone.band.q() * narrower.exp());
    let band = Band::clamped(
        tone.band.kind(),
        freq_hz.clamp(10.0, 22_000.0),
        gain_db.clamp(-24.0, 24.0),
        q.clamp(0.1, 40.0),
    );
    (tone.on, tone.band) = (true, band.with_slope(tone.band.slope()));
}

/// Many of the changes arrive while earlier ones are still fading.
fn play_changes(
    mut rig: Rig,
    rate_hz: f64,
    seconds: f64,
    mut change: impl FnMut(&mut Rig, &mut fastrand::Rng),
) -> f64 {
    let random = &mut fastrand::Rng::with_seed(rate_hz as u64);
    let tone = sine(100.0, -6.0, (seconds * rate_hz) as usize, rate_hz);
    let skipped = (0.5 * rate_hz) as usize;
    let mut played = rig.play(&tone[..skipped]);
    while played[0].len() < tone.len() {
        change(&mut rig, random);
        let (start, longest_s) = (played[0].len(), [0.001, 0.02, 0.2][random.usize(..3)]);
        let end = tone.len().min(start + random.usize(1..(longest_s * rate_hz) as usize));
        let piece = rig.play(&tone[start..end]);
        played.iter_mut().zip(piece).for_each(|(played, piece)| played.extend(piece));
    }
    assert!(played.iter().all(|ear| peak_dbfs(&ear[skipped..]) > -20.0), "the tone must be heard");
    // An engine that has faded out for good makes no click either.
    rig.load(0, &profile_of(&[]));
    rig.controls = Controls { phase: rig.controls.phase, ..Controls::default() };
    rig.play(&tone[..2 * skipped]);
    rig.wait_for(&tone[..skipped], -6.0);
    played.iter().map(|ear| click_dbfs(ear, skipped, rate_hz)).fold(f64::MIN, f64::max)
}

#[test]
fn the_measure_hears_a_small_step() {
    let mut tone = sine(100.0, -6.0, 9600, RATE_HZ);
    assert!(click_dbfs(&tone, 4800, RATE_HZ) < -120.0);
    tone[7320..].iter_mut().for_each(|sample| *sample *= 1.001);
    assert!(click_dbfs(&tone, 4800, RATE_HZ) > -80.0);
}

#[test]
fn no_change_clicks() {
    for rate_hz in [44_100.0, 96_000.0] {
        let click = play_changes(Rig::new(rate_hz), rate_hz, 20.0, |rig, random| {
            change_something(rig, random, false)
        });
        assert!(click < -80.0, "{click} dBFS at {rate_hz} Hz");
    }
}

#[test]
fn moving_bands_do_not_click() {
    for rate_hz in [44_100.0, 96_000.0] {
        let click = play_changes(Rig::new(rate_hz), rate_hz, 40.0, |rig, random| match random.u8(..20) {
            0 | 1 => change_something(rig, random, false),
            2 => {
                rig.controls.tone[0] =
                    ToneBand::new(bell(100.0, uniform(random, -24.0, 24.0), 2.0), Channel::All)
            }
            _ => nudge_a_band(rig, random),
        });
        assert!(click < -80.0, "{click} dBFS at {rate_hz} Hz");
    }
}

#[test]
fn crossfeed_the_stereo_checks_and_auto_gain_do_not_click() {
    let click = play_changes(Rig::new(RATE_HZ), RATE_HZ, 20.0, |rig, random| {
        let (controls, index) = (&mut rig.controls, random.usize(..4));
        match random.u8(..6) {
            0 => {
                controls.crossfeed =
                    [Crossfeed::Off, Crossfeed::Light, Crossfeed::Medium, Crossfeed::Strong][index]
            }
            1 => {
                controls.check =
                    [StereoCheck::Stereo, StereoCheck::Mono, StereoCheck::Side, StereoCheck::Swap][index]
            }
            2 => controls.auto_gain ^= true,
            3 => controls.tone[index] = ToneBand::new(fitted_band(random), Channel::All),
            4 => nudge_a_band(rig, random),
            _ => controls.bypass = index == 0,
        }
    });
    assert!(click < -80.0, "{click} dBFS");
}

/// The drive is so mild that its own harmonics stay below 2 kHz. It still changes the level by several dB.
#[test]
fn the_drive_and_oversampling_do_not_click() {
    let click = play_changes(Rig::new(RATE_HZ), RATE_HZ, 20.0, |rig, random| {
        let controls = &mut rig.controls;
        let curve = random
            .choice([DriveCurve::Tanh, DriveCurve::Tube, DriveCurve::Tape, DriveCurve::Transistor])
            .unwrap();
        let most_db = if curve == DriveCurve::Transistor { 4.0 } else { 9.0 };
        match random.u8(..12) {
            0 => controls.oversampling = random.choice(Oversampling::ALL).unwrap(),
            1 => controls.bypass = random.u8(..4) == 0,
            2 => controls.tone[0].on ^= true,
            3..=6 => controls.tone[0].drive = Some(Drive { gain_db: uniform(random, -2.0, most_db), curve }),
            _ => {
                let kind = *random.choice(fiteq::filter::BandKind::ALL).unwrap();
                controls.tone[0].band = band(kind, log_uniform(random, 30.0, 10_000.0), 0.0, 0.7);
                controls.tone[0].channel = random.choice(CHANNELS).unwrap();
            }
        }
    });
    assert!(click < -80.0, "{click} dBFS");
}

#[test]
fn switching_the_limiter_does_not_click_whether_it_is_limiting_or_not() {
    for output_gain_db in [0.0, 12.0] {
        let mut rig = Rig::new(RATE_HZ);
        rig.controls.output_gain_db = output_gain_db;
        let click = play_changes(rig, RATE_HZ, 6.0, |rig, _| rig.controls.limiter ^= true);
        assert!(click < -80.0, "{click} dBFS with {output_gain_db} dB");
    }
}

#[test]
fn no_change_clicks_with_dynamic_bands() {
    let click =
        play_changes(Rig::new(RATE_HZ), RATE_HZ, 20.0, |rig, random| change_something(rig, random, true));
    assert!(click < -80.0, "{click} dBFS");
}

#[test]
fn no_change_clicks_in_a_phase_mode() {
    for (phase, is_offline) in [(Phase::Natural, true), (Phase::Linear, true), (Phase::Natural, false)] {
        let mut rig = Rig::in_mode(RATE_HZ, is_offline);
        rig.controls.phase = phase;
        let click = play_changes(rig, RATE_HZ, 6.0, |rig, random| change_something(rig, random, true));
        assert!(click < -80.0, "{click} dBFS in {phase:?}");
    }
}

#[test]
fn changing_the_phase_mode_does_not_click() {
    for is_offline in [true, false] {
        let click = play_changes(Rig::in_mode(RATE_HZ, is_offline), RATE_HZ, 8.0, |rig, random| {
            change_something(rig, random, false);
            if random.u8(..4) == 0 {
                rig.controls.phase = random.choice([Phase::Minimum, Phase::Natural, Phase::Linear]).unwrap();
                rig.controls.linear_length = random.choice(LinearLength::ALL).unwrap();
            }
        });
        assert!(click < -80.0, "{click} dBFS");
    }
}

#[test]
fn the_last_of_a_flurry_of_changes_is_the_one_that_stays() {
    let (mut rig, noise) = (Rig::new(RATE_HZ), white(1, 48));
    rig.controls.auto_preamp = false;
    for step in 0..=400 {
        rig.controls.tone[0] = ToneBand::new(bell(1000.0, f64::from(step) / 40.0, 1.0), Channel::All);
        rig.play(&noise);
    }
    assert_near(peak_dbfs(&rig.play(&sine(1000.0, -20.0, 9600, RATE_HZ))[0][4800..]), -10.0, 0.01);
}

#[test]
fn changing_one_band_leaves_the_ringing_of_the_others_alone() {
    let mut rig = Rig::with_tone(RATE_HZ, bell(50.0, -12.0, 3.0));
    let tone = sine(50.0, 0.0, 48_000, RATE_HZ);
    rig.play(&tone);
    rig.controls.tone[1] = ToneBand::new(bell(8000.0, 3.0, 2.0), Channel::All);
    assert_near(peak_dbfs(&rig.play(&tone)[0]), -12.0, 0.1);
}

#[test]
fn fast_sweeps_of_a_low_narrow_band_stay_bounded_and_never_go_silent() {
    let random = &mut fastrand::Rng::with_seed(4);
    let mut rig = Rig::with_tone(RATE_HZ, bell(20.0, 24.0, 40.0));
    for (step, block) in sine(20.0, -24.0, 192_000, RATE_HZ).chunks(32).enumerate() {
        let freq_hz = if step % 40 < 20 { 20.0 } else { log_uniform(random, 10.0, 20_000.0) };
        rig.controls.tone[0].band = bell(freq_hz, 24.0, 40.0);
        let level_db = peak_dbfs(&rig.play(block)[0]);
        assert!(level_db.is_finite() && level_db < 0.1, "{level_db} dBFS at step {step}");
    }
}
