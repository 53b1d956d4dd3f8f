//! The line inside a link's stand-alone bench: its checks, and the damage that it does.

use super::template::fill;
use crate::cores::Design;
use crate::links::{Damage, LineLink, Status};
use crate::model::ternary::{Table, Triplet};

const PLACES_A_ROW: usize = 8;

/// As far as a Verilog integer counts.
pub fn clock_limit(clocks: f64) -> String {
    (clocks as i32).to_string()
}

/// The Verilog of `line_check.v`. `known` is how the line starts, and `client_bits` are sent
/// between the lock and the damage.
pub fn looped_line(
    design: &Design,
    link: &dyn LineLink,
    damage: &Damage,
    known: &[bool],
    client_bits: usize,
) -> String {
    let line = link.line();
    let port = design.ports.iter().find(|port| port.name == "line_in_data");
    let width = port.map_or(0, |port| port.width);
    let line_carries = (width / line.symbol_bits()) as f64 * line.efficiency;
    let clocks = |symbols: f64| symbols * line.efficiency / line_carries.min(line.most_client_bits);
    let silence = clocks(3.0 * line.frame) + (2 * design.latency() + 100) as f64;
    let symbols = line.lock_within as f64
        + client_bits as f64 / line.efficiency
        + (damage.period.unwrap_or(0) + damage.length) as f64;

    let byte = |bits: &[bool]| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
    let known = Vec::from_iter(known.chunks_exact(8).map(byte));
    let on_the_way = damage.on_the_way.iter().map(|(place, status)| {
        format!("{:16}if (line_bits - damage_from == {place}) {}", "", comparison(status))
    });
    let at_end = damage.at_end.iter().map(|status| format!("{:12}{}", "", comparison(status)));
    let counting = damage
        .counting
        .iter()
        .map(|port| format!("{:12}if ((|{port}) !== 1'b1) fail(\"{port} has not counted\");", ""));
    let values = [
        ("LINE_WIDTH", width.to_string()),
        ("IS_TOP_BIT_FIRST", u8::from(line.is_top_bit_first).to_string()),
        ("IS_GAPLESS", u8::from(line_carries < line.most_client_bits + 1e-9).to_string()),
        ("KNOWN_BITS", (8 * known.len()).to_string()),
        ("KNOWN_CRC", format!("{:08x}", crc32fast::hash(&known))),
        ("DEAD_FROM", damage.dead_from.to_string()),
        ("LONGEST_SILENCE", clock_limit(silence)),
        ("MOST_CLOCKS", clock_limit(2.0 * (clocks(symbols) + 2.0 * silence))),
        ("ERRORS", errors(&damage.errors, link.protection().and_then(|fec| fec.table))),
        ("CHECKS_ON_THE_WAY", Vec::from_iter(on_the_way).join("\n")),
        ("CHECKS_AT_END", Vec::from_iter(at_end.chain(counting)).join("\n")),
    ];
    let values = values.each_ref().map(|(key, value)| (*key, value.as_str()));
    fill(include_str!("../../sim/templates/line_check.v"), &values)
}

fn comparison((port, value): &Status) -> String {
    format!("compare(\"{port}\", {port}, {value});")
}

/// The arm of a `case` that makes an error at each of these places.
fn errors(places: &[usize], table: Option<Table>) -> String {
    let row = |places: &[usize]| {
        format!("{:20}{}", "", Vec::from_iter(places.iter().map(usize::to_string)).join(", "))
    };
    let labels = Vec::from_iter(places.chunks(PLACES_A_ROW).map(row)).join(",\n");
    let Some(table) = table else {
        return format!("{labels}:\n{:24}line_in_data[pin] = !line_out_data[pin];", "");
    };
    let swaps = (0..64).map(Triplet).filter_map(|sent| {
        let sum = table.sums().find(|&sum| table.allows(sent, sum))?;
        let wrong = table.triplet(table.nibble(sent)? ^ 1, sum);
        Some(format!("{:24}6'b{:06b}: line_in_data[pin +: 6] = 6'b{:06b};\n", "", sent.0, wrong.0))
    });
    format!(
        "{0:20}// A 4B3T word becomes one whose first bit differs.\n\
         {labels}: case (line_out_data[pin +: 6])\n{1}{0:24}default: ;\n{0:20}endcase",
        "",
        swaps.collect::<String>()
    )
}
