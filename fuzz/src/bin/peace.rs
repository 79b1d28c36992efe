//! Peace's INI files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fiteq_fuzz::open(&[b"[Frequencies]\nFrequency1=100\n", bytes]);
});
