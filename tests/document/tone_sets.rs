//! Tone A and Tone B, with undo.

use fiteq::document::{Bank, Command};

use crate::user::User;

impl User {
    fn playing_tone(&self) -> (Bank, f32) {
        (self.view().tone_set, self.document.params.tone[0].freq.value())
    }

    fn set_freq(&self, freq_hz: f32) {
        self.send(Command::Set(self.document.params.tone[0].freq.to(freq_hz)));
    }

    fn travel(&self, command: Command) -> (Bank, f32) {
        self.send(command);
        self.playing_tone()
    }
}

#[test]
fn each_set_keeps_its_bands_and_switching_is_no_step_of_undo() {
    let user = User::new();
    user.document.params.tone[0].freq.set_plain(100.0);
    assert_eq!(user.travel(Command::CompareTone(Bank::B)), (Bank::B, 100.0), "it starts as a copy");
    user.document.params.tone[0].freq.set_plain(200.0);
    assert_eq!(user.travel(Command::CompareTone(Bank::B)), (Bank::B, 200.0));
    assert_eq!(user.travel(Command::CompareTone(Bank::A)), (Bank::A, 100.0));
    assert_eq!(user.travel(Command::CompareTone(Bank::B)), (Bank::B, 200.0));
    assert!(!user.view().can_undo && user.view().bank == Bank::A);
}

#[test]
fn undo_and_redo_go_to_the_set_that_was_edited() {
    let user = User::new();
    user.set_freq(100.0);
    user.send(Command::CompareTone(Bank::B));
    user.set_freq(200.0);
    user.send(Command::Set(user.document.params.output_gain.to(-3.0)));
    user.send(Command::CompareTone(Bank::A));
    assert_eq!(user.travel(Command::Undo), (Bank::A, 100.0), "the output's gain is in neither set");
    assert_eq!(user.travel(Command::Undo), (Bank::B, 100.0));
    assert_eq!(user.travel(Command::Undo), (Bank::A, 60.0));
    assert_eq!(user.travel(Command::CompareTone(Bank::B)), (Bank::B, 100.0));
    assert_eq!(user.travel(Command::Redo), (Bank::A, 100.0));
    assert_eq!(user.travel(Command::Redo), (Bank::B, 200.0));
}

#[test]
fn undo_brings_back_the_set_that_was_copied_over() {
    let user = User::new();
    user.set_freq(100.0);
    user.send(Command::CompareTone(Bank::B));
    user.set_freq(200.0);
    user.send(Command::CopyToOtherToneSet);
    assert_eq!(user.travel(Command::CompareTone(Bank::A)), (Bank::A, 200.0));
    assert_eq!(user.travel(Command::Undo), (Bank::B, 200.0));
    assert_eq!(user.travel(Command::CompareTone(Bank::A)), (Bank::A, 100.0));
    user.send(Command::Redo);
    assert_eq!(user.travel(Command::CompareTone(Bank::A)), (Bank::A, 200.0));
}

#[test]
fn an_edit_whose_gesture_is_still_open_stays_with_its_own_set() {
    let user = User::new();
    user.send(Command::BeginGesture);
    user.set_freq(100.0);
    user.send(Command::CompareTone(Bank::B));
    user.send(Command::EndGesture);
    assert_eq!(user.travel(Command::Undo), (Bank::A, 60.0));
}

#[test]
fn both_sets_are_saved_with_the_project_and_a_copy_marks_it() {
    let (user, reopened) = (User::new(), User::new());
    user.load_starting_point("Telephone");
    let a = user.tone();
    assert!(!user.document.params.signals.take_project_change());
    user.send(Command::CopyToOtherToneSet);
    assert!(user.document.params.signals.take_project_change());
    user.send(Command::CompareTone(Bank::B));
    user.load_starting_point("De-esser");

    assert!(reopened.document.load(&user.document.save().unwrap()));
    assert_eq!((reopened.view().tone_set, reopened.tone()), (Bank::B, user.tone()));
    reopened.send(Command::CompareTone(Bank::A));
    assert_eq!(reopened.tone(), a);
}
