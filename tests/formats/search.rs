//! Sets of files, folders, the index and the stored settings.

use std::path::Path;

use fiteq::catalogue::{self, Entry, Finder, Folders, Index, Location, Settings};
use fiteq::filter::Channel;
use fiteq::filter::Channel::{All, Left, Right};
use fiteq::fit::Progress;
use fiteq::formats::{ExportFormat, ReadOptions};

use crate::support::*;

fn folder_with(names: &[&str]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    names.iter().for_each(|name| drop(write(folder.path(), name, "20 1\n20000 2\n")));
    folder
}

#[test]
fn sides_and_reseatings_pair_up() {
    let folder = folder_with(&[
        "A 1 R1.txt",
        "A 1 L10.txt",
        "A 1 L2.txt",
        "A 1 L.csv",
        "A 2 L.txt",
        "b_left.txt",
        "b_right.txt",
        "C R1.txt",
        "C R2.txt",
        "XL.txt",
        "D L700.txt",
    ]);
    let set = |name: &str| {
        let files = catalogue::siblings(&folder.path().join(name)).into_iter();
        files
            .map(|(path, side)| format!("{} {side:?}", path.file_name().unwrap().display()))
            .collect::<Vec<_>>()
    };
    assert_eq!(set("A 1 R1.txt"), ["A 1 L2.txt Left", "A 1 L10.txt Left", "A 1 R1.txt Right"]);
    assert_eq!(set("b_left.txt"), ["b_left.txt Left", "b_right.txt Right"]);
    assert_eq!(set("A 2 L.txt"), ["A 2 L.txt Left"]);
    assert!(["C R1.txt", "XL.txt", "D L700.txt"].into_iter().all(|name| set(name).is_empty()));

    let files = catalogue::siblings(&folder.path().join("A 1 L2.txt"));
    let curves = catalogue::open_set(&files, &ReadOptions::default()).unwrap().into_curves().unwrap();
    assert_eq!(curves.measurements.iter().map(|each| each.channel).collect::<Vec<_>>(), [Left, Left, Right]);
    let broken = [files[0].clone(), (write(folder.path(), "empty.txt", ""), All)];
    assert_has(
        catalogue::open_set(&broken, &ReadOptions::default()).unwrap_err(),
        "empty.txt: the file is empty",
    );
}

