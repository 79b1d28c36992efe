//! The sidechain buses that a VST3 host may give, and that pedalboard and Ardour do not.

use crate::strict::{Format, Instance, Sidechain};
use crate::support::assert_near;

/// What the plugin makes of half a second of ones.
fn gain_with(instance: &mut Instance, sidechain: Sidechain<'static>) -> f64 {
    instance.start();
    instance.sidechain = sidechain;
    instance.play(&[1.0; 24_000])[23_999].into()
}

#[test]
fn the_bus_may_be_left_out_or_have_no_buffers_live_and_in_a_bounce() {
    let mut instance = Instance::new(Format::Vst3);
    instance.start_with(&[("Output Gain", "-12"), ("Leave Renders Unprocessed", "On")]);
    for (is_offline, gain) in [(false, 0.2512), (true, 1.0), (false, 0.2512)] {
        instance.set_offline(is_offline);
        for sidechain in [Sidechain::LeftOut, Sidechain::NoBuffers] {
            assert_near(gain_with(&mut instance, sidechain), gain, 1e-4);
        }
    }
}

#[test]
fn the_bus_drives_a_dynamic_band() {
    let mut instance = Instance::new(Format::Vst3);
    ["On", "Dynamic", "Sidechain"].iter().for_each(|name| instance.set(&format!("Band 1 {name}"), "On"));
    instance.set("Band 1 Type", "Low Shelf");
    for (key, gain) in
        [(Sidechain::Level(1.0), 0.501), (Sidechain::Level(0.0), 1.0), (Sidechain::LeftOut, 1.0)]
    {
        assert_near(gain_with(&mut instance, key), gain, 1e-3);
    }
}
