//! The parameters that came after version 7 of the plugin's state and version 1 of the switches for new
//! instances. While all have their defaults they are not stored, so that an older FitEQ opens the result.

use std::sync::LazyLock;

use super::params::Params;
use super::params::stored::{self, StoredValues};

/// Parameters are only ever added at the end of the list, so a place in it tells their age.
struct Ages {
    /// The IDs that every project holds, however old it is.
    first_release: Vec<String>,
    /// With their defaults.
    additions: StoredValues,
}

static AGES: LazyLock<Ages> = LazyLock::new(|| {
    let params = Params::default();
    Ages {
        first_release: params
            .all()
            .take(params.match_banks.index)
            .map(|param| param.about.id.clone())
            .collect(),
        additions: stored::store(params.all().skip(params.match_banks.index + 1)),
    }
});

/// Takes the additions out, unless one is off its default. Returns whether one is.
pub(super) fn keep_if_used(values: &mut StoredValues) -> bool {
    let is_used =
        AGES.additions.iter().any(|(id, default)| values.get(id).is_some_and(|value| value != default));
    if !is_used {
        values.retain(|id, _| !AGES.additions.contains_key(id));
    }
    is_used
}

/// Whether the values describe a whole instance, and not just a few of its settings.
pub(super) fn is_whole_project(values: &StoredValues) -> bool {
    AGES.first_release.iter().all(|id| values.contains_key(id))
}

/// Gives each missing addition its default, with which FitEQ sounds as it did without it.
pub(super) fn fill_in(values: &mut StoredValues) {
    for (id, default) in &AGES.additions {
        values.entry(id.clone()).or_insert_with(|| default.clone());
    }
}
