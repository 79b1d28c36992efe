//! Tells the two known faults of Ardour 7's exporter from every other failure, by gdb's backtraces.
//! Both were recorded in sessions that held Ardour's own compressor and no FitEQ.

/// One of Ardour's faults, with the backtrace of the thread that shows it.
#[derive(Debug, PartialEq)]
pub struct Fault {
    pub name: &'static str,
    pub backtrace: String,
}

const DEADLOCK: &str = "it waits for its disk thread for ever, as the export starts";
const CORRUPTION: &str = "it crashes in its own export buffers";

/// `log` holds what Ardour and gdb printed. `None` means that the failure may be FitEQ's.
pub fn ardours_own(log: &str) -> Option<Fault> {
    let threads: Vec<Thread> = log.split("\n\n").filter_map(Thread::parse).collect();
    if log.contains("panicked") || threads.iter().any(Thread::has_fiteq_at_work) {
        return None;
    }
    // For example: Thread 10 "audioengine" received signal SIGABRT, Aborted.
    let (who, signal) = log.lines().find_map(|line| line.split_once(" received signal "))?;
    let (name, thread) = if signal.starts_with("SIGINT") {
        // That is the signal for a run that has taken too long.
        let is_stuck = |thread: &&Thread| {
            thread.is_in("ARDOUR::Butler::wait_until_finished")
                && thread.is_in("ARDOUR::Session::start_audio_export")
        };
        (DEADLOCK, threads.iter().find(is_stuck)?)
    } else {
        let number = who.rsplit_once("Thread ")?.1.split(' ').next()?;
        let crashed = threads.iter().find(|thread| thread.number == number)?;
        let buffers = ["ARDOUR::ExportGraphBuilder::", "ARDOUR::PortExportChannel::", "AudioGrapher::"];
        (CORRUPTION, Some(crashed).filter(|_| buffers.iter().any(|code| crashed.is_in(code)))?)
    };
    Some(Fault { name, backtrace: thread.frames.join("\n") })
}

struct Thread<'a> {
    number: &'a str,
    /// The innermost call comes first.
    frames: Vec<&'a str>,
}

impl<'a> Thread<'a> {
    fn parse(paragraph: &'a str) -> Option<Self> {
        let number = paragraph.strip_prefix("Thread ")?.split(' ').next()?;
        let frames: Vec<_> = paragraph.lines().filter(|line| line.starts_with('#')).collect();
        (!frames.is_empty()).then_some(Self { number, frames })
    }

    fn is_in(&self, code: &str) -> bool {
        self.frames.iter().any(|frame| frame.contains(code))
    }

    /// Only a thread of FitEQ's own that sleeps is not at work. One of Ardour's that sleeps inside FitEQ
    /// is being held up by it.
    fn has_fiteq_at_work(&self) -> bool {
        let sleeps =
            [" in syscall ()", " in clock_nanosleep ()"].iter().any(|call| self.frames[0].contains(call));
        (self.is_in("FitEQ.so") || self.is_in("fiteq::")) && (!sleeps || self.is_in("libardour"))
    }
}

mod tests {
    use super::*;

    const ABORT: &str = "abort () from /lib/libc.so.6";
    const SLEEP: &str = "syscall () from /lib/libc.so.6";
    const EXPORT_BUFFERS: &str = "ARDOUR::ExportGraphBuilder::reset() () from /lib/libardour.so.3";
    const PLUGIN_HOST: &str = "ARDOUR::PluginInsert::run() () from /lib/libardour.so.3";
    /// As in a release build, which has no names.
    const FITEQ: &str = "?? () from /vst3/FitEQ.vst3/Contents/x86_64-linux/FitEQ.so";
    const STUCK: [&str; 3] = [
        SLEEP,
        "ARDOUR::Butler::wait_until_finished() () from /lib/libardour.so.3",
        "ARDOUR::Session::start_audio_export(long, bool, bool) () from /lib/libardour.so.3",
    ];

    /// A log in gdb's form, in which the first thread gets the signal.
    fn log(signal: &str, threads: &[&[&str]]) -> String {
        let mut log = format!("* Writing out.wav\n\nThread 1 \"a\" received signal {signal}, Ended.\n");
        for (index, frames) in threads.iter().enumerate().rev() {
            log += &format!("\nThread {} (Thread 0x7fff (LWP 9) \"a\"):\n", index + 1);
            for (depth, frame) in frames.iter().enumerate() {
                log += &format!("#{depth}  0x7fff in {frame}\n");
            }
        }
        log
    }

    fn verdict(signal: &str, threads: &[&[&str]]) -> Option<&'static str> {
        ardours_own(&log(signal, threads)).map(|fault| fault.name)
    }

    #[test]
    fn the_two_known_faults_are_ardours_while_fiteq_sleeps() {
        assert_eq!(verdict("SIGABRT", &[&[ABORT, EXPORT_BUFFERS], &[SLEEP, FITEQ]]), Some(CORRUPTION));
        assert_eq!(verdict("SIGINT", &[&STUCK, &[SLEEP, FITEQ]]), Some(DEADLOCK));
        let fault = ardours_own(&log("SIGSEGV", &[&[EXPORT_BUFFERS], &[PLUGIN_HOST]])).unwrap();
        assert_eq!(fault.backtrace, format!("#0  0x7fff in {EXPORT_BUFFERS}"));
    }

    #[test]
    fn a_crash_in_fiteq_is_not_ardours() {
        assert_eq!(verdict("SIGSEGV", &[&[FITEQ, PLUGIN_HOST, EXPORT_BUFFERS]]), None);
        assert_eq!(verdict("SIGABRT", &[&[ABORT, FITEQ], &[EXPORT_BUFFERS]]), None);
    }

    #[test]
    fn a_known_fault_is_not_ardours_while_fiteq_works_blocks_or_has_panicked() {
        assert_eq!(verdict("SIGABRT", &[&[ABORT, EXPORT_BUFFERS], &[FITEQ]]), None);
        assert_eq!(verdict("SIGINT", &[&STUCK, &[SLEEP, FITEQ, PLUGIN_HOST]]), None);
        assert_eq!(ardours_own(&format!("thread 'fit' panicked\n{}", log("SIGINT", &[&STUCK]))), None);
    }

    #[test]
    fn an_unknown_failure_is_not_ardours() {
        assert_eq!(verdict("SIGSEGV", &[&[PLUGIN_HOST], &[EXPORT_BUFFERS]]), None);
        assert_eq!(verdict("SIGSEGV", &[&STUCK]), None);
        assert_eq!(verdict("SIGINT", &[&[SLEEP, EXPORT_BUFFERS]]), None);
        assert_eq!(verdict("SIGSEGV", &[]), None);
        assert_eq!(ardours_own("[Inferior 1 (process 9) exited with code 01]"), None);
    }
}
