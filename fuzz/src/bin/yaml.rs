//! CamillaDSP configurations, layouts and system files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fiteq_fuzz::open(&[b"pipeline:\n", bytes]);
    fiteq_fuzz::open(&[b"filters:", bytes.get(8..).unwrap_or_default()]);
    fiteq_fuzz::open(&[b"fiteq-system: 1\n", bytes]);
    let _ = fiteq::formats::parse_layout(bytes, "fuzz");
});
