//! The range that a speaker plays, and what the fit does at its ends, in seeded synthetic rooms.

use fastrand::Rng;
use fiteq::curve::{Curve, standard_grid_hz};
use fiteq::filter::{Band, BandKind, Channel, Slope};
use fiteq::fit::{BuiltInTarget, Effort, Measurement, Reach, Target};

use crate::support::*;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Plain,
    Tiny,
    Rumble,
    ModeBelow,
    ModeBelowAndRumble,
    RoomGain,
    Subwoofer,
}

const KINDS: [Kind; 7] = [
    Kind::Plain,
    Kind::Tiny,
    Kind::Rumble,
    Kind::ModeBelow,
    Kind::ModeBelowAndRumble,
    Kind::RoomGain,
    Kind::Subwoofer,
];

/// A Butterworth roll-off at each end.
#[derive(Debug)]
struct Speaker {
    kind: Kind,
    low_hz: f64,
    high_hz: f64,
    orders: [i32; 2],
}

impl Speaker {
    fn new(kind: Kind, random: &mut Rng) -> Self {
        let (lowest_hz, highest_hz) = match kind {
            Kind::Plain | Kind::Rumble => (35.0, 160.0),
            Kind::Tiny => (160.0, 500.0),
            Kind::ModeBelow | Kind::ModeBelowAndRumble => (50.0, 140.0),
            Kind::RoomGain => (35.0, 100.0),
            Kind::Subwoofer => (25.0, 45.0),
        };
        let high_hz = if kind == Kind::Subwoofer { uniform(random, 90.0, 200.0) } else { f64::INFINITY };
        Self {
            kind,
            low_hz: uniform(random, lowest_hz, highest_hz),
            high_hz,
            orders: [(); 2].map(|()| [2, 4][random.usize(..2)]),
        }
    }

    /// In a room that lifts the bass, and has three modes and a null anywhere.
    fn at_a_seat(&self, random: &mut Rng) -> Measurement {
        let mut feature = |(low_hz, high_hz): (f64, f64), (least_db, most_db)| {
            let freq_hz = low_hz * (high_hz / low_hz).powf(random.f64());
            bell(freq_hz, uniform(random, least_db, most_db), uniform(random, 5.0, 12.0))
        };
        let mut features = Vec::from([(); 3].map(|()| feature((30.0, 250.0), (5.0, 12.0))));
        features.push(feature((50.0, 250.0), (-25.0, -12.0)));
        if matches!(self.kind, Kind::ModeBelow | Kind::ModeBelowAndRumble) {
            features.push(feature((0.5 * self.low_hz, 0.8 * self.low_hz), (12.0, 18.0)));
        }
        if self.kind == Kind::RoomGain {
            features.push(band(
                BandKind::LowShelf,
                uniform(random, 60.0, 150.0),
                uniform(random, 6.0, 15.0),
                0.6,
            ));
        }
        let (tilt, floor_db) = (uniform(random, -1.0, 0.0), uniform(random, -50.0, -25.0));
        let level_db = |hz: f64| {
            let noise = match self.kind {
                Kind::Rumble | Kind::ModeBelowAndRumble => (20.0 / hz).powi(6),
                Kind::Subwoofer => 10_f64.powf(floor_db / 10.0),
                _ => 0.0,
            };
            let stopped = (1.0 + (self.low_hz / hz).powi(2 * self.orders[0]))
                * (1.0 + (hz / self.high_hz).powi(2 * self.orders[1]));
            let room_db = gain_at(&features, hz) + tilt * (hz / 1000.0).log2();
            75.0 + 10.0 * (10_f64.powf(room_db / 10.0) / stopped + noise).log10()
        };
        let points = standard_grid_hz().iter().map(|&hz| (hz, level_db(hz) + 0.2 * noise(random)));
        Measurement::new("synthetic", Curve::new(points).unwrap())
    }
}

fn is_within_a_third(found_hz: f64, true_hz: f64) -> bool {
    (found_hz / true_hz).log2().abs() <= 1.0 / 3.0
}

#[test]
fn the_limits_are_found_in_95_of_100_rooms_and_nothing_is_boosted_outside_them() {
    const ROOMS: usize = 350;
    let (mut missed, mut boosted) = (Vec::new(), Vec::new());
    for seed in 0..ROOMS {
        let random = &mut Rng::with_seed(seed as u64);
        let speaker = Speaker::new(KINDS[seed % KINDS.len()], random);
        let mut recipe = room(vec![speaker.at_a_seat(random)]);
        recipe.settings.effort = Effort::Quick;
        if seed % 2 == 0 {
            recipe.target = Target::BuiltIn(BuiltInTarget::HarmanInRoom);
        }
        let (profile, report) = fit(&recipe);
        let (low_hz, high_hz) = (report.channels[0].low_limit_hz, report.channels[0].high_limit_hz);
        let has_top =
            high_hz.map_or(speaker.high_hz.is_infinite(), |hz| is_within_a_third(hz, speaker.high_hz));
        if !(has_top && is_within_a_third(low_hz.unwrap_or(20.0), speaker.low_hz)) {
            missed.push(format!("{seed}: {speaker:.0?} as {low_hz:.0?} to {high_hz:.0?}"));
        }
        let outside_hz = (1..20).map(f64::from).chain(standard_grid_hz().iter().copied());
        let outside_hz =
            Vec::from_iter(outside_hz.filter(|hz| !(speaker.low_hz..speaker.high_hz).contains(hz)));
        let boost_db =
            profile.response_db(Channel::Left, &outside_hz, RATE_HZ).into_iter().fold(0.0, f64::max);
        boosted
            .extend((boost_db > 0.5).then(|| {
                format!("{seed}: {speaker:.0?} as {low_hz:.0?} to {high_hz:.0?}: {boost_db:.2} dB")
            }));
    }
    println!("{} of {ROOMS} missed: {missed:#?}", missed.len());
    assert!(100 * missed.len() <= 5 * ROOMS && boosted.is_empty(), "{boosted:#?}");
}

