//! A program or a device to export for: its format, its limits, and where the file goes.

use super::device::Device;
use super::refit::Aim;
use super::routed::export_fitted;
use super::writing::{self, Reader};
use super::{Export, ExportFormat};
use crate::filter::{Band, Crossfeed};
use crate::fit::{Layout, Progress, Report};
use crate::formats::FormatError;
use crate::profile::Profile;
use crate::system::{FittedSystem, SystemReport};

#[derive(Debug, PartialEq)]
pub struct Destination {
    /// The value of `--for`.
    pub name: &'static str,
    /// The name that users read.
    pub label: &'static str,
    pub format: ExportFormat,
    /// What to do with the file, in whole sentences.
    pub directions: &'static str,
    device: Option<&'static Device>,
    layout: Option<&'static str>,
}

impl Destination {
    pub(super) const fn new(
        name: &'static str,
        label: &'static str,
        format: ExportFormat,
        directions: &'static str,
    ) -> Self {
        let plain = Self { name, label, format, directions, device: None, layout: None };
        match Device::of_format(format) {
            Some(device) => plain.limited_to(device),
            None => plain,
        }
    }

    pub(super) const fn limited_to(self, device: &'static Device) -> Self {
        Self { device: Some(device), layout: device.layout, ..self }
    }

    /// For a device whose format has all of its limits.
    pub(super) const fn with_layout(self, layout: &'static str) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// The layout to fit with, if the standard one may not suit.
    pub fn layout(&self) -> Option<Layout> {
        self.layout.and_then(Layout::named)
    }

    /// The one rate that it runs at, if it has one.
    pub fn rate_hz(&self) -> Option<f64> {
        self.layout()?.sample_rate_hz
    }

    pub fn export(
        &self,
        profile: &Profile,
        report: Option<&Report>,
        rate_hz: f64,
    ) -> Result<Export, FormatError> {
        writing::write(profile, report, Crossfeed::Off, self.reader(), rate_hz)
    }

    /// With a crossfeed ahead of the EQ, or a note that the destination cannot play one.
    pub fn export_with_crossfeed(
        &self,
        profile: &Profile,
        crossfeed: Crossfeed,
        rate_hz: f64,
    ) -> Result<Export, FormatError> {
        writing::write(profile, None, crossfeed, self.reader(), rate_hz)
    }

    fn reader(&self) -> Reader {
        Reader { format: self.format, name: Some(self.label), device: self.device }
    }

    /// Whether it has the routes and the crossovers that a system needs. Other programs that read one of those
    /// formats would skip them, and play a subwoofer's bands on every speaker.
    pub fn holds_systems(&self) -> bool {
        const NAMES: [&str; 11] = [
            "equalizer-apo",
            "camilladsp",
            "camilladsp2",
            "pipewire",
            "minidsp-2x4hd",
            "minidsp",
            "roon",
            "table",
            "json",
            "fiteq",
            "vstpreset",
        ];
        NAMES.contains(&self.name)
    }

    pub fn export_fitted(
        &self,
        fitted: &FittedSystem,
        report: Option<&SystemReport>,
        rate_hz: f64,
    ) -> Result<Export, FormatError> {
        let exported = export_fitted(fitted, report, self.format, rate_hz)?;
        self.holds_systems().then_some(exported).ok_or_else(|| {
            FormatError::new(format!(
                "cannot export a system for {}: it takes bands, but no routes or crossovers",
                self.label
            ))
        })
    }

    /// Whether a refit can mend what an export of this profile came to.
    pub fn wants_refit(&self, profile: &Profile, exported: &Result<Export, FormatError>) -> bool {
        let has_limits = self.device.is_some()
            || matches!(
                self.format,
                ExportFormat::Wavelet | ExportFormat::MiniDsp | ExportFormat::EasyEffects
            );
        let has_mid_side = profile.bands.iter().any(|band| band.enabled && band.channel.is_mid_or_side());
        has_limits
            && !has_mid_side
            && profile.fir.is_none()
            && !exported.as_ref().is_ok_and(|export| !export.is_rounded_off)
    }

    /// Bands that it can hold and that follow the profile's response, with notes on how they differ.
    pub fn refit(
        &self,
        profile: &Profile,
        rate_hz: f64,
        progress: &Progress,
    ) -> Result<(Profile, Vec<String>), FormatError> {
        use ExportFormat::{EasyEffects, MiniDsp, Wavelet};
        let can_keep = |band: &Band| match self.device {
            Some(device) => device.has(band),
            None => !(self.format == EasyEffects && band.is_first_order()),
        };
        let aim = Aim {
            layout: self
                .layout()
                .or_else(|| Layout::named("MINIDSP_2X4HD").filter(|_| self.format == MiniDsp)),
            has_sides: self
                .device
                .map_or(!matches!(self.format, Wavelet | MiniDsp), |device| device.has_sides),
            has_delay: self.format != EasyEffects,
            can_keep: &can_keep,
            rate_hz,
        };
        aim.refit(profile, progress)
            .map_err(|cause| FormatError::new(format!("cannot refit for {}: {cause}", self.label)))
    }
}
