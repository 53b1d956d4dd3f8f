//! Filling in the files of `sim/templates`.

use crate::cores::Design;
use crate::hdl::Direction;

/// Replaces each `@KEY@`. Values are not searched again, so none can be taken for a key.
pub fn fill(template: &str, values: &[(&str, &str)]) -> String {
    let mut parts = template.split('@');
    let mut text = parts.next().unwrap_or_default().to_owned();
    while let (Some(key), Some(after)) = (parts.next(), parts.next()) {
        text += values.iter().find(|value| value.0 == key).map_or(key, |value| value.1);
        text += after;
    }
    text
}

/// As [`fill`], for a Verilog bench: `NAME`, `SIGNALS` and `CONNECTIONS` are given, and `AT` is an @.
pub fn fill_bench(template: &str, design: &Design, values: &[(&str, &str)]) -> String {
    let signals = design.ports.iter().map(|port| {
        let kind = if port.direction == Direction::In { "reg " } else { "wire" };
        let at_rest = if port.is_high_at_rest() { " = 1'b1" } else { "" };
        format!("    {kind} [{}:0] {}{at_rest};\n", port.width - 1, port.name)
    });
    let (signals, connections) = (signals.collect::<String>(), connections(design, ""));
    let given = [
        ("AT", "@"),
        ("NAME", design.name()),
        ("SIGNALS", &signals),
        ("CONNECTIONS", &connections),
    ];
    fill(template, &[&given, values].concat())
}

/// Connects `clk` to `clk`, and each other port to the signal of its name plus `suffix`.
pub fn connections(design: &Design, suffix: &str) -> String {
    let ports = design.ports.iter().map(|port| format!(",\n        .{0}({0}{suffix})", port.name));
    "        .clk(clk)".to_owned() + &ports.collect::<String>()
}
