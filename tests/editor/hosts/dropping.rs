//! A file dragged from another program, which speaks X11's drag-and-drop protocol to the window.

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::desk::{Desk, example};
use crate::process::on_a_display;
use crate::screen::{Screen, assert_comes_to_play};
use crate::strict::{Format, Instance};

const PROTOCOL_VERSION: u32 = 5;
const NOW: u32 = x11rb::CURRENT_TIME;

struct FileManager {
    connection: RustConnection,
    window: u32,
    addresses: String,
}

impl FileManager {
    fn dragging(addresses: String) -> Self {
        let (connection, index) = RustConnection::connect(None).unwrap();
        let (root, window) = (connection.setup().roots[index].root, connection.generate_id().unwrap());
        let plain = CreateWindowAux::new();
        connection
            .create_window(0, window, root, 0, 0, 1, 1, 0, WindowClass::INPUT_OUTPUT, 0, &plain)
            .unwrap();
        let manager = Self { connection, window, addresses };
        manager.connection.set_selection_owner(window, manager.atom("XdndSelection"), NOW).unwrap();
        manager
    }

    fn atom(&self, name: &str) -> Atom {
        self.connection.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }

    fn send(&self, target: u32, message: &str, [a, b, c, d]: [u32; 4]) {
        let event = ClientMessageEvent::new(32, target, self.atom(message), [self.window, a, b, c, d]);
        self.connection.send_event(false, target, EventMask::NO_EVENT, event).unwrap().check().unwrap();
    }

    /// Hands over the files whenever they are asked for, until the answer says that they are welcome.
    fn wait_for_yes(&self, instance: &mut Instance, answer: &str) {
        instance.idle_until(answer, |_| match self.connection.poll_for_event().unwrap() {
            Some(Event::SelectionRequest(request)) => {
                self.hand_over(request);
                false
            }
            Some(Event::ClientMessage(event)) => {
                event.type_ == self.atom(answer) && event.data.as_data32()[1] & 1 == 1
            }
            _ => false,
        });
    }

    fn hand_over(&self, request: SelectionRequestEvent) {
        let SelectionRequestEvent { requestor, selection, target, property, time, .. } = request;
        let bytes = self.addresses.as_bytes();
        self.connection.change_property8(PropMode::REPLACE, requestor, property, target, bytes).unwrap();
        let (response_type, sequence) = (SELECTION_NOTIFY_EVENT, 0);
        let event =
            SelectionNotifyEvent { response_type, sequence, time, requestor, selection, target, property };
        self.connection.send_event(false, requestor, EventMask::NO_EVENT, event).unwrap().check().unwrap();
    }
}

#[test]
#[ignore = "needs Xvfb, xdotool and Mesa"]
fn a_measurement_that_is_dragged_from_another_program_can_be_fitted() {
    on_a_display(|| {
        let (mut instance, mut twin) = (Instance::started(Format::Vst3), Desk::new());
        twin.write("My model.txt", example("in-ear.txt"));
        let screen = Screen::open(&mut instance);
        let editor = screen.frame.editor_window().unwrap();
        let manager =
            FileManager::dragging(format!("file://{}/My%20model.txt\r\n", twin.home.path().display()));

        manager.send(editor, "XdndEnter", [PROTOCOL_VERSION << 24, manager.atom("text/uri-list"), 0, 0]);
        manager.send(editor, "XdndPosition", [0, (600 << 16) | 300, NOW, manager.atom("XdndActionCopy")]);
        manager.wait_for_yes(&mut instance, "XdndStatus");
        manager.send(editor, "XdndDrop", [0, NOW, 0, 0]);
        manager.wait_for_yes(&mut instance, "XdndFinished");

        twin.drop_files(&["My model.txt"]);
        screen.frame.rest(&mut instance);
        screen.clicks(&mut instance, &mut twin, &["Fit to target"]);
        assert_comes_to_play(&mut instance, &twin.profile());
        screen.close(&mut instance);
    });
}
