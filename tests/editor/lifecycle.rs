//! Instances that start, and that go away in the middle of a fit.

use std::sync::Arc;

use fiteq::fit::Effort;
use fiteq::profile::Profile;

use crate::desk::{Desk, assert_near};
use crate::host::{Host, built_entry};
use crate::process::{alone, assert_threads_return_to, threads};
use crate::screen::{gain_db, host_with};
use crate::sound::{RATE_HZ, level_db};

/// A profile with no bands yet, whose recipe takes many seconds to fit.
pub fn with_long_recipe() -> Profile {
    let (mut profile, mut recipe) = (Profile::default(), fiteq::examples::over_ear_pair());
    (recipe.settings.bands, recipe.settings.effort) = (Some(32), Effort::Thorough);
    profile.recipe = Some(recipe);
    profile
}

#[test]
fn the_built_plugin_starts_with_the_users_profile_until_a_project_loads() {
    alone(|| {
        let (profile, _) = crate::support::fit(&fiteq::examples::in_ear());
        let config = std::env::home_dir().unwrap().join(".config");
        std::fs::create_dir(&config).unwrap();
        std::fs::write(config.join("startup.fiteq"), profile.to_document()).unwrap();
        let (entry, before) = (built_entry(), threads());
        let mut host = Host::started(&entry, RATE_HZ);
        assert_near(gain_db(&mut host, 200.0), level_db(&profile, 200.0) + profile.preamp_db, 0.01);
        assert_near(gain_db(&mut host_with(&entry, &Profile::default()), 200.0), 0.0, 1e-4);
        drop(host);
        assert_threads_return_to(&before);
    });
}

#[test]
fn two_hundred_instances_end_mid_fit_and_leave_no_thread() {
    alone(|| {
        let before = threads();
        for round in 0..200 {
            let mut desk = Desk::new();
            desk.params.profiles.set(0, Arc::new(with_long_recipe())).unwrap();
            desk.step();
            desk.tap(desk.rect("Fit to target").center(), egui::PointerButton::Primary);
            desk.until("the fit to start", |_| threads().contains(&"fiteq-fit".into()));
            std::thread::sleep(std::time::Duration::from_millis(round % 7));
            let params = Arc::downgrade(&desk.params);
            let Desk { ui, .. } = { desk };
            let editor = ui.into_state();
            assert!(!editor.is_idle(), "the fit was over too soon to be interrupted");
            drop(editor);
            assert_eq!(params.strong_count(), 0, "something still holds the instance");
        }
        assert_threads_return_to(&before);
    });
}
