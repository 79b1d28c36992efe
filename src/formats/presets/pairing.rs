//! One profile from the left side of one preset and the right side of another.

use crate::filter::Channel;
use crate::filter::rounded;
use crate::profile::{Profile, ProfileBand, ProfileError, Trim};

/// What plays after importing a preset to both sides, or to one while the other stays as it is.
///
/// One side takes the preset's chain for that side. A preset that has something on only one side gives
/// that, whichever side it is on. The lower of the two preamps then serves both, so that the import does
/// not shift the balance.
pub fn place_preset(current: &Profile, preset: &Profile, side: Channel) -> Result<Profile, ProfileError> {
    let placed = match side {
        Channel::All => preset.clone(),
        Channel::Left => pair(&facing(preset, side), current, &preset.name)?,
        Channel::Right => pair(current, &facing(preset, side), &preset.name)?,
        _ => return Err(ProfileError::OutOfRange("a preset goes to the left, the right or both".into())),
    };
    placed.check()?;
    Ok(placed)
}

/// What the user should know when a preset goes to a side: that it has changed sides, or what stays behind.
pub fn placing_note(preset: &Profile, side: Channel) -> Option<String> {
    let other = Some(side.mirrored()).filter(|&other| other != side)?;
    let [own_name, other_name] = [side, other].map(|side| side.label().to_lowercase());
    let (mut sentences, facing) = (Vec::new(), facing(preset, side));
    let [own_db, other_db] = [side, other].map(|side| facing.trim_on(side).gain_db);
    if is_only_on(preset, other) {
        sentences.push(format!("The preset is for the {other_name} side alone, and goes to the {own_name}."));
    }
    let is_left_out = |band: &&ProfileBand| {
        band.channel == other && !facing.bands.contains(&ProfileBand { channel: side, ..**band })
    };
    let mut left_out: Vec<String> =
        facing.bands.iter().filter(is_left_out).map(|band| band.band.description()).collect();
    left_out.extend(
        (other_db < own_db && !is_only_on(&facing, side)).then(|| format!("a gain of {other_db:.2} dB")),
    );
    if !left_out.is_empty() {
        sentences.push(format!(
            "Only the preset's {own_name} side is used. Left out, from its {other_name}: {}.",
            left_out.join(", ")
        ));
    }
    if own_db != other_db && own_db != 0.0 {
        sentences
            .push(format!("The {own_name} keeps a gain of its own, {own_db:.2} dB, on top of the preamp."));
    }
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

/// Whether all that a preset does is on one side, as in a file for one speaker.
fn is_only_on(preset: &Profile, side: Channel) -> bool {
    let mut places: Vec<Channel> = preset.bands.iter().map(|band| band.channel).collect();
    // Beside bands, a trim on the other side is only what is left of a positive gain on this one.
    if places.is_empty() {
        places.extend(preset.trims.iter().map(|trim| trim.channel));
    }
    !places.is_empty() && places.iter().all(|&place| place == side)
}

/// The preset, mirrored if it has nothing for this side and all for the other.
fn facing(preset: &Profile, side: Channel) -> Profile {
    let mut facing = preset.clone();
    if is_only_on(preset, side.mirrored()) {
        facing.bands.iter_mut().for_each(|band| band.channel = band.channel.mirrored());
        facing.trims.iter_mut().for_each(|trim| trim.channel = trim.channel.mirrored());
    }
    facing
}

/// A preset for each side, with a note when their preamps differ. That difference may be a level
/// match or only each side's headroom, so the caller says whether it stays, as a trim.
pub fn pair_presets(
    left: &Profile,
    right: &Profile,
    keeps_levels: bool,
) -> Result<(Profile, Option<String>), ProfileError> {
    let mut paired = pair(&facing(left, Channel::Left), &facing(right, Channel::Right), &left.name)?;
    let (left_db, right_db) = (left.preamp_db, right.preamp_db);
    let gap_db = rounded((left_db - right_db).abs(), 9);
    let (lower, higher) =
        if left_db < right_db { (Channel::Left, Channel::Right) } else { (Channel::Right, Channel::Left) };
    let outcome = if keeps_levels && gap_db > 0.0 {
        paired.preamp_db = rounded(paired.preamp_db + gap_db, 9);
        match paired.trims.iter_mut().find(|trim| trim.channel == lower) {
            Some(trim) => trim.gain_db -= gap_db,
            None => paired.trims.push(Trim::new(lower, -gap_db, 0.0)),
        }
        "Each side keeps its own.".into()
    } else {
        let side = higher.label().to_lowercase();
        format!("Both sides get the lower one, which turns the {side} down by {gap_db:.2} dB.")
    };
    paired.check()?;
    let note =
        format!("The preamps are {left_db:.2} dB on the left and {right_db:.2} dB on the right. {outcome}");
    Ok((paired, (gap_db > 0.0).then_some(note)))
}

/// The left side of one profile with the right side of another.
fn pair(left: &Profile, right: &Profile, name: &str) -> Result<Profile, ProfileError> {
    if left.bands.iter().chain(&right.bands).any(|band| band.channel.is_mid_or_side()) {
        let cause = "bands on mid or side act on both ears, so the preset can only be imported to both";
        return Err(ProfileError::OutOfRange(cause.into()));
    }
    if left.fir.is_some() || right.fir.is_some() {
        let cause =
            "an FIR correction is made for both sides together, so it cannot be paired with another preset";
        return Err(ProfileError::OutOfRange(cause.into()));
    }
    let fitted_rate_hz = left.fitted_rate_hz.or(right.fitted_rate_hz);
    let preamp_is_automatic = (left.preamp_is_automatic || right.preamp_is_automatic)
        && [left, right].iter().all(|side| side.preamp_is_automatic || side.preamp_db == 0.0);
    let mut paired = Profile { name: name.into(), fitted_rate_hz, preamp_is_automatic, ..Profile::default() };
    paired.has_manual_trims = left.has_manual_trims || right.has_manual_trims;
    let sides = [(left, Channel::Left), (right, Channel::Right)].map(|(profile, side)| {
        (fitted_rate_hz.map_or_else(|| profile.clone(), |hz| profile.at_rate(hz)), side)
    });
    paired.preamp_db = sides[0].0.preamp_db.min(sides[1].0.preamp_db);
    for (profile, side) in sides {
        let heard = profile.bands.iter().filter(|band| band.channel.applies_to(side));
        paired.bands.extend(heard.map(|band| ProfileBand { channel: side, ..*band }));
        paired.trims.extend(Some(profile.trim_on(side)).filter(|trim| *trim != Trim::new(side, 0.0, 0.0)));
    }
    Ok(paired)
}
