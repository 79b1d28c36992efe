//! The main job: measurement, target, Fit to target, and tuning by ear.

use std::sync::{Mutex, mpsc};

use fiteq::filter::Channel;
use fiteq::fit::{Align, BuiltInTarget, Effort, Progress, Stereo, Target};
use fiteq::profile::Profile;

use crate::desk::{Desk, assert_near, curve_text};
use crate::sound::{RATE_HZ, level_db};

#[test]
fn two_clicks_from_a_fresh_instance_play_the_example_corrected() {
    let mut desk = Desk::new();
    assert_near(desk.player.gain_db(3000.0), 0.0, 1e-4);
    assert!(!desk.has("Largest boost") && !desk.has("Linear"), "advanced settings are folded away");
    desk.clicks(&["Try an example", "Fit to target"]);

    let (wanted, report) = Profile::fit(&fiteq::examples::over_ear(), &[], &Progress::new()).unwrap();
    assert_eq!(desk.profile().bands, wanted.bands);
    for freq_hz in [50.0, 400.0, 3000.0, 8000.0] {
        assert_near(desk.player.gain_db(freq_hz), level_db(&wanted, freq_hz) + wanted.preamp_db, 0.05);
    }
    let (error, score) = (report.channels[0].error_db, report.channels[0].over_ear_score.unwrap());
    desk.says(&format!("Error: {:.1} dB before, {:.1} dB after", error.before, error.after));
    desk.says(&format!("Preference: {:.0} before, {:.0} after", score.before, score.after));
    assert!(desk.daw.record().marks > 0, "the project is marked as changed");
}

#[test]
fn every_setting_reaches_the_fit() {
    let mut desk = Desk::new();
    desk.clicks(&[
        "Try an example",
        "Target",
        BuiltInTarget::HarmanInEar2019.label(),
        "Fit settings",
        "Quick",
        "1 kHz",
    ]);
    let typed = [
        ("Bands", "6"),
        ("Fit from", "30"),
        ("Fit up to", "12k"),
        ("Largest boost", "4,5"),
        ("Steepest slope", "12"),
        ("Smoothing", "1/4"),
        ("Treble smoothing", "1"),
        ("Lowest frequency", "25"),
        ("Highest frequency", "11k"),
        ("Lowest Q", "0.3"),
        ("Highest Q", "2"),
        ("Lowest gain", "-9"),
        ("Highest gain", "5"),
        ("Bass frequency", "90"),
        ("Bass Q", "0.6"),
        ("Treble frequency", "8k"),
        ("Treble Q", "0.5"),
        ("Level offset", "-1"),
    ];
    typed.into_iter().for_each(|(label, text)| desk.type_into(label, text));
    desk.click("Fit settings");
    for (label, text) in [("Bass", "2"), ("Treble", "-1"), ("Tilt", "0.2")] {
        desk.type_into(label, text);
    }
    desk.click("Fit to target");

    let mut recipe = fiteq::examples::over_ear();
    recipe.target = Target::BuiltIn(BuiltInTarget::HarmanInEar2019);
    let settings = &mut recipe.settings;
    (settings.effort, settings.align, settings.bands, settings.range_hz) =
        (Effort::Quick, Align::At1Khz, Some(6), (30.0, 12_000.0));
    (settings.max_boost_db, settings.max_slope_db_per_octave) = (4.5, 12.0);
    (settings.smoothing_octaves, settings.treble_smoothing_octaves) = (0.25, 1.0);
    let (limits, shaping) = (&mut settings.limits, &mut settings.shaping);
    (limits.min_freq_hz, limits.max_freq_hz, limits.min_q, limits.max_q) =
        (Some(25.0), Some(11_000.0), Some(0.3), Some(2.0));
    (limits.min_gain_db, limits.max_gain_db) = (Some(-9.0), Some(5.0));
    (shaping.bass_db, shaping.bass_freq_hz, shaping.bass_q, shaping.offset_db) = (2.0, 90.0, 0.6, -1.0);
    (shaping.treble_db, shaping.treble_freq_hz, shaping.treble_q, shaping.tilt_db_per_octave) =
        (-1.0, 8000.0, 0.5, 0.2);
    let (wanted, _) = Profile::fit(&recipe, &[], &Progress::new()).unwrap();
    assert_eq!(desk.profile().recipe.as_ref().unwrap().settings, recipe.settings);
    assert_eq!(desk.profile().bands, wanted.bands);
}

