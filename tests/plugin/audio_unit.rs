//! The CLAP's part in the Audio Unit, whose wrapper is known by the name that it gives the host.

use crate::host::{Host, built_entry};
use crate::support::RATE_HZ;

#[test]
fn a_new_latency_is_told_with_no_restart_which_the_wrapper_would_ignore() {
    for (name, wants_restart, latency) in [("A DAW (CLAP-as-AUv2)", false, 16_896), ("A DAW", true, 0)] {
        let mut host = Host::named(&built_entry(), name);
        host.start(RATE_HZ);
        host.set("Phase", "Linear");
        host.process(64, 1);
        host.instance.call_on_main_thread_callback();
        assert_eq!((host.wants_restart(), host.latency()), (wants_restart, latency), "{name}");
    }
}
