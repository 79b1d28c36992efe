//! FitEQ as a program of its own, between an audio input and an output.

use std::process::ExitCode;

fn main() -> ExitCode {
    if nice_plug::nice_export_standalone::<fiteq::plugin::FitEq>() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
