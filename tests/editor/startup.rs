//! "Use this in every new instance".

use fiteq::document::params::{CheckChoice, CrossfeedChoice, LengthChoice, OversamplingChoice, PhaseChoice};

use crate::desk::Desk;

const USE_EVERYWHERE: [&str; 2] = ["Profile", "Use this in every new instance"];
const PROFILE: &str = include_str!("../../fixtures/stored/profile-v1.fiteq");

fn save_profile(desk: &mut Desk, verb: &str) {
    desk.clicks(&["Profile", "Save or delete profiles…", verb]);
}

#[test]
fn new_instances_get_the_profile_with_its_switches_and_levels_until_that_is_turned_off() {
    let mut desk = Desk::fitted();
    assert!(desk.neighbour().profile().bands.is_empty());
    desk.clicks(&["Skip in bounces", "Match level"]);
    desk.type_into("Output", "-6");
    let controls = desk.params.controls();
    desk.click("Bypass");
    desk.clicks(&USE_EVERYWHERE);
    let other = desk.neighbour();
    assert_eq!((other.profile(), other.params.controls()), (desk.profile(), controls));
    assert!(other.params.dry_offline.value());
    assert_eq!(other.daw.record().marks, 0, "a new instance has changed nothing");

    desk.clicks(&USE_EVERYWHERE);
    let other = desk.neighbour();
    assert!(other.profile().bands.is_empty() && !other.params.dry_offline.value());
}

#[test]
fn choosing_it_again_takes_a_switch_that_was_set_since() {
    let mut desk = Desk::fitted();
    desk.clicks(&USE_EVERYWHERE);
    desk.click("Skip in bounces");
    desk.clicks(&USE_EVERYWHERE);
    let other = desk.neighbour();
    assert!(other.params.dry_offline.value() && other.profile() == desk.profile());
}

#[test]
fn new_instances_follow_their_profile_when_it_is_saved_again_and_no_other() {
    let mut desk = Desk::fitted();
    desk.click("Skip in bounces");
    desk.clicks(&USE_EVERYWHERE);
    save_profile(&mut desk, "Save");

    // As in an older project, the switch is off here without the user having touched it.
    let mut other = desk.neighbour();
    other.daw.automate(&other.params.dry_offline, false);
    other.type_into("Band 2 Q", "3");
    other.click("Auto preamp");
    assert_eq!(desk.neighbour().profile(), desk.profile());
    save_profile(&mut other, "Replace");
    let followed = desk.neighbour();
    assert!(followed.profile() == other.profile() && followed.profile() != desk.profile());
    assert!(followed.params.dry_offline.value() && !followed.params.auto_preamp.value());

    other.type_into("Band 2 Q", "1");
    save_profile(&mut other, "Keep both");
    assert_eq!(desk.neighbour().profile(), followed.profile());
}

#[test]
fn a_profile_with_no_switches_and_the_first_version_of_the_switches_still_read() {
    let desk = Desk::new();
    desk.write(".config/startup.fiteq", PROFILE);
    let other = desk.neighbour();
    assert_eq!((other.profile().bands.len(), other.params.controls()), (3, desk.params.controls()));

    desk.write(".config/startup.json", include_str!("../../fixtures/stored/startup-v1.json"));
    let params = desk.neighbour().params;
    let switches = [&params.dry_offline, &params.auto_preamp, &params.match_bypass, &params.analog_matched];
    assert_eq!(switches.map(|switch| switch.value()), [true, false, true, true]);
    let levels = [&params.amount, &params.output_gain, &params.balance].map(|level| level.value());
    assert_eq!((levels, params.phase.value()), ([80.0, -4.5, -10.0], PhaseChoice::Natural));
}

#[test]
fn the_second_version_of_the_switches_reads_and_is_written_as_it_came() {
    let (desk, text) = (Desk::new(), include_str!("../../fixtures/stored/startup-v2.json"));
    desk.write(".config/startup.fiteq", PROFILE);
    desk.write(".config/startup.json", text);
    let mut other = desk.neighbour();
    let params = other.params.clone();
    assert!(params.limiter.value() && params.auto_gain.value());
    assert_eq!(
        (params.crossfeed.value(), params.oversampling.value(), params.linear_length.value()),
        (CrossfeedChoice::Medium, OversamplingChoice::FourTimes, LengthChoice::Medium)
    );
    other.clicks(&USE_EVERYWHERE);
    assert!(!desk.path(".config/startup.json").exists());
    other.clicks(&USE_EVERYWHERE);
    assert_eq!(desk.read(".config/startup.json"), text.trim_end());
}

#[test]
fn stereo_check_never_goes_along_and_the_switches_keep_the_first_version_while_it_holds_them() {
    let mut desk = Desk::fitted();
    desk.daw.automate(&desk.params.check, CheckChoice::Side);
    desk.clicks(&USE_EVERYWHERE);
    let first = desk.read(".config/startup.json");
    assert!(first.contains(r#""fiteq_startup": 1"#) && !first.contains("limiter"), "{first}");
    assert_eq!(desk.neighbour().params.check.value(), CheckChoice::Stereo);

    desk.clicks(&["Tone", "Auto gain"]);
    desk.clicks(&USE_EVERYWHERE);
    assert!(desk.read(".config/startup.json").contains(r#""fiteq_startup": 2"#));
    let params = desk.neighbour().params;
    assert_eq!((params.auto_gain.value(), params.check.value()), (true, CheckChoice::Stereo));

    desk.click("Auto gain");
    save_profile(&mut desk, "Save");
    assert_eq!(desk.read(".config/startup.json"), first);
}

#[test]
fn switches_that_cannot_be_read_keep_the_profile_out_and_are_not_overwritten() {
    for (text, cause) in [("{\"fiteq_sta", "is damaged"), (r#"{"fiteq_startup": 99}"#, "from a newer FitEQ")]
    {
        let desk = Desk::new();
        desk.write(".config/startup.fiteq", PROFILE);
        desk.write(".config/startup.json", text);
        let mut other = desk.neighbour();
        assert!(other.says("startup.json").contains(cause) && other.profile().bands.is_empty());
        other.clicks(&USE_EVERYWHERE);
        assert_eq!(desk.read(".config/startup.kept-1.json"), text);
    }
}
