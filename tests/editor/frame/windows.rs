//! The host's window around an editor on Windows, with the system's own mouse and keyboard input.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "each call is as Win32 describes it")]

use std::cell::RefCell;
use std::ptr::{null, null_mut};

use egui::Pos2;
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, RECT, WPARAM};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use crate::strict::{Instance, Parent, Size};

thread_local! {
    static HOSTS_KEYS: RefCell<Vec<VIRTUAL_KEY>> = const { RefCell::new(Vec::new()) };
}

/// It has no border, and lies in the desktop's top left corner, above all earlier ones.
pub struct Frame(usize);

unsafe extern "system" fn on_message(window: HWND, message: u32, word: WPARAM, long: LPARAM) -> LRESULT {
    if message == WM_KEYDOWN {
        HOSTS_KEYS.with_borrow_mut(|keys| keys.push(word as VIRTUAL_KEY));
    }
    unsafe { DefWindowProcW(window, message, word, long) }
}

fn size_of_window(window: HWND) -> Option<Size> {
    let mut rect = RECT::default();
    (unsafe { GetClientRect(window, &mut rect) } != 0).then_some([rect.right as u32, rect.bottom as u32])
}

fn send(r#type: INPUT_TYPE, event: INPUT_0) {
    assert_eq!(unsafe { SendInput(1, &INPUT { r#type, Anonymous: event }, size_of::<INPUT>() as i32) }, 1);
}

fn send_key(key: VIRTUAL_KEY, flags: KEYBD_EVENT_FLAGS) {
    let scan_code = unsafe { MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) } as u16;
    let event = KEYBDINPUT { wVk: key, wScan: scan_code, dwFlags: flags, ..Default::default() };
    send(INPUT_KEYBOARD, INPUT_0 { ki: event });
}

/// The editor draws inside the host's message loop, so a turn of that loop is its chance of a frame,
/// however busy the machine is.
fn give_turns(instance: &mut Instance, mut turns: u32) {
    instance.idle_until("the message loop", |_| {
        turns -= 1;
        turns == 0
    });
}

impl Parent for Frame {
    fn handle(&self) -> usize {
        self.0
    }

    fn resize(&self, [width, height]: Size) {
        unsafe { SetWindowPos(self.0 as HWND, HWND_TOP, 0, 0, width as i32, height as i32, SWP_NOACTIVATE) };
    }
}

impl Frame {
    pub fn new() -> Self {
        let (name, style) = (w!("FitEQ strict host"), WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN);
        unsafe {
            let program = GetModuleHandleW(null());
            // It fails for every frame but the first, which has registered the class already.
            RegisterClassW(&WNDCLASSW {
                lpfnWndProc: Some(on_message),
                hInstance: program,
                lpszClassName: name,
                ..Default::default()
            });
            let window =
                CreateWindowExW(0, name, name, style, 0, 0, 9, 9, null_mut(), null_mut(), program, null());
            assert!(!window.is_null(), "there is no display");
            SetForegroundWindow(window);
            Self(window as usize)
        }
    }

    pub fn size(&self) -> Size {
        size_of_window(self.0 as HWND).unwrap()
    }

    /// The size of the editor's own window, while there is one.
    pub fn editor_size(&self) -> Option<Size> {
        size_of_window(unsafe { GetWindow(self.0 as HWND, GW_CHILD) })
    }

    /// Wine cannot show us what an OpenGL child has drawn.
    pub fn wait_until_drawn(&self, instance: &mut Instance) {
        instance.idle_until("the editor's window", |_| self.editor_size().is_some());
        give_turns(instance, 20);
    }

    pub fn rest(&self, instance: &mut Instance) {
        give_turns(instance, 40);
    }

    /// Returns once the editor has had the click. No audio plays meanwhile.
    pub fn click(&self, instance: &mut Instance, pos: Pos2) {
        assert_ne!(unsafe { SetCursorPos(pos.x as i32, pos.y as i32) }, 0);
        give_turns(instance, 8);
        for flags in [MOUSEEVENTF_LEFTDOWN, MOUSEEVENTF_LEFTUP] {
            send(INPUT_MOUSE, INPUT_0 { mi: MOUSEINPUT { dwFlags: flags, ..Default::default() } });
        }
        give_turns(instance, 8);
    }

    /// Holds the keys down in their order, and lets go. Returns whether the host's window got the last.
    pub fn press(&self, instance: &mut Instance, keys: &[VIRTUAL_KEY]) -> bool {
        keys.iter().for_each(|&key| send_key(key, 0));
        give_turns(instance, 8);
        keys.iter().rev().for_each(|&key| send_key(key, KEYEVENTF_KEYUP));
        give_turns(instance, 8);
        HOSTS_KEYS.take().contains(keys.last().unwrap())
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        unsafe { DestroyWindow(self.0 as HWND) };
    }
}
