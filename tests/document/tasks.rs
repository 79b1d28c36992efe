//! Whole tasks, as the editor would ask for them.

use fiteq::document::params::{Edit, Setting};
use fiteq::document::{
    BandEdit, Bank, Command, Document, DraftEdit, Errand, Event, ExportChoices, Folders, ProfileEdit, Topic,
};
use fiteq::filter::Channel;
use fiteq::fit::{BuiltInTarget, Effort, FitSettings, Target};
use fiteq::formats::{Destination, ExportFormat};
use fiteq::profile::{Profile, ProfileBand};

use crate::support::{RATE_HZ, assert_near, bell};
use crate::user::{User, wait_until};

const IN_EAR: &str = include_str!("../../assets/examples/in-ear.txt");

fn level_db(profile: &Profile, freq_hz: f64) -> f64 {
    profile.preamp_db + profile.response_db(Channel::Left, &[freq_hz], RATE_HZ)[0]
}

fn change_settings(user: &User, change: impl FnOnce(&mut FitSettings)) {
    let mut settings = user.view().draft.settings.clone();
    change(&mut settings);
    user.send(DraftEdit::Settings(settings.into()));
}

fn start_a_long_fit(user: &User) {
    change_settings(user, |settings| (settings.bands, settings.effort) = (Some(32), Effort::Thorough));
    user.send(Command::Fit);
    assert!(user.view().fit.is_some());
}

#[test]
fn a_measurement_is_loaded_fitted_edited_undone_saved_and_restored() {
    let user = User::new();
    let mut listener = user.listen(RATE_HZ);

    assert!(user.open("model.txt", IN_EAR).iter().any(|event| matches!(event, Event::Opened)));
    user.send(DraftEdit::Target(Target::BuiltIn(BuiltInTarget::HarmanInEar2019)));
    assert_eq!(user.view().draft.measurements[0].name, "model");
    assert_near(listener.gain_db(201.0), 0.0, 0.01);

    user.finish(Command::Fit);
    let fitted = user.view().profile;
    assert!(fitted.name == "model" && fitted.bands.len() >= 5 && level_db(&fitted, 201.0) < -2.0);
    assert_near(listener.gain_db(201.0), level_db(&fitted, 201.0), 0.02);

    user.send(ProfileEdit::Add(ProfileBand::new(bell(201.0, -6.0, 4.0), Channel::All)));
    let edited = user.view().profile;
    assert_near(listener.gain_db(201.0), level_db(&fitted, 201.0) - 6.0, 0.05);

    user.send(Command::Undo);
    assert_eq!(user.view().profile, fitted);
    assert_near(listener.gain_db(201.0), level_db(&fitted, 201.0), 0.02);
    user.send(Command::Redo);
    user.send(Command::Set(user.document.params.output_gain.to(-3.0)));
    change_settings(&user, |settings| settings.bands = Some(4));
    let saved = user.document.save().unwrap();

    let later = User::new();
    assert!(later.document.load(&saved));
    let view = later.view();
    assert_eq!((&view.profile, view.draft.settings.bands), (&edited, Some(4)));
    assert!(view.is_stale && !view.can_undo && !later.document.params.signals.take_project_change());
    assert_near(later.listen(RATE_HZ).gain_db(201.0), level_db(&edited, 201.0) - 3.0, 0.02);
    assert_eq!(later.document.save().unwrap(), saved);
    later.finish(Command::Fit);
    assert!(later.view().profile.bands.len() == 4 && !later.view().is_stale);
}

#[test]
fn a_result_takes_effect_though_nobody_asks_for_it() {
    let user = User::new();
    user.send(DraftEdit::Example);
    let signals = &user.document.params.signals;
    assert!(signals.take_project_change());
    let (wake, woken) = std::sync::mpsc::channel();
    signals.set_waker(Some(Box::new(move || wake.send(()).unwrap())));
    user.send(Command::Fit);
    // The host's main thread is woken by the worker, with the project changed already.
    woken.recv_timeout(std::time::Duration::from_secs(120)).unwrap();
    assert!(signals.take_project_change());
    assert_eq!(user.document.profile(Bank::A).bands.len(), 10);
    signals.set_waker(None);
}

