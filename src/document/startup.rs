//! What new instances start with: a profile, and the switches and levels that it was heard with.

use super::params::stored::{self, StoredValues};
use super::params::{Access, Param, Params};
use super::storage::{self, Folders, is_same_name};
use crate::profile::Profile;

/// Bypass, the bank and Stereo Check are for comparing, and tone bands belong to their project. All else goes along.
pub(super) fn switches(params: &Params) -> impl Iterator<Item = &Param> {
    params.all().filter(|param| {
        let is_for_comparing = param.about.access == Access::Bypass
            || [params.bank.index, params.check.index].contains(&param.index);
        !is_for_comparing && param.about.band.is_none() && param.about.access != Access::Hidden
    })
}

/// Sets the switches, and gives the profile. Without its switches the profile could print into a
/// bounce, so it is given only with them.
pub(super) fn load(folders: &Folders, params: &Params) -> Result<Option<Profile>, String> {
    let Some(profile) = folders.startup()? else { return Ok(None) };
    stored::restore(switches(params), &folders.startup_switches()?);
    Ok(Some(profile))
}

/// Saves a profile under its name. If it is the one that new instances start with, they follow.
///
/// `unnamed` is the profile before it got that name. An old project's switches must not undo the
/// user's choice, so only those that they have just `set_by_hand` go along.
pub(super) fn save_profile(
    folders: &Folders,
    profile: &Profile,
    unnamed: &Profile,
    set_by_hand: StoredValues,
) -> Result<(), String> {
    storage::write(&folders.profile_path(&profile.name), profile.to_document().as_bytes())?;
    // One that cannot be read is reported when an instance starts, and is left as it is.
    let Ok(Some(startup)) = folders.startup() else { return Ok(()) };
    if startup != *unnamed && !is_same_name(&startup.name, &profile.name) {
        return Ok(());
    }
    let mut switches = folders.startup_switches().unwrap_or_default();
    switches.extend(set_by_hand);
    folders.set_startup(profile, &switches)
}
