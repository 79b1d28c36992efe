//! On Windows the editor takes the keyboard's focus, and must pass on the keys that it does not need.

use windows_sys::Win32::UI::Input::KeyboardAndMouse::{
    VK_3, VK_CONTROL, VK_RETURN, VK_S, VK_SHIFT, VK_SPACE, VK_Z,
};

use super::on_a_display;
use crate::desk::{Desk, assert_near};
use crate::screen::{Screen, assert_comes_to_play};
use crate::strict::{Call, Format, Instance};

on_a_display!(after_a_fit_the_space_bar_is_the_hosts_and_undo_and_redo_are_the_editors);
fn after_a_fit_the_space_bar_is_the_hosts_and_undo_and_redo_are_the_editors(format: Format) {
    let (mut instance, mut twin) = (Instance::started(format), Desk::new());
    let screen = Screen::open(&mut instance);
    screen.clicks(&mut instance, &mut twin, &["Try an example", "Fit to target"]);
    assert_comes_to_play(&mut instance, &twin.profile());
    screen.frame.rest(&mut instance);
    assert!(screen.frame.press(&mut instance, &[VK_SPACE]), "the host did not get the space bar");
    assert!(screen.frame.press(&mut instance, &[VK_CONTROL, VK_S]), "the host did not get Ctrl+S");

    assert!(!screen.frame.press(&mut instance, &[VK_CONTROL, VK_Z]), "the host would undo too");
    instance.run_until("the undo", |instance| instance.gain_db(3000.0).abs() < 1e-4);
    assert!(!screen.frame.press(&mut instance, &[VK_CONTROL, VK_SHIFT, VK_Z]), "the host would redo too");
    assert_comes_to_play(&mut instance, &twin.profile());
    screen.close(&mut instance);
}

on_a_display!(a_text_field_keeps_the_keys_until_it_is_left);
fn a_text_field_keeps_the_keys_until_it_is_left(format: Format) {
    let (mut instance, mut twin) = (Instance::started(format), Desk::new());
    let screen = Screen::open(&mut instance);
    screen.clicks(&mut instance, &mut twin, &["Output"]);
    for key in [VK_3, VK_SPACE, VK_RETURN] {
        assert!(!screen.frame.press(&mut instance, &[key]), "the host got key {key:#x} from a text field");
    }
    instance.wait_for(Call::EndEdit);
    assert_near(instance.gain_db(1000.0), 3.0, 1e-3);
    assert!(screen.frame.press(&mut instance, &[VK_SPACE]), "the host did not get the space bar back");
    screen.close(&mut instance);
}
