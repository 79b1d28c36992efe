//! `fiteq::plot` as released.

use fiteq::fit::Report;
use fiteq::plot;

const _: fn(&Report, &str) -> String = plot::svg;
const _: fn(&Report, &str) -> std::io::Result<Vec<u8>> = plot::png;
