//! A system's report as lines of text.

use fiteq::fit::BeforeAfter;
use fiteq::system::{BassReport, FittedSystem, InputReport, Place, System, SystemReport};

use crate::extras_summary;

pub fn text(fitted: &FittedSystem, report: &SystemReport) -> String {
    let (system, target) = (fitted.system(), fitted.recipe().target.label());
    let mut lines = vec![format!("{} fitted to {target}, preamp {:.2} dB", system.name, system.preamp_db)];
    lines.push("Outputs".into());
    lines.extend((0..system.outputs.len()).map(|index| output(system, index)));
    let players = if system.is_active() { "its drivers" } else { "its speaker and the subwoofers" };
    lines.push(format!("Inputs, each as {players} play it together"));
    lines.extend(report.inputs.iter().map(input));
    lines.extend(report.crossovers.iter().map(|each| {
        format!("    around {} Hz: furthest from the target {}", each.freq_hz, change(each.largest_miss_db))
    }));
    lines.extend(report.bass.iter().flat_map(bass));
    lines.extend(report.warnings.iter().map(|warning| format!("warning: {warning}")));
    lines.join("\n")
}

fn change(figure: BeforeAfter) -> String {
    extras_summary::change(figure, 2) + " dB"
}

fn output(system: &System, index: usize) -> String {
    let output = &system.outputs[index];
    let mut parts =
        vec![format!("gain {:+.2} dB", output.gain_db), format!("delay {:.2} ms", output.delay_ms)];
    parts.extend(output.is_inverted.then(|| "inverted".into()));
    let kind =
        system.crossovers_around(index).into_iter().flatten().next().map(|crossover| crossover.kind.label());
    parts.extend(
        system.crossover_in_words(index).zip(kind).map(|(range, kind)| format!("crossover {range}, {kind}")),
    );
    let bands = system.bands_on(Place::Output(index)).len();
    parts.extend((bands > 0).then(|| format!("{bands} bands")));
    format!("  {}: {}", output.name, parts.join(", "))
}

fn input(input: &InputReport) -> String {
    let cancelled =
        input.cancelled_db.map(|figure| format!(", cancelled at the crossover {}", change(figure)));
    let mut text =
        format!("  {}: error {}{}", input.name, change(input.error_db), cancelled.unwrap_or_default());
    text.extend(input.perception.map(|heard| format!("\n{}", extras_summary::perception(heard))));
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
