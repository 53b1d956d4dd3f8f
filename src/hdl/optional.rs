//! A field that only some variants of a block have.

use std::ops::{Deref, DerefMut};

use rust_hdl::core::logic::LogicJoin;
use rust_hdl::core::prelude::{Block, Logic, Probe};

use super::constant::Fixed;
use super::domain::Domain;
use super::field::{Field, MadeFrom, Scope};
use super::port::Port;
use super::timing::Latency;

/// What `block!` makes of an `Option`, since `#[hdl_gen]` cannot unwrap one. It stands for its
/// value, which may be used only under `if self.field.is_some`.
pub struct Optional<F> {
    pub is_some: bool,
    field: Option<F>,
}

impl<F> Optional<F> {
    pub fn as_ref(&self) -> Option<&F> {
        self.field.as_ref()
    }
}

impl<F: MadeFrom<S>, S> MadeFrom<Option<S>> for Optional<F> {
    fn made_from(source: Option<S>) -> Self {
        Self { is_some: source.is_some(), field: source.map(F::made_from) }
    }
}

const ABSENT: &str = "an absent field is used outside `if self.field.is_some`";

impl<F> Deref for Optional<F> {
    type Target = F;

    fn deref(&self) -> &F {
        self.field.as_ref().expect(ABSENT)
    }
}

impl<F> DerefMut for Optional<F> {
    fn deref_mut(&mut self) -> &mut F {
        self.field.as_mut().expect(ABSENT)
    }
}

impl<F: Latency> Latency for Optional<F> {
    fn latency(&self) -> usize {
        self.field.as_ref().map_or(0, F::latency)
    }
}

impl<F: Field> Field for Optional<F> {
    fn adopt(&mut self, label: &str, domain: &Domain) {
        self.field.iter_mut().for_each(|field| field.adopt(label, domain));
    }

    fn declare<'a>(&'a self, path: &str, note: &'static str, scope: &mut Scope<'a>) {
        self.is_some.declare(&format!("{path}$is_some"), "", scope);
        self.field.iter().for_each(|field| field.declare(path, note, scope));
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Port)) {
        self.field.iter_mut().for_each(|field| field.each_port(visit));
    }
}

impl<F: Fixed> Fixed for Optional<F> {}

impl<F: LogicJoin> LogicJoin for Optional<F> {}

impl<F> Logic for Optional<F> {
    fn update(&mut self) {}
}

impl<F: Block> Block for Optional<F> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.field.iter_mut().for_each(F::update_all);
    }

    fn has_changed(&self) -> bool {
        self.field.as_ref().is_some_and(F::has_changed)
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.field.iter().for_each(|field| field.accept(name, probe));
    }
}