#[test]
fn the_low_limit_does_not_move_by_an_octave_from_seat_to_seat() {
    for seed in 0..21 {
        let random = &mut Rng::with_seed(seed as u64);
        let speaker = Speaker::new(KINDS[seed % KINDS.len()], random);
        let limit_hz = |_| {
            room(vec![speaker.at_a_seat(random)]).preview().unwrap().channels[0].low_limit_hz.unwrap_or(20.0)
        };
        let limits_hz: Vec<f64> = (0..4).map(limit_hz).collect();
        assert!(
            limits_hz.iter().all(|a| limits_hz.iter().all(|b| a / b < 2.0)),
            "{speaker:?}: {limits_hz:?}"
        );
    }
}

fn high_pass(freq_hz: f64) -> Band {
    band(BandKind::HighPass, freq_hz, 0.0, 0.707).with_slope(Slope::Db24)
}

#[test]
fn a_mode_is_cut_even_under_the_low_limit() {
    // The first rises above the target, and the second only out of the roll-off.
    for (mode, most_db) in [(bell(55.0, 20.0, 8.0), -7.0), (bell(55.0, 12.0, 8.0), -3.0)] {
        let (profile, report) = fit(&room(vec![with_bands(&[high_pass(80.0), mode])]));
        let bands = profile.bands_on(Channel::All);
        assert_near(report.channels[0].low_limit_hz.unwrap(), 80.0, 6.0);
        assert!(gain_at(&bands, 55.0) < most_db && gain_at(&bands, 100.0).abs() < 1.0, "{bands:?}");
    }
}

#[test]
fn a_treble_that_ends_early_is_not_boosted_but_one_that_recovers_or_is_only_dark_is() {
    for (high_hz, slope) in
        [3000.0, 5000.0, 8000.0].into_iter().flat_map(|hz| [(hz, Slope::Db12), (hz, Slope::Db24)])
    {
        let (profile, report) =
            fit(&room(vec![with_bands(&[band(BandKind::LowPass, high_hz, 0.0, 0.707).with_slope(slope)])]));
        let eq_db = profile.response_db(Channel::Left, &grid_between(high_hz, 20_000.0), RATE_HZ);
        assert!(is_within_a_third(report.channels[0].high_limit_hz.unwrap(), high_hz), "{high_hz}");
        assert!(eq_db.iter().all(|&db| db <= 0.5));
    }
    for dip in [bell(4000.0, -10.0, 1.0), band(BandKind::HighShelf, 2500.0, -4.0, 0.7)] {
        let (profile, report) = fit(&room(vec![with_bands(&[dip])]));
        assert!(
            report.channels[0].high_limit_hz.is_none()
                && gain_at(&profile.bands_on(Channel::All), 4500.0) > 2.0
        );
    }
}

#[test]
fn the_top_octave_is_nearly_left_alone_unless_it_is_asked_for() {
    let top_hz = grid_between(12_000.0, 20_000.0);
    for seed in 0..12 {
        let random = &mut Rng::with_seed(seed);
        let features = [
            bell(uniform(random, 11_000.0, 19_000.0), uniform(random, -20.0, 20.0), 2.0),
            band(BandKind::HighShelf, uniform(random, 5000.0, 14_000.0), uniform(random, -5.0, 15.0), 0.7),
        ];
        let eq_db = fit(&room(vec![with_bands(&features)])).0.response_db(Channel::Left, &top_hz, RATE_HZ);
        assert!(eq_db.iter().all(|db| (-5.0..=1.5).contains(db)), "seed {seed}: {eq_db:?}");
    }
    let mut recipe = room(vec![with_bands(&[bell(14_000.0, 9.0, 1.5)])]);
    recipe.settings.room.top_octave = true;
    assert_near(gain_at(&fitted_bands(&recipe), 14_000.0), -8.5, 1.5);
    let mut darker = room(vec![with_bands(&[])]);
    darker.settings.shaping.treble_db = -8.0;
    assert_near(gain_at(&fitted_bands(&darker), 16_000.0), -7.7, 0.5);
}

#[test]
fn each_plain_range_corrects_as_far_as_it_says() {
    let peaks = [bell(90.0, 8.0, 5.0), bell(900.0, 4.0, 2.0), bell(5000.0, 4.0, 2.0)];
    for (count, reach) in (1..).zip(Reach::ALL) {
        let mut recipe = room(vec![with_bands(&peaks)]);
        recipe.settings.range_hz = reach.range_hz();
        let bands = fitted_bands(&recipe);
        for (index, peak) in peaks.iter().enumerate() {
            assert_near(
                gain_at(&bands, peak.freq_hz()),
                if index < count { -peak.gain_db() } else { 0.0 },
                1.0,
            );
        }
    }
}
