//! The library's own way to play a profile.

use fiteq::engine::Player;
use fiteq::filter::{BandKind, Channel, Slope, coefficients};
use fiteq::profile::Trim;

use crate::rig::profile_of;
use crate::support::signal::{click_dbfs, impulse, peak_dbfs, sine, white};
use crate::support::{RATE_HZ, assert_near, band, bell, filtered};

#[test]
fn each_side_gets_its_bands_the_preamp_and_its_trim() {
    let (both, left_only) = (bell(100.0, -6.0, 1.0), bell(3000.0, 5.0, 2.0));
    let mut profile = profile_of(&[(both, Channel::All), (left_only, Channel::Left)]);
    profile.preamp_db = -6.0206;
    profile.trims.push(Trim::new(Channel::Right, 6.0206, 0.0));
    let noise = white(1, 5000);
    let (mut left, mut right, mut mono) = (noise.clone(), noise.clone(), noise.clone());
    let (mut player, _) = Player::new(&profile, RATE_HZ).unwrap();
    left.chunks_mut(333).zip(right.chunks_mut(333)).for_each(|(left, right)| player.process(left, right));
    for (played, bands, gain) in [(&left, &[both, left_only][..], 0.5), (&right, &[both], 1.0)] {
        let wanted = filtered(&noise, bands, RATE_HZ);
        assert!(played.iter().zip(wanted).all(|(played, wanted)| (played - gain * wanted).abs() < 1e-5));
    }
    player.reset();
    player.process_mono(&mut mono);
    assert!(mono.iter().zip(&left).all(|(mono, left)| (mono - left).abs() < 1e-6));
}

#[test]
fn the_coefficients_are_those_of_the_documented_equation() {
    let bands = [bell(1000.0, 6.0, 2.0), band(BandKind::HighPass, 80.0, 0.0, 0.707).with_slope(Slope::Db48)];
    let sections = coefficients(&bands, RATE_HZ);
    assert_eq!(sections.len(), 5);
    let mut played = impulse(2);
    Player::new(&profile_of(&[(bands[0], Channel::All)]), RATE_HZ).unwrap().0.process_mono(&mut played);
    let first = sections[0];
    assert_near(played[0].into(), first.b0, 1e-6);
    assert_near(played[1].into(), first.b1 - first.a1 * first.b0, 1e-6);
}

#[test]
fn the_remote_changes_the_profile_without_a_click_and_a_bad_one_changes_nothing() {
    let cut = |gain_db| profile_of(&[(bell(100.0, gain_db, 1.0), Channel::All)]);
    let (mut player, mut remote) = Player::new(&cut(-3.0), RATE_HZ).unwrap();
    let mut tone = sine(100.0, -6.0, 48_000, RATE_HZ);
    let (before, after) = tone.split_at_mut(20_111);
    player.process_mono(before);
    let mut too_loud = cut(0.0);
    too_loud.preamp_db = 500.0;
    let changes =
        std::thread::spawn(move || [cut(-12.0), too_loud].map(|profile| remote.play(&profile).is_ok()));
    assert_eq!(changes.join().unwrap(), [true, false]);
    player.process_mono(after);
    assert_near(peak_dbfs(&tone[40_000..]), -18.0, 0.01);
    assert!(click_dbfs(&tone, 4800, RATE_HZ) < -80.0);
}

#[test]
fn a_boost_that_is_added_to_a_fit_gets_room() {
    let mut profile = profile_of(&[(bell(1000.0, 9.0, 1.0), Channel::All)]);
    profile.preamp_is_automatic = true;
    let mut tone = sine(1000.0, -6.0, 9600, RATE_HZ);
    Player::new(&profile, RATE_HZ).unwrap().0.process_mono(&mut tone);
    assert_near(peak_dbfs(&tone[4800..]), -6.0, 0.02);
}

#[test]
fn an_unusable_rate_is_refused_and_uneven_blocks_do_not_panic() {
    let flat = profile_of(&[]);
    assert!([0.0, f64::NAN, 1e9].iter().all(|&rate_hz| Player::new(&flat, rate_hz).is_err()));
    let (mut left, mut right) = ([0.5; 3], [0.25; 2]);
    Player::new(&flat, RATE_HZ).unwrap().0.process(&mut left, &mut right);
    assert_eq!((left, right), ([0.5, 0.5, 0.0], [0.25; 2]));
}

#[test]
fn a_kernel_is_played_in_blocks_of_any_length_and_an_edit_leaves_no_gap() {
    let mut profile = crate::support::speakers::pair_profile(fiteq::fit::PhaseCorrection::Linear);
    let tone = sine(1000.0, -6.0, 60_000, RATE_HZ);
    let (mut whole, mut pieces) = (tone.clone(), tone);
    let (mut player, mut remote) = Player::new(&profile, RATE_HZ).unwrap();
    player.process_mono(&mut whole);
    player.reset();
    pieces[..40_000].chunks_mut(37).for_each(|piece| player.process_mono(piece));
    assert!(
        player.latency_frames() == 16_448
            && whole.iter().zip(&pieces[..40_000]).all(|(a, b)| (a - b).abs() < 1e-5)
    );

    profile.bands.push(fiteq::profile::ProfileBand::new(bell(300.0, -6.0, 1.0), Channel::All));
    remote.play(&profile).unwrap();
    player.process_mono(&mut pieces[40_000..]);
    let steady_db = peak_dbfs(&whole[50_000..]);
    assert!(pieces[36_000..].chunks(96).all(|cycles| (peak_dbfs(cycles) - steady_db).abs() < 1.5));
    assert!(click_dbfs(&pieces, 36_000, RATE_HZ) < click_dbfs(&whole, 36_000, RATE_HZ) + 0.5);
}
