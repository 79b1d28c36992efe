//! An instance as a VST3 component: its life, its buses and its state.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

use super::answer::answer;
use super::messenger::Messenger;
use super::text::wide;
use super::timer::Timer;
use crate::document::Flag;
use crate::document::guard::guarded;
use crate::plugin::Instance;
use crate::system::Bus;

const AUDIO: MediaType = MediaTypes_::kAudio as MediaType;
const INPUT: BusDirection = BusDirections_::kInput as BusDirection;
const CHUNK_BYTES: usize = 1 << 16;

/// What one of the component's buses is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Input,
    Sidechain,
    Output,
}

impl Purpose {
    pub fn find(direction: BusDirection, index: int32) -> Option<Self> {
        match (direction == INPUT, index) {
            (true, 0) => Some(Self::Input),
            (true, 1) => Some(Self::Sidechain),
            (false, 0) => Some(Self::Output),
            _ => None,
        }
    }
}

/// What keeps the host informed while no window is open.
#[derive(Default)]
struct Clock {
    /// The host's contexts, in which a Linux run loop may be found.
    contexts: Vec<ComPtr<FUnknown>>,
    timer: Option<Timer>,
}

pub struct Component {
    pub(super) messenger: Arc<Messenger>,
    /// The bits of the main buses' speakers. Set by the host between activations.
    pub(super) arrangement: AtomicU64,
    /// These are set by the host between activations too, and read by the audio thread.
    pub(super) has_mono_sidechain: Flag,
    pub(super) is_sidechain_off: Flag,
    pub(super) is_set_up_offline: Flag,
    pub(super) is_processing: Flag,
    clock: Mutex<Clock>,
}

impl Class for Component {
    type Interfaces = (IComponent, IAudioProcessor, IProcessContextRequirements, IEditController, IUnitInfo);
}

impl Component {
    pub fn new(factory_context: Option<ComPtr<FUnknown>>) -> Self {
        Self {
            messenger: Arc::new(Messenger::new(Instance::for_user())),
            arrangement: SpeakerArr::kStereo.into(),
            has_mono_sidechain: Flag::default(),
            is_sidechain_off: Flag::default(),
            is_set_up_offline: Flag::default(),
            is_processing: Flag::default(),
            clock: Mutex::new(Clock { contexts: Vec::from_iter(factory_context), timer: None }),
        }
    }

    pub(super) fn instance(&self) -> &Instance {
        &self.messenger.instance
    }

    fn clock(&self) -> MutexGuard<'_, Clock> {
        self.clock.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn has_timer(&self) -> bool {
        self.clock().timer.is_some()
    }

    /// The timer runs for as long as there is a handler to tell.
    pub(super) fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        let (earlier, contexts) = {
            let mut clock = self.clock();
            (clock.timer.take(), clock.contexts.clone())
        };
        drop(earlier);
        let (is_wanted, messenger) = (handler.is_some(), Arc::downgrade(&self.messenger));
        self.messenger.set_handler(handler);
        if is_wanted {
            self.messenger.note_ui_thread();
            let timer = Timer::start(&contexts, move || {
                if let Some(messenger) = messenger.upgrade() {
                    // A Windows timer ticks on the thread that started it. The others know the UI's.
                    if !cfg!(windows) {
                        messenger.note_ui_thread();
                    }
                    messenger.tell_all();
                }
            });
            self.clock().timer = timer;
        }
    }

    pub(super) fn arrangement_of(&self, bus: Purpose) -> SpeakerArrangement {
        match bus {
            Purpose::Sidechain if self.has_mono_sidechain.is_raised() => SpeakerArr::kMono,
            Purpose::Sidechain => SpeakerArr::kStereo,
            Purpose::Input | Purpose::Output => self.arrangement.load(Relaxed),
        }
    }

    fn bus(&self) -> Bus {
        let mask = self.arrangement.load(Relaxed);
        let channels = mask.count_ones() as usize;
        // A host that only counts channels sets the first bits. Up to 5.1, those are real layouts too.
        let is_only_a_count = channels > 6 && mask == (1 << channels) - 1;
        if channels <= 2 || is_only_a_count { Bus::unlabelled(channels) } else { Bus::labelled(mask) }
    }
}

impl Drop for Component {
    /// A view may outlive its component, and must not call the host on its behalf.
    fn drop(&mut self) {
        self.messenger.set_handler(None);
    }
}

