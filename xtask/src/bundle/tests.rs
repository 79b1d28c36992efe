//! The bundles of every system, written on this one.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::layout::Format;
use super::*;

fn bundles_for(target: &str) -> tempfile::TempDir {
    let (folder, library) = (tempfile::tempdir().unwrap(), tempfile::NamedTempFile::new().unwrap());
    fs::write(&library, "code").unwrap();
    let platform = Platform::of_target(target).unwrap();
    write(library.path(), &platform, &"1.2.3-beta.4".parse().unwrap(), folder.path()).unwrap();
    folder
}

/// The files under a folder, sorted, with `/` in their paths.
fn files(folder: &Path) -> Vec<String> {
    let mut found = Vec::new();
    for entry in folder.read_dir().unwrap().flatten() {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            found.extend(files(&entry.path()).iter().map(|file| format!("{name}/{file}")));
        } else {
            found.push(name);
        }
    }
    found.sort();
    found
}

fn read_plist(text: &str) -> Value {
    fn value(node: roxmltree::Node) -> Value {
        let children: Vec<_> = node.children().filter(|child| child.is_element()).collect();
        let entry = |pair: &[roxmltree::Node]| {
            assert!(pair[0].has_tag_name("key"));
            (pair[0].text().unwrap().to_owned(), value(pair[1]))
        };
        match node.tag_name().name() {
            "plist" => value(children[0]),
            "dict" => children.chunks(2).map(entry).collect(),
            "array" => children.iter().copied().map(value).collect(),
            "string" => node.text().into(),
            "integer" => node.text().unwrap().parse::<u64>().unwrap().into(),
            "true" => true.into(),
            other => panic!("<{other}> is no value"),
        }
    }
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    value(roxmltree::Document::parse_with_options(text, options).unwrap().root_element())
}

#[test]
fn linux_and_windows_get_a_clap_file_and_a_vst3_folder() {
    for (target, vst3) in [
        ("x86_64-unknown-linux-gnu", "FitEQ.vst3/Contents/x86_64-linux/FitEQ.so"),
        ("aarch64-unknown-linux-gnu", "FitEQ.vst3/Contents/aarch64-linux/FitEQ.so"),
        ("x86_64-pc-windows-gnu", "FitEQ.vst3/Contents/x86_64-win/FitEQ.vst3"),
        ("aarch64-pc-windows-msvc", "FitEQ.vst3/Contents/arm64-win/FitEQ.vst3"),
    ] {
        let folder = bundles_for(target);
        assert_eq!(files(folder.path()), ["FitEQ.clap", vst3]);
        assert_eq!(fs::read_to_string(folder.path().join(vst3)).unwrap(), "code");
    }
    assert!(Platform::of_target("wasm32-unknown-unknown").is_err());
}

#[test]
fn macos_gets_three_bundles_with_their_own_identifiers_and_our_version() {
    let (folder, mut identifiers) = (bundles_for("aarch64-apple-darwin"), BTreeSet::new());
    for name in ["FitEQ.clap", "FitEQ.vst3", "FitEQ.component"] {
        let contents = folder.path().join(name).join("Contents");
        assert_eq!(files(&contents), ["Info.plist", "MacOS/FitEQ", "PkgInfo"]);
        let info = read_plist(&fs::read_to_string(contents.join("Info.plist")).unwrap());
        assert_eq!(info["CFBundleExecutable"], "FitEQ");
        assert_eq!(info["CFBundlePackageType"], "BNDL");
        assert_eq!(info["CFBundleVersion"], "1.2.3");
        assert_eq!(info["CFBundleShortVersionString"], "1.2.3");
        assert_eq!(info["LSMinimumSystemVersion"], "11.0");
        assert_eq!(info["AudioComponents"].is_array(), name == "FitEQ.component");
        let identifier = info["CFBundleIdentifier"].as_str().unwrap().to_owned();
        assert!(identifier.starts_with("org.fiteq.") && identifiers.insert(identifier));
    }
}

#[test]
fn the_audio_unit_states_its_codes_its_entry_point_and_its_version() {
    let info = read_plist(&plist::text(Format::AudioUnit, &Version::new(1, 2, 3)).unwrap());
    let unit = &info["AudioComponents"][0];
    let codes = json!([unit["type"], unit["subtype"], unit["manufacturer"]]);
    assert_eq!(codes, json!(["aufx", "FtEQ", "FitQ"]));
    assert_eq!(unit["name"], "FitEQ: FitEQ");
    assert_eq!(unit["factoryFunction"], "GetPluginFactoryAUV2");
    assert_eq!(unit["version"], 0x01_02_03);
    assert!(plist::text(Format::AudioUnit, &Version::new(1, 256, 0)).is_err());
}

#[test]
fn nothing_of_an_older_bundle_stays() {
    let (folder, library) = (bundles_for("aarch64-pc-windows-msvc"), tempfile::NamedTempFile::new().unwrap());
    let linux = Platform::of_target("x86_64-unknown-linux-gnu").unwrap();
    write(library.path(), &linux, &Version::new(1, 0, 0), folder.path()).unwrap();
    assert_eq!(files(folder.path()), ["FitEQ.clap", "FitEQ.vst3/Contents/x86_64-linux/FitEQ.so"]);
}

#[test]
fn the_library_is_taken_from_where_the_flags_put_it() {
    for (flags, folder) in [
        ("--locked", "debug"),
        ("--release", "release"),
        ("--profile dev", "debug"),
        ("--profile=small --target=a-b", "a-b/small"),
        ("--target a-b -r", "a-b/release"),
    ] {
        assert_eq!(output_folder(&flags.split(' ').collect::<Vec<_>>()), Path::new(folder));
    }
}
