//! Changes to a system's draft: the speakers, measurements and settings that its next fit will be made from.

use crate::fit::systems::{Position, SystemSettings};
use crate::fit::{Speaker, SystemRecipe, Target};

/// The speakers that are no subwoofers, in the layouts that the editor offers.
pub const SYSTEM_LAYOUTS: [(&str, &[&str]); 7] = [
    ("Stereo", &["L", "R"]),
    ("Left, centre, right", &["L", "R", "C"]),
    ("5 speakers", &["L", "R", "C", "SL", "SR"]),
    ("5, and 2 above", &["L", "R", "C", "SL", "SR", "TFL", "TFR"]),
    ("5, and 4 above", &["L", "R", "C", "SL", "SR", "TFL", "TFR", "TBL", "TBR"]),
    ("7 speakers", &["L", "R", "C", "SL", "SR", "BL", "BR"]),
    ("7, and 4 above", &["L", "R", "C", "SL", "SR", "BL", "BR", "TFL", "TFR", "TBL", "TBR"]),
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
                    let known =
                        mains.iter().find(|main| Position::named(main.name()) == Position::named(name));
                    known.cloned().unwrap_or_else(|| Speaker::new(*name, &[]))
                };
                draft.speakers = names.iter().map(speaker).chain(subwoofers).collect();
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
                for Speaker { name, seats } in added {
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
            Self::Target(target) => draft.target = target,
            Self::Settings(settings) => draft.settings = *settings,
        }
        draft
    }
}

/// Whether the user chose the same in both. The sample rate is the host's, and no choice of theirs.
pub(super) fn has_same_choices(a: &SystemRecipe, b: &SystemRecipe) -> bool {
    let at_the_others_rate =
        SystemSettings { sample_rate_hz: b.settings.sample_rate_hz, ..a.settings.clone() };
    (&a.speakers, &a.target, &at_the_others_rate) == (&b.speakers, &b.target, &b.settings)
}
