//! The editor inside a CLAP host, on a display.

use clack_extensions::gui::{GuiSize, PluginGui};
use fiteq::editor::DEFAULT_SIZE;
use fiteq::profile::Profile;

use crate::desk::{Desk, assert_near};
use crate::host::{Host, built_entry};
use crate::lifecycle::with_long_recipe;
use crate::process::{assert_threads_return_to, threads, under_xvfb};
use crate::screen::{Screen, click, gain_db, host_with, run_until, xdotool};
use crate::screenshots;
use crate::sound::{RATE_HZ, level_db};

#[test]
#[ignore = "needs Xvfb, xdotool and Mesa"]
fn after_fifty_opens_and_closes_one_real_click_changes_the_audio_as_predicted() {
    under_xvfb(|| {
        let (screen, entry) = (Screen::new(), built_entry());
        let mut host = Host::started(&entry, RATE_HZ);
        screen.open(&mut host, 1.0);
        screen.close(&mut host);
        std::thread::sleep(std::time::Duration::from_secs(1));
        let before = threads();
        for _ in 0..50 {
            screen.open(&mut host, 1.0);
            screen.close(&mut host);
        }
        assert_threads_return_to(&before);

        // A twin without a display knows where the buttons are.
        let (size, mut twin) = (screen.open(&mut host, 1.0), Desk::new());
        click(twin.rect("Try an example").center());
        twin.click("Try an example");
        screen.rest(&mut host, size);
        assert_near(gain_db(&mut host, 3000.0), 0.0, 1e-4);
        assert_eq!(host.replies_seen, 0);
        click(twin.rect("Fit to target").center());
        run_until(&mut host, "the fit", |host| gain_db(host, 3000.0).abs() > 0.1);
        run_until(&mut host, "the gesture that marks the project", |host| host.replies_seen >= 3);
        let (wanted, _) = Profile::fit(&fiteq::examples::over_ear(), &[], &Default::default()).unwrap();
        for freq_hz in [40.0, 200.0, 1000.0, 3000.0, 6000.0, 12_000.0] {
            assert_near(gain_db(&mut host, freq_hz), level_db(&wanted, freq_hz) + wanted.preamp_db, 0.05);
        }
        screen.rest(&mut host, size);
        screenshots::save(&screen.picture(size), "in-a-host");
        screen.close(&mut host);
    });
}

#[test]
#[ignore = "needs Xvfb, xdotool and Mesa"]
fn two_hundred_fits_are_cut_short_by_closing_the_editor_or_destroying_the_instance() {
    under_xvfb(|| {
        let mut twin = Desk::new();
        twin.params.profiles.set(0, with_long_recipe().into()).unwrap();
        twin.settle();
        let button = twin.rect("Fit to target").center();
        drop(twin);

        let (screen, entry, mut before) = (Screen::new(), built_entry(), Vec::new());
        for round in 0..=200 {
            let mut host = host_with(&entry, &with_long_recipe());
            screen.open(&mut host, 1.0);
            click(button);
            run_until(&mut host, "the fit to start", |_| threads().contains(&"fiteq-fit".into()));
            if round % 3 != 0 {
                screen.close(&mut host);
            }
            if round % 3 == 1 {
                screen.open(&mut host, 1.0);
                screen.close(&mut host);
            }
            assert_near(gain_db(&mut host, 3000.0), 0.0, 1e-4);
            drop(host);
            // The first round starts the graphics driver's own threads.
            if round == 0 {
                std::thread::sleep(std::time::Duration::from_secs(1));
                before = threads();
                assert!(!before.iter().any(|name| name.starts_with("fiteq")), "{before:?}");
            }
            assert_threads_return_to(&before);
        }
    });
}

#[test]
#[ignore = "needs Xvfb, xdotool and Mesa"]
fn the_size_is_kept_with_the_project_and_follows_the_hosts_scale() {
    under_xvfb(|| {
        let (screen, entry) = (Screen::new(), built_entry());
        let mut host = Host::started(&entry, RATE_HZ);
        let (width, height) = (DEFAULT_SIZE.x as u32, DEFAULT_SIZE.y as u32);
        assert_eq!(screen.open(&mut host, 1.0), GuiSize { width, height });
        let smaller = GuiSize { width: 1000, height: 650 };
        host.extension::<PluginGui>().set_size(&host.instance.plugin_handle(), smaller).unwrap();
        run_until(&mut host, "the host's size", |_| {
            screen.shows_panel_at(500, 647) && !screen.shows_panel_at(500, 700)
        });
        xdotool(
            "mousemove 992 642 sleep 0.3 mousedown 1 sleep 0.3 mousemove 1020 650 sleep 0.3 mousemove 1042 662 sleep 0.3",
        );
        run_until(&mut host, "the corner's size", |_| screen.shows_panel_at(1047, 630));
        xdotool("mouseup 1");
        screen.close(&mut host);

        let mut reopened = Host::started(&entry, RATE_HZ);
        assert!(reopened.load(&host.save()));
        let size = screen.open(&mut reopened, 2.0);
        assert_eq!(size, GuiSize { width: 2100, height: 1340 });
        screen.rest(&mut reopened, size);
        screenshots::save(&screen.picture(size), "in-a-host-2x");
        screen.close(&mut reopened);
    });
}
