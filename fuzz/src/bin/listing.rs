//! The catalogues' lists, searched for the input's first line.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let entries = [fiteq::catalogue::parse_listing(&text), fiteq::catalogue::parse_opra(&text)].concat();
    let index = fiteq::catalogue::Index::new(entries);
    for entry in index.search(text.lines().next().unwrap_or_default(), 10) {
        assert!(!fiteq::catalogue::file_name(&entry.name).contains(['/', '\\']));
    }
});
