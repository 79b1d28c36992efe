//! All that a CLAP says about itself and that a project may depend on.

use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use serde_json::{Value, json};

use super::Clap;
use crate::strict::plugin::DESCRIBED_SHARES;

pub fn of(clap: &mut Clap) -> Vec<Value> {
    let ports = json!({"inputs": ports(clap, true), "outputs": ports(clap, false), "layouts": layouts(clap)});
    let count = clap.extension::<PluginParams>().count(&clap.instance.plugin_handle());
    [identity(clap), ports].into_iter().chain((0..count).map(|index| param(clap, index))).collect()
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

fn identity(clap: &Clap) -> Value {
    let plugin = clap.instance.entry().get_plugin_factory().unwrap().plugin_descriptor(0).unwrap();
    let [id, name, vendor] =
        [plugin.id(), plugin.name(), plugin.vendor()].map(|field| text(field.unwrap().to_bytes()));
    let features: Vec<_> = plugin.features().map(|feature| text(feature.to_bytes())).collect();
    json!({"id": id, "name": name, "vendor": vendor, "features": features})
}

fn ports(clap: &mut Clap, is_input: bool) -> Vec<Value> {
    let (ports, mut buffer) = (clap.extension::<PluginAudioPorts>(), AudioPortInfoBuffer::new());
    let plugin = clap.instance.plugin_handle();
    let port = |index| {
        let port = ports.get(&plugin, index, is_input, &mut buffer).unwrap();
        json!({
            "id": port.id.get(),
            "name": text(port.name),
            "channels": port.channel_count,
            "flags": port.flags.bits(),
            "type": port.port_type.map(|kind| text(kind.0.to_bytes())),
        })
    };
    (0..ports.count(&plugin, is_input)).map(port).collect()
}

fn layouts(clap: &mut Clap) -> Vec<Value> {
    let (layouts, mut buffer) = (clap.extension::<PluginAudioPortsConfig>(), AudioPortsConfigBuffer::new());
    let plugin = clap.instance.plugin_handle();
    let layout = |index| {
        let layout = layouts.get(&plugin, index, &mut buffer).unwrap();
        let channels = [layout.main_input, layout.main_output].map(|port| port.unwrap().channel_count);
        json!({
            "id": layout.id.get(),
            "name": text(layout.name),
            "ports": [layout.input_port_count, layout.output_port_count],
            "channels": channels,
        })
    };
    (0..layouts.count(&plugin)).map(layout).collect()
}

fn param(clap: &mut Clap, index: u32) -> Value {
    let (params, mut buffer) = (clap.extension::<PluginParams>(), ParamInfoBuffer::new());
    let info = params.get_info(&clap.instance.plugin_handle(), index, &mut buffer).unwrap();
    let is_stepped = info.flags.contains(ParamInfoFlags::IS_STEPPED);
    let texts = DESCRIBED_SHARES.map(|share| {
        let value = info.min_value + share * (info.max_value - info.min_value);
        clap.text_of(info.id, if is_stepped { value.round() } else { value })
    });
    // An effect gets no notes, and whether steps have names only changes how a host draws them.
    let flags = info.flags - ParamInfoFlags::IS_MODULATABLE_PER_NOTE_ID - ParamInfoFlags::IS_ENUM;
    json!({
        "id": info.id.get(),
        "name": text(info.name),
        "group": text(info.module),
        "flags": flags.bits(),
        "range": [info.min_value, info.max_value],
        "default": info.default_value,
        "texts": texts,
    })
}
