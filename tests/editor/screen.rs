//! The built plugin's own window, embedded by a CLAP host on an X display and worked by xdotool.

use std::process::Command;
use std::time::{Duration, Instant};

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use egui::Pos2;
use fiteq::profile::Profile;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, CreateWindowAux, ImageFormat, WindowClass};
use x11rb::rust_connection::RustConnection;

use crate::host::Host;
use crate::sound::{RATE_HZ, rms_db, sine};

/// The editor's panels, as a pixel of the display.
const PANEL: [u8; 3] = [0x15, 0x19, 0x21];

/// A host's window, as large as the display.
pub struct Screen {
    connection: RustConnection,
    window: u32,
}

impl Screen {
    pub fn new() -> Self {
        let (connection, index) = RustConnection::connect(None).unwrap();
        let (root, window) = (&connection.setup().roots[index], connection.generate_id().unwrap());
        let (width, height, black) =
            (root.width_in_pixels, root.height_in_pixels, CreateWindowAux::new().background_pixel(0));
        connection
            .create_window(0, window, root.root, 0, 0, width, height, 0, WindowClass::INPUT_OUTPUT, 0, &black)
            .unwrap();
        connection.map_window(window).unwrap().check().unwrap();
        Self { connection, window }
    }

    /// Returns once the editor has drawn itself.
    #[allow(unsafe_code)]
    pub fn open(&self, host: &mut Host, scale: f64) -> GuiSize {
        let gui: PluginGui = host.extension();
        let plugin = host.instance.plugin_handle();
        gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false }).unwrap();
        gui.set_scale(&plugin, scale).unwrap();
        let size = gui.get_size(&plugin).unwrap();
        // A real host now builds the frame around the editor, and the editor must wait for it.
        std::thread::sleep(Duration::from_millis(60));
        // SAFETY: the parent lives as long as this connection, which the tests drop last.
        unsafe { gui.set_parent(&plugin, Window::from_x11_handle(self.window.into())) }.unwrap();
        gui.show(&plugin).unwrap();
        run_until(host, "the editor to draw", |_| self.shows_panel_at(size.width - 30, size.height - 3));
        size
    }

    pub fn close(&self, host: &mut Host) {
        host.extension::<PluginGui>().destroy(&host.instance.plugin_handle());
        run_until(host, "the window to go", |_| !self.shows_panel_at(3, 3));
    }

    fn pixels(&self, left: u32, top: u32, width: u32, height: u32) -> Vec<u8> {
        let image = self.connection.get_image(
            ImageFormat::Z_PIXMAP,
            self.window,
            left as i16,
            top as i16,
            width as u16,
            height as u16,
            !0,
        );
        image.unwrap().reply().unwrap().data.chunks(4).flat_map(|bgr| [bgr[2], bgr[1], bgr[0], 255]).collect()
    }

    pub fn shows_panel_at(&self, x: u32, y: u32) -> bool {
        self.pixels(x, y, 1, 1)[..3] == PANEL
    }

    pub fn picture(&self, size: GuiSize) -> tiny_skia::Pixmap {
        let extent = tiny_skia::IntSize::from_wh(size.width, size.height).unwrap();
        tiny_skia::Pixmap::from_vec(self.pixels(0, 0, size.width, size.height), extent).unwrap()
    }

    /// Returns once the window has looked the same for a second.
    pub fn rest(&self, host: &mut Host, size: GuiSize) {
        let mut last = (self.picture(size), Instant::now());
        run_until(host, "the editor to rest", |_| {
            std::thread::sleep(Duration::from_millis(50));
            let picture = self.picture(size);
            if picture != last.0 {
                last = (picture, Instant::now());
            }
            last.1.elapsed() > Duration::from_secs(1)
        });
    }
}

pub fn xdotool(words: &str) {
    assert!(Command::new("xdotool").args(words.split(' ')).status().expect("xdotool is installed").success());
}

pub fn click(pos: Pos2) {
    xdotool(&format!("mousemove {:.0} {:.0} click 1", pos.x, pos.y));
}

/// Does a host's chores, with silence playing.
pub fn run_until(host: &mut Host, what: &str, mut is_done: impl FnMut(&mut Host) -> bool) {
    let started = Instant::now();
    while !is_done(host) {
        assert!(started.elapsed() < Duration::from_secs(90), "gave up waiting for {what}");
        host.instance.call_on_main_thread_callback();
        host.play([&[0.0; 64]; 2]);
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub fn gain_db(host: &mut Host, freq_hz: f64) -> f64 {
    let tone = sine(freq_hz, 0.1, 1.0);
    rms_db(&host.play([&tone; 2])[0][24_000..]) - rms_db(&tone[24_000..])
}

pub fn host_with(entry: &clack_host::prelude::PluginEntry, profile: &Profile) -> Host {
    let mut host = Host::started(entry, RATE_HZ);
    assert!(host.load(&crate::host::state_with(&profile.to_document())));
    host
}
