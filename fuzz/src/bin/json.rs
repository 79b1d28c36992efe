//! Point lists, EasyEffects, and our own JSON and profiles.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fiteq_fuzz::open(&[if bytes.starts_with(b"[") { b"" } else { b"{" }, bytes]);
});
