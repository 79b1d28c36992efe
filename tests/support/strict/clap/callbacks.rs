//! What a CLAP may ask of its host, each with the threads that CLAP's headers allow.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::log::{HostLog, HostLogImpl, LogSeverity};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_extensions::timer::{HostTimer, HostTimerImpl, TimerId};
use clack_host::prelude::*;

use crate::strict::calls::{ANY, AUDIO, Call, Calls, MAIN, NOT_AUDIO, Thread};
use crate::strict::plugin::Size;
use crate::strict::timers::Timer;

pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Callbacks;
    type MainThread<'a> = Callbacks;
    type AudioProcessor<'a> = Callbacks;

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Callbacks) {
        builder.register::<HostGui>().register::<HostLatency>().register::<HostLog>();
        builder.register::<HostParams>().register::<HostState>().register::<HostTail>();
        builder.register::<HostThreadCheck>().register::<HostTimer>();
    }
}

/// What the callbacks and the host's main thread share.
#[derive(Default)]
pub struct Requests {
    pub is_activating: AtomicBool,
    pub size: Mutex<Option<Size>>,
    pub timers: Mutex<Vec<Timer<TimerId>>>,
    next_timer: AtomicU32,
}

impl Requests {
    pub fn due_timers(&self) -> Vec<TimerId> {
        let mut timers = self.timers.lock().unwrap();
        timers.iter_mut().filter_map(|timer| timer.take_tick().then_some(timer.id)).collect()
    }
}

#[derive(Clone)]
pub struct Callbacks {
    pub calls: Arc<Calls>,
    pub requests: Arc<Requests>,
}

impl MainThreadHandler<'_> for Callbacks {}

impl AudioProcessorHandler<'_> for Callbacks {}

impl SharedHandler<'_> for Callbacks {
    fn request_restart(&self) {
        self.calls.note(Call::Restart, ANY);
    }

    fn request_process(&self) {
        self.calls.note(Call::RequestProcess, ANY);
    }

    fn request_callback(&self) {
        self.calls.note(Call::RequestCallback, ANY);
    }
}

impl HostStateImpl for Callbacks {
    fn mark_dirty(&self) {
        self.calls.note(Call::MarkDirty, MAIN);
    }
}

impl HostLatencyImpl for Callbacks {
    fn changed(&self) {
        self.calls.note(Call::LatencyChanged, MAIN);
        let is_activating = self.requests.is_activating.load(SeqCst);
        self.calls.require(is_activating, || "the latency changed outside `activate`".into());
    }
}

impl HostTailImpl for Callbacks {
    fn changed(&mut self) {
        self.calls.note(Call::TailChanged, AUDIO);
    }
}

impl HostParamsImplShared for Callbacks {
    fn request_flush(&self) {
        self.calls.note(Call::RequestFlush, NOT_AUDIO);
    }
}

impl HostParamsImplMainThread for Callbacks {
    fn rescan(&self, _: ParamRescanFlags) {
        self.calls.note(Call::Rescan, MAIN);
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {
        self.calls.note(Call::Other("params.clear"), MAIN);
    }
}

impl HostTimerImpl for Callbacks {
    fn register_timer(&self, period_ms: u32) -> Result<TimerId, HostError> {
        self.calls.note(Call::Register, MAIN);
        let id = TimerId(self.requests.next_timer.fetch_add(1, SeqCst));
        self.requests.timers.lock().unwrap().push(Timer::new(id, period_ms.into()));
        Ok(id)
    }

    fn unregister_timer(&self, id: TimerId) -> Result<(), HostError> {
        self.calls.note(Call::Unregister, MAIN);
        self.requests.timers.lock().unwrap().retain(|timer| timer.id != id);
        Ok(())
    }
}

impl HostGuiImpl for Callbacks {
    fn resize_hints_changed(&self) {
        self.calls.note(Call::Other("gui.resize_hints_changed"), ANY);
    }

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        self.calls.note(Call::Resize, ANY);
        *self.requests.size.lock().unwrap() = Some([size.width, size.height]);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        self.calls.note(Call::Other("gui.request_show"), ANY);
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        self.calls.note(Call::Other("gui.request_hide"), ANY);
        Ok(())
    }

    fn closed(&self, _: bool) {
        self.calls.note(Call::Other("gui.closed"), ANY);
    }
}

impl HostThreadCheckImpl for Callbacks {
    fn is_main_thread(&self) -> bool {
        self.calls.thread() == Thread::Main
    }

    fn is_audio_thread(&self) -> bool {
        self.calls.thread() == Thread::Audio
    }
}

impl HostLogImpl for Callbacks {
    /// clack reports here what it catches on either side, such as a panic.
    fn log(&self, severity: LogSeverity, message: &str) {
        self.calls.note(Call::Other("log"), ANY);
        let is_fault = matches!(severity, LogSeverity::PluginMisbehaving | LogSeverity::HostMisbehaving);
        self.calls.require(!is_fault, || format!("{severity:?}: {message}"));
    }
}
