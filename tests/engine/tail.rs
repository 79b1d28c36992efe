//! The tail that a host is told before anything has played.

use fiteq::engine::{
    Drive, DriveCurve, Dynamics, LinearLength, Oversampling, Phase, Prepared, ToneBand, bus_tail_frames,
    tail_frames,
};
use fiteq::filter::{Channel, Crossfeed};
use fiteq::profile::Trim;

use crate::rig::{CHANNELS, Rig, any_band, fitted_band, profile_of};
use crate::support::{RATE_HZ, uniform};

#[test]
fn the_tail_that_is_worked_out_from_the_settings_is_the_engines() {
    let (mut random, mut rig) = (fastrand::Rng::with_seed(3), Rig::new(RATE_HZ));
    for round in 0..60 {
        let count = random.usize(0..3);
        let bands: Vec<_> =
            (0..count).map(|_| (fitted_band(&mut random), random.choice(CHANNELS).unwrap())).collect();
        let mut profile = profile_of(&bands);
        profile.trims.push(Trim::new(Channel::Right, 0.0, uniform(&mut random, -10.0, 20.0).max(0.0)));
        let moving = Dynamics {
            threshold_db: -30.0,
            range_db: 6.0,
            attack_ms: 5.0,
            release_ms: 50.0,
            sidechain: false,
        };
        let tone = ToneBand::new(any_band(&mut random), Channel::All);
        rig.controls.tone[0] =
            ToneBand { on: random.bool(), dynamics: random.bool().then_some(moving), ..tone };
        let drive =
            Drive { gain_db: 6.0, curve: random.choice([DriveCurve::Tanh, DriveCurve::Tube]).unwrap() };
        rig.controls.tone[0].drive = random.bool().then_some(drive);
        rig.controls.oversampling = random.choice(Oversampling::ALL).unwrap();
        rig.controls.linear_length = random.choice(LinearLength::ALL).unwrap();
        rig.controls.crossfeed = random.choice([Crossfeed::Off, Crossfeed::Light]).unwrap();
        rig.controls.limiter = random.bool();
        rig.controls.bypass = round % 7 == 0;
        rig.controls.phase = [Phase::Minimum, Phase::Natural, Phase::Linear][round % 3];
        rig.load(0, &profile);
        rig.engine.set_controls(&rig.controls, false);
        rig.engine.prepare();
        assert_eq!(
            tail_frames(&Prepared::new(&profile), &rig.controls, RATE_HZ)
                + bus_tail_frames(&rig.controls, RATE_HZ),
            rig.engine.tail_frames(),
            "{round}"
        );
    }
}
