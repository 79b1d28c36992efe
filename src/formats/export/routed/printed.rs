//! A system as destinations take it: as bands of one section each, rounded to the digits that will be printed.

use crate::filter::{Band, rounded};
use crate::formats::export::chains::{Digits, as_printed};
use crate::formats::export::content::on_one_line;
use crate::system::{Bus, Feed, Source, Speakers, System, SystemBand, Wiring};

pub(super) struct Printed {
    pub system: System,
    pub speakers: Speakers,
    /// Every way through a crossover, and for each output the indices of those that it plays.
    pub feeds: Vec<Feed>,
    pub feeds_by_output: Vec<Vec<usize>>,
}

impl Printed {
    pub fn new(exact: &System, speakers: Speakers, digits: Digits) -> Result<Self, String> {
        if let Some(cause) = exact.past_nyquist() {
            return Err(format!("{cause}. Choose a higher rate"));
        }
        let decimals = digits.decimals();
        let stages = |band: &Band| band.stages().into_iter().map(|stage| as_printed(&stage, decimals));
        let mut system = exact.clone();
        let in_place = |&SystemBand { band, place }: &SystemBand| {
            stages(&band).map(move |band| SystemBand { band, place })
        };
        system.bands = exact.bands.iter().flat_map(in_place).collect();
        for route in &mut system.routes {
            route.crossover = route.crossover.iter().flat_map(stages).collect();
        }
        for output in &mut system.outputs {
            (output.name, output.gain_db) = (on_one_line(&output.name), rounded(output.gain_db, decimals));
        }
        // A preamp that left room for the exact bands must do the same for the printed ones.
        system.preamp_db =
            rounded(exact.preamp_db + (system.safe_preamp_db() - exact.safe_preamp_db()).min(0.0), 2);

        let (mut feeds, mut feeds_by_output) = system.feeds();
        for (output, own_feeds) in feeds_by_output.iter_mut().enumerate() {
            if let Some(route) = system.own_route(output) {
                own_feeds.push(feeds.len());
                feeds.push(Feed { sources: vec![Source::of(route)], crossover: route.crossover.clone() });
            }
        }
        Ok(Self { system, speakers, feeds, feeds_by_output })
    }

    /// For a destination whose channels have positions: the smallest bus, and the channel of each input and output.
    pub fn on_a_bus(&self) -> OnABus {
        let bus = Bus::for_speakers(&self.speakers);
        let wiring = bus.wire(&self.speakers);
        let [inputs, outputs] =
            [&wiring.inputs, &wiring.outputs].map(|each| each.iter().flatten().copied().collect());
        OnABus { bus, inputs, outputs, wiring }
    }

    /// "L on 1 (L), SW1 on 4 (LFE)".
    pub fn connections(&self, on_a_bus: &OnABus) -> String {
        let outputs = self.system.outputs.iter().zip(&on_a_bus.outputs);
        let each = outputs
            .map(|(output, &channel)| format!("{} on {}", output.name, on_a_bus.wiring.label(channel)));
        Vec::from_iter(each).join(", ")
    }
}

pub(super) struct OnABus {
    pub bus: Bus,
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    pub wiring: Wiring,
}
