//! Makes parameters, and keeps them in the order in which hosts list them.

use std::marker::PhantomData;
use std::sync::Arc;

use super::choices::Choice;
use super::param::{Access, Description, Param, Typed, Value};
use super::scale::{Range, Scale};
use crate::document::signals::Signals;

#[derive(Default)]
pub(super) struct List {
    pub params: Vec<Arc<Param>>,
    pub signals: Arc<Signals>,
    /// While it is set, new parameters belong to this tone band, and have its number in their ID and name.
    pub band: Option<usize>,
}

impl List {
    pub fn switch(&mut self, id: &str, name: &str, default: bool) -> Typed<bool> {
        self.add(id, name, Scale::Switch, default, Access::Automatable)
    }

    /// It starts off.
    pub fn special_switch(&mut self, id: &str, name: &str, access: Access) -> Typed<bool> {
        self.add(id, name, Scale::Switch, false, access)
    }

    pub fn choice<T: Choice>(&mut self, id: &str, name: &str, default: T) -> Typed<T> {
        self.add(id, name, Scale::List(T::ITEMS), default, Access::Automatable)
    }

    pub fn number(
        &mut self,
        id: &str,
        name: &str,
        default: f32,
        range: Range,
        unit: &'static str,
        decimals: usize,
    ) -> Typed<f32> {
        self.add(id, name, Scale::Number { range, unit, decimals }, default, Access::Automatable)
    }

    /// Each host ID with its place in the list, sorted.
    pub fn by_host_id(&self) -> Vec<(u32, usize)> {
        let mut places = Vec::from_iter(self.params.iter().map(|param| (param.host_id, param.index)));
        places.sort_unstable();
        places
    }

    fn add<T: Value>(&mut self, id: &str, name: &str, scale: Scale, default: T, access: Access) -> Typed<T> {
        let (id, name) = match self.band {
            Some(band) => (format!("{id}_{band}"), format!("Band {band} {name}")),
            None => (id.into(), name.into()),
        };
        let about = Description { id, name, band: self.band, scale, default: default.to_plain(), access };
        let param = Arc::new(Param::new(about, self.params.len(), self.signals.clone()));
        self.params.push(param.clone());
        Typed(param, PhantomData)
    }
}
