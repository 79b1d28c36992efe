//! OPRA, an open database of headphone presets. Its one file holds them all, so only the list is ever downloaded.

use std::collections::HashMap;
use std::path::PathBuf;

use serde::Deserialize;

use super::entry::printable;
use super::settings::store;
use super::{Entry, Folders, Location, download, file_name};
use crate::fit::Progress;
use crate::formats::{self, FormatError, fingerprint};

/// OPRA asks for this wherever its presets can be browsed.
pub const OPRA_ABOUT: &str = "OPRA is a community's open database of headphone presets, run by Roon Labs, under the \
    licence CC BY-SA 4.0: github.com/opra-project/OPRA";
const MAX_LIST_BYTES: usize = 64_000_000;
const MAX_LINE_BYTES: usize = 20_000;

pub struct Opra {
    address: String,
    cache: PathBuf,
}

impl Opra {
    /// Each address has a cache of its own. Nothing is downloaded yet.
    pub fn new(address: &str, folders: &Folders) -> Self {
        let address = address.trim();
        Self { address: address.into(), cache: folders.cache.join("catalogue").join(fingerprint(address)) }
    }

    fn list_path(&self) -> PathBuf {
        self.cache.join("opra.jsonl")
    }

    /// The entries as last downloaded; none if they never were.
    pub fn cached_entries(&self) -> Vec<Entry> {
        formats::read_text(&self.list_path()).map_or_else(|_| Vec::new(), |text| parse_opra(&text))
    }

    /// Downloads the list, and caches it.
    pub fn download_entries(&self, progress: &Progress) -> Result<Vec<Entry>, FormatError> {
        let (bytes, entries) = download::list(&self.address, "OPRA", MAX_LIST_BYTES, parse_opra, progress)?;
        store(&self.list_path(), &bytes).map(|()| entries)
    }

    /// Writes an entry's line as a file of its own, named after the headphone.
    pub(super) fn unpack(&self, name: &str, line: &str) -> Result<PathBuf, FormatError> {
        let path = self.cache.join(fingerprint(line)).join(file_name(name) + ".json");
        store(&path, line.as_bytes()).map(|()| path)
    }
}

#[derive(Deserialize)]
struct Line {
    #[serde(rename = "type")]
    kind: String,
    id: String,
    data: Data,
}

/// What a vendor, a product and a preset say, of which each has only some.
#[derive(Deserialize)]
struct Data {
    name: Option<String>,
    vendor_id: Option<String>,
    product_id: Option<String>,
    author: Option<String>,
    details: Option<String>,
}

/// One entry for each preset. The lines may come in any order, and those that cannot be read are passed over.
pub fn parse_opra(text: &str) -> Vec<Entry> {
    let texts = text.lines().filter(|line| line.len() <= MAX_LINE_BYTES);
    let lines: Vec<(&str, Line)> =
        texts.filter_map(|text| Some((text, serde_json::from_str(text).ok()?))).collect();
    let by_id: HashMap<(&str, &str), &Data> =
        lines.iter().map(|(_, line)| ((&*line.kind, &*line.id), &line.data)).collect();
    let entry = |(text, Line { data, .. }): &(&str, Line)| {
        let product = by_id.get(&("product", data.product_id.as_deref()?))?;
        let vendor = product.vendor_id.as_deref().and_then(|id| by_id.get(&("vendor", id))?.name.as_deref());
        let model = product.name.as_deref()?;
        let brand = vendor.filter(|brand| !model.to_lowercase().starts_with(&brand.to_lowercase()));
        let details = data.details.as_ref().map(|details| format!(" ({details})")).unwrap_or_default();
        Some(Entry {
            name: printable(&format!("{} {model}", brand.unwrap_or_default())),
            origin: printable(&format!("by {}{details}, from OPRA", data.author.as_deref()?)),
            is_preset: true,
            location: Location::Opra((*text).into()),
        })
    };
    lines.iter().filter(|(_, line)| line.kind == "eq").filter_map(entry).collect()
}
