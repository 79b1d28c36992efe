//! Equalizer APO and REW filter text, with GraphicEQ.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fiteq_fuzz::open(&[bytes, b"\nFilter: ON None"]);
});
