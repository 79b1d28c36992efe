//! All that can be asked of a document. No command waits for a file, the network or the solver.

use super::bands::{BandEdit, BandId, ProfileEdit};
use super::draft::DraftEdit;
use super::errand::Errand;
use super::fitting::Wanted;
use super::params::Setting;
use super::system_draft::SystemEdit;
use super::take_terms::{TakePurpose, TakeSettings};
use crate::fit::{FitSettings, Shaping};
use crate::profile::banks::Bank;
use crate::profile::{Profile, ProfileBand};

/// The profile and the draft that a command means are those of the bank that is being heard.
pub enum Command {
    /// Reports are made only while a window is open.
    WindowOpened,
    WindowClosed,
    /// Until the gesture ends, all commands make one step of undo, and one gesture for the host.
    /// Outside a gesture, each command is one of its own.
    BeginGesture,
    EndGesture,
    Undo,
    Redo,

    EditDraft(DraftEdit),
    /// Changes bass, treble and tilt. The bands that are playing follow, wherever they came from.
    Tune(Shaping),
    Fit,
    /// Changes the settings and fits, as one step of undo.
    FitWith(Box<FitSettings>),
    FitWanted(Wanted),
    /// Once this has been sent, no fit that was running can change the profile.
    CancelFit,

    EditSystem(SystemEdit),
    /// The result plays in place of the stereo profile.
    FitSystem,

    /// Plays a take through the speakers, and records it from the sidechain.
    Measure(TakePurpose, TakeSettings),
    /// The sound fades out from the next block on, and nothing comes of the take.
    StopMeasuring,

    /// Replaces the profile, and any system.
    Play(Box<Profile>),
    EditProfile(ProfileEdit),
    CopyToOtherBank,
    /// Goes to a bank. One that has never had a profile starts as a copy of the other.
    Compare(Bank),
    /// Whether bypass, A and B are all played equally loud.
    MatchLevel(bool),

    /// Sets a parameter as an edit that can be undone.
    Set(Setting),
    /// Sets a parameter that is for comparing, which is no edit.
    Audition(Setting),
    AddToneBand(ProfileBand),
    EditToneBand(usize, BandEdit),
    RemoveToneBand(usize),
    /// Changes bands of either layer, which are heard to change together.
    EditBands(Vec<(BandId, BandEdit)>),
    RemoveBands(Vec<BandId>),
    /// Goes to one of the two sets of tone bands, which is no edit. One that was never used starts as a copy.
    CompareTone(Bank),
    CopyToOtherToneSet,
    /// Saves the tone bands that are playing in the user's folder, in place of any of that name.
    SaveTonePreset(String),

    /// Names the profile, and saves it in the user's folder.
    SaveProfile(String),
    /// Whether new instances start with this profile and these switches, or flat.
    SetStartup(bool),
    Run(Errand),
    /// Breaks off the reading of folders, or a download.
    StopSearching,
    /// Breaks off only the download of an entry, so that it is not opened.
    CancelFetch,
}

impl From<DraftEdit> for Command {
    fn from(edit: DraftEdit) -> Self {
        Self::EditDraft(edit)
    }
}

impl From<ProfileEdit> for Command {
    fn from(edit: ProfileEdit) -> Self {
        Self::EditProfile(edit)
    }
}

impl From<SystemEdit> for Command {
    fn from(edit: SystemEdit) -> Self {
        Self::EditSystem(edit)
    }
}

impl From<Errand> for Command {
    fn from(errand: Errand) -> Self {
        Self::Run(errand)
    }
}
