//! Names that are made when a block is built, as for the elements of a `Vec`.

use std::ops::{Deref, DerefMut};

use rust_hdl::core::prelude::{Block, Logic, Probe};

use super::constant::Fixed;
use super::domain::Domain;
use super::field::{Class, Field, MadeFrom, Scope};
use super::port::Port;

/// A signal, a constant or a child with a name of its own in the Verilog. It stands for its value,
/// and is made from a `Named` of what that is made from.
#[derive(Clone, PartialEq)]
pub struct Named<F> {
    pub name: String,
    /// For a signal or a constant, in place of its field's documentation.
    pub note: String,
    pub inner: F,
}

impl<F> Named<F> {
    pub fn new(name: impl Into<String>, inner: F) -> Self {
        Self { name: name.into(), note: String::new(), inner }
    }

    pub fn noted(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }
}

impl<F: MadeFrom<S>, S> MadeFrom<Named<S>> for Named<F> {
    fn made_from(Named { name, note, inner }: Named<S>) -> Self {
        Self { name, note, inner: F::made_from(inner) }
    }
}

impl<F> Deref for Named<F> {
    type Target = F;

    fn deref(&self) -> &F {
        &self.inner
    }
}

impl<F> DerefMut for Named<F> {
    fn deref_mut(&mut self) -> &mut F {
        &mut self.inner
    }
}

impl<F: Field> Field for Named<F> {
    fn adopt(&mut self, _: &str, domain: &Domain) {
        self.inner.adopt(&self.name, domain);
    }

    fn declare<'a>(&'a self, path: &str, note: &'static str, scope: &mut Scope<'a>) {
        let (signals, children) = (scope.signals.len(), scope.children.len());
        self.inner.declare(path, note, scope);
        if let Some(signal) = scope.signals.get_mut(signals) {
            if let Class::Constant(_) = signal.class {
                signal.label = self.name.to_uppercase();
            }
            if !self.note.is_empty() {
                signal.note.clone_from(&self.note);
            }
        }
        if let Some(child) = scope.children.get_mut(children) {
            child.label.clone_from(&self.name);
        }
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Port)) {
        self.inner.each_port(visit);
    }
}

impl<F: Fixed> Fixed for Named<F> {}

impl<F> Logic for Named<F> {
    fn update(&mut self) {}
}

impl<F: Block> Block for Named<F> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.inner.update_all();
    }

    fn has_changed(&self) -> bool {
        self.inner.has_changed()
    }

    fn accept(&self, _: &str, probe: &mut dyn Probe) {
        self.inner.accept(&self.name, probe);
    }
}

#[cfg(test)]
mod tests {
    use crate::hdl::parts::{Case, Lookup, Title};
    use crate::hdl::prelude::*;
    use crate::testing::{assert_twins, bare, rng};

    record! {
        struct Tap {
            low: usize,
            is_inverted: bool,
        }
    }

    fn successor() -> Lookup {
        let case = |key, key_name: &str, entry_name: &str| Case {
            key,
            key_name: Some(key_name.into()),
            entry_name: Some(entry_name.into()),
            remark: format!("After {key_name}."),
        };
        Lookup::new(Title::new("successor", "The next colour."), 2, 2, |key| u64::from(key == 0))
            .with_cases([case(0, "red", "green"), case(1, "green", "red")])
    }

    block! {
        /// Tells the colours of two fields.
        struct Colours() {
            word: Bus<In> = 4,
            is_green: Vec<Named<Flag<Out>>> =
                ["left", "right"].map(|side| Named::new(format!("{side}_is_green"), ())),
            tap: Vec<Tap> = [Tap { low: 2, is_inverted: true }, Tap { low: 0, is_inverted: false }],
            next: Vec<Named<Lookup>> = ["left", "right"].map(|side| Named::new(side, successor())),
            wanted: Named<Const> = Named::new("green", Word::new(2, 1)).noted("Go."),
        }
    }

    impl Logic for Colours {
        #[hdl_gen]
        fn update(&mut self) {
            for i in 0..self.tap.len() {
                self.next[i].key.next = self.word[self.tap[i].low..][..2].val();
                if self.tap[i].is_inverted {
                    self.is_green[i].next = self.next[i].value.val() != self.wanted.val();
                } else {
                    self.is_green[i].next = self.next[i].value.val() == self.wanted.val();
                }
            }
        }
    }

    #[test]
    fn names_and_notes_that_are_made_at_run_time_reach_the_verilog() {
        let verilog = bare(Colours::new).verilog().unwrap();
        for line in [
            "left_is_green <= left_value != GREEN;",
            " u_right (",
            "GREEN = 2'h1;  // Go.",
            "RED: entry = GREEN;  // After red.",
            "GREEN: entry = RED;  // After green.",
        ] {
            assert!(verilog.contains(line), "{line} is not in {verilog}");
        }
        let mut rng = rng(9);
        assert_twins(Colours::new, 1, 50, |_, port| Word::random(port.width, &mut rng));
    }
}
