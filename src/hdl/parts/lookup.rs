//! A truth table.

use crate::hdl::node::{Case, Node, Table, Title};
use crate::hdl::prelude::*;

block! {
    /// A combinational function of a few bits, given as a Rust closure.
    pub struct Lookup(title: Title, key_width: usize, width: usize, entry: impl Fn(usize) -> u64) {
        pub key: Bus<In> = key_width,
        pub value: Bus<Out> = width,
        let entries = (0..1 << key_width).map(|key| Word::new(width, entry(key)).field(0, width));
        table: Plain<Table> = Table::new(width, entries.collect()),
        node: Node = Node::Lookup(table.clone()),
        purpose: Title = title,
    }
}

impl Lookup {
    /// Explains some of its entries in the Verilog, where these come first.
    pub fn with_cases(self, cases: impl IntoIterator<Item = Case>) -> Self {
        let table = Table { cases: cases.into_iter().collect(), ..self.table.clone() };
        Self { node: Node::Lookup(table), ..self }
    }
}

impl Logic for Lookup {
    fn update(&mut self) {
        self.value.next = Word::new(self.table.width, self.table.entries[self.key.val().index()]);
    }
}
