//! Bytes in memory as a VST3 stream that can only be read.

use std::cell::Cell;
use std::ffi::c_void;

use nice_plug::wrapper::vst3::vst3::Class;
use nice_plug::wrapper::vst3::vst3::Steinberg::IBStream_::IStreamSeekMode_::{kIBSeekCur, kIBSeekEnd};
use nice_plug::wrapper::vst3::vst3::Steinberg::*;

pub struct MemoryStream {
    bytes: Vec<u8>,
    position: Cell<usize>,
}

impl MemoryStream {
    pub fn new(bytes: &[u8]) -> Self {
        Self { bytes: bytes.to_vec(), position: Cell::new(0) }
    }
}

impl Class for MemoryStream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for MemoryStream {
    unsafe fn read(&self, buffer: *mut c_void, size: int32, given: *mut int32) -> tresult {
        let unread = &self.bytes[self.position.get()..];
        let count = unread.len().min(size.max(0) as usize);
        self.position.update(|position| position + count);
        // SAFETY: the reader has room for `size` bytes, and `given` is null or may be written.
        unsafe {
            buffer.copy_from(unread.as_ptr().cast(), count);
            given.as_mut().into_iter().for_each(|given| *given = count as int32);
        }
        kResultOk
    }

    unsafe fn write(&self, _: *mut c_void, _: int32, _: *mut int32) -> tresult {
        kNotImplemented
    }

    unsafe fn seek(&self, offset: int64, mode: int32, position: *mut int64) -> tresult {
        let origin = match mode {
            _ if mode == kIBSeekCur as int32 => self.position.get(),
            _ if mode == kIBSeekEnd as int32 => self.bytes.len(),
            _ => 0,
        };
        self.position.set(origin.saturating_add_signed(offset as isize).min(self.bytes.len()));
        // SAFETY: the caller's place is passed on.
        unsafe { self.tell(position) }
    }

    unsafe fn tell(&self, position: *mut int64) -> tresult {
        // SAFETY: `position` is null or may be written.
        unsafe { position.as_mut() }
            .into_iter()
            .for_each(|position| *position = self.position.get() as int64);
        kResultOk
    }
}
