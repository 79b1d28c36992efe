//! The system's file dialog on Windows, which the test answers through its controls.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "each call is as Win32 describes it")]

use std::os::windows::ffi::OsStrExt;
use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use crate::desk::{Desk, example};
use crate::process::on_a_display;
use crate::screen::{Screen, assert_comes_to_play};
use crate::strict::{Format, Instance};

fn dialog() -> Option<HWND> {
    let found = unsafe { FindWindowW(null(), w!("Open a measurement, preset or profile")) };
    (unsafe { IsWindowVisible(found) } != 0).then_some(found)
}

/// The file's name is the first text field of the dialog that can be seen.
fn text_field(parent: HWND) -> Option<HWND> {
    let next = |&child: &HWND| {
        Some(unsafe { FindWindowExW(parent, child, null(), null()) }).filter(|next| !next.is_null())
    };
    let visible = |&child: &HWND| unsafe { IsWindowVisible(child) } != 0;
    let own = Some(unsafe { FindWindowExW(parent, null_mut(), w!("Edit"), null()) }).filter(visible);
    own.or_else(|| std::iter::successors(Some(null_mut()), next).skip(1).find_map(text_field))
}

#[test]
#[ignore = "needs a display with OpenGL"]
fn a_dialog_opens_a_file_and_another_outlasts_the_plugin() {
    on_a_display(|| {
        let (mut instance, mut twin) = (Instance::started(Format::Vst3), Desk::new());
        let path = twin.write("Mödel 1.txt", example("in-ear.txt"));
        twin.drop_files(&["Mödel 1.txt"]);
        let screen = Screen::open(&mut instance);

        screen.frame.click(&mut instance, twin.rect("Open…").center());
        instance.idle_until("the dialog", |_| dialog().and_then(text_field).is_some());
        let text: Vec<u16> = path.as_os_str().encode_wide().chain([0]).collect();
        unsafe {
            SendMessageW(dialog().and_then(text_field).unwrap(), WM_SETTEXT, 0, text.as_ptr() as isize);
            PostMessageW(dialog().unwrap(), WM_COMMAND, IDOK as usize, 0);
        }
        instance
            .idle_until("the file", |instance| String::from_utf8_lossy(&instance.save()).contains("Mödel 1"));
        screen.frame.rest(&mut instance);
        screen.clicks(&mut instance, &mut twin, &["Fit to target"]);
        assert_comes_to_play(&mut instance, &twin.profile());

        screen.frame.click(&mut instance, twin.rect("Open…").center());
        instance.idle_until("the second dialog", |_| dialog().is_some());
        instance.close_editor();
        drop(instance);
        let left_open = dialog().expect("removing the plugin has not waited for the dialog");
        unsafe { PostMessageW(left_open, WM_COMMAND, IDCANCEL as usize, 0) };
        // The dialog needs its owner's thread to answer messages, so another instance stands in as the host.
        Instance::started(Format::Clap).idle_until("the dialog to go", |_| dialog().is_none());
    });
}
