//! A large table with a registered output, which the tools can put in block RAM.

use std::fmt::Write;
use std::sync::Arc;

use rust_hdl::core::prelude::Verilog;

use crate::hdl::prelude::*;

#[derive(LogicBlock)]
pub struct Rom {
    pub clock: ClockIn,
    pub address: Bus<In>,
    pub value: Bus<Out>,
    _title: &'static str,
    _table: Arc<[u16]>,
}

impl Rom {
    /// The table's length is a power of two. `title` is as for a `Lookup`.
    pub fn new(title: &'static str, width: usize, table: Arc<[u16]>) -> Self {
        Self {
            clock: ClockIn::new(),
            address: Bus::new(index_bits(table.len())),
            value: Bus::new(width),
            _title: title,
            _table: table,
        }
    }
}

impl Logic for Rom {
    fn update(&mut self) {
        if self.clock.is_rising() {
            self.value.next = usize::from(self._table[self.address.val().index()]).into();
        }
    }

    fn connect(&mut self) {
        self.value.connect();
    }

    /// A case statement, because some tools ignore a memory's `initial` contents.
    fn hdl(&self) -> Verilog {
        let (address_width, width) = (self.address.width(), self.value.width());
        let mut text = format!(
            "// {}\n    reg [{}:0] entry;\n\n    always @(posedge clk) begin\n        case (address)\n",
            self._title,
            width - 1,
        );
        for (address, value) in self._table.iter().enumerate() {
            let _ = writeln!(
                text,
                "            {address_width}'d{address}: entry <= {width}'d{value};"
            );
        }
        Verilog::Custom(text + "        endcase\n    end\n\n    assign value = entry;\n")
    }
}
