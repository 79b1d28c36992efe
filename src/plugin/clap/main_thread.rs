//! The plugin on the host's main thread: its callback, latency, render mode and state.

use std::cell::Cell;
use std::io::{Read, Write};

use clack_extensions::latency::PluginLatencyImpl;
use clack_extensions::params::ParamRescanFlags;
use clack_extensions::render::{PluginRenderImpl, RenderMode};
use clack_extensions::state::PluginStateImpl;
use clack_plugin::prelude::*;
use clack_plugin::stream::{InputStream, OutputStream};

use super::host::Shared;
use crate::editor::EditorWindow;
use crate::system::Bus;

pub struct MainThread<'a> {
    pub(super) host: HostMainThreadHandle<'a>,
    pub(super) shared: &'a Shared<'a>,
    pub(super) window: EditorWindow,
    pub(super) bus: Cell<Bus>,
}

impl<'a> PluginMainThread<'a, Shared<'a>> for MainThread<'a> {
    fn on_main_thread(&self) {
        self.shared.tell_host(&self.host);
        self.follow_window();
    }
}

impl Drop for MainThread<'_> {
    /// A host that destroys the plugin with its window open must not be asked for another call.
    fn drop(&mut self) {
        self.shared.instance.document.params.signals.set_waker(None);
    }
}

impl PluginLatencyImpl for MainThread<'_> {
    fn get(&self) -> u32 {
        self.shared.latency_frames()
    }
}

impl PluginRenderImpl for MainThread<'_> {
    fn has_hard_realtime_requirement(&self) -> bool {
        false
    }

    fn set(&self, mode: RenderMode) -> Result<(), PluginError> {
        self.shared.instance.processor.set_offline(mode == RenderMode::Offline);
        Ok(())
    }
}

/// In CLAP, the state comes behind its length.
impl PluginStateImpl for MainThread<'_> {
    fn save(&self, output: &mut OutputStream) -> Result<(), PluginError> {
        let state = self.shared.instance.document.save()?;
        output.write_all(&(state.len() as u64).to_le_bytes())?;
        Ok(output.write_all(&state)?)
    }

    fn load(&self, input: &mut InputStream) -> Result<(), PluginError> {
        // A stream that fails counts as one that is cut short, so that the user is told.
        let state = read_state(input).unwrap_or_default();
        if !self.shared.instance.load(&state) {
            return Err(PluginError::Message("the saved state is cut short, or another plugin's"));
        }
        if let Some(params) = self.shared.params {
            params.rescan(&self.host, ParamRescanFlags::VALUES);
        }
        self.shared.instance.document.params.signals.new_sound.raise();
        self.on_main_thread();
        Ok(())
    }
}

fn read_state(input: &mut InputStream) -> std::io::Result<Vec<u8>> {
    let (mut length, mut state) = ([0; 8], Vec::new());
    input.read_exact(&mut length)?;
    input.take(u64::from_le_bytes(length)).read_to_end(&mut state)?;
    Ok(state)
}
