//! Loading and unloading the VST3's library, as each system does it.

use std::ffi::c_void;
use std::path::PathBuf;

use libloading::Library;
use vst3::ComPtr;
use vst3::Steinberg::{IPluginFactory, IPluginFactory3};

const ENTRY_AND_EXIT: [&[u8]; 2] = if cfg!(windows) {
    [b"InitDll", b"ExitDll"]
} else if cfg!(target_os = "macos") {
    [b"bundleEntry", b"bundleExit"]
} else {
    [b"ModuleEntry", b"ModuleExit"]
};

/// The system and the plugin both count the loads, so each instance can have its own.
pub struct Module(Library);

/// The library or bundle that `FITEQ_VST3` names, or else the library that Cargo built.
fn path() -> PathBuf {
    let named = std::env::var_os("FITEQ_VST3").map_or_else(crate::host::built_library, PathBuf::from);
    let Ok(folders) = named.join("Contents").read_dir() else { return named };
    let files = folders.flatten().filter_map(|folder| folder.path().read_dir().ok()).flatten().flatten();
    let mut paths = files.map(|file| file.path());
    paths.find(|path| path.file_stem() == named.file_stem()).expect("the bundle has a library")
}

impl Module {
    pub fn load() -> Self {
        crate::host::isolate_config();
        unsafe {
            let library = Library::new(path()).unwrap();
            if cfg!(windows) {
                assert!(library.get::<extern "system" fn() -> bool>(ENTRY_AND_EXIT[0]).unwrap()());
            } else {
                let entry = library.get::<extern "system" fn(*mut c_void) -> bool>(ENTRY_AND_EXIT[0]);
                assert!(entry.unwrap()(std::ptr::null_mut()));
            }
            Self(library)
        }
    }

    pub fn factory(&self) -> ComPtr<IPluginFactory3> {
        unsafe {
            let get = self.0.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory").unwrap();
            ComPtr::from_raw(get()).unwrap().cast().unwrap()
        }
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        unsafe { self.0.get::<extern "system" fn() -> bool>(ENTRY_AND_EXIT[1]).unwrap()() };
    }
}
