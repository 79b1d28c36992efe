//! The stream that a VST3 reads its state from and writes it to.

use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::sync::Mutex;

use vst3::Class;
use vst3::Steinberg::IBStream_::IStreamSeekMode_::{kIBSeekCur, kIBSeekEnd};
use vst3::Steinberg::*;

pub struct Stream(Mutex<Cursor<Vec<u8>>>);

impl Stream {
    pub fn new(bytes: &[u8]) -> Self {
        Self(Mutex::new(Cursor::new(bytes.to_vec())))
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.0.lock().unwrap().get_ref().clone()
    }
}

impl Class for Stream {
    type Interfaces = (IBStream,);
}

/// A caller that does not want a result passes null for it.
unsafe fn answer<T>(place: *mut T, value: T) -> tresult {
    if !place.is_null() {
        unsafe { place.write(value) };
    }
    kResultOk
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, length: int32, count: *mut int32) -> tresult {
        let buffer = unsafe { std::slice::from_raw_parts_mut(buffer.cast(), length as usize) };
        unsafe { answer(count, self.0.lock().unwrap().read(buffer).unwrap() as int32) }
    }

    unsafe fn write(&self, buffer: *mut c_void, length: int32, count: *mut int32) -> tresult {
        let buffer = unsafe { std::slice::from_raw_parts(buffer.cast(), length as usize) };
        unsafe { answer(count, self.0.lock().unwrap().write(buffer).unwrap() as int32) }
    }

    unsafe fn seek(&self, offset: int64, mode: int32, position: *mut int64) -> tresult {
        let target = match mode {
            _ if mode == kIBSeekCur as int32 => SeekFrom::Current(offset),
            _ if mode == kIBSeekEnd as int32 => SeekFrom::End(offset),
            _ => SeekFrom::Start(offset as u64),
        };
        match self.0.lock().unwrap().seek(target) {
            Ok(reached) => unsafe { answer(position, reached as int64) },
            Err(_) => kInvalidArgument,
        }
    }

    unsafe fn tell(&self, position: *mut int64) -> tresult {
        unsafe { answer(position, self.0.lock().unwrap().position() as int64) }
    }
}
