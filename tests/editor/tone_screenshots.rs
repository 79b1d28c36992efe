//! Pictures of the Tone tab, which `cargo xtask screenshots` writes with the others.

use fiteq::editor::{DEFAULT_SIZE, SMALLEST_SIZE};

use crate::desk::Desk;
use crate::screenshots;
use crate::tone::{SAVING, save_as};

type Scene = (&'static str, fn(&mut Desk));

const SCENES: [Scene; 9] = [
    ("tone-empty", |desk| desk.clicks(&["Tone presets", "Clear the tone bands"])),
    ("tone-presets", |desk| {
        save_as(desk, "Lead vocal");
        desk.click("Tone presets");
    }),
    ("tone-saving", |desk| {
        save_as(desk, "Lead vocal");
        desk.clicks(&SAVING);
    }),
    ("tone-menu", |desk| {
        desk.right_click("Tone band 3 handle");
        desk.click("Dynamic");
        desk.type_into("Drive", "9");
    }),
    ("tone-pass-menu", |desk| desk.click("Tone band 1 type")),
    ("tone-box", |desk| desk.pull(desk.on_graph(200.0, 7.0), desk.on_graph(6000.0, -6.0))),
    ("tone-24-bands", |desk| {
        for (band, step) in desk.params.tone.iter().zip(0_u8..).skip(4) {
            desk.daw.automate(&band.on, true);
            desk.daw.automate(&band.gain, f32::from(step % 5) - 2.0);
            desk.daw.automate(&band.drive, f32::from(step % 2) * 6.0);
        }
        desk.settle();
        desk.click("Tone band 24 handle");
    }),
    ("tone-drive", |desk| desk.clicks(&["Tone presets", "Warm bass", "Studio", "Drive"])),
    ("tone-dynamics", |desk| desk.clicks(&["Tone presets", "De-esser", "Studio", "Dynamics"])),
];

#[test]
#[ignore = "writes pictures; run by `cargo xtask screenshots`"]
fn render() {
    for (size_name, size) in [("smallest", SMALLEST_SIZE), ("default", DEFAULT_SIZE)] {
        for (name, arrange) in SCENES {
            let mut desk = Desk::sized(size, 1.0);
            desk.clicks(&["Tone", "Tone presets", "Clear vocal"]);
            arrange(&mut desk);
            (0..14).for_each(|_| desk.step());
            screenshots::save(&desk.picture(), &format!("{name}-{size_name}"));
        }
    }
}
