//! The statements of a node's module.

use std::collections::HashMap;

use super::ecp5::BlockRams;
use super::memory::{Memory, Placement, lut_ram};
use super::xor_matrix::xor_matrix;
use crate::hdl::node::{Case, Node, Ram, Reading, Table};
use crate::hdl::{Target, Word, index_bits};

/// Also tells whether they use the ECP5's block RAM.
pub fn statements(
    node: &Node,
    is_kept_apart: bool,
    design: &str,
    target: Target,
) -> (String, bool) {
    let memory = match node {
        Node::Lookup(table) => return (lookup(table), false),
        Node::XorMatrix(matrix) => return (xor_matrix(matrix, is_kept_apart), false),
        &Node::Ram(Ram { address_bits, width, reading: Reading::TwoClocks }) => {
            Memory { address_bits, width, table: None, spares_luts: false }
        }
        Node::Ram(ram) => return (lut_ram(ram), false),
        Node::Rom(Table { width, entries, spares_luts, .. }) => Memory {
            address_bits: index_bits(entries.len()),
            width: *width,
            table: Some(entries.clone()),
            spares_luts: *spares_luts,
        },
    };
    match (target, BlockRams::holding(&memory)) {
        (Target::Generic, _) => (memory.inferred(Placement::Anywhere), false),
        (Target::Ecp5, None) => (memory.inferred(Placement::Luts), false),
        (Target::Ecp5, Some(blocks)) => (blocks.verilog(design), true),
    }
}

fn lookup(Table { width, entries, cases, .. }: &Table) -> String {
    let mut counts = HashMap::new();
    entries.iter().for_each(|entry| *counts.entry(entry).or_insert(0) += 1);
    let commonest = entries.iter().rev().max_by_key(|entry| counts[entry]).copied().unwrap_or(0);
    let is_unexplained =
        |&key: &usize| entries[key] != commonest && cases.iter().all(|case| case.key != key);
    let others =
        (0..entries.len()).filter(is_unexplained).map(|key| Case { key, ..Case::default() });
    let (mut constants, mut lines) = (Vec::new(), String::new());
    let mut spell = |name: Option<String>, value: Word| {
        let Some(name) = name.map(|name| name.to_uppercase()) else { return value.to_string() };
        let constant = format!("    localparam [{}:0] {name} = {value};\n", value.width() - 1);
        if !constants.contains(&constant) {
            constants.push(constant);
        }
        name
    };
    for Case { key, key_name, entry_name, remark } in cases.iter().cloned().chain(others) {
        let label = spell(key_name, Word::new(index_bits(entries.len()), key as u64));
        let entry = spell(entry_name, Word::new(*width, entries[key]));
        let remark = if remark.is_empty() { remark } else { format!("  // {remark}") };
        lines += &format!("            {label}: entry = {entry};{remark}\n");
    }
    format!(
        "{}    reg [{}:0] entry;\n\n    always @* begin\n        \
         (* rom_style = \"logic\" *) case (key)\n{lines}            default: entry = {};\n        \
         endcase\n    end\n\n    assign value = entry;\n",
        constants.concat(),
        width - 1,
        Word::new(*width, commonest),
    )
}