#[test]
fn a_gesture_is_one_step_of_undo_and_one_gesture_for_the_host() {
    let user = User::fitted();
    let (fitted, params) = (user.view().profile, &user.document.params);
    params.signals.take_project_change();
    params.take_edits(|_, _| ());
    let mut told = Vec::new();
    user.send(Command::BeginGesture);
    for gain_db in [-1.0, -2.0, -3.0] {
        user.send(ProfileEdit::Change(2, BandEdit::Gain(gain_db)));
        user.send(Command::Set(params.output_gain.to(gain_db as f32)));
        params.take_edits(|_, edit| told.push(edit));
        assert!(!params.signals.take_project_change());
    }
    user.send(Command::EndGesture);
    params.take_edits(|_, edit| told.push(edit));
    assert!(
        matches!(told[..], [Edit::Begin, Edit::Set(_), Edit::Set(_), Edit::Set(_), Edit::End]),
        "{told:?}"
    );
    assert!(params.signals.take_project_change());
    assert_eq!(user.view().profile.bands[2].band.gain_db(), -3.0);

    user.send(Command::Undo);
    assert_eq!((user.view().profile, params.output_gain.value()), (fitted, 0.0));
}

#[test]
fn whatever_the_user_or_the_host_does_next_wins_over_a_running_fit() {
    let empty = User::new().document.save().unwrap();
    let interruptions: [&dyn Fn(&User); 5] = [
        &|user| user.send(Command::CancelFit),
        &|user| user.send(Command::Undo),
        &|user| user.send(ProfileEdit::Remove(0)),
        &|user| user.send(Command::Play(Box::default())),
        &|user| assert!(user.document.load(&empty)),
    ];
    for interrupt in interruptions {
        let user = User::fitted();
        start_a_long_fit(&user);
        interrupt(&user);
        let wanted = user.view().profile;
        assert!(user.view().fit.is_none());
        // Fits run in order, so once the other bank's has landed, the first has ended too.
        user.hear(Bank::B);
        user.send(DraftEdit::Example);
        change_settings(&user, |settings| (settings.bands, settings.effort) = (Some(2), Effort::Quick));
        user.finish(Command::Fit);
        assert_eq!(user.document.profile(Bank::B).bands.len(), 2);
        assert_eq!(user.document.profile(Bank::A), wanted);
    }
}

#[test]
fn a_fit_lands_in_the_bank_that_asked_for_it() {
    let user = User::new();
    user.send(DraftEdit::Example);
    user.send(Command::Fit);
    user.hear(Bank::B);
    user.settle();
    assert_eq!(Bank::BOTH.map(|bank| user.document.profile(bank).bands.len()), [10, 0]);
    user.send(Command::Undo);
    assert!(user.document.profile(Bank::A).bands.is_empty());
}

#[test]
fn tuning_is_heard_during_the_drag_and_stays_as_it_is_after_it() {
    let user = User::fitted();
    let (fitted, mut shaping) = (user.view().profile, user.view().draft.settings.shaping);
    shaping.bass_db = -6.0;
    user.send(Command::BeginGesture);
    user.finish(Command::Tune(shaping));
    let dragged = user.view().profile;
    assert!(dragged != fitted && !user.view().is_stale);
    user.finish(Command::EndGesture);
    assert_eq!(user.view().profile, dragged);
    user.send(Command::Undo);
    assert_eq!((user.view().profile, user.view().draft.settings.shaping.bass_db), (fitted, 0.0));
}

#[test]
fn a_file_that_cannot_be_read_is_named_and_changes_nothing() {
    let user = User::fitted();
    let before = user.document.save().unwrap();
    let events = user.open("broken.txt", "20 1\n100 2\n200 loud\n1000 3\n");
    let [Event::Failed(Topic::Measurement, cause)] = &events[..] else {
        panic!("no failure, or more than that")
    };
    assert!(cause.starts_with("broken.txt, line 3"), "{cause}");
    assert_eq!(user.document.save().unwrap(), before);
}

