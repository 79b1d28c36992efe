//! What a host saves of an instance: JSON with the parameters, and fields that are each JSON in a
//! string. The `profiles` field has the format's version; see [`crate::profile::banks`].

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::additions;
use super::banks::{BankContents, Banks};
use super::draft::has_same_choices;
use super::params::Params;
use super::params::stored::{StoredValue, StoredValues};
use super::system_draft;
use super::tone_set::{ToneSet, ToneSets};
use crate::fit::{Recipe, SystemRecipe};
use crate::profile::banks::{self, Additions, Bank, StoredBank, SystemTexts, WaitingTone};
use crate::profile::{Profile, ProfileError};
use crate::system::{FittedSystem, draft_from_text, draft_to_text};

const PROFILES: &str = "profiles";
const WINDOW_SIZE: &str = "window_size";

#[derive(Serialize, Deserialize)]
struct State {
    /// Of the release that saved it.
    #[serde(default)]
    version: String,
    params: StoredValues,
    fields: BTreeMap<String, String>,
}

/// In points.
pub(super) type WindowSize = (f32, f32);

/// Text from a newer FitEQ. It is saved back as it came, until a profile is put in its place.
#[derive(Clone, Default)]
pub(super) struct Unread {
    both: Option<String>,
    profiles: [Option<String>; 2],
}

impl Unread {
    pub fn holds(&self, bank: Bank) -> bool {
        self.both.is_some() || self.profiles[bank.index()].is_some()
    }

    pub fn forget(&mut self, bank: Bank) {
        self.both = None;
        self.profiles[bank.index()] = None;
    }
}

pub(super) fn to_bytes(
    banks: &Banks,
    unread: Unread,
    mut params: StoredValues,
    waiting_tone: Option<WaitingTone>,
    window_size: Option<WindowSize>,
) -> serde_json::Result<Vec<u8>> {
    let additions = Additions { has_params: additions::keep_if_used(&mut params), waiting_tone };
    let profile = |bank: Bank| {
        unread.profiles[bank.index()].clone().unwrap_or_else(|| banks[bank].profile.to_document())
    };
    let drafts = Bank::BOTH.map(|bank| unfitted(&banks[bank].draft, &banks[bank]));
    let other_drafts = Bank::BOTH.map(|bank| unfitted(&banks[bank].other_draft, &banks[bank]));
    let to_text = || {
        banks::to_text(
            Bank::BOTH.map(profile),
            drafts,
            other_drafts,
            Bank::BOTH.map(|bank| system_texts(&banks[bank])),
            additions,
        )
    };
    let profiles = unread.both.clone().unwrap_or_else(to_text);
    let fields = [(PROFILES.into(), profiles), (WINDOW_SIZE.into(), serde_json::to_string(&window_size)?)];
    serde_json::to_vec(&State { version: env!("CARGO_PKG_VERSION").into(), params, fields: fields.into() })
}

pub(super) fn waiting_tone(sets: &ToneSets, params: &Params) -> Option<WaitingTone> {
    sets.waiting
        .as_ref()
        .map(|set| WaitingTone { bank: sets.playing.other(), document: set.to_document(params) })
}

/// A bank's draft, unless its profile already holds the same.
fn unfitted(draft: &Option<Arc<Recipe>>, contents: &BankContents) -> Option<Recipe> {
    let mut draft = draft.as_ref()?.thinned();
    if let Some(fitted) = &contents.profile.recipe {
        if has_same_choices(&draft, fitted) && draft.form() == fitted.form() {
            return None;
        }
        draft.settings.sample_rate_hz = fitted.settings.sample_rate_hz;
    }
    Some(draft)
}

/// The draft is left out where the system already holds the same.
fn system_texts(contents: &BankContents) -> SystemTexts {
    let is_fitted = |draft: &&Arc<SystemRecipe>| {
        contents.system.as_ref().is_some_and(|fitted| system_draft::has_same_choices(draft, fitted.recipe()))
    };
    SystemTexts {
        playing: contents.system.as_ref().map(|fitted| fitted.to_document()),
        draft: contents
            .system_draft
            .as_ref()
            .filter(|draft| !is_fitted(draft))
            .map(|draft| draft_to_text(draft)),
    }
}

/// A bank's system and its draft. Each fails apart from the other.
struct ReadSystem {
    playing: Result<Option<FittedSystem>, String>,
    draft: Result<Option<SystemRecipe>, String>,
}

impl ReadSystem {
    fn of(bank: &StoredBank) -> Self {
        let texts = bank.system.as_ref().map_err(ToString::to_string);
        let playing =
            |texts: &SystemTexts| texts.playing.as_deref().map(FittedSystem::from_document).transpose();
        let draft = |texts: &SystemTexts| texts.draft.as_deref().map(draft_from_text).transpose();
        Self {
            playing: texts.clone().and_then(|texts| playing(texts).map_err(|error| error.to_string())),
            draft: texts.map_or(Ok(None), |texts| draft(texts).map_err(|error| error.to_string())),
        }
    }
}

