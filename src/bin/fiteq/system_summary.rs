//! A system's report as lines of text.

use fiteq::fit::BeforeAfter;
use fiteq::system::{BassReport, FittedSystem, InputReport, Place, System, SystemReport};

pub fn text(fitted: &FittedSystem, report: &SystemReport) -> String {
    let (system, target) = (fitted.system(), fitted.recipe().target.label());
    let mut lines = vec![format!("{} fitted to {target}, preamp {:.2} dB", system.name, system.preamp_db)];
    lines.push("Outputs".into());
    lines.extend((0..system.outputs.len()).map(|index| output(system, index)));
    lines.push("Inputs, each as its speaker and the subwoofers play it together".into());
    lines.extend(report.inputs.iter().map(input));
    lines.extend(report.bass.iter().flat_map(bass));
    lines.extend(report.warnings.iter().map(|warning| format!("warning: {warning}")));
    lines.join("\n")
}

fn change(figure: BeforeAfter) -> String {
    format!("{:.2} -> {:.2} dB", figure.before, figure.after)
}

fn output(system: &System, index: usize) -> String {
    let output = &system.outputs[index];
    let mut parts =
        vec![format!("gain {:+.2} dB", output.gain_db), format!("delay {:.2} ms", output.delay_ms)];
    parts.extend(output.is_inverted.then(|| "inverted".into()));
    parts.extend(system.crossover_of(index).map(|crossover| format!("crossover {crossover}")));
    let bands = system.bands_on(Place::Output(index)).len();
    parts.extend((bands > 0).then(|| format!("{bands} bands")));
    format!("  {}: {}", output.name, parts.join(", "))
}

fn input(input: &InputReport) -> String {
    let cancelled =
        input.cancelled_db.map(|figure| format!(", cancelled at the crossover {}", change(figure)));
    let mut text =
        format!("  {}: error {}{}", input.name, change(input.error_db), cancelled.unwrap_or_default());
    if input.seat_errors_db.len() > 1 {
        for (number, &error_db) in (1..).zip(&input.seat_errors_db) {
            text += &format!("\n    seat {number}: error {}", change(error_db));
        }
    }
    text
}

fn bass(bass: &BassReport) -> Vec<String> {
    let output = |lost_db: f64| format!("  output against the plain sum: {:+.2} dB", -lost_db);
    let lines = [
        Some("Bass".into()),
        Some(format!(
            "  worst case, with every input at full scale: {:+.1} dB, which the preamp covers",
            bass.headroom_db
        )),
        bass.spread_db.map(|figure| format!("  spread across the seats: {}", change(figure))),
        bass.lost_db.map(output),
        bass.rejection_db.map(|rejection_db| format!("  rejection: {rejection_db:.1} dB")),
    ];
    lines.into_iter().flatten().collect()
}
