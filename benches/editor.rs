//! The time to build one frame of the editor, as a share of a 60 Hz frame: layout, analyser and
//! triangles, but not the graphics card's part. The measurements and the sound are synthetic.

#[allow(dead_code)]
#[path = "../tests/editor/sound.rs"]
mod sound;
#[path = "../tests/support/mod.rs"]
mod support;

use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use egui::{Pos2, RawInput, Rect};
use fiteq::editor::{DEFAULT_SIZE, Editor, Folders};
use fiteq::examples;
use fiteq::fit::Recipe;

const FRAME_S: f64 = 1.0 / 60.0;
const WARM_UP_FRAMES: usize = 60;
const FRAMES: usize = 600;

fn main() {
    println!(
        "{:<34} {:>9} {:>9} {:>16}",
        "With the analyser running", "median ms", "95th ms", "median of 60 Hz"
    );
    let cases = [
        ("10 bands", examples::over_ear(), 10, 1.0),
        ("32 bands", examples::over_ear(), 32, 1.0),
        ("32 bands at 2x", examples::over_ear(), 32, 2.0),
        ("32 bands for each ear", examples::over_ear_pair(), 32, 1.0),
    ];
    for (name, recipe, bands, scale) in cases {
        let times_s = frame_times_s(recipe, bands, scale);
        let [median_s, slow_s] = [50, 95].map(|percent| times_s[FRAMES * percent / 100]);
        println!(
            "{name:<34} {:>9.2} {:>9.2} {:>14.1} %",
            1e3 * median_s,
            1e3 * slow_s,
            100.0 * median_s / FRAME_S
        );
    }
}

/// Fastest first.
fn frame_times_s(recipe: Recipe, bands: usize, scale: f32) -> Vec<f64> {
    let profile = sound::with_bands(&recipe, bands);
    let (mut player, params) = sound::Player::new();
    params.profiles.set(0, Arc::new(profile)).unwrap();

    let home = tempfile::tempdir().unwrap();
    let (ctx, mut editor) = (egui::Context::default(), Editor::new(params, Folders::inside(home.path())));
    editor.attach(&ctx);
    ctx.set_pixels_per_point(scale);
    let noise = sound::pink_noise(1, (WARM_UP_FRAMES + FRAMES + 1) as f64 * FRAME_S);
    let frame = |(index, block): (usize, &[f32])| {
        player.process(block, &[]);
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, DEFAULT_SIZE));
        let input = RawInput { screen_rect, time: Some(index as f64 * FRAME_S), ..RawInput::default() };
        let started = Instant::now();
        let mut output = ctx.run_ui(input, |ui| editor.frame(ui));
        output.textures_delta.clear();
        black_box(ctx.tessellate(output.shapes, output.pixels_per_point));
        started.elapsed().as_secs_f64()
    };
    let all_s: Vec<f64> = noise.chunks((sound::RATE_HZ * FRAME_S) as usize).enumerate().map(frame).collect();
    let mut times_s = all_s[WARM_UP_FRAMES..][..FRAMES].to_vec();
    times_s.sort_by(f64::total_cmp);
    times_s
}
