//! The host's window, in which the editor's is embedded.
#![allow(unsafe_code, reason = "the window is the host's")]

use std::ffi::c_void;
use std::ptr::NonNull;

use raw_window_handle::{HandleError, HasWindowHandle, RawWindowHandle, WindowHandle};

pub struct Parent(pub(super) NonNull<c_void>);

impl Parent {
    /// # Safety
    /// `handle` is null, or an `HWND`, an `NSView` or an X11 window's ID, whichever this system has.
    /// That window stays until the editor's has closed.
    pub unsafe fn new(handle: *mut c_void) -> Option<Self> {
        NonNull::new(handle).map(Self)
    }

    fn raw(&self) -> Option<RawWindowHandle> {
        let number = self.0.addr();
        Some(if cfg!(windows) {
            raw_window_handle::Win32WindowHandle::new(number.cast_signed()).into()
        } else if cfg!(target_os = "macos") {
            raw_window_handle::AppKitWindowHandle::new(self.0).into()
        } else {
            // An ID has 32 bits, and a host may leave anything in the rest.
            raw_window_handle::XcbWindowHandle::new((number.get() as u32).try_into().ok()?).into()
        })
    }

    /// In a host that is per-monitor aware in the first of Windows's two ways, baseview always says 1.
    #[cfg(windows)]
    pub(super) fn display_scale(&self) -> Option<f64> {
        // SAFETY: the call only reads, and gives 0 for a handle that is not a window.
        let dpi = unsafe { windows_sys::Win32::UI::HiDpi::GetDpiForWindow(self.0.as_ptr()) };
        (dpi != 0).then(|| f64::from(dpi) / 96.0)
    }

    #[cfg(not(windows))]
    pub(super) fn display_scale(&self) -> Option<f64> {
        None
    }
}

impl HasWindowHandle for Parent {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        // SAFETY: as was promised to `new`.
        self.raw().map(|raw| unsafe { WindowHandle::borrow_raw(raw) }).ok_or(HandleError::Unavailable)
    }
}
