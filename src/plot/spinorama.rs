//! The charts of a loudspeaker: its CEA-2034 curves before and after, and its directivity beside the EQ.

use super::chart::{Chart, Role, Trace};
use crate::curve::average::median;
use crate::filter::{Channel, response_db};
use crate::fit::Spinorama;
use crate::profile::Profile;

const ROLES: [Role; 5] = [Role::Measurement, Role::Result, Role::Fourth, Role::Eq, Role::Fifth];

pub fn speaker_charts(before: &Spinorama, profile: &Profile) -> Vec<Chart> {
    let (bands, rate_hz) = (profile.bands_on(Channel::Left), profile.fitted_rate_hz.unwrap_or(48_000.0));
    let (freqs_hz, zero_db) = (before.freqs_hz(), median(&before.window_db));
    let chart = |when: &str, spin: &Spinorama| {
        let trace = |((name, levels_db), role): ((&'static str, &[f64]), Role)| {
            Trace::new(
                name,
                role,
                freqs_hz,
                &Vec::from_iter(levels_db.iter().map(|level_db| level_db - zero_db)),
            )
        };
        let summary = format!("{when}: score {:.2}", spin.score());
        Chart::of_levels(summary, spin.curves_db().into_iter().zip(ROLES).map(trace).collect())
    };
    let index = |name, role, around_db: &[f64]| {
        let index_db = before.window_db.iter().zip(around_db).map(|(window, around)| window - around);
        Trace::new(name, role, freqs_hz, &Vec::from_iter(index_db))
    };
    let traces = vec![
        index("Reflections index", Role::Fourth, &before.reflections_db),
        index("Power index", Role::Eq, &before.power_db),
        Trace::new("EQ", Role::Result, freqs_hz, &response_db(&bands, freqs_hz, rate_hz)),
    ];
    vec![
        chart("Before", before),
        chart("After", &before.through(&bands, rate_hz)),
        Chart::of_levels("The EQ, and the directivity".into(), traces),
    ]
}
