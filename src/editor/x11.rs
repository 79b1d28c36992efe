//! Keeps the window from staying blank under X11.
//!
//! baseview 0.4 listens for the X server's "draw now" only once its window is mapped, but asks for one
//! as soon as anything wants a repaint. If the host takes a frame's time between creating and showing
//! the window, the answer is lost, and baseview waits for it for ever.

use std::error::Error;

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::protocol::xproto::{ConnectionExt, EventMask, MAP_NOTIFY_EVENT, MapNotifyEvent};
use x11rb::rust_connection::RustConnection;

/// Tells a new window that it is mapped, which makes baseview listen from the start.
pub fn start_listening(window: &impl HasWindowHandle) -> Result<(), Box<dyn Error>> {
    let RawWindowHandle::Xlib(handle) = window.window_handle().map_err(|error| error.to_string())?.as_raw()
    else {
        return Ok(());
    };
    let (window, (connection, _)) = (u32::try_from(handle.window)?, RustConnection::connect(None)?);
    let event = MapNotifyEvent {
        response_type: MAP_NOTIFY_EVENT,
        sequence: 0,
        event: window,
        window,
        override_redirect: false,
    };
    // With no mask, the event goes to the window's creator alone.
    Ok(connection.send_event(false, window, EventMask::NO_EVENT, event)?.check()?)
}
