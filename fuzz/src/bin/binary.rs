//! WAV and FLAC files, and VST3 presets.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fiteq_fuzz::open(&[b"RIFF\0\0\0\0WAVE", bytes.get(12..).unwrap_or_default()]);
    fiteq_fuzz::open(&[b"fLaC", bytes.get(4..).unwrap_or_default()]);
    fiteq_fuzz::open(&[b"VST3\x01\0\0\0", bytes.get(8..).unwrap_or_default()]);
});
