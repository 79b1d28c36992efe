//! miniDSP biquads and tables of bands.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fiteq_fuzz::open(&[b"biquad1,\nb0=", bytes]);
    fiteq_fuzz::open(&[b"Preamp: -1 dB\nFc|Gain|Q|", bytes]);
});
