//! Text in VST3's arrays of a fixed size, which end in a zero.

use std::ffi::c_char;

fn filled<T: Copy + Default, const SIZE: usize>(units: impl Iterator<Item = T>) -> [T; SIZE] {
    let mut array = [T::default(); SIZE];
    array[..SIZE - 1].iter_mut().zip(units).for_each(|(place, unit)| *place = unit);
    array
}

pub fn narrow<const SIZE: usize>(text: &str) -> [c_char; SIZE] {
    filled(text.bytes().map(|byte| byte as c_char))
}

pub fn wide<const SIZE: usize>(text: &str) -> [u16; SIZE] {
    filled(text.encode_utf16())
}

/// # Safety
/// `text` is null or ends in a zero.
pub unsafe fn from_wide(text: *const u16) -> Option<String> {
    if text.is_null() {
        return None;
    }
    // SAFETY: reading stops at the zero.
    let units = (0..).map(|index| unsafe { *text.add(index) }).take_while(|&unit| unit != 0);
    char::decode_utf16(units).collect::<Result<_, _>>().ok()
}