#[test]
fn a_scan_lists_each_headphone_once_with_its_source() {
    let folder = folder_with(&[
        "AutoEq/results/lab/711 in-ear/Aria (2)/Aria (2).csv",
        "AutoEq/results/lab/711 in-ear/Aria (2)/Aria (2) ParametricEQ.txt",
        "AutoEq/results/lab/711 in-ear/Aria (2)/Aria (2) minimum phase 44100Hz.wav",
        "AutoEq/results/lab/over-ear/Bolt/Bolt ParametricEQ.txt",
        "AutoEq/results/lab/over-ear/Bolt/Bolt GraphicEQ.txt",
        "AutoEq/measurements/lab/data/in-ear/711/Cove.csv",
        "AutoEq/.git/Hidden.txt",
        "AutoEq/README.txt",
        "site/data/Dune L.txt",
        "site/data/Dune R.txt",
        "site/data/phone_book.json",
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path(), folder.path().join("site/circle")).unwrap();
    let folders = [folder.path().into(), folder.path().join("site"), folder.path().join("gone")];
    let (entries, notes) = catalogue::scan(&folders, &Progress::new());
    let describe = |entry: &Entry| {
        let Location::Files(files) = &entry.location else { panic!() };
        format!(
            "{} {}: {} of {}",
            entry.name,
            entry.origin,
            files[0].0.file_name().unwrap().display(),
            files.len()
        )
    };
    assert_eq!(
        entries.iter().map(describe).collect::<Vec<_>>(),
        [
            "Aria (2) by lab on 711: Aria (2).csv of 1",
            "Bolt by lab: Bolt ParametricEQ.txt of 1",
            "Cove by lab on 711: Cove.csv of 1",
            "Dune in site/data: Dune L.txt of 2"
        ]
    );
    assert_has(notes.concat(), "gone cannot be searched");
}

#[test]
fn search_forgives_spacing_order_accents_and_slips_but_not_numbers() {
    let names = [
        "Northwind HD 6000",
        "Northwind HD 600 (worn pads)",
        "Northwind HD 600",
        "Northwind HD 650",
        "Moonleaf Aria 2",
        "Moonleaf Aria",
        "Brüel Air-Pod Pro",
        "Tiny WH-1000XM4",
    ];
    let entry = |name: &str, origin: &str| Entry::new(name, origin, Location::Files(Vec::new()));
    let index = Index::new(
        names
            .iter()
            .map(|name| entry(name, "by first"))
            .chain([entry("Northwind HD 650", "by otherlab on 711")])
            .collect(),
    );
    let found = |query| index.search(query, 9).iter().map(|entry| entry.name.clone()).collect::<Vec<_>>();
    for query in ["hd600", "HD 600", "600 northwind", "nortwhind hd-600", "norhwind 600"] {
        assert_eq!(found(query), [names[2], names[1], names[0]], "{query}");
    }
    assert_eq!(found("aria"), [names[5], names[4]]);
    assert_eq!(found("bruel airpod"), [names[6]]);
    assert_eq!(found("xm4"), [names[7]]);
    assert_eq!(
        index.search("650 otherlab", 9).iter().map(|entry| &*entry.origin).collect::<Vec<_>>(),
        ["by otherlab on 711"]
    );
    assert!(found("hd 660").is_empty() && found("zebra").is_empty() && found("??").is_empty());
    assert_eq!(index.search("", 2).len(), 2);
}

#[test]
fn a_brand_that_a_files_name_lacks_does_not_lose_it() {
    let names = [
        "HD800S",
        "HD 800",
        "Northwind HD 800",
        "Otherbrand HD 800 S",
        "Pro 900",
        "U12",
        "Aria (worn)",
        "Moonleaf Blessing",
    ];
    let index = Index::new(
        names.iter().map(|name| Entry::new(*name, "in my/files", Location::Files(Vec::new()))).collect(),
    );
    let found = |query| index.search(query, 9).iter().map(|entry| entry.name.as_str()).collect::<Vec<_>>();
    assert_eq!(found("northwind hd 800 s"), ["HD800S"]);
    assert_eq!(found("northwind hd 800"), ["HD 800", "Northwind HD 800", "HD800S"]);
    assert_eq!(found("northwind + 800"), ["Northwind HD 800"]);
    let best = |query| index.search(query, 1)[0];
    assert!(Index::lacks_brand(best("zebra u12"), "zebra u12") && !Index::lacks_brand(best("u12"), "u12"));
    assert_eq!(found("64 audio u12"), ["U12"]);
    assert_eq!(found("moonleaf aria"), ["Aria (worn)"]);
    assert!(found("kato moonleaf").is_empty());
    assert!(found("northwind hd 600").is_empty() && found("hd 660 pro").is_empty());
}

#[test]
fn targets_and_presets_are_not_listed_as_headphones() {
    let folder = folder_with(&[
        "Aria.txt",
        "Harman Target.txt",
        "targets/Diffuse field.csv",
        "Mine.peace",
        "Bolt/Bolt ParametricEQ.txt",
    ]);
    for (name, format) in [
        ("Aria bassy.txt", ExportFormat::Apo),
        ("Aria phone.txt", ExportFormat::Wavelet),
        ("Aria.json", ExportFormat::EasyEffects),
    ] {
        write(folder.path(), name, text(&plain(), format));
    }
    let (entries, _) = catalogue::scan(&[folder.path().into()], &Progress::new());
    assert_eq!(
        entries.iter().map(|entry| (&*entry.name, entry.is_preset)).collect::<Vec<_>>(),
        [("Aria", false), ("Bolt", true)]
    );
}

#[test]
fn settings_of_version_2_keep_opras_address() {
    let folder = tempfile::tempdir().unwrap();
    let folders = Folders { config: folder.path().into(), cache: folder.path().into() };
    let stored = include_str!("../../fixtures/stored/library-v2.json");
    let path = write(&folders.config, "library.json", stored);
    let settings = Settings::load(&folders).unwrap();
    assert_eq!(settings.opra_address, "https://example.org/opra.jsonl");
    settings.save(&folders).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), stored);
    Settings::default().save(&folders).unwrap();
    assert_has(std::fs::read_to_string(&path).unwrap(), "\"fiteq_library\": 1");
}

