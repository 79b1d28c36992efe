//! Changes to a system's draft: the speakers, measurements and settings that its next fit will be made from.

use crate::fit::systems::{Position, SystemSettings, Way};
use crate::fit::{FirstStage, Perceptual, Speaker, SystemRecipe, Target};

/// The speakers that are no subwoofers, or the drivers, in the layouts that the editor offers.
pub const SYSTEM_LAYOUTS: [(&str, &[&str]); 10] = [
    ("Stereo", &["L", "R"]),
    ("Left, centre, right", &["L", "R", "C"]),
    ("5 speakers", &["L", "R", "C", "SL", "SR"]),
    ("5, and 2 above", &["L", "R", "C", "SL", "SR", "TFL", "TFR"]),
    ("5, and 4 above", &["L", "R", "C", "SL", "SR", "TFL", "TFR", "TBL", "TBR"]),
    ("7 speakers", &["L", "R", "C", "SL", "SR", "BL", "BR"]),
    ("7, and 4 above", &["L", "R", "C", "SL", "SR", "BL", "BR", "TFL", "TFR", "TBL", "TBR"]),
    ("Active, 2-way", &["Woofer", "Tweeter"]),
    ("Active, 3-way", &["Woofer", "Mid", "Tweeter"]),
    ("Active, 4-way", &["Woofer", "Low-mid", "Mid", "Tweeter"]),
];

#[derive(Debug, Clone)]
pub enum SystemEdit {
    Replace(Box<SystemRecipe>),
    /// Those that are there already keep their measurements.
    Mains(&'static [&'static str]),
    Subwoofers(usize),
    /// Each one's seats go after those of the speaker with its name.
    AddSeats(Vec<Speaker>),
    RemoveSeat(usize),
    /// For the speaker with this name, or for all but the subwoofers.
    FirstStage(Option<String>, Option<FirstStage>),
    Target(Target),
    Settings(Box<SystemSettings>),
}

/// A 2.1 system that has not been measured.
pub(super) fn blank() -> SystemRecipe {
    SystemRecipe::new("My speakers", ["L", "R", "SW1"].map(|name| Speaker::new(name, &[])).into())
}

impl SystemEdit {
    pub(super) fn applied(self, before: &SystemRecipe) -> SystemRecipe {
        let mut draft = before.clone();
        let (mut subwoofers, mains): (Vec<_>, Vec<_>) =
            before.speakers.iter().cloned().partition(Speaker::is_subwoofer);
        match self {
            Self::Replace(recipe) => draft = *recipe,
            Self::Mains(names) => {
                let speaker = |name: &&str| {
                    let known = mains.iter().find(|main| {
                        (Position::named(main.name()), main.way())
                            == (Position::named(name), Way::named(name))
                    });
                    known.cloned().unwrap_or_else(|| Speaker::new(*name, &[]))
                };
                draft.speakers = names.iter().map(speaker).collect();
                if draft.drivers().is_empty() {
                    draft.speakers.extend(subwoofers);
                }
                if draft.drivers().is_empty() != before.drivers().is_empty() {
                    change_kind(&mut draft);
                }
                // The crossover of a driver that has gone would stop the fit, with its control gone too.
                let ways = Vec::from_iter(draft.drivers().into_iter().map(|(_, way)| way));
                draft
                    .settings
                    .driver_crossovers_hz
                    .retain(|way, _| ways.iter().skip(1).any(|own| own == way));
            }
            Self::Subwoofers(count) => {
                let is_free = |name: &String| {
                    !before.speakers.iter().any(|taken| taken.name().eq_ignore_ascii_case(name))
                };
                let names = (1..).map(|number| format!("SW{number}")).filter(is_free);
                subwoofers.extend(names.take(count).map(|name| Speaker::new(name, &[])));
                subwoofers.truncate(count);
                draft.settings.rear.clear();
                draft.speakers = [mains, subwoofers].concat();
            }
            Self::AddSeats(added) => {
                for Speaker { name, seats, .. } in added {
                    // The speaker may have gone while its files were being read.
                    if let Some(speaker) = draft.speakers.iter_mut().find(|speaker| speaker.name == name) {
                        speaker.seats.extend(seats);
                    }
                }
            }
            Self::RemoveSeat(seat) => {
                for speaker in draft.speakers.iter_mut().filter(|speaker| seat < speaker.seats.len()) {
                    speaker.seats.remove(seat);
                }
                draft.settings.behind = None;
            }
            Self::FirstStage(name, first) => {
                let is_meant = |speaker: &&mut Speaker| {
                    !speaker.is_subwoofer() && name.as_ref().is_none_or(|name| *name == speaker.name)
                };
                draft
                    .speakers
                    .iter_mut()
                    .filter(is_meant)
                    .for_each(|speaker| speaker.first_stage.clone_from(&first));
            }
            Self::Target(target) => draft.target = target,
            Self::Settings(settings) => draft.settings = *settings,
        }
        draft
    }
}

/// Between speakers in a room and an active speaker. What only the other has would stop the fit, with its control gone.
fn change_kind(draft: &mut SystemRecipe) {
    draft.target = SystemRecipe::usual_target(&draft.speakers);
    let SystemSettings { crossings, lowest_crossover_hz, arrangement, behind, extras, .. } =
        &mut draft.settings;
    (*crossings, *lowest_crossover_hz, *arrangement, *behind) = Default::default();
    (extras.split, extras.cancel_reflection, extras.perceptual) = (false, false, Perceptual::Off);
}

/// Whether the user chose the same in both. The sample rate is the host's, and no choice of theirs.
pub(super) fn has_same_choices(a: &SystemRecipe, b: &SystemRecipe) -> bool {
    let at_the_others_rate =
        SystemSettings { sample_rate_hz: b.settings.sample_rate_hz, ..a.settings.clone() };
    (&a.speakers, &a.target, &at_the_others_rate) == (&b.speakers, &b.target, &b.settings)
}
