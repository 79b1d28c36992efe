//! The plugin's two banks, A and B, as they are stored in a host's project and in a VST3 preset.
//! Every version that was ever written must keep opening; `fixtures/stored` has a sample of each.
//!
//! Version 1 has the two profiles. Version 2 adds each bank's draft: the measurements, target and
//! settings that have been chosen since its last fit. Version 3 adds the draft for the mode that is not
//! showing, and its drafts may hold all that a profile's recipe does in version 2. In version 4 they may hold all
//! that it does in version 3, and in version 5 all that it does in version 4. Version 6 adds each bank's system of speakers
//! and its draft, which have a version of their own. A new version of those is a new version here too. In version 7,
//! drafts may hold all that a profile's recipe does in version 5, and systems may have version 2. Version 8 adds the
//! set of tone bands that is not playing, and is also that of a state which uses a parameter that version 7 did not have.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{Profile, ProfileError};
use crate::fit::Recipe;

const VERSION: u64 = 8;

/// One of the two places for a profile. Hosts and the stored state call it a slot.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Bank {
    #[default]
    A,
    B,
}

impl Bank {
    pub const BOTH: [Self; 2] = [Self::A, Self::B];

    /// Its place in an array that has something for each.
    pub fn index(self) -> usize {
        match self {
            Self::A => 0,
            Self::B => 1,
        }
    }

    pub fn other(self) -> Self {
        Self::BOTH[1 - self.index()]
    }

    pub fn name(self) -> &'static str {
        ["A", "B"][self.index()]
    }
}

/// One bank as it was read. Its parts fail apart from each other, and from the other bank.
pub struct StoredBank {
    pub profile: Result<Profile, ProfileError>,
    /// The profile's text, for keeping one that only a newer FitEQ can read.
    pub text: String,
    pub draft: Result<Option<Recipe>, ProfileError>,
    pub other_draft: Result<Option<Recipe>, ProfileError>,
    pub system: Result<SystemTexts, ProfileError>,
}

/// A bank's system of speakers, and the recipe for its next fit, each as its document.
#[derive(Clone, Default, PartialEq)]
pub struct SystemTexts {
    pub playing: Option<String>,
    pub draft: Option<String>,
}

/// What takes version 8.
#[derive(Default)]
pub struct Additions {
    /// The state has parameters that an older FitEQ would drop.
    pub has_params: bool,
    pub waiting_tone: Option<WaitingTone>,
}

