//! `cargo xtask demo`: the whole path, from the example measurement to sound out of the built CLAP.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::bundle;
use crate::bundle::layout::{Format, Platform};
use crate::host::{Host, load_entry, state_with};
use crate::project::{self, Project};

const EXAMPLE: &str = "assets/examples/over-ear L.txt";
const RATE_HZ: u32 = 48_000;
const SECONDS: usize = 4;

pub fn run(project: &Project) -> Result<()> {
    bundle::release(project)?;
    let folder = project.target.join("demo");
    fs::create_dir_all(&folder)?;
    let fiteq = || Command::new(project.program("release", "fiteq"));
    let profile = folder.join("profile.fiteq");
    project::run(
        fiteq().args(["fit", EXAMPLE, "--plot"]).arg(folder.join("plot.png")).arg("-o").arg(&profile),
    )?;
    project::run(fiteq().arg("convert").arg(&profile).arg("-o").arg(folder.join("preset.txt")))?;

    let clap = project.bundled().join(Platform::here().bundled_library(Format::Clap));
    let mut host = Host::started(&load_entry(&clap), RATE_HZ.into());
    ensure!(host.load(&state_with(&fs::read_to_string(&profile)?)), "the plugin refused the profile");
    let noise = pink_noise();
    let played = host.play([&noise; 2]);
    ensure!(played[0] != noise, "the plugin did not change the sound");
    write_wav(&folder.join("before.wav"), [&noise; 2])?;
    write_wav(&folder.join("after.wav"), [&played[0], &played[1]])?;
    println!("\nIn {}:", folder.display());
    println!(
        "  preset.txt, profile.fiteq   the fit of the synthetic example, for Equalizer APO and for the plugin"
    );
    println!("  plot.png                    what it does");
    println!("  before.wav, after.wav       quiet pink noise, into and out of the CLAP");
    Ok(())
}

/// Voss's method: row n of a sum is drawn again every 2ⁿ samples. It fades in and out.
fn pink_noise() -> Vec<f32> {
    let (mut random, mut rows) = (fastrand::Rng::with_seed(1), [0.0; 12]);
    let length = SECONDS * RATE_HZ as usize;
    let sample = |index: usize| {
        rows[(index.trailing_zeros() as usize).min(rows.len() - 1)] = random.f32() - 0.5;
        let fade = (index.min(length - index) as f32 / 4800.0).min(1.0);
        0.04 * fade * (rows.iter().sum::<f32>() + random.f32() - 0.5)
    };
    (0..length).map(sample).collect()
}

fn write_wav(path: &Path, [left, right]: [&[f32]; 2]) -> Result<()> {
    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: RATE_HZ,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut writer = hound::WavWriter::create(path, spec)?;
    left.iter()
        .zip(right)
        .flat_map(|(left, right)| [*left, *right])
        .try_for_each(|sample| writer.write_sample(sample))?;
    Ok(writer.finalize()?)
}
