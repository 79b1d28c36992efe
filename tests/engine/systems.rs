//! Rendering systems that are more than a stereo pair.

use fiteq::engine::{Phase, render};
use fiteq::filter::{BandKind, Channel, Slope};
use fiteq::profile::Trim;
use fiteq::system::{Output, Place, Route, System, SystemBand};

use crate::rig::{CHANNELS, Rig, fitted_band, profile_of};
use crate::support::signal::{gains_db, impulse, white};
use crate::support::{RATE_HZ, assert_near, band, bell, filtered};

#[track_caller]
fn assert_same(played: &[f32], wanted: impl IntoIterator<Item = f32>) {
    let wanted: Vec<f32> = wanted.into_iter().collect();
    assert_eq!(played.len(), wanted.len());
    assert!(played.iter().zip(wanted).all(|(played, wanted)| (played - wanted).abs() < 1e-5));
}

#[test]
fn a_profiles_system_plays_exactly_what_the_plugin_does() {
    let mut random = fastrand::Rng::with_seed(4);
    let signal = [white(1, 2000), white(2, 2000)];
    for _ in 0..20 {
        let bands: Vec<_> =
            (0..6).map(|_| (fitted_band(&mut random), random.choice(CHANNELS).unwrap())).collect();
        let mut profile = profile_of(&bands);
        (profile.preamp_db, profile.bands[0].enabled) = (-4.0, false);
        profile.trims = vec![Trim::new(Channel::All, -1.0, 0.0), Trim::new(Channel::Right, -2.0, 1.5)];
        let mut rig = Rig::new(RATE_HZ);
        (rig.controls.auto_preamp, rig.block) = (false, 2000);
        rig.load(0, &profile);
        let rendered = render(&System::from_profile(&profile, RATE_HZ), Phase::Minimum, signal.to_vec());
        assert_eq!(rendered.unwrap(), rig.play_keyed([&signal[0], &signal[1]], &[]));
    }
}

#[test]
fn a_third_output_plays_the_sum_of_its_routes_with_its_own_bands_gain_delay_and_polarity() {
    let low_pass = band(BandKind::LowPass, 80.0, 0.0, 0.707).with_slope(Slope::Db24);
    let (everywhere, cut) = (bell(1000.0, -3.0, 1.0), bell(50.0, -6.0, 3.0));
    let mut system = System::straight(["L", "R"], RATE_HZ);
    system.outputs.push(Output { name: "SW".into(), gain_db: -6.0206, delay_ms: 1.0, is_inverted: true });
    system.routes.push(Route { crossover: vec![low_pass], ..Route::plain(0, 2) });
    system.routes.push(Route { gain_db: -6.0206, is_inverted: true, ..Route::plain(1, 2) });
    system.bands = vec![
        SystemBand { band: everywhere, place: Place::All },
        SystemBand { band: cut, place: Place::Output(2) },
    ];

    let (left, right) = (white(1, 4000), white(2, 4000));
    let played = render(&system, Phase::Minimum, vec![left.clone(), right.clone()]).unwrap();
    assert_same(&played[0], filtered(&left, &[everywhere], RATE_HZ));
    assert_same(&played[1], filtered(&right, &[everywhere], RATE_HZ));
    let bus: Vec<f32> = filtered(&left, &[low_pass], RATE_HZ)
        .iter()
        .zip(&right)
        .map(|(bass, right)| bass - 0.5 * right)
        .collect();
    let delayed = [&[0.0; 48], &bus[..4000 - 48]].concat();
    assert_same(
        &played[2],
        filtered(&delayed, &[everywhere, cut], RATE_HZ).iter().map(|sample| -0.5 * sample),
    );
}

#[test]
fn every_output_has_one_headroom_and_one_latency() {
    let mut system = System::straight(["L", "R", "C", "Unused"], RATE_HZ);
    system.preamp_is_automatic = true;
    system.bands.push(SystemBand { band: bell(1000.0, 6.0, 1.0), place: Place::Output(2) });
    let mut click = vec![0.0; 3000];
    click.extend(impulse(9000));
    for phase in [Phase::Minimum, Phase::Linear] {
        let played = render(&system, phase, vec![click.clone(); 3]).unwrap();
        for (output, wanted_db) in [(0, -6.0), (2, 0.0)] {
            assert_near(gains_db(&played[output], &[1000.0], RATE_HZ)[0], wanted_db, 0.03);
            assert!(played[output][3000] > 0.45, "{phase:?}: output {output} is out of time");
        }
        assert_eq!(played[3], [0.0; 12_000], "an input that is missing is silent");
    }
}

#[test]
fn a_system_that_makes_no_sense_is_refused() {
    type Damage = fn(&mut System);
    let cases: [(Damage, &str); 7] = [
        (|system| system.routes[0].input = 2, "an input that does not exist"),
        (|system| system.routes[0].output = 2, "an output that does not exist"),
        (|system| system.outputs[1].delay_ms = 51.0, "delay"),
        (|system| system.outputs[1].gain_db = f64::NAN, "gain"),
        (|system| system.fir = Some(serde_json::from_str(r#"{"undoing": []}"#).unwrap()), "FIR correction"),
        (
            |system| system.bands = vec![SystemBand { band: bell(50.0, 1.0, 1.0), place: Place::All }; 69],
            "68 bands",
        ),
        (|system| *system = System::straight(["Mono"], RATE_HZ), "2 channels"),
    ];
    for (damage, cause) in cases {
        let mut system = System::straight(["L", "R"], RATE_HZ);
        damage(&mut system);
        let error = render(&system, Phase::Minimum, vec![impulse(4); 2]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