#[test]
fn layouts_never_boost_and_fewest_bands_shape_the_result() {
    let mut desk = Desk::fitted();
    desk.clicks(&["Fit settings", "Quick", "Never boost"]);
    desk.says("You still hear the last fit");
    desk.click("Fit to target");
    assert!(desk.profile().peak_db(RATE_HZ) < 0.01);

    desk.clicks(&["Reset fit settings", "Quick"]);
    desk.type_into("Fewest bands within", "2");
    desk.click("Fit to target");
    assert!((1..10).contains(&desk.profile().bands.len()));

    desk.clicks(&["Reset Fewest bands within", "Layout", "10 band Graphic EQ", "Fit to target"]);
    let (layout, profile) = (fiteq::fit::Layout::named("10_BAND_GRAPHIC_EQ").unwrap(), desk.profile());
    assert!(profile.bands.len() > 5);
    assert!(profile.bands.iter().all(|band| layout.slots.iter().any(|slot| slot.holds(&band.band))));
}

#[test]
fn settings_that_cannot_be_fitted_say_why_and_change_nothing() {
    let mut desk = Desk::fitted();
    let playing = desk.profile();
    desk.click("Fit settings");
    desk.type_into("Lowest Q", "5");
    desk.type_into("Highest Q", "2");
    desk.click("Fit to target");
    desk.says("highest Q");
    assert_eq!(desk.profile(), playing);
}

#[test]
fn a_fit_over_hand_edits_can_be_undone_and_keeps_locked_bands() {
    let mut desk = Desk::fitted();
    desk.type_into("Band 3 gain", "-7,5");
    let edited = desk.profile();
    desk.click("Fit to target");
    assert_ne!(desk.profile().bands, edited.bands);
    desk.says("The new fit has replaced your edits");
    desk.click("Undo");
    assert_eq!(desk.profile(), edited);

    desk.right_click("Band 3 handle");
    desk.clicks(&["Lock", "Fit to target"]);
    let refitted = desk.profile();
    assert_eq!(refitted.bands.len(), 10);
    assert!(refitted.bands.iter().any(|band| band.locked && band.band == edited.bands[2].band));
}

/// Fits, and then keeps the fit's thread busy until the sender is dropped. The next fit then lasts as
/// long as the test needs, however slowly it clicks.
fn fit_and_hold_the_worker(desk: &mut Desk) -> mpsc::Sender<()> {
    let ((release, released), (tell, is_held)) = (mpsc::channel::<()>(), mpsc::channel());
    let released = Mutex::new(released);
    // The thread wakes the host once it has handed over its bands.
    desk.document.params.signals.set_waker(Some(Box::new(move || {
        if std::thread::current().name() == Some("fiteq-fit") && tell.send(()).is_ok() {
            released.lock().unwrap().recv().ok();
        }
    })));
    desk.clicks(&["Try an example", "Fit to target"]);
    desk.until("the fit's thread to be held", |_| is_held.try_recv().is_ok());
    release
}

#[test]
fn a_long_fit_shows_progress_and_can_be_cancelled() {
    let mut desk = Desk::new();
    let hold = fit_and_hold_the_worker(&mut desk);
    let playing = desk.profile();
    desk.click("Fit settings");
    desk.type_into("Bands", "32");
    desk.start("Fit to target");
    desk.until("the progress bar", |desk| desk.has("Fit progress"));
    // This waits for the document to be idle, which it never would be if the fit still counted.
    desk.click("Cancel fit");
    assert!(desk.has("Fit to target") && !desk.has("Fit progress"));
    drop(hold);
    desk.settle();
    assert_eq!(desk.profile(), playing);
}

