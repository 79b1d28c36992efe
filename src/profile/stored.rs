//! The stored form of a profile, in `.fiteq` files and in a host's project.
//! Every version that was ever written must keep opening; `fixtures/stored` has a sample of each.
//!
//! Version 2 has the same fields. Its recipe may also have the targets JM-1, Harman over-ear 2013 and the
//! tilted diffuse field, `is_in_ear`, and `usual_max_boost_is_set` among its settings. In version 1, bass,
//! treble and tilt are always under the limit on boost, as they are today under a limit that has been set.
//!
//! Version 3 may also have a slope of 6, `side_calibrations` in its recipe, and a layout with a sample rate,
//! steps or lists of frequencies.
//!
//! Version 4 may also have `top_octave` among a room's settings, and measurements with a `time_reference`,
//! `is_normalised` or a `decay`.
//!
//! Version 5 may also have a `fir`, a recipe's `first_stage`, a room's `extras`, and measurements with an `impulse`.

use serde::{Deserialize, Serialize};

use super::{Profile, ProfileBand, ProfileError, Trim};
use crate::filter::{FirCorrection, Slope};
use crate::fit::Recipe;

const VERSION: u64 = 5;

#[derive(Deserialize)]
struct Header {
    fiteq_profile: u64,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    fiteq_profile: u64,
    name: String,
    fitted_rate_hz: Option<f64>,
    preamp_db: f64,
    #[serde(default)]
    preamp_is_automatic: bool,
    bands: Vec<ProfileBand>,
    trims: Vec<Trim>,
    #[serde(default)]
    has_manual_trims: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fir: Option<FirCorrection>,
    recipe: Option<Recipe>,
}

fn from_version_1(mut recipe: Recipe) -> Recipe {
    if recipe.settings.shaping != recipe.settings.shaping.without_taste() {
        recipe.settings.set_max_boost(Some(recipe.settings.max_boost_db));
    }
    recipe
}

/// The recipe as version 1 has it, if that would open as the same recipe.
fn in_version_1(recipe: &Recipe) -> Option<Recipe> {
    let mut older = recipe.clone();
    older.settings.usual_max_boost_is_set = false;
    (older.suits_first_version() && from_version_1(older.clone()).settings == recipe.settings)
        .then_some(older)
}

impl Profile {
    /// The whole profile as versioned JSON, which every later release opens.
    pub fn to_document(&self) -> String {
        let Self {
            name,
            bands,
            preamp_db,
            preamp_is_automatic,
            trims,
            has_manual_trims,
            fitted_rate_hz,
            fir,
            mut recipe,
        } = self.clone();
        if let Some(recipe) = &mut recipe {
            recipe.forget_unused_impulses();
        }
        // An older FitEQ can open it for as long as an older version holds it all.
        let suits_second = bands.iter().all(|band| band.band.slope() != Slope::Db6)
            && recipe.as_ref().is_none_or(Recipe::suits_second_version);
        let (version, recipe) = match recipe.as_ref().map(in_version_1) {
            _ if fir.is_some() || !recipe.as_ref().is_none_or(Recipe::suits_fourth_version) => {
                (VERSION, recipe)
            }
            _ if !recipe.as_ref().is_none_or(Recipe::suits_third_version) => (4, recipe),
            _ if !suits_second => (3, recipe),
            Some(None) => (2, recipe),
            older => (1, older.flatten()),
        };
        let stored = Stored {
            fiteq_profile: version,
            name,
            fitted_rate_hz,
            preamp_db,
            preamp_is_automatic,
            bands,
            trims,
            has_manual_trims,
            fir,
            recipe,
        };
        // Only maps with keys that are not text fail to serialise, and there are none.
        serde_json::to_string(&stored).unwrap_or_default() + "\n"
    }

    /// Opens what [`Self::to_document`] wrote, in this release or an earlier one.
    pub fn from_document(text: &str) -> Result<Self, ProfileError> {
        let malformed = |error: serde_json::Error| ProfileError::Malformed(error.to_string());
        let version = serde_json::from_str::<Header>(text).map_err(malformed)?.fiteq_profile;
        if version > VERSION {
            return Err(ProfileError::NewerVersion(version));
        }
        let Stored {
            name,
            fitted_rate_hz,
            preamp_db,
            preamp_is_automatic,
            bands,
            trims,
            has_manual_trims,
            fir,
            recipe,
            ..
        } = serde_json::from_str(text).map_err(malformed)?;
        let recipe = if version < 2 { recipe.map(from_version_1) } else { recipe };
        let profile = Self {
            name,
            bands,
            preamp_db,
            preamp_is_automatic,
            trims,
            has_manual_trims,
            fitted_rate_hz,
            fir,
            recipe,
        };
        profile.check()?;
        Ok(profile)
    }
}
