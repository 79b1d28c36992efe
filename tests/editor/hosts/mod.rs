//! The built plugin's editor inside a CLAP host and a VST3 host, on a display.

#[cfg(target_os = "linux")]
mod checking;
mod clipboard;
#[cfg(target_os = "linux")]
mod dropping;
mod edits;
mod fitting;
mod keeping;
#[cfg(windows)]
mod keys;
#[cfg(target_os = "linux")]
mod measuring;
#[cfg(target_os = "linux")]
mod redrawing;
mod rounds;
#[cfg(windows)]
mod scaling;
#[cfg(target_os = "linux")]
mod size;
#[cfg(windows)]
mod windows_dialog;
#[cfg(target_os = "linux")]
mod zenity;

/// Makes a test of a function for each format, which runs in a process of its own with a display.
macro_rules! on_a_display {
    ($name:ident) => {
        mod $name {
            use $crate::process::on_a_display;
            use $crate::strict::Format;

            #[test]
            #[ignore = "needs a display with OpenGL; on Linux, Xvfb, xdotool and Mesa"]
            fn clap() {
                on_a_display(|| super::$name(Format::Clap));
            }

            #[test]
            #[ignore = "needs a display with OpenGL; on Linux, Xvfb, xdotool and Mesa"]
            fn vst3() {
                on_a_display(|| super::$name(Format::Vst3));
            }
        }
    };
}
use on_a_display;