#[test]
fn a_fit_is_heard_even_if_the_window_closes_first() {
    let mut desk = Desk::new();
    desk.click("Try an example");
    desk.start("Fit to target");
    let mut desk = desk.reopen(|_, document| {
        let mut tries = (0..12_000).inspect(|_| std::thread::sleep(std::time::Duration::from_millis(10)));
        assert!(tries.any(|_| document.profile(fiteq::document::Bank::A).bands.len() == 10));
    });
    desk.click("Undo");
    assert!(desk.profile().bands.is_empty());
}

#[test]
fn a_pair_of_files_is_fitted_for_each_side_or_averaged() {
    let mut desk = Desk::with_pair(fiteq::editor::DEFAULT_SIZE);
    let count = |desk: &Desk, side| desk.profile().bands.iter().filter(|band| band.channel == side).count();
    assert_eq!([Channel::Left, Channel::Right].map(|side| count(&desk, side)), [10, 10]);
    assert_eq!(desk.profile().name, "Model");
    desk.says("Error, right");
    desk.click("R");
    assert!(desk.has("Band 11 handle") && !desk.has("Band 1 handle"));

    desk.clicks(&["Fit settings", "Averaged", "Fit to target"]);
    assert_eq!(count(&desk, Channel::All), 10);
    assert_eq!(desk.profile().recipe.as_ref().unwrap().settings.stereo, Stereo::Average);
}

#[test]
fn a_target_and_a_calibration_come_from_files() {
    let mut desk = Desk::new();
    desk.write("flat.txt", curve_text(|_| 80.0));
    desk.write("bump.txt", curve_text(|hz| 3.0 * (-(hz / 200.0).log2().powi(2)).exp()));
    desk.pick("Open measurement", "flat.txt");
    desk.click("Target");
    desk.pick("From a file…", "bump.txt");
    desk.click("Fit to target");
    let bump_db = |desk: &Desk| level_db(&desk.profile(), 200.0) - level_db(&desk.profile(), 3000.0);
    assert_near(bump_db(&desk), 3.0, 0.2);

    desk.click("More measurement options");
    desk.pick("Subtract mic calibration…", "bump.txt");
    desk.clicks(&["Fit to target", "Fit to target"]);
    assert_near(bump_db(&desk), 6.0, 0.3);
}

#[test]
fn each_ear_takes_a_calibration_of_its_own() {
    let mut desk = Desk::new();
    ["flat L.txt", "flat R.txt"].iter().for_each(|name| drop(desk.write(name, curve_text(|_| 80.0))));
    desk.write("bump.txt", curve_text(|hz| 3.0 * (-(hz / 200.0).log2().powi(2)).exp()));
    desk.pick("Open measurement", "flat L.txt");
    desk.clicks(&["Use the pair of files", "Target", "Flat", "More measurement options"]);
    desk.pick("Calibration for the right…", "bump.txt");
    desk.click("Fit to target");
    let [left_db, right_db] =
        [Channel::Left, Channel::Right].map(|side| desk.profile().response_db(side, &[200.0], 48_000.0)[0]);
    assert_near(right_db - left_db, 3.0, 0.2);
    desk.click("Remove right calibration");
    assert!(!desk.mentions("less bump"));
}

#[test]
fn a_devices_layout_is_fitted_at_its_own_rate_and_heard_at_the_hosts() {
    let mut desk = Desk::fitted();
    desk.clicks(&["Fit settings", "Layout", "miniDSP 2x4HD", "Fit to target"]);
    assert_eq!(desk.profile().fitted_rate_hz, Some(96_000.0));
    let level_db = |freq_hz| desk.profile().response_db(Channel::Left, &[freq_hz], 96_000.0)[0];
    let wanted_db = level_db(8000.0) - level_db(500.0);
    assert_near(desk.player.gain_db(8000.0) - desk.player.gain_db(500.0), wanted_db, 0.15);
    desk.clicks(&["Export…", "miniDSP 2x4 HD, Flex, SHD"]);
    desk.says("only right at 96000 Hz");
}