#[test]
fn a_preset_is_not_heard_until_it_is_played_and_is_exported_with_the_tone_bands() {
    let user = User::new();
    let events = user.open("preset.txt", "Preamp: -2 dB\nFilter 1: ON PK Fc 100 Hz Gain -4 dB Q 1\n");
    let Some(Event::PresetRead(_, preset)) = events.into_iter().last() else { panic!("no preset") };
    assert!(user.view().profile.bands.is_empty());
    user.send(Command::Play(preset.profile.into()));
    user.send(Command::AddToneBand(ProfileBand::new(bell(5000.0, -1.5, 2.0), Channel::All)));

    let choices = ExportChoices::new(Destination::of_format(ExportFormat::Apo), RATE_HZ);
    let events = user.finish(Errand::Export(user.view().heard().into(), choices));
    let Some(Event::Exported(_, fiteq::document::ExportOutcome { file: Ok(exported), .. })) = events.last()
    else {
        panic!("no export")
    };
    assert_eq!(
        str::from_utf8(&exported.bytes).unwrap(),
        "Preamp: -2.00 dB\nFilter 1: ON PK Fc 100 Hz Gain -4.00 dB Q 1.0\nFilter 2: ON PK Fc 5000 Hz Gain -1.50 dB Q 2.0\n"
    );
}

#[test]
fn a_report_is_made_only_for_a_window_and_follows_an_edit() {
    let user = User::fitted();
    assert!(user.view().report.is_none() && user.document.is_idle());
    // The host opens a second window before it closes the first.
    for command in [Command::WindowOpened, Command::WindowOpened, Command::WindowClosed] {
        user.send(command);
    }
    let error_db = || user.view().report.map(|report| report.channels[0].error_db.after);
    wait_until("a report", || error_db().is_some());
    let fitted_db = error_db().unwrap();
    user.send(ProfileEdit::Add(ProfileBand::new(bell(500.0, 12.0, 0.5), Channel::All)));
    wait_until("the next report", || error_db().unwrap() > fitted_db + 2.0);
}

/// These go by the one list of parameters, so a new one is covered as soon as it is made.
#[test]
fn every_parameter_is_saved_restored_and_undone() {
    let (user, later) = (User::new(), User::new());
    let values = |document: &Document| document.params.all().map(|param| param.plain()).collect::<Vec<_>>();
    let defaults = values(&user.document);
    user.send(Command::BeginGesture);
    for param in user.document.params.all() {
        let other_end = param.about.scale.to_plain(if param.normalised() < 0.5 { 1.0 } else { 0.0 });
        user.send(Command::Set(Setting { index: param.index, plain: other_end }));
    }
    user.send(Command::EndGesture);
    assert!(values(&user.document).iter().zip(&defaults).all(|(set, default)| set != default));
    assert!(later.document.load(&user.document.save().unwrap()));
    assert_eq!(values(&later.document), values(&user.document));
    user.send(Command::Undo);
    assert_eq!(values(&user.document), defaults);
}

#[test]
fn a_new_instance_starts_with_the_chosen_profile_and_switches_but_not_bypassed() {
    let user = User::fitted();
    let params = &user.document.params;
    for setting in [params.dry_offline.to(true), params.bypass.to(true), params.tone[0].on.to(true)] {
        user.send(Command::Set(setting));
    }
    user.finish(Command::SetStartup(true));
    let new = Document::new(Folders::inside(user.home.path()));
    assert_eq!(new.profile(Bank::A), user.view().profile);
    assert_eq!(
        [&new.params.dry_offline, &new.params.bypass, &new.params.tone[0].on].map(|on| on.value()),
        [true, false, false]
    );
    assert!(!new.view().can_undo && !new.params.signals.take_project_change());
}
