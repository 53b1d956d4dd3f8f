//! The statements of a node's module.

use std::collections::HashMap;
use std::fmt::Write;

use super::ecp5::BlockRams;
use super::memory::{Memory, Placement, lut_ram};
use super::xor_matrix::xor_matrix;
use crate::hdl::node::{Node, Ram, Reading, Table};
use crate::hdl::{Target, Word, index_bits};

/// Also tells whether they use the ECP5's block RAM.
pub fn statements(node: &Node, design: &str, target: Target) -> (String, bool) {
    let memory = match node {
        Node::Lookup(table) => return (lookup(table), false),
        Node::XorMatrix { matrix, is_kept_apart } => {
            return (xor_matrix(matrix, *is_kept_apart), false);
        }
        &Node::Ram(Ram { address_bits, width, reading: Reading::TwoClocks }) => {
            Memory { address_bits, width, table: None }
        }
        Node::Ram(ram) => return (lut_ram(ram), false),
        Node::Rom(Table { width, entries }) => Memory {
            address_bits: index_bits(entries.len()),
            width: *width,
            table: Some(entries.clone()),
        },
    };
    match (target, BlockRams::holding(&memory)) {
        (Target::Generic, _) => (memory.inferred(Placement::Anywhere), false),
        (Target::Ecp5, None) => (memory.inferred(Placement::Luts), false),
        (Target::Ecp5, Some(blocks)) => (blocks.verilog(design), true),
    }
}

fn lookup(Table { width, entries }: &Table) -> String {
    let mut counts = HashMap::new();
    entries.iter().for_each(|entry| *counts.entry(entry).or_insert(0) += 1);
    let commonest = entries.iter().rev().max_by_key(|entry| counts[entry]).copied().unwrap_or(0);
    let mut text = format!(
        "    reg [{}:0] entry;\n\n    always @* begin\n        \
         (* rom_style = \"logic\" *) case (key)\n",
        width - 1,
    );
    for (key, &entry) in entries.iter().enumerate().filter(|(_, entry)| **entry != commonest) {
        let key = Word::new(index_bits(entries.len()), key as u64);
        let _ = writeln!(text, "            {key}: entry = {};", Word::new(*width, entry));
    }
    let default = Word::new(*width, commonest);
    text + &format!(
        "            default: entry = {default};\n        endcase\n    end\n\n    assign value = entry;\n"
    )
}