/// A state as it was read. What it lacks stays as it is.
pub(super) struct Project {
    pub settings: ReadSettings,
    pub banks: Option<ReadBanks>,
    /// The outer `None` is a state that does not say.
    pub window_size: Option<Option<WindowSize>>,
}

/// The parameters, and the other set of the tone bands that are among them.
pub(super) struct ReadSettings {
    pub values: StoredValues,
    pub tone_sets: Option<ToneSets>,
}

/// Nothing if the bytes are no state at all.
pub(super) fn from_bytes(bytes: &[u8], params: &Params) -> Option<Project> {
    let State { params: mut values, mut fields, .. } = serde_json::from_slice(bytes).ok()?;
    // A project from before A and B could be matched must sound as it did.
    if values.contains_key("match_bypass") {
        values.entry("match_banks".into()).or_insert(StoredValue::Bool(false));
    }
    let is_whole = additions::is_whole_project(&values);
    if is_whole {
        additions::fill_in(&mut values);
    }
    let window_size = fields.get(WINDOW_SIZE).and_then(|text| serde_json::from_str(text).ok());
    let (tone_sets, tone_loss) =
        match fields.get(PROFILES).map_or(Ok(None), |text| read_tone_sets(text, params)) {
            Ok(sets) => (sets.or(is_whole.then(ToneSets::default)), None),
            Err(cause) => (None, Some(format!("The other set of tone bands was not loaded: {cause}"))),
        };
    let banks = fields.remove(PROFILES).map(|text| {
        let stored = banks::from_text(&text).map(|both| both.map(|bank| (ReadSystem::of(&bank), bank)));
        ReadBanks { stored, text, tone_loss }
    });
    Some(Project { settings: ReadSettings { values, tone_sets }, banks, window_size })
}

fn read_tone_sets(text: &str, params: &Params) -> Result<Option<ToneSets>, String> {
    let Some(WaitingTone { bank, document }) = banks::waiting_tone(text)? else { return Ok(None) };
    let set = ToneSet::from_document(&document, params).map_err(|error| error.cause)?;
    Ok(Some(ToneSets::with_waiting(bank, set)))
}

pub(super) struct ReadBanks {
    stored: Result<[(ReadSystem, StoredBank); 2], ProfileError>,
    text: String,
    tone_loss: Option<String>,
}

impl ReadBanks {
    /// Puts what could be read in place, and says what could not. An error means that nothing could.
    pub fn put_in(self, banks: &mut Banks, unread: &mut Unread) -> Result<Vec<String>, ProfileError> {
        let stored = self.stored.inspect_err(|error| {
            if matches!(error, ProfileError::NewerVersion(_)) {
                unread.both = Some(self.text);
            }
        })?;
        for (kept, (_, stored)) in unread.profiles.iter_mut().zip(&stored) {
            if matches!(stored.profile, Err(ProfileError::NewerVersion(_))) {
                *kept = Some(stored.text.clone());
            }
        }
        if let (Err(error), Err(_)) = (&stored[0].1.profile, &stored[1].1.profile) {
            return Err(error.clone());
        }
        let mut losses = Vec::from_iter(self.tone_loss);
        for (bank, (system, StoredBank { profile, draft, other_draft, .. })) in
            Bank::BOTH.into_iter().zip(stored)
        {
            let name = bank.name();
            // Without its system, a bank's profile would play on speakers that count on their crossovers.
            match profile
                .map_err(|error| error.to_string())
                .and_then(|profile| Ok((profile, system.playing?)))
            {
                Ok((profile, fitted)) => {
                    banks[bank] = BankContents::default();
                    if profile != Profile::default() {
                        banks[bank].adopt(Arc::new(profile));
                    }
                    if let Some(fitted) = fitted {
                        banks[bank].system_draft = Some(Arc::new(fitted.recipe().clone()));
                        banks[bank].set_system(Arc::new(fitted));
                    }
                    unread.forget(bank);
                }
                Err(error) => {
                    losses.push(format!("Profile {name} was not loaded, and stays as it was: {error}"))
                }
            }
            let stereo_error = draft.as_ref().err().or(other_draft.as_ref().err()).map(ToString::to_string);
            if let Some(error) = stereo_error.as_ref().or(system.draft.as_ref().err()) {
                losses.push(format!("What was chosen for {name}'s next fit was not loaded: {error}"));
            }
            if let Ok(Some(draft)) = system.draft {
                banks[bank].system_draft = Some(Arc::new(draft));
            }
            if let Ok(Some(draft)) = draft {
                banks[bank].set_draft(Arc::new(draft));
            }
            if let Ok(Some(other)) = other_draft {
                // If the draft that was showing is lost, this one may be for the mode that shows now.
                banks.own_drafts(bank);
                if banks.draft(bank).settings.mode == other.settings.mode {
                    banks[bank].draft = Some(Arc::new(other));
                } else {
                    banks[bank].other_draft = Some(Arc::new(other));
                }
            }
        }
        Ok(losses)
    }
}
