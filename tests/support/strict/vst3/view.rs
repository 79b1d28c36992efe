//! A VST3's editor, from `createView` to its last release.

use std::sync::Arc;

use vst3::ComPtr;
use vst3::Steinberg::Vst::{IEditController, IEditControllerTrait, ViewType};
use vst3::Steinberg::*;

use super::callbacks::{FRAME, Host};
use super::{ok, release};
use crate::strict::plugin::{Parent, Size};

pub struct View {
    view: ComPtr<IPlugView>,
    host: Arc<Host>,
}

pub fn size_of(rect: ViewRect) -> Size {
    [(rect.right - rect.left) as u32, (rect.bottom - rect.top) as u32]
}

fn rect_of([width, height]: Size) -> ViewRect {
    ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 }
}

impl View {
    pub fn open(
        controller: &ComPtr<IEditController>,
        host: Arc<Host>,
        parent: Arc<dyn Parent>,
        scale: Option<f64>,
    ) -> Self {
        let platform = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };
        *host.parent.lock().unwrap() = Some(parent.clone());
        unsafe {
            let view = ComPtr::from_raw(controller.createView(ViewType::kEditor)).unwrap();
            ok(view.isPlatformTypeSupported(platform));
            ok(view.setFrame(host.lend_frame()));
            if let Some(scale) = scale {
                ok(view.cast::<IPlugViewContentScaleSupport>().unwrap().setContentScaleFactor(scale as f32));
            }
            let mut rect = rect_of([0, 0]);
            ok(view.getSize(&mut rect));
            parent.resize(size_of(rect));
            ok(view.attached(parent.handle() as *mut _, platform));
            Self { view, host }
        }
    }

    pub fn resize(&self, size: Size) {
        let (mut rect, parent) = (rect_of(size), self.host.parent.lock().unwrap().clone());
        ok(unsafe { self.view.checkSizeConstraint(&mut rect) });
        parent.unwrap().resize(size_of(rect));
        ok(unsafe { self.view.onSize(&mut rect) });
    }

    pub fn close(self) {
        let Self { view, host } = self;
        ok(unsafe { view.removed() });
        ok(unsafe { view.setFrame(std::ptr::null_mut()) });
        *host.parent.lock().unwrap() = None;
        let others = release(view);
        host.calls.require(others == 0, || format!("{others} references to the view are left"));
        let has_leftovers = host.run_loop.has_any_from(FRAME);
        host.calls.require(!has_leftovers, || "a timer or a file was left with a closed frame".into());
    }
}
