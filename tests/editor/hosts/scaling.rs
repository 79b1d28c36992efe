//! The editor at 150 % on Windows, where the scale may come from the system, from the host, or from both.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "each call is as Win32 describes it")]

use std::process::Command;

use windows_sys::Win32::System::LibraryLoader::{GetModuleHandleW, GetProcAddress};
use windows_sys::Win32::UI::HiDpi::*;
use windows_sys::{s, w};

use crate::desk::Desk;
use crate::process::{is_inside, on_a_display, with_the_desktop};
use crate::screen::{Screen, assert_comes_to_play};
use crate::strict::{Format, Instance};

fn is_wine() -> bool {
    unsafe { GetProcAddress(GetModuleHandleW(w!("ntdll.dll")), s!("wine_get_version")) }.is_some()
}

/// Wine's display setting, which each new process reads. It goes back to 100 % on drop.
struct WineAt150;

impl WineAt150 {
    fn new() -> Self {
        Self::set("144");
        Self
    }

    fn set(dpi: &str) {
        let arguments =
            ["add", r"HKCU\Control Panel\Desktop", "/v", "LogPixels", "/t", "REG_DWORD", "/f", "/d", dpi];
        assert!(Command::new("reg").args(arguments).output().unwrap().status.success());
    }
}

impl Drop for WineAt150 {
    fn drop(&mut self) {
        Self::set("96");
    }
}

fn assert_full_size_at_150(format: Format, hosts_scale: Option<f64>) {
    let (mut instance, mut twin) = (Instance::started(format), Desk::new());
    let screen = Screen::open_at_scale(&mut instance, hosts_scale);
    screen.frame.rest(&mut instance);
    let sizes = (screen.frame.size(), screen.frame.editor_size());
    assert_eq!(sizes, ([1740, 1080], Some([1740, 1080])), "{format:?}, told {hosts_scale:?}");
    screen.clicks(&mut instance, &mut twin, &["Try an example", "Fit to target"]);
    assert_comes_to_play(&mut instance, &twin.profile());
    screen.close(&mut instance);
}

#[test]
#[ignore = "needs Wine with OpenGL, or a display that is set to 150 %"]
fn the_editor_has_its_full_size_on_a_display_at_150_percent() {
    with_the_desktop(
        // A real user's display settings are not a test's to change.
        || (is_wine() && !is_inside()).then(WineAt150::new),
        || {
            // Wine refuses, since its programs are aware from the start. An unaware one would read 96 below.
            unsafe { SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2) };
            assert_eq!(unsafe { GetDpiForSystem() }, 144, "the display is not at 150 %");
            for format in [Format::Vst3, Format::Clap] {
                assert_full_size_at_150(format, None);
                assert_full_size_at_150(format, Some(1.5));
            }
        },
    );
}

#[test]
#[ignore = "needs a display with OpenGL"]
fn the_editor_has_its_full_size_when_the_host_alone_asks_for_150_percent() {
    on_a_display(|| {
        assert_full_size_at_150(Format::Vst3, Some(1.5));
        assert_full_size_at_150(Format::Clap, Some(1.5));
    });
}
