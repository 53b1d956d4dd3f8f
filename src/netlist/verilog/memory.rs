//! Memories, as Verilog that any tool can infer them from.

use std::fmt::Write;
use std::sync::Arc;

use crate::hdl::node::{Ram, Reading};

/// A RAM or ROM whose read takes two clocks. The target decides how it is written.
pub struct Memory {
    pub address_bits: usize,
    pub width: usize,
    /// A ROM's entries.
    pub table: Option<Arc<[u64]>>,
    /// It takes a block RAM even if it is small.
    pub spares_luts: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    Anywhere,
    Luts,
}

impl Memory {
    pub(super) fn depth(&self) -> usize {
        1 << self.address_bits
    }

    /// The module's statements.
    pub(super) fn inferred(&self, placement: Placement) -> String {
        match &self.table {
            Some(table) => self.inferred_rom(table, placement),
            None => self.inferred_ram(placement),
        }
    }

    fn inferred_ram(&self, placement: Placement) -> String {
        let (width, top, last) = (self.width, self.width - 1, self.depth() - 1);
        let style = if placement == Placement::Luts { ", ram_style = \"distributed\"" } else { "" };
        format!(
            "    (* no_rw_check{style} *) reg [{top}:0] stored_words [0:{last}];
    reg [{top}:0] word_read, output_register;
    reg was_read;

    always @(posedge clk) begin
        if (write) stored_words[write_address] <= write_data;
        word_read <= stored_words[read_address];
        was_read <= read;
        output_register <= was_read ? word_read : {width}'d0;
    end

    assign read_data = output_register;
"
        )
    }

    /// A case statement, because some tools ignore a memory's `initial` contents.
    fn inferred_rom(&self, table: &[u64], placement: Placement) -> String {
        let Self { address_bits, width, .. } = self;
        let style = if placement == Placement::Luts { "(* rom_style = \"logic\" *) " } else { "" };
        let mut text = format!(
            "    reg [{}:0] entry, output_register;\n\n    always @(posedge clk) begin\n        \
             {style}case (address)\n",
            width - 1,
        );
        for (address, value) in table.iter().enumerate() {
            let _ =
                writeln!(text, "            {address_bits}'d{address}: entry <= {width}'d{value};");
        }
        text + "        endcase\n        output_register <= entry;\n    end\n\n    \
                assign value = output_register;\n"
    }
}

/// A RAM whose read takes one clock.
pub fn lut_ram(ram: &Ram) -> String {
    let (top, last) = (ram.width - 1, (1usize << ram.address_bits) - 1);
    let read_clock = if ram.reading == Reading::OwnClock { "read_clock" } else { "clk" };
    format!(
        "    (* ram_style = \"distributed\" *) reg [{top}:0] stored_words [0:{last}];
    reg [{top}:0] word_read;

    always @(posedge clk) if (write) stored_words[write_address] <= write_data;

    always @(posedge {read_clock}) word_read <= stored_words[read_address];

    assign read_data = word_read;
"
    )
}
