//! `fiteq search`: finds headphones by name. Only the downloads and `--get` go online.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use fiteq::catalogue::{
    Catalogue, Entry, Finder, Folders, Index, Location, OPRA_ABOUT, Opra, Settings, is_preset_file,
};
use fiteq::fit::Progress;

use crate::console::{self, Failure};

#[derive(Args)]
#[command(group(ArgGroup::new("job").required(true).multiple(true).args(["name", "add", "remove", "folders", "download", "address", "download_opra", "opra_address"])))]
pub struct Search {
    /// Some words of the model's name, and perhaps of who measured it
    name: Vec<String>,
    /// Also searches this folder, this time only
    #[arg(long = "in", value_name = "FOLDER")]
    also: Vec<PathBuf>,
    /// The most matches to list
    #[arg(long, value_name = "N", default_value = "20")]
    limit: NonZeroUsize,
    /// Prints the files of the best match, or with --get=N of match N, downloading it if need be
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1", requires = "name")]
    get: Option<NonZeroUsize>,
    /// Searches this folder from now on, here and in the editor
    #[arg(long, value_name = "FOLDER")]
    add: Vec<PathBuf>,
    /// Stops searching this folder
    #[arg(long, value_name = "FOLDER")]
    remove: Vec<PathBuf>,
    /// Lists the folders that are searched
    #[arg(long)]
    folders: bool,
    /// Downloads or updates the list of AutoEq's catalogue, which is then searched offline too
    #[arg(long)]
    download: bool,
    /// Uses the catalogue at this address from now on; "default" is AutoEq's own
    #[arg(long, value_name = "URL")]
    address: Option<String>,
    /// Downloads or updates OPRA, a second catalogue that has only presets (CC BY-SA 4.0)
    #[arg(long)]
    download_opra: bool,
    /// Uses the copy of OPRA's file at this address from now on; "default" is OPRA's own
    #[arg(long, value_name = "URL")]
    opra_address: Option<String>,
}

impl Search {
    pub fn run(self) -> Result<(), Failure> {
        let (folders, progress) = (Folders::for_user()?, Progress::new());
        let mut settings = self.update_settings(&folders)?;
        if self.folders {
            print_paths(&settings.search_folders)?;
        }
        if self.download {
            let listed = Catalogue::new(&settings.catalogue_address, &folders).download_entries(&progress)?;
            console::note(format!("The catalogue has {} entries.", listed.len()));
        }
        if self.download_opra {
            let listed = Opra::new(&settings.opra_address, &folders).download_entries(&progress)?;
            console::note(format!("{OPRA_ABOUT}\nIt has {} presets.", listed.len()));
        }
        if self.name.is_empty() {
            return Ok(());
        }
        for folder in &self.also {
            settings.search_folders.push(existing_folder(folder)?);
        }
        let (finder, name) = (Finder::with_settings(&settings, &folders, &progress), self.name.join(" "));
        finder.notes().iter().for_each(console::note);
        if self.get == Some(NonZeroUsize::MIN)
            && let Some((entry, paths)) = finder.best(&name, &progress)?
        {
            return print_files_of(entry, &name, &paths);
        }
        let found = finder.search(&name, self.get.unwrap_or(self.limit).get());
        match (self.get, &found[..]) {
            _ if finder.count() == 0 => Err(Failure::Input(
                "there is nothing to search yet. Add a folder of measurements with --add, or AutoEq's catalogue with --download".into(),
            )),
            (_, []) => Err(Failure::Input(format!("none of {} names is close to \"{name}\"", finder.count()))),
            (None, _) => console::print((1..).zip(found).map(row).collect::<String>().as_bytes()),
            (Some(number), [.., entry]) if number.get() == found.len() => print_files_of(entry, &name, &finder.paths(entry, &progress)?),
            (Some(number), _) => Err(Failure::Input(format!("there is no match {number}: the last is {}", found.len()))),
        }
    }

    fn update_settings(&self, folders: &Folders) -> Result<Settings, Failure> {
        let before = Settings::load(folders)?;
        let mut settings = before.clone();
        for folder in &self.remove {
            let path = std::path::absolute(folder)?;
            let is_it = |each: &PathBuf| {
                *each == path
                    || each
                        .canonicalize()
                        .is_ok_and(|real| path.canonicalize().is_ok_and(|path| path == real))
            };
            if settings.search_folders.extract_if(.., |each| is_it(each)).count() == 0 {
                return Err(Failure::Input(format!(
                    "{} is not a searched folder; --folders lists them",
                    folder.display()
                )));
            }
        }
        for folder in &self.add {
            let path = existing_folder(folder)?;
            if !settings.search_folders.contains(&path) {
                settings.search_folders.push(path);
            }
        }
        let usual = Settings::default();
        for (stored, given, usual) in [
            (&mut settings.catalogue_address, &self.address, usual.catalogue_address),
            (&mut settings.opra_address, &self.opra_address, usual.opra_address),
        ] {
            match given.as_deref().map(str::trim) {
                Some("default") => *stored = usual,
                Some(address) => *stored = address.into(),
                None => {}
            }
        }
        if settings != before {
            settings.save(folders)?;
        }
        Ok(settings)
    }
}

fn existing_folder(folder: &Path) -> Result<PathBuf, Failure> {
    let real = folder.canonicalize().ok().filter(|real| real.is_dir()).map(as_people_write_it);
    real.ok_or_else(|| Failure::Input(format!("{}: there is no such folder", folder.display())))
}

/// On Windows a canonical path starts with `\\?\`, which people do not know and many programs refuse.
fn as_people_write_it(real: PathBuf) -> PathBuf {
    let Some(rest) = real.to_str().and_then(|text| text.strip_prefix(r"\\?\")) else { return real };
    match rest.strip_prefix(r"UNC\") {
        Some(share) => format!(r"\\{share}").into(),
        None if Path::new(rest).is_absolute() => rest.into(),
        // A disk without a letter has no other name.
        None => real,
    }
}

/// Number, name, who measured it and where it is, with tabs between.
fn row((number, entry): (usize, &Entry)) -> String {
    let places = match &entry.location {
        Location::Files(files) => {
            files.iter().map(|(path, _)| path.to_string_lossy().replace(char::is_control, "?")).collect()
        }
        Location::Catalogue(_) | Location::Opra(_) => vec!["catalogue".into()],
    };
    format!("{number}\t{}\t{}\t{}\n", entry.name, entry.detail(), places.join("\t"))
}

fn print_files_of(entry: &Entry, query: &str, paths: &[PathBuf]) -> Result<(), Failure> {
    console::note(entry.credit());
    if Index::lacks_brand(entry, query) {
        console::note("Its name lacks the brand that you typed, so check that it is the right one.");
    }
    if paths.iter().any(|path| is_preset_file(path)) {
        console::note("This entry has a preset, and no measurement.");
    }
    print_paths(paths)
}

fn print_paths(paths: &[PathBuf]) -> Result<(), Failure> {
    paths.iter().try_for_each(|path| console::print(&[path.as_os_str().as_encoded_bytes(), b"\n"].concat()))
}
