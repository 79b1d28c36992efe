//! The `Info.plist` that tells macOS what a bundle is.

use anyhow::{Result, ensure};
use cargo_metadata::semver::Version;

use super::layout::{Format, NAME};

/// Set in `.cargo/config.toml`, where the compiler and the linker find it too.
const OLDEST_MACOS: &str = env!("MACOSX_DEPLOYMENT_TARGET");

pub fn text(format: Format, version: &Version) -> Result<String> {
    // macOS keeps one bundle for each identifier, so a host that loads two formats needs them to differ.
    let (identifier, more) = match format {
        Format::Clap => ("org.fiteq.fiteq.clap", String::new()),
        Format::Vst3 => ("org.fiteq.fiteq.vst3", String::new()),
        Format::AudioUnit => ("org.fiteq.fiteq.component", audio_components(version)?),
    };
    // Apple allows three numbers, and nothing like "-beta".
    let version = format!("{}.{}.{}", version.major, version.minor, version.patch);
    Ok(format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
  <key>CFBundleExecutable</key> <string>{NAME}</string>
  <key>CFBundleIdentifier</key> <string>{identifier}</string>
  <key>CFBundleInfoDictionaryVersion</key> <string>6.0</string>
  <key>CFBundleName</key> <string>{NAME}</string>
  <key>CFBundlePackageType</key> <string>BNDL</string>
  <key>CFBundleShortVersionString</key> <string>{version}</string>
  <key>CFBundleSignature</key> <string>????</string>
  <key>CFBundleVersion</key> <string>{version}</string>
  <key>LSMinimumSystemVersion</key> <string>{OLDEST_MACOS}</string>
  <key>NSHighResolutionCapable</key> <true/>{more}
</dict>
</plist>
"#
    ))
}

/// Hosts find an Audio Unit by this entry, and their projects store its three codes, which therefore never
/// change. It asks for files and the network, since the editor opens measurements and searches for them.
fn audio_components(version: &Version) -> Result<String> {
    ensure!(version.minor < 256 && version.patch < 256, "an Audio Unit cannot have the version {version}");
    let number = version.major << 16 | version.minor << 8 | version.patch;
    Ok(format!(
        r#"
  <key>AudioComponents</key>
  <array>
    <dict>
      <key>type</key> <string>aufx</string>
      <key>subtype</key> <string>FtEQ</string>
      <key>manufacturer</key> <string>FitQ</string>
      <key>name</key> <string>{NAME}: {NAME}</string>
      <key>description</key> <string>Parametric EQ that fits itself to a measurement</string>
      <key>version</key> <integer>{number}</integer>
      <key>factoryFunction</key> <string>GetPluginFactoryAUV2</string>
      <key>tags</key> <array> <string>Equalizer</string> </array>
      <key>resourceUsage</key>
      <dict>
        <key>network.client</key> <true/>
        <key>temporary-exception.files.all.read-write</key> <true/>
      </dict>
    </dict>
  </array>"#
    ))
}
