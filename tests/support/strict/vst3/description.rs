//! All that a VST3 says about itself and that a project may depend on.

use std::ffi::CStr;
use std::mem::zeroed;

use serde_json::{Value, json};
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::kIsList;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::{AUDIO, INPUT, OUTPUT, Vst3, ok, text};
use crate::strict::plugin::DESCRIBED_SHARES;

pub fn of(vst3: &Vst3) -> Vec<Value> {
    let buses = json!({"inputs": buses(vst3, INPUT), "outputs": buses(vst3, OUTPUT)});
    [identity(vst3), buses].into_iter().chain(vst3.infos().iter().map(|info| param(vst3, info))).collect()
}

fn identity(vst3: &Vst3) -> Value {
    let mut class: PClassInfo2 = unsafe { zeroed() };
    ok(unsafe { vst3.factory.getClassInfo2(0, &mut class) });
    let mut id = class.cid.map(|byte| byte as u8);
    if cfg!(windows) {
        // There an ID is a GUID, whose first three fields are little-endian.
        [0..4, 4..6, 6..8].into_iter().for_each(|field| id[field].reverse());
    }
    let narrow = |field: &[char8]| unsafe { CStr::from_ptr(field.as_ptr()) }.to_string_lossy().into_owned();
    json!({
        "id": format!("{:032X}", u128::from_be_bytes(id)),
        "name": narrow(&class.name),
        "vendor": narrow(&class.vendor),
        "category": narrow(&class.category),
        "subcategories": narrow(&class.subCategories),
    })
}

fn buses(vst3: &Vst3, direction: BusDirection) -> Vec<Value> {
    let bus = |index| {
        let (mut bus, mut speakers): (BusInfo, SpeakerArrangement) = unsafe { zeroed() };
        ok(unsafe { vst3.component.getBusInfo(AUDIO, direction, index, &mut bus) });
        ok(unsafe { vst3.processor.getBusArrangement(direction, index, &mut speakers) });
        json!({
            "name": text(&bus.name),
            "channels": bus.channelCount,
            "speakers": speakers,
            "type": bus.busType,
            "flags": bus.flags,
        })
    };
    (0..unsafe { vst3.component.getBusCount(AUDIO, direction) }).map(bus).collect()
}

fn group(vst3: &Vst3, id: UnitID) -> Option<String> {
    let units = vst3.controller.cast::<IUnitInfo>()?;
    let unit = |index| {
        let mut unit: UnitInfo = unsafe { zeroed() };
        ok(unsafe { units.getUnitInfo(index, &mut unit) });
        unit
    };
    let found = (0..unsafe { units.getUnitCount() }).map(unit).find(|unit| unit.id == id);
    // The root's name is never shown.
    found.filter(|unit| unit.id != kRootUnitId).map(|unit| text(&unit.name))
}

fn param(vst3: &Vst3, info: &ParameterInfo) -> Value {
    let plain = |share: f64| {
        // A switch has no value between its two.
        let position = if info.stepCount == 1 { share.round() } else { share };
        unsafe { vst3.controller.normalizedParamToPlain(info.id, position) }
    };
    json!({
        "id": info.id,
        "name": text(&info.title),
        "group": group(vst3, info.unitId),
        "unit": text(&info.units),
        // Whether steps have names only changes how a host draws them.
        "flags": info.flags & !kIsList,
        "steps": info.stepCount,
        "default": info.defaultNormalizedValue,
        "plain": DESCRIBED_SHARES.map(plain),
        "texts": DESCRIBED_SHARES.map(|share| vst3.text_of(info.id, share)),
    })
}
