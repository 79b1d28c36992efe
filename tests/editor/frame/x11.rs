//! The host's window around an editor on an X display, with xdotool for a mouse.

use std::process::Command;
use std::time::{Duration, Instant};

use egui::Pos2;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConfigureWindowAux, ConnectionExt, CreateWindowAux, ImageFormat, WindowClass};
use x11rb::rust_connection::RustConnection;

use crate::strict::{Instance, Parent, Size};

/// The editor's panels, as a pixel of the display.
const PANEL: [u8; 3] = [0x15, 0x19, 0x21];

/// It lies in the display's top left corner, above all earlier ones, and ends with its connection.
pub struct Frame {
    connection: RustConnection,
    root: u32,
    window: u32,
}

impl Parent for Frame {
    fn handle(&self) -> usize {
        self.window as usize
    }

    fn resize(&self, [width, height]: Size) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        self.connection.configure_window(self.window, &size).unwrap().check().unwrap();
    }
}

impl Frame {
    pub fn new() -> Self {
        let (connection, index) = RustConnection::connect(None).unwrap();
        let (root, window) = (connection.setup().roots[index].root, connection.generate_id().unwrap());
        let black = CreateWindowAux::new().background_pixel(0);
        connection
            .create_window(0, window, root, 0, 0, 9, 9, 0, WindowClass::INPUT_OUTPUT, 0, &black)
            .unwrap();
        connection.map_window(window).unwrap().check().unwrap();
        Self { connection, root, window }
    }

    fn size_of(&self, window: u32) -> Option<Size> {
        let geometry = self.connection.get_geometry(window).unwrap().reply().ok()?;
        Some([geometry.width.into(), geometry.height.into()])
    }

    pub fn size(&self) -> Size {
        self.size_of(self.window).unwrap()
    }

    /// The size of the editor's own window, while there is one.
    pub fn editor_size(&self) -> Option<Size> {
        self.size_of(self.editor_window()?)
    }

    pub fn editor_window(&self) -> Option<u32> {
        self.connection.query_tree(self.window).unwrap().reply().unwrap().children.first().copied()
    }

    fn pixels(&self, [left, top]: [u32; 2], [width, height]: Size) -> Vec<u8> {
        let (left, top, width, height) = (left as i16, top as i16, width as u16, height as u16);
        let image = self.connection.get_image(ImageFormat::Z_PIXMAP, self.root, left, top, width, height, !0);
        image.unwrap().reply().unwrap().data.chunks(4).flat_map(|bgr| [bgr[2], bgr[1], bgr[0], 255]).collect()
    }

    pub fn picture(&self) -> tiny_skia::Pixmap {
        let [width, height] = self.size();
        let extent = tiny_skia::IntSize::from_wh(width, height).unwrap();
        tiny_skia::Pixmap::from_vec(self.pixels([0, 0], [width, height]), extent).unwrap()
    }

    /// Returns once the editor has painted the frame to its far corner.
    pub fn wait_until_drawn(&self, instance: &mut Instance) {
        instance.idle_until("the editor to draw", |_| {
            let [width, height] = self.size();
            self.pixels([width - 30, height - 3], [1, 1])[..3] == PANEL
        });
    }

    /// Returns once the window has looked the same for a second.
    pub fn rest(&self, instance: &mut Instance) {
        let mut last = (self.picture(), Instant::now());
        instance.run_until("the editor to rest", |_| {
            std::thread::sleep(Duration::from_millis(100));
            let picture = self.picture();
            if picture != last.0 {
                last = (picture, Instant::now());
            }
            last.1.elapsed() > Duration::from_secs(1)
        });
    }

    /// Returns once the editor shows that it has seen the mouse. No audio plays meanwhile.
    pub fn click(&self, instance: &mut Instance, pos: Pos2) {
        let before = self.picture();
        xdotool(&format!("mousemove {:.0} {:.0} click 1", pos.x, pos.y));
        instance.idle_until("the editor to answer a click", |_| self.picture() != before);
    }
}

pub fn xdotool(words: &str) {
    assert!(Command::new("xdotool").args(words.split(' ')).status().expect("xdotool is installed").success());
}
