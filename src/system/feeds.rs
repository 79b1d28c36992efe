//! A system's routes, gathered so that each crossover runs once: on the sum of the inputs that share it, and for
//! all the outputs that play that sum.

use super::{Route, System};
use crate::filter::{Band, signed_amplitude};
use crate::fit::systems::{Crossover, is_subwoofer};

/// A mix of inputs through one crossover.
#[derive(Debug, Clone, PartialEq)]
pub struct Feed {
    pub sources: Vec<Source>,
    pub crossover: Vec<Band>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Source {
    pub input: usize,
    pub gain_db: f64,
    pub is_inverted: bool,
}

impl Source {
    pub fn of(route: &Route) -> Self {
        Self { input: route.input, gain_db: route.gain_db, is_inverted: route.is_inverted }
    }

    /// Its gain and its polarity together.
    pub fn factor(&self) -> f64 {
        signed_amplitude(self.gain_db, self.is_inverted)
    }
}

impl System {
    /// The crossover of a speaker that has just one. A subwoofer plays the other halves of many.
    pub fn crossover_of(&self, output: usize) -> Option<Crossover> {
        Crossover::of(&self.own_route(output)?.crossover)
    }

    /// For each output that has no route of its own, all that it plays. Each is given as a route to the first output,
    /// so that they can be compared.
    pub(crate) fn bass_routes(&self) -> impl Iterator<Item = Vec<Route>> {
        let routes_to = |output: usize| {
            let own = self.routes.iter().filter(|route| route.output == output);
            own.map(|route| Route { output: 0, ..route.clone() }).collect()
        };
        (0..self.outputs.len()).filter(|&output| self.own_route(output).is_none()).map(routes_to)
    }

    /// The route of a speaker or a driver that plays nothing but its own input, through its half of a crossover.
    pub fn own_route(&self, output: usize) -> Option<&Route> {
        let is_speaker = |output: usize| !is_subwoofer(&self.outputs[output].name);
        let routes = Vec::from_iter(self.routes.iter().filter(|route| route.output == output));
        let [only] = routes[..] else { return None };
        if self.is_active() {
            return Some(only);
        }
        let first = self.routes.iter().find(|route| route.input == only.input && is_speaker(route.output));
        first.filter(|first| first.output == output)
    }

    /// The feeds of all outputs that have no [`Self::own_route`], and for each output the indices of its feeds.
    pub fn feeds(&self) -> (Vec<Feed>, Vec<Vec<usize>>) {
        let (mut feeds, mut by_output) = (Vec::new(), vec![Vec::new(); self.outputs.len()]);
        for output in (0..self.outputs.len()).filter(|&output| self.own_route(output).is_none()) {
            for feed in self.feeds_of(output) {
                if !feeds.contains(&feed) {
                    feeds.push(feed.clone());
                }
                by_output[output].extend(feeds.iter().position(|known| *known == feed));
            }
        }
        (feeds, by_output)
    }

    fn feeds_of(&self, output: usize) -> Vec<Feed> {
        let mut feeds: Vec<Feed> = Vec::new();
        for route in self.routes.iter().filter(|route| route.output == output) {
            let source = Source::of(route);
            match feeds.iter_mut().find(|feed| feed.crossover == route.crossover) {
                Some(feed) => feed.sources.push(source),
                None => feeds.push(Feed { sources: vec![source], crossover: route.crossover.clone() }),
            }
        }
        feeds
    }
}