#[test]
fn latin_letters_match_without_their_accents_and_all_else_only_as_it_is_written() {
    let names = ["Łódź Straße", "Cafe\u{301} Ærø", "Comet™ 2", "水月", "睡月"];
    let index =
        Index::new(names.iter().map(|name| Entry::new(*name, "", Location::Files(Vec::new()))).collect());
    let found = |query| index.search(query, 9).iter().map(|entry| entry.name.as_str()).collect::<Vec<_>>();
    for (query, name) in [("lodz strasse", 0), ("ŁÓDŹ", 0), ("café aero", 1), ("comet2", 2), ("水", 3)] {
        assert_eq!(found(query), [names[name]], "{query}");
    }
    assert!(found("shui").is_empty());
}

#[test]
fn a_finder_opens_both_sides_of_what_it_finds() {
    let folder = tempfile::tempdir().unwrap();
    for (name, level_db) in [("Comet 2 L.txt", 1), ("Comet 2 R.txt", 2), ("Other.txt", 3)] {
        write(folder.path(), name, format!("20 {level_db}\n20000 {level_db}\n"));
    }
    let finder = Finder::in_folders([folder.path(), &folder.path().join("missing")]);
    assert!(finder.notes().len() == 1 && finder.notes()[0].contains("missing"));
    let opened = |name| {
        let opened = finder.open(finder.search(name, 1)[0], &ReadOptions::default(), &Progress::new());
        let measurements = opened.unwrap().into_curves().unwrap().measurements;
        measurements
            .iter()
            .map(|each| (each.channel, each.curve().level_at(100.0).round()))
            .collect::<Vec<_>>()
    };
    assert_eq!(opened("comet2"), [(Channel::Left, 1.0), (Channel::Right, 2.0)]);
    assert_eq!(opened("other"), [(Channel::All, 3.0)]);
}

#[test]
fn stored_settings_keep_opening_and_unreadable_ones_are_errors() {
    let folder = tempfile::tempdir().unwrap();
    let folders = Folders { config: folder.path().join("config"), cache: folder.path().join("cache") };
    assert_eq!(Settings::load(&folders).unwrap(), Settings::default());
    let stored = include_str!("../../fixtures/stored/library-v1.json");
    let path = write(&folders.config, "library.json", stored);
    let settings = Settings::load(&folders).unwrap();
    assert_eq!(
        (&*settings.search_folders[0], &*settings.catalogue_address),
        (Path::new("/data/measurements"), "https://example.org/AutoEq")
    );
    std::fs::remove_dir_all(&folders.config).unwrap();
    settings.save(&folders).unwrap();
    assert_eq!(Settings::load(&folders).unwrap(), settings);
    assert_has(
        Settings { catalogue_address: "example.org".into(), ..settings }.save(&folders).unwrap_err(),
        "not a web address",
    );
    for (text, cause) in [("{", "damaged"), (r#"{"fiteq_library": 3, "search_folders": 7}"#, "newer FitEQ")] {
        std::fs::write(&path, text).unwrap();
        assert_has(Settings::load(&folders).unwrap_err(), cause);
    }
}
