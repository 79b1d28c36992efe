//! Encodings, and measurements as text.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fiteq_fuzz::open(&[bytes]);
    let _ = fiteq::formats::KlippelExport::recognise(&String::from_utf8_lossy(bytes)).map(|it| it.curves());
});
