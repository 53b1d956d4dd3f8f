//! A large table, which can go into block RAM.

use std::sync::Arc;

use crate::hdl::node::{Node, Table, Title};
use crate::hdl::prelude::*;

block! {
    /// A table whose length is a power of two.
    pub struct Rom(title: Title, width: usize, entries: Arc<[u64]>) {
        pub address: Bus<In> = index_bits(entries.len()),
        pub value: Delay<Out> = Clocks(Self::LATENCY).of(width),
        table: Plain<Table> = Table::new(width, entries),
        node: Node = Node::Rom(table.clone()),
        purpose: Title = title,
        latency: usize = Self::LATENCY,
    }
}

impl Rom {
    pub const LATENCY: usize = 2;

    /// Where the target has block RAM it takes one, though it might be small enough for LUTs.
    pub fn sparing_luts(self) -> Self {
        Self { node: Node::Rom(Table { spares_luts: true, ..self.table.clone() }), ..self }
    }
}

impl Logic for Rom {
    fn update(&mut self) {
        let entry = self.table.entries[self.address.val().index()];
        self.value.next = Word::new(self.table.width, entry);
    }
}
