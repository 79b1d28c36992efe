//! The window's size on X11.

use fiteq::editor::{COMPACT_SIZE, DEFAULT_SIZE, SMALLEST_COMPACT_SIZE};

use super::on_a_display;
use crate::desk::Desk;
use crate::frame::xdotool;
use crate::screen::{Screen, assert_comes_to_play};
use crate::strict::{Format, Instance, Size};

#[track_caller]
fn wait_for_size(screen: &Screen, instance: &mut Instance, size: Size) {
    let frame = &screen.frame;
    instance.run_until(&format!("{size:?}"), |_| frame.size() == size && frame.editor_size() == Some(size));
    frame.wait_until_drawn(instance);
}

on_a_display!(the_size_is_kept_with_the_project_and_follows_the_hosts_scale);
fn the_size_is_kept_with_the_project_and_follows_the_hosts_scale(format: Format) {
    let mut instance = Instance::started(format);
    let screen = Screen::open(&mut instance);
    wait_for_size(&screen, &mut instance, [DEFAULT_SIZE.x as u32, DEFAULT_SIZE.y as u32]);
    instance.resize_editor([1000, 650]);
    wait_for_size(&screen, &mut instance, [1000, 650]);
    screen.frame.rest(&mut instance);
    for step in ["mousemove 992 642", "mousedown 1", "mousemove 1020 650", "mousemove 1042 662"] {
        xdotool(step);
        // Steps that came in one frame would not be a drag.
        screen.frame.rest(&mut instance);
    }
    wait_for_size(&screen, &mut instance, [1050, 670]);
    xdotool("mouseup 1");
    screen.close(&mut instance);

    let mut reopened = Instance::restored(format, &instance.save());
    let screen = Screen::open_at_scale(&mut reopened, Some(2.0));
    wait_for_size(&screen, &mut reopened, [2100, 1340]);
    screen.frame.rest(&mut reopened);
    crate::screenshots::save(&screen.frame.picture(), "in-a-host-2x");
    screen.close(&mut reopened);
}

on_a_display!(the_compact_view_shrinks_the_window_and_comes_back_with_the_project);
fn the_compact_view_shrinks_the_window_and_comes_back_with_the_project(format: Format) {
    let pixels = |size: egui::Vec2| [size.x as u32, size.y as u32];
    let (mut instance, mut twin) = (Instance::started(format), Desk::new());
    let screen = Screen::open(&mut instance);
    screen.clicks(&mut instance, &mut twin, &["Help and interface scale", "Compact view"]);
    wait_for_size(&screen, &mut instance, pixels(COMPACT_SIZE));
    instance.resize_editor([100, 100]);
    wait_for_size(&screen, &mut instance, pixels(SMALLEST_COMPACT_SIZE));
    twin.drag_corner(SMALLEST_COMPACT_SIZE - COMPACT_SIZE);
    screen.close(&mut instance);

    let mut reopened = Instance::restored(format, &instance.save());
    let screen = Screen::open(&mut reopened);
    wait_for_size(&screen, &mut reopened, pixels(SMALLEST_COMPACT_SIZE));
    screen.frame.rest(&mut reopened);
    crate::screenshots::save(&screen.frame.picture(), "compact-in-a-host");
    screen.frame.click(&mut reopened, twin.rect("Full view").center());
    wait_for_size(&screen, &mut reopened, pixels(DEFAULT_SIZE));
    screen.close(&mut reopened);
}

on_a_display!(the_interface_scale_grows_the_window_and_serves_the_next_instance);
fn the_interface_scale_grows_the_window_and_serves_the_next_instance(format: Format) {
    let (mut instance, mut twin) = (Instance::started(format), Desk::new());
    let screen = Screen::open(&mut instance);
    screen.clicks(&mut instance, &mut twin, &["Help and interface scale", "150 %"]);
    wait_for_size(&screen, &mut instance, [1740, 1080]);
    screen.clicks(&mut instance, &mut twin, &["Try an example", "Fit to target"]);
    assert_comes_to_play(&mut instance, &twin.profile());
    screen.close(&mut instance);

    let mut next = Instance::restored(format, &instance.save());
    let screen = Screen::open(&mut next);
    wait_for_size(&screen, &mut next, [1740, 1080]);
    screen.close(&mut next);
}
