//! The catalogue, against a server of the test's own on loopback.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use fiteq::catalogue::{Catalogue, Entry, Folders, Location, parse_listing};
use fiteq::fit::Progress;
use fiteq::formats::{self, ReadOptions};

pub use crate::server::Server;
use crate::server::{ok, status};
use crate::support::*;

const LISTING: &str = "# Index\n- [Aria (2021) [b]](./lab/711%20in-ear/Aria%20(2021)) by lab on 711\n- [Bolt](./lab/over-ear/Bolt) by lab\n";
const LISTING_PATH: &str = "/results/INDEX.md";
const CSV_PATH: &str = "/results/lab/711%20in-ear/Aria%20(2021)/Aria%20(2021).csv";
const PRESET_PATH: &str = "/results/lab/over-ear/Bolt/Bolt%20ParametricEQ.txt";

impl Server {
    pub fn start() -> Self {
        let server = Self::empty();
        server.set(LISTING_PATH, ok(LISTING));
        server.set(CSV_PATH, ok("frequency,raw,target\n20,1,3\n20000,2,4\n"));
        server.set(PRESET_PATH, ok("Preamp: -3 dB\nFilter 1: ON PK Fc 100 Hz Gain 3 dB Q 1\n"));
        server
    }
}

fn set_up() -> (Server, Catalogue, tempfile::TempDir) {
    let (server, folder) = (Server::start(), tempfile::tempdir().unwrap());
    let folders = Folders { config: folder.path().join("config"), cache: folder.path().join("cache") };
    let catalogue = Catalogue::new(&format!("{}/", server.address), &folders);
    (server, catalogue, folder)
}

fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                files_in(&path)
            } else {
                [(path.clone(), std::fs::read(path).unwrap())].into()
            }
        })
        .collect()
}

#[test]
fn nothing_is_fetched_until_asked_and_then_only_once() {
    let (server, catalogue, _folder) = set_up();
    assert_eq!(catalogue.cached_entries(), []);
    assert!(server.requests.lock().unwrap().is_empty());
    let entries = catalogue.download_entries(&Progress::new()).unwrap();
    let described: Vec<_> = entries.iter().map(|entry| (&*entry.name, &*entry.origin)).collect();
    assert_eq!(described, [("Aria (2021) [b]", "by lab on 711"), ("Bolt", "by lab")]);
    let fetch =
        || entries.iter().map(|entry| catalogue.fetch(entry, &Progress::new()).unwrap()).collect::<Vec<_>>();
    let paths = fetch();
    assert_eq!(
        formats::read_curves(&paths[0], &ReadOptions::default())
            .unwrap()
            .target
            .unwrap()
            .curve()
            .level_at(20.0),
        3.0
    );
    assert_eq!(formats::read_preset(&paths[1], &ReadOptions::default()).unwrap().profile.preamp_db, -3.0);

    let mut known = entries.clone();
    known[1].is_preset = true;
    assert_eq!((fetch(), catalogue.cached_entries()), (paths.clone(), known));
    assert_eq!(
        *server.requests.lock().unwrap(),
        [LISTING_PATH, CSV_PATH, "/results/lab/over-ear/Bolt/Bolt.csv", PRESET_PATH]
    );
    std::fs::write(&paths[0], "").unwrap();
    assert!(
        formats::read_curves(&fetch()[0], &ReadOptions::default()).is_ok(),
        "a damaged file is fetched again"
    );
}

