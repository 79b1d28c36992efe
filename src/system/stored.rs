//! The stored forms of a fitted system and of a system's recipe, in `.fiteq` files and in a host's project.
//! Every version that was ever written must keep opening; `fixtures/stored` has a sample of each.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::check::SystemError;
use super::fitted::FittedSystem;
use crate::fit::SystemRecipe;

/// Version 2 adds drivers, first stages, and all that a fit does beyond magnitude. It is written only for those.
const VERSION: u64 = 2;
/// Another release may work out the safe preamp a little differently.
const PREAMP_SLACK_DB: f64 = 1.0;

#[derive(Deserialize)]
struct Header {
    fiteq_speakers: u64,
}

#[derive(Serialize, Deserialize)]
struct Stored<T> {
    fiteq_speakers: u64,
    content: T,
}

fn to_text(content: &impl Serialize, recipe: &SystemRecipe) -> String {
    let fiteq_speakers = if recipe.suits_first_version() { 1 } else { VERSION };
    // Only maps with keys that are not text fail to serialise, and there are none.
    serde_json::to_string(&Stored { fiteq_speakers, content }).unwrap_or_default() + "\n"
}

fn from_text<T: DeserializeOwned>(text: &str) -> Result<T, SystemError> {
    match serde_json::from_str::<Header>(text).map_err(damaged)?.fiteq_speakers {
        ..=VERSION => Ok(serde_json::from_str::<Stored<T>>(text).map_err(damaged)?.content),
        newer => Err(SystemError(format!(
            "the system has format version {newer}, from a newer FitEQ; update FitEQ to open it"
        ))),
    }
}

fn damaged(cause: impl std::fmt::Display) -> SystemError {
    SystemError(format!("the system is damaged: {cause}"))
}

impl FittedSystem {
    /// The whole system as versioned JSON, which every later release opens.
    pub fn to_document(&self) -> String {
        to_text(self, &self.recipe)
    }

    /// Opens what [`Self::to_document`] wrote, in this release or an earlier one.
    pub fn from_document(text: &str) -> Result<Self, SystemError> {
        let fitted: Self = from_text(text)?;
        fitted.recipe.check().map_err(damaged)?;
        fitted.system.check_for_playing().map_err(damaged)?;
        if fitted.system.preamp_db
            > fitted.system.protecting_preamp_db(&fitted.recipe.settings) + PREAMP_SLACK_DB
        {
            return Err(damaged("its preamp leaves too little room for its gains"));
        }
        let count = fitted.system.outputs.len();
        let agrees = fitted.system.speakers() == Some(fitted.speakers())
            && fitted.basis.suits(count)
            && fitted.system.is_active() != fitted.recipe.drivers().is_empty();
        if agrees { Ok(fitted) } else { Err(damaged("its outputs are not the speakers that were measured")) }
    }
}

/// A recipe may be stored before all of its speakers have been measured.
pub(crate) fn draft_to_text(recipe: &SystemRecipe) -> String {
    to_text(&recipe.without_unused_impulses(), recipe)
}

pub(crate) fn draft_from_text(text: &str) -> Result<SystemRecipe, SystemError> {
    let recipe: SystemRecipe = from_text(text)?;
    recipe.check_stored().map_err(damaged)?;
    Ok(recipe)
}
