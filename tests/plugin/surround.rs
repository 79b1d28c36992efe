//! Systems of speakers on buses of more than two channels.

use fiteq::fit::systems::CrossoverKind;
use fiteq::system::FittedSystem;

use crate::routes::{
    self, FIVE_ONE, SEVEN_ONE_FOUR, assert_plays_every_route, banks_with, five_ones, system_of,
};
use crate::strict::{Format, Instance, Sidechain, in_both_formats};
use crate::support::RATE_HZ;
use crate::support::signal::{click_dbfs, peak_dbfs, sine};

/// With the surround speakers at the back, as VST3 and most hosts have it.
pub const BUS_5_1: (&str, u64) = ("5.1", 0x3f);

pub fn state(format: Format, systems: [Option<&FittedSystem>; 2]) -> Vec<u8> {
    format.state_of(
        serde_json::json!({"version": "0.1.0", "params": {}, "fields": {"profiles": banks_with(systems)}}),
    )
}

pub fn playing(format: Format, (name, speakers): (&str, u64), state: &[u8]) -> Instance {
    let mut instance = Instance::new(format);
    instance.choose_bus(name, speakers);
    assert!(instance.load(state));
    instance.start();
    instance
}

in_both_formats!(every_route_is_played_as_it_is_rendered_and_is_kept_with_the_project);
fn every_route_is_played_as_it_is_rendered_and_is_kept_with_the_project(format: Format) {
    let others = [(("2.1", 0b1011), &["L", "R", "SW1"][..]), (("7.1.4", 0x2_d63f), &SEVEN_ONE_FOUR)];
    let others = others.map(|(bus, names)| (bus, system_of(names, CrossoverKind::Lr48)));
    for (bus, fitted) in five_ones().map(|fitted| (BUS_5_1, fitted)).into_iter().chain(others) {
        let saved = playing(format, bus, &state(format, [Some(&fitted), None])).save();
        let mut instance = playing(format, bus, &saved);
        let played =
            instance.play_bus(routes::signal(fitted.system().inputs.len(), 3), Sidechain::Level(0.0));
        assert_plays_every_route(&format!("{format:?} on {}", bus.0), &fitted, &played);
        assert!(instance.latency() == 0 && instance.tail() > 1000);
    }
}

in_both_formats!(on_a_stereo_bus_the_front_pair_plays_as_it_would_and_nothing_else_does);
fn on_a_stereo_bus_the_front_pair_plays_as_it_would_and_nothing_else_does(format: Format) {
    let state = state(format, [Some(&system_of(&FIVE_ONE, CrossoverKind::Lr24)), None]);
    let tone = sine(30.0, -6.0, 24_000, RATE_HZ);
    let [whole, short] = [playing(format, BUS_5_1, &state), Instance::restored(format, &state)]
        .map(|mut it| it.play_stereo(&tone));
    assert!(whole == short && short.iter().all(|side| peak_dbfs(&side[12_000..]) < -30.0));
}

in_both_formats!(a_change_of_system_or_of_any_control_does_not_click);
fn a_change_of_system_or_of_any_control_does_not_click(format: Format) {
    let [first, second] = five_ones();
    let states = [[Some(&first), Some(&second)], [Some(&second), None], [None, Some(&first)]]
        .map(|it| state(format, it));
    let settings = [
        ("Profile Slot", "B"),
        ("Bypass", "On"),
        ("Amount", "30"),
        ("Output Gain", "-9"),
        ("Profile Slot", "A"),
        ("Bypass", "Off"),
        ("Amount", "100"),
    ];
    let (mut instance, mut played) = (playing(format, BUS_5_1, &states[0]), vec![Vec::new(); 6]);
    let mut random = fastrand::Rng::with_seed(2);
    for piece in sine(90.0, -6.0, 150_000, RATE_HZ).chunks(1100) {
        let (name, text) = random.choice(settings).unwrap();
        match random.u8(..5) {
            0 => assert!(instance.load(random.choice(&states).unwrap())),
            1 | 2 => instance.set(name, text),
            _ => {}
        }
        let outputs = instance.play_bus(vec![piece.to_vec(); 6], Sidechain::Level(0.0));
        played.iter_mut().zip(outputs).for_each(|(played, output)| played.extend(output));
    }
    for channel in played {
        let (click, peak) = (click_dbfs(&channel, 4800, RATE_HZ), peak_dbfs(&channel));
        assert!(
            click < -80.0 && (-30.0..0.0).contains(&peak),
            "a click of {click} dBFS, and a peak of {peak}"
        );
    }
}

in_both_formats!(a_stereo_correction_leaves_the_other_channels_of_a_bus_alone);
fn a_stereo_correction_leaves_the_other_channels_of_a_bus_alone(format: Format) {
    let profile = crate::support::fit(&fiteq::examples::over_ear()).0.to_document();
    let (state, noise) = (format.state_with([&profile; 2]), crate::support::signal::white(1, 5000));
    let played = playing(format, BUS_5_1, &state).play_bus(vec![noise.clone(); 6], Sidechain::Level(0.0));
    let stereo = Instance::restored(format, &state).play(&noise);
    assert!(played[0].iter().zip(stereo).all(|(a, b)| (a - b).abs() < 1e-6) && played[0] != noise);
    assert!(played[2..].iter().all(|channel| *channel == noise));
}

in_both_formats!(a_system_is_limited_on_every_channel_even_in_bypass_and_gets_no_crossfeed);
fn a_system_is_limited_on_every_channel_even_in_bypass_and_gets_no_crossfeed(format: Format) {
    let state = state(format, [Some(&system_of(&FIVE_ONE, CrossoverKind::Lr24)), None]);
    let played = |settings: &[(&str, &str)]| {
        let mut instance = playing(format, BUS_5_1, &state);
        settings.iter().for_each(|(name, text)| instance.set(name, text));
        let mut channels = vec![sine(90.0, -1.0, 24_000, RATE_HZ); 6];
        channels[1].fill(0.0);
        instance.play_bus(channels, Sidechain::Level(0.0))
    };
    assert!(played(&[("Crossfeed", "700 Hz, 4.5 dB")]) == played(&[]));
    for bypass in ["Off", "On"] {
        let [plain_db, limited_db] = ["Off", "On"].map(|limiter| {
            let channels = played(&[("Output Gain", "24"), ("Bypass", bypass), ("Limiter", limiter)]);
            channels.iter().map(|channel| peak_dbfs(channel)).fold(f64::MIN, f64::max)
        });
        assert!(plain_db > 3.0 && (-0.5..=-0.3).contains(&limited_db), "{plain_db}, {limited_db}");
    }
}
