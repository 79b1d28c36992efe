//! The limiter, from the clip light and from the meter's menu.

use std::time::Duration;

use egui::Shape;

use crate::desk::{Desk, assert_near};
use crate::sound::sine;
use crate::systems;

const OFFER: &str = "Turn on the limiter (adds 2 ms)";

fn clip(desk: &mut Desk) {
    desk.play(&sine(1000.0, 1.5, 0.3), &[]);
    desk.step();
}

/// How much of the meter's height the bar of gain reduction takes.
fn bar_share(desk: &Desk) -> f32 {
    let (plot, meter) = (desk.rect("Graph"), desk.rect("Output meter"));
    let bars = desk.ui.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
        Shape::Rect(bar) if bar.rect.left() > plot.right() && bar.rect.right() < meter.left() => {
            meter.y_range().contains(bar.rect.top()).then_some(bar.rect.height())
        }
        _ => None,
    });
    let [track, bar] = Vec::from_iter(bars)[..] else { panic!("there is no bar") };
    bar / track
}

#[test]
fn a_clip_offers_the_limiter_and_the_light_can_still_just_be_cleared() {
    let mut desk = Desk::new();
    assert!(!desk.mentions("imiter"));
    clip(&mut desk);
    assert!(desk.has(OFFER));
    desk.click("Output clipped");
    assert!(!desk.mentions("imiter") && !desk.params.limiter.value());

    clip(&mut desk);
    desk.click(OFFER);
    assert!(desk.params.limiter.value() && desk.daw.gestures(&desk.params.limiter) == 1);
    assert!(desk.has("Output meter") && !desk.has(OFFER));
    desk.click("Turn off the limiter");
    assert!(!desk.params.limiter.value() && !desk.mentions("imiter"));
    desk.click("Undo");
    assert!(desk.params.limiter.value());
}

#[test]
fn the_meter_has_the_switch_and_shows_the_gain_reduction_until_it_is_over() {
    let mut desk = Desk::new();
    desk.click("Output meter");
    desk.says("It adds 2 ms");
    desk.clicks(&["Limiter", "Output meter"]);
    assert!(desk.params.limiter.value() && desk.has("Limiter: 0.0 dB") && !desk.has("Limiter"));

    // This is 3 dB above what the limiter aims for.
    desk.play(&sine(100.0, 10_f64.powf(2.65 / 20.0), 0.1), &[]);
    (0..20).for_each(|_| desk.step());
    assert!(desk.has("Limiter: −3.0 dB"), "a short peak stays for long enough to be read");
    assert_near(bar_share(&desk), 0.25, 0.01);
    assert_eq!(desk.repaint_delay(), Duration::ZERO);
    (0..400).for_each(|_| desk.step());
    assert!(desk.has("Limiter: 0.0 dB") && bar_share(&desk) == 0.0);
    assert_eq!(desk.repaint_delay(), Duration::MAX);
}

#[test]
fn the_page_of_a_system_shows_the_limiter_and_turns_it_off() {
    let mut desk = Desk::new();
    systems::on_the_page(&mut desk);
    desk.clicks(&["Output meter", "Limiter", "Output meter"]);
    assert!(desk.params.limiter.value() && desk.has("Limiter: 0.0 dB"));
    desk.click("Turn off the limiter");
    assert!(!desk.params.limiter.value());
}

#[test]
fn a_system_that_clips_in_its_subwoofer_alone_offers_the_limiter() {
    let mut desk = Desk::new();
    systems::fit_the_example(&mut desk);
    let mut channels = vec![vec![0.0; 14_400]; 6];
    channels[3] = sine(40.0, 100.0, 0.3);
    desk.player.process_bus(&mut channels, &[]);
    desk.step();
    assert!(channels[..2].iter().flatten().all(|&sample| sample == 0.0) && desk.has(OFFER));
}