#[test]
fn each_failure_has_its_message_and_leaves_the_cache_intact() {
    let (server, catalogue, folder) = set_up();
    let entries = catalogue.download_entries(&Progress::new()).unwrap();
    catalogue.fetch(&entries[1], &Progress::new()).unwrap();
    let before = files_in(folder.path());
    let whole = ok(&format!("{LISTING}20,1\n30,2\n40,3\n"));
    let failures = [
        (String::new(), "connection was dropped"),
        (whole[..whole.len() - 5].into(), "connection was dropped"),
        (
            "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\na\r\n20,1\n30,2\n\r\n".into(),
            "connection was dropped",
        ),
        (format!("HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{LISTING}20,1\n30,2\n"), "may be cut short"),
        (status(404), "404"),
        (status(503), "error 503"),
        (ok("\n<!DOCTYPE html><h1>Sign in</h1>\n20,1\n30,2"), "web page"),
        (ok(""), "empty"),
        (ok(&"20,1\n".repeat(3_300_000)), "larger than the limit"),
    ];
    for (answer, cause) in failures {
        server.set(LISTING_PATH, answer.clone());
        server.set(CSV_PATH, answer);
        assert_has(catalogue.download_entries(&Progress::new()).unwrap_err(), cause);
        assert_has(catalogue.fetch(&entries[0], &Progress::new()).unwrap_err(), cause);
        assert_eq!(files_in(folder.path()), before);
    }
    server.set(CSV_PATH, ok("Preamp: -1 dB\nInclude: other.txt"));
    assert_has(catalogue.fetch(&entries[0], &Progress::new()).unwrap_err(), "may not include");
    let cancelled = Progress::new();
    cancelled.cancel();
    assert_has(catalogue.download_entries(&cancelled).unwrap_err(), "cancelled");
    assert_eq!(files_in(folder.path()), before);
}

#[test]
fn chunks_mark_the_end_as_well_as_a_length_does() {
    let (server, catalogue, _folder) = set_up();
    let head = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n";
    server.set(LISTING_PATH, format!("{head}{:x}\r\n{LISTING}\r\n0\r\n\r\n", LISTING.len()));
    assert_eq!(catalogue.download_entries(&Progress::new()).unwrap().len(), 2);
}

#[test]
fn cancelling_hangs_up_on_a_server_that_has_stalled() {
    use std::io::{Read, Write};
    let (listener, folder) =
        (std::net::TcpListener::bind("127.0.0.1:0").unwrap(), tempfile::tempdir().unwrap());
    let folders = Folders { config: folder.path().join("config"), cache: folder.path().join("cache") };
    let catalogue = Catalogue::new(&format!("http://{}/", listener.local_addr().unwrap()), &folders);
    // With no length given, half a list that ends would look like a whole one.
    for sent in [String::new(), format!("HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{LISTING}")] {
        let progress = Progress::new();
        std::thread::scope(|scope| {
            let download = scope.spawn(|| catalogue.download_entries(&progress));
            let (mut stream, _) = listener.accept().unwrap();
            assert_ne!(stream.read(&mut [0; 1]).unwrap(), 0);
            stream.write_all(sent.as_bytes()).unwrap();
            progress.cancel();
            // Left to its own limit, the client would hang up only after ten seconds.
            stream.set_read_timeout(Some(std::time::Duration::from_secs(8))).unwrap();
            let ending = stream.read_to_end(&mut Vec::new()).err().map(|error| error.kind());
            assert!(matches!(ending, None | Some(std::io::ErrorKind::ConnectionReset)), "{ending:?}");
            assert_has(download.join().unwrap().unwrap_err(), "cancelled");
        });
        assert!(files_in(folder.path()).is_empty());
    }
}

#[test]
fn a_name_cannot_choose_a_path() {
    for link in [
        "./../x",
        "./a/%2e%2e/x",
        "./a/..%2f..%2fx",
        "./a%5c..%5cx",
        ".//x",
        "./a/%00",
        "/x",
        "https://example.org/x",
    ] {
        assert_eq!(parse_listing(&format!("- [X]({link}) by lab")), [], "{link}");
    }
    let (server, catalogue, folder) = set_up();
    server.set("/results/..%2F..%2FC%3Ax/..%2F..%2FC%3Ax.csv", ok("20,1\n30,2\n"));
    let entry = Entry::new("../../x", String::new(), Location::Catalogue(vec!["../../C:x".into()]));
    let path = catalogue.fetch(&entry, &Progress::new()).unwrap();
    assert!(
        path.canonicalize()
            .unwrap()
            .starts_with(folder.path().join("cache/catalogue").canonicalize().unwrap())
    );
    assert_eq!(path.file_name().unwrap(), "_.._C_x.csv");
}