impl IPluginBaseTrait for Component {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the context is null or the host's own object.
        if let Some(context) = unsafe { ComRef::from_raw(context) } {
            self.clock().contexts.insert(0, context.to_com_ptr());
        }
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        self.set_handler(None);
        self.clock().contexts.clear();
        kResultOk
    }
}

impl IComponentTrait for Component {
    unsafe fn getControllerClassId(&self, _: *mut TUID) -> tresult {
        kNoInterface
    }

    unsafe fn setIoMode(&self, _: IoMode) -> tresult {
        kResultOk
    }

    unsafe fn getBusCount(&self, media: MediaType, direction: BusDirection) -> int32 {
        (0..).take_while(|&index| media == AUDIO && Purpose::find(direction, index).is_some()).count()
            as int32
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        place: *mut BusInfo,
    ) -> tresult {
        let info = Purpose::find(direction, index).filter(|_| media == AUDIO).map(|bus| {
            let (name, kind) = match bus {
                Purpose::Input => ("Input", BusTypes_::kMain),
                Purpose::Sidechain => ("Sidechain", BusTypes_::kAux),
                Purpose::Output => ("Output", BusTypes_::kMain),
            };
            BusInfo {
                mediaType: media,
                direction,
                channelCount: self.arrangement_of(bus).count_ones() as int32,
                name: wide(name),
                busType: kind as BusType,
                flags: BusInfo_::BusFlags_::kDefaultActive as uint32,
            }
        });
        // SAFETY: the host gives a place for the answer.
        unsafe { answer(place, info) }
    }

    unsafe fn getRoutingInfo(&self, input: *mut RoutingInfo, place: *mut RoutingInfo) -> tresult {
        // SAFETY: the host describes an input, and gives a place for the answer.
        unsafe {
            match input.as_ref().copied() {
                Some(input) if input.mediaType == AUDIO && input.busIndex == 0 => answer(place, Some(input)),
                _ => kResultFalse,
            }
        }
    }

    unsafe fn activateBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        on: TBool,
    ) -> tresult {
        match Purpose::find(direction, index).filter(|_| media == AUDIO) {
            Some(Purpose::Sidechain) => self.is_sidechain_off.set(on == 0),
            Some(_) => {}
            None => return kInvalidArgument,
        }
        kResultOk
    }

    unsafe fn setActive(&self, on: TBool) -> tresult {
        guarded(kInternalError, || {
            if on == 0 {
                self.is_processing.set(false);
                self.instance().processor.deactivate();
            } else {
                self.instance().processor.activate(self.bus());
                self.messenger.note_latency_as_known();
            }
            kResultOk
        })
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the stream is null or the host's own object.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        guarded(kInternalError, || {
            let is_loaded = self.instance().load(&read_to_end(stream));
            // A render may start before the timer's next tick.
            self.messenger.tell_latency();
            if is_loaded { kResultOk } else { kResultFalse }
        })
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the stream is null or the host's own object.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        guarded(kInternalError, || match self.instance().document.save() {
            Ok(mut state) => write_all(stream, &mut state),
            Err(_) => kInternalError,
        })
    }
}

/// Hosts differ in what they return with the last bytes, so only the count is believed.
fn read_to_end(stream: ComRef<IBStream>) -> Vec<u8> {
    let (mut bytes, mut chunk) = (Vec::new(), vec![0_u8; CHUNK_BYTES]);
    loop {
        let mut count = 0;
        // SAFETY: the chunk has room for as many bytes as are asked for.
        unsafe { stream.read(chunk.as_mut_ptr().cast(), CHUNK_BYTES as int32, &mut count) };
        if count <= 0 {
            return bytes;
        }
        bytes.extend(chunk.iter().take(count as usize));
    }
}

fn write_all(stream: ComRef<IBStream>, mut bytes: &mut [u8]) -> tresult {
    while !bytes.is_empty() {
        let offered = bytes.len().min(int32::MAX as usize) as int32;
        // A host that gives no count has taken it all.
        let mut count = offered;
        // SAFETY: that many bytes are there to be read.
        let result = unsafe { stream.write(bytes.as_mut_ptr().cast(), offered, &mut count) };
        if result != kResultOk || count <= 0 {
            return kResultFalse;
        }
        bytes = &mut bytes[count.min(offered) as usize..];
    }
    kResultOk
}
