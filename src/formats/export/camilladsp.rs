//! CamillaDSP's filters and pipeline. The devices are the user's to add.

use super::camilladsp_config::Config;
use super::chains::{Chains, Digits, refuse_other_than_stereo};
use super::content::Export;
use super::crossfeed;
use crate::filter::{Crossfeed, Feeds};
use crate::formats::vocabulary::{
    CAMILLA_FROM_CROSSFEED, CAMILLA_FROM_MID_SIDE, CAMILLA_TO_CROSSFEED, CAMILLA_TO_MID_SIDE,
};
use crate::system::{Output, Place, System};

pub(super) fn write(mut chains: Chains, crossfeed: Crossfeed, is_version_2: bool) -> Result<Export, String> {
    chains.refuse_past_nyquist()?;
    let (system, mut config) = (chains.system.clone(), Config::new(is_version_2));
    let add_bands = |config: &mut Config, place: Place| {
        let (key, channels) = key_and_channels(&system, place);
        config.add_bands(&key, &system.own_bands(place));
        config.end_step(channels);
    };
    if let Some(feeds) = crossfeed::printed(crossfeed, system.rate_hz, Digits::Full) {
        add_crossfeed(&mut config, feeds);
        chains.notes.push("The crossfeed's mixers take two channels, and give two.".into());
    }
    config.add_kernels(&system);
    chains.notes.extend(super::kernels::note(&system));
    config.add_gain("preamp", system.preamp_db, false);
    for place in [Place::All].into_iter().chain(system.output_places()) {
        add_bands(&mut config, place);
    }
    if system.has_mid_side() {
        // The two mixers would drop any further channel.
        refuse_other_than_stereo(&system).map_err(|cause| format!("with mid and side, {cause}"))?;
        let sum_and_difference =
            |factor: f64| vec![vec![(0, factor), (1, factor)], vec![(0, factor), (1, -factor)]];
        config.add_mixer(CAMILLA_TO_MID_SIDE, 2, sum_and_difference(0.5));
        add_bands(&mut config, Place::Mid);
        add_bands(&mut config, Place::Side);
        config.add_mixer(CAMILLA_FROM_MID_SIDE, 2, sum_and_difference(1.0));
    }
    for (output, &Output { gain_db, delay_ms, .. }) in system.outputs.iter().enumerate() {
        let (key, channels) = key_and_channels(&system, Place::Output(output));
        if gain_db != 0.0 {
            config.add_gain(&format!("{key}_gain"), gain_db, false);
        }
        if chains.delay_samples(output) > 0 {
            config.add_delay(&key, delay_ms, "ms");
        }
        config.end_step(channels);
    }
    chains.notes.push("Add your own devices section, or import the file in CamillaGUI.".into());
    Ok(Export::of_lines(&config.into_lines(&system), chains.notes))
}

/// Between its mixers, channels 0 and 1 stay on their sides, and 2 and 3 are their copies that go across.
fn add_crossfeed(config: &mut Config, Feeds { direct, across }: Feeds) {
    config.add_mixer(CAMILLA_TO_CROSSFEED, 2, [0, 1, 0, 1].map(|side| vec![(side, 1.0)]).into());
    for (key, feed, channels) in [("crossfeed_direct", direct, [0, 1]), ("crossfeed_across", across, [2, 3])]
    {
        config.add_gain(&format!("{key}_gain"), feed.gain_db, false);
        config.add_bands(key, &[feed.shelf]);
        config.end_step(channels);
    }
    config.add_mixer(CAMILLA_FROM_CROSSFEED, 4, vec![vec![(0, 1.0), (3, 1.0)], vec![(1, 1.0), (2, 1.0)]]);
}

/// The part of a filter's name that says where it is, and the channels that it runs on.
fn key_and_channels(system: &System, place: Place) -> (String, Vec<usize>) {
    let count = system.outputs.len();
    match place {
        Place::All => (if count == 2 { "both" } else { "all" }.into(), (0..count).collect()),
        Place::Output(output) if count == 2 => (["left", "right"][output].into(), vec![output]),
        Place::Input(channel) | Place::Output(channel) => (format!("channel{channel}"), vec![channel]),
        Place::Mid => ("mid".into(), vec![0]),
        Place::Side => ("side".into(), vec![1]),
    }
}