/// The set of tone bands that is not playing: which of the two it is, and its document.
pub struct WaitingTone {
    pub bank: Bank,
    pub document: String,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct SystemParts<'a> {
    #[serde(borrow)]
    playing: Option<&'a RawValue>,
    #[serde(borrow)]
    draft: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct Header {
    fiteq_state: u64,
}

#[derive(Deserialize)]
struct ProfileHeader {
    #[serde(rename = "fiteq_profile")]
    _version: u64,
}

/// The parts stay text until each is read as its own type. A general JSON value would take the last
/// of two equal keys, and so make one wrong band of two that damage has run together.
#[derive(Deserialize)]
struct Parts<'a> {
    #[serde(borrow)]
    slots: [&'a RawValue; 2],
    #[serde(borrow, default)]
    drafts: [Option<&'a RawValue>; 2],
    #[serde(borrow, default)]
    other_drafts: [Option<&'a RawValue>; 2],
    #[serde(borrow)]
    systems: Option<[SystemParts<'a>; 2]>,
}

/// Takes each profile as its document. It writes the oldest version that holds everything, so that an
/// older FitEQ opens it whenever it can.
pub fn to_text(
    documents: [String; 2],
    drafts: [Option<Recipe>; 2],
    other_drafts: [Option<Recipe>; 2],
    systems: [SystemTexts; 2],
    additions: Additions,
) -> String {
    let mut parts = format!(r#""slots":[{},{}]"#, documents[0].trim_end(), documents[1].trim_end());
    let all_drafts = || drafts.iter().chain(&other_drafts).flatten();
    let system_texts = || systems.iter().flat_map(|texts| [&texts.playing, &texts.draft]).flatten();
    let has_later_system = system_texts().any(|text| !text.starts_with(r#"{"fiteq_speakers":1,"#));
    let version = if additions.has_params || additions.waiting_tone.is_some() {
        8
    } else if has_later_system || !all_drafts().all(Recipe::suits_fourth_version) {
        7
    } else if systems != <[SystemTexts; 2]>::default() {
        6
    } else if !all_drafts().all(Recipe::suits_third_version) {
        5
    } else if !all_drafts().all(Recipe::suits_second_version) {
        4
    } else if other_drafts != [None, None] || !drafts.iter().flatten().all(Recipe::suits_first_version) {
        3
    } else if drafts != [None, None] {
        2
    } else {
        1
    };
    for (since, key, drafts) in [(2, "drafts", drafts), (3, "other_drafts", other_drafts)] {
        if let Some(text) = serde_json::to_string(&drafts).ok().filter(|_| version >= since) {
            parts += &format!(r#","{key}":{text}"#);
        }
    }
    if version >= 6 {
        let [a, b] = systems.map(|SystemTexts { playing, draft }| {
            let [playing, draft] =
                [&playing, &draft].map(|text| text.as_deref().map_or("null", str::trim_end));
            format!(r#"{{"playing":{playing},"draft":{draft}}}"#)
        });
        parts += &format!(r#","systems":[{a},{b}]"#);
    }
    if version >= 8 {
        let mut sets = ["null"; 2];
        if let Some(WaitingTone { bank, document }) = &additions.waiting_tone {
            sets[bank.index()] = document.trim_end();
        }
        parts += &format!(r#","tone_sets":[{}]"#, sets.join(","));
    }
    format!(r#"{{"fiteq_state":{version},{parts}}}"#)
}

/// It is looked for by itself, so that damage to a bank does not cost it.
pub fn waiting_tone(text: &str) -> Result<Option<WaitingTone>, &'static str> {
    let Some((_, sets)) = text.rsplit_once(r#""tone_sets":"#) else {
        return if (8..=VERSION).any(|version| has_version(text, version)) {
            Err("it is missing")
        } else {
            Ok(None)
        };
    };
    let (bank, set) = match leading::<[Option<&RawValue>; 2]>(sets) {
        Some(([None, None], _)) => return Ok(None),
        Some(([Some(set), None], _)) => (Bank::A, set),
        Some(([None, Some(set)], _)) => (Bank::B, set),
        _ => return Err("it is damaged"),
    };
    Ok(Some(WaitingTone { bank, document: set.get().into() }))
}

fn has_version(text: &str, version: u64) -> bool {
    text.starts_with(&format!(r#"{{"fiteq_state":{version},"#))
}

pub fn from_text(text: &str) -> Result<[StoredBank; 2], ProfileError> {
    let version = match serde_json::from_str::<Header>(text) {
        Ok(header) => header.fiteq_state,
        Err(error) => return salvage(text, malformed(error)),
    };
    if version > VERSION {
        return Err(ProfileError::NewerVersion(version));
    }
    let Parts { slots, drafts, other_drafts, systems } = match serde_json::from_str(text) {
        Ok(parts) => parts,
        Err(error) => return salvage(text, malformed(error)),
    };
    // A state that has lost its systems must not play the speakers without their crossovers.
    let systems = systems.or((version < 6).then(Default::default));
    let system = |bank: usize| {
        systems.map(|both| both[bank]).ok_or(ProfileError::Malformed("its systems are missing".into()))
    };
    Ok([0, 1].map(|bank| {
        read_bank(Ok(slots[bank]), [drafts, other_drafts].map(|drafts| Ok(drafts[bank])), system(bank))
    }))
}

fn read_bank(
    profile: Result<&RawValue, ProfileError>,
    drafts: [Result<Option<&RawValue>, ProfileError>; 2],
    system: Result<SystemParts, ProfileError>,
) -> StoredBank {
    let text = |part: Option<&RawValue>| part.map(|part| part.get().to_owned());
    let read_draft = |draft: &RawValue| serde_json::from_str(draft.get()).map_err(malformed);
    let [draft, other_draft] = drafts.map(|draft| draft.and_then(|draft| draft.map(read_draft).transpose()));
    StoredBank {
        text: profile.as_ref().map(|document| document.get().into()).unwrap_or_default(),
        profile: profile.and_then(|document| Profile::from_document(document.get())),
        draft,
        other_draft,
        system: system.map(|parts| SystemTexts { playing: text(parts.playing), draft: text(parts.draft) }),
    }
}

/// Damage in one bank can break the JSON of the whole, so each part is looked for by itself.
fn salvage(text: &str, damage: ProfileError) -> Result<[StoredBank; 2], ProfileError> {
    let has_version = |version| has_version(text, version);
    let slots = text.split_once(r#""slots":["#).filter(|_| (1..=VERSION).any(has_version));
    let Some((_, slots)) = slots else { return Err(damage) };
    let first = profile_before(slots, ',');
    let second = slots.match_indices(",{").find_map(|(comma, _)| profile_before(&slots[comma + 1..], ']'));
    let drafts =
        [(2, r#""drafts":"#), (3, r#""other_drafts":"#)].map(|(since, key)| match slots.rsplit_once(key) {
            Some((_, drafts)) => leading::<[Option<&RawValue>; 2]>(drafts).map(|(drafts, _)| drafts),
            None => (1..since).any(has_version).then_some([None; 2]),
        });
    let systems = match slots.rsplit_once(r#""systems":"#) {
        Some((_, systems)) => leading::<[SystemParts; 2]>(systems).map(|(systems, _)| systems),
        None => (1..6).any(has_version).then(Default::default),
    };
    let profiles = [first, second];
    Ok([0, 1].map(|bank| {
        let drafts = drafts.map(|drafts| drafts.map(|drafts| drafts[bank]).ok_or(damage.clone()));
        read_bank(
            profiles[bank].ok_or(damage.clone()),
            drafts,
            systems.map(|both| both[bank]).ok_or(damage.clone()),
        )
    }))
}

/// The profile that a text starts with. Without the right mark behind it, it may have ended too soon.
fn profile_before(text: &str, mark: char) -> Option<&RawValue> {
    let (document, rest) = leading::<&RawValue>(text)?;
    (rest.starts_with(mark) && serde_json::from_str::<ProfileHeader>(document.get()).is_ok())
        .then_some(document)
}

/// The JSON value that a text starts with, and what follows it.
fn leading<'a, T: Deserialize<'a>>(text: &'a str) -> Option<(T, &'a str)> {
    let mut values = serde_json::Deserializer::from_str(text).into_iter();
    let value = values.next()?.ok()?;
    Some((value, &text[values.byte_offset()..]))
}

fn malformed(error: serde_json::Error) -> ProfileError {
    ProfileError::Malformed(error.to_string())
}
