//! The VST3 entry points. They stand in for nice-plug's `nice_export_vst3!`, so that each new
//! instance gets the repairs in [`repairs`].
#![allow(unsafe_code, non_snake_case, reason = "this is the C interface that VST3 prescribes")]

mod repairs;
mod stream;

use std::ffi::c_void;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{IAudioProcessor, IComponent};
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};
use nice_plug::wrapper::vst3::{PluginInfo, Wrapper};

pub use self::stream::MemoryStream;
use super::FitEq;

struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

/// Answers a question about the only class.
///
/// # Safety
/// `place` is null or may be written.
unsafe fn answer<T>(class: int32, place: *mut T, value: T) -> tresult {
    if class != 0 || place.is_null() {
        return kInvalidArgument;
    }
    // SAFETY: as the caller promises.
    unsafe { place.write(value) };
    kResultOk
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, place: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host gives a place for the answer.
        unsafe { answer(0, place, self.0.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, class: int32, place: *mut PClassInfo) -> tresult {
        // SAFETY: as above.
        unsafe { answer(class, place, self.0.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        place: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: a class ID is 16 bytes.
        if unsafe { class.cast::<[u8; 16]>().as_ref() } != Some(self.0.cid)
            || interface.is_null()
            || place.is_null()
        {
            return kInvalidArgument;
        }
        let instance = ComWrapper::new(Wrapper::<FitEq>::new());
        let processor = instance.as_com_ref::<IAudioProcessor>().map(|found| found.as_ptr());
        let component = instance.as_com_ref::<IComponent>().map(|found| found.as_ptr());
        let Some((processor, component)) = processor.zip(component) else {
            return kNoInterface;
        };
        // SAFETY: the instance is alive and nobody else has it yet. Every interface starts as an `FUnknown`.
        unsafe {
            repairs::apply(processor, component);
            ((*(*processor).vtbl).base.queryInterface)(processor.cast(), interface.cast(), place)
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, class: int32, place: *mut PClassInfo2) -> tresult {
        // SAFETY: the host gives a place for the answer.
        unsafe { answer(class, place, self.0.create_class_info_2()) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, class: int32, place: *mut PClassInfoW) -> tresult {
        // SAFETY: the host gives a place for the answer.
        unsafe { answer(class, place, self.0.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}

#[unsafe(no_mangle)]
pub extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    let factory = ComWrapper::new(Factory(PluginInfo::for_plugin::<FitEq>()));
    factory.to_com_ptr::<IPluginFactory>().map_or(std::ptr::null_mut(), |factory| factory.into_raw())
}

/// Each system has its own names for the calls that start and end a module.
macro_rules! module_calls {
    ($start:ident($($handle:ty)?), $end:ident) => {
        #[unsafe(no_mangle)]
        extern "system" fn $start($(_: $handle)?) -> bool {
            nice_plug::wrapper::setup_logger::<FitEq>();
            true
        }

        #[unsafe(no_mangle)]
        extern "system" fn $end() -> bool {
            true
        }
    };
}

#[cfg(target_os = "windows")]
module_calls!(InitDll(), ExitDll);
#[cfg(target_os = "macos")]
module_calls!(bundleEntry(*mut c_void), bundleExit);
#[cfg(not(any(target_os = "windows", target_os = "macos")))]
module_calls!(ModuleEntry(*mut c_void), ModuleExit);
