//! The objects that a VST3 is given to call its host with. VST3 allows all of them on the UI thread alone.

use std::ffi::c_void;
use std::marker::PhantomData;
use std::sync::{Arc, Mutex};

use vst3::Steinberg::Linux::IRunLoop;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::com_scrape_types::{InterfaceList, MakeHeader};
use vst3::{Class, ComPtr, ComRef, ComWrapper, Interface};

use super::run_loop::RunLoop;
use crate::strict::calls::{Call, Calls, MAIN};
use crate::strict::plugin::{Changes, Parent};

pub const FRAME: &str = "frame";

pub struct Host {
    pub calls: Arc<Calls>,
    pub run_loop: RunLoop,
    pub parent: Mutex<Option<Arc<dyn Parent>>>,
    changes: Changes,
    /// These are never freed, so that a late call is reported and is no wild pointer.
    lent: Mutex<Vec<(&'static str, ComPtr<FUnknown>)>>,
}

/// One of the host's objects. It answers only to the interfaces in the tuple `Offered`.
pub struct Callbacks<Offered> {
    pub name: &'static str,
    pub host: Arc<Host>,
    offered: PhantomData<Offered>,
}

impl<Offered: InterfaceList> Class for Callbacks<Offered> {
    type Interfaces = Offered;
}

impl Host {
    pub fn new(calls: Arc<Calls>, changes: Changes) -> Arc<Self> {
        let (run_loop, parent, lent) = Default::default();
        Arc::new(Self { calls, changes, run_loop, parent, lent })
    }

    fn lend<Offered, I: Interface>(self: &Arc<Self>, name: &'static str) -> *mut I
    where
        Offered: MakeHeader<Callbacks<Offered>, ComWrapper<Callbacks<Offered>>> + 'static,
    {
        let object = ComWrapper::new(Callbacks::<Offered> { name, host: self.clone(), offered: PhantomData });
        self.lent.lock().unwrap().push((name, object.to_com_ptr().unwrap()));
        object.as_com_ref().unwrap().as_ptr()
    }

    pub fn lend_context(self: &Arc<Self>, has_run_loop: bool) -> *mut FUnknown {
        if has_run_loop && cfg!(target_os = "linux") {
            self.lend::<(IHostApplication, IRunLoop), _>("context")
        } else {
            self.lend::<(IHostApplication,), _>("context")
        }
    }

    pub fn lend_handler(self: &Arc<Self>) -> *mut IComponentHandler {
        self.lend::<(IComponentHandler, IComponentHandler2), _>("component handler")
    }

    pub fn lend_frame(self: &Arc<Self>) -> *mut IPlugFrame {
        if cfg!(target_os = "linux") {
            self.lend::<(IPlugFrame, IRunLoop), _>(FRAME)
        } else {
            self.lend::<(IPlugFrame,), _>(FRAME)
        }
    }

    pub fn require_all_returned(&self) {
        for (name, object) in self.lent.lock().unwrap().iter() {
            let held = super::release(object.clone()) - 1;
            self.calls.require(held == 0, || format!("the plugin kept {held} references to the {name}"));
        }
    }
}

impl<Offered> IHostApplicationTrait for Callbacks<Offered> {
    unsafe fn getName(&self, name: *mut String128) -> tresult {
        self.host.calls.note(Call::Other("getName"), MAIN);
        let mut wide = [0; 128];
        wide.iter_mut().zip("FitEQ strict host".encode_utf16()).for_each(|(place, unit)| *place = unit);
        unsafe { name.write(wide) };
        kResultOk
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        self.host.calls.note(Call::Other("createInstance"), MAIN);
        kNotImplemented
    }
}

impl<Offered> IComponentHandlerTrait for Callbacks<Offered> {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.host.calls.begin_edit(id, MAIN);
        kResultOk
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        self.host.calls.edit(id, MAIN);
        // It is the host that takes an edit to the audio thread.
        self.host.changes.lock().unwrap().push((id, value));
        kResultOk
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.host.calls.end_edit(id, MAIN);
        kResultOk
    }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        let is_for_latency = flags & RestartFlags_::kLatencyChanged != 0;
        self.host.calls.note(if is_for_latency { Call::Restart } else { Call::Rescan }, MAIN);
        kResultOk
    }
}

impl<Offered> IComponentHandler2Trait for Callbacks<Offered> {
    unsafe fn setDirty(&self, is_dirty: TBool) -> tresult {
        self.host.calls.note(if is_dirty != 0 { Call::MarkDirty } else { Call::Other("setDirty(0)") }, MAIN);
        kResultOk
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        self.host.calls.note(Call::Other("requestOpenEditor"), MAIN);
        kResultFalse
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        self.host.calls.note(Call::Other("startGroupEdit"), MAIN);
        kResultOk
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        self.host.calls.note(Call::Other("finishGroupEdit"), MAIN);
        kResultOk
    }
}

impl<Offered> IPlugFrameTrait for Callbacks<Offered> {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        self.host.calls.note(Call::Resize, MAIN);
        let parent = self.host.parent.lock().unwrap().clone();
        let (Some(parent), Some(view)) = (parent, unsafe { ComRef::from_raw(view) }) else {
            self.host.calls.require(false, || "a view that is not open asked for a size".into());
            return kResultFalse;
        };
        parent.resize(super::view::size_of(unsafe { *size }));
        unsafe { view.onSize(size) }
    }
}
