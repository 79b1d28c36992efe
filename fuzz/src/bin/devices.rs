//! Rockbox's settings and Voicemeeter's XML.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fiteq_fuzz::open(&[b"eq enabled: on\n", bytes]);
    fiteq_fuzz::open(&[b"<VBAudioVoicemeeterBUSEQConfig>", bytes, b"</VBAudioVoicemeeterBUSEQConfig>"]);
});
