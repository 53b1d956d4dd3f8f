//! The timing constraints of a design with two clocks.

use crate::cores::Design;
use crate::sim::template::fill;

/// The SDC and the LPF file, each with its ending. A design with one clock has neither.
pub fn clock_constraints(design: &Design) -> Vec<(&'static str, String)> {
    let [Some(line), Some(client)] =
        ["clk_mhz", "client_clk_mhz"].map(|key| design.sheet.figure(key))
    else {
        return Vec::new();
    };
    // Rounded towards the stricter side, with the 200 ppm by which a clock may be fast.
    let period = |mhz: f64| format!("{:.3}", (1e6 / (mhz * 1.0002)).floor() / 1e3);
    let frequency = |mhz: f64| format!("{:.3}", (mhz * 1.0002 * 1e3).ceil() / 1e3);
    let values = [
        ("NAME", design.name().to_owned()),
        ("LINE_NS", period(line)),
        ("CLIENT_NS", period(client)),
        ("SHORTER_NS", period(line.max(client))),
        ("LINE_MHZ", frequency(line)),
        ("CLIENT_MHZ", frequency(client)),
    ];
    let values = values.each_ref().map(|(key, value)| (*key, value.as_str()));
    vec![
        (".sdc", fill(include_str!("../../sim/templates/clocks.sdc"), &values)),
        (".lpf", fill(include_str!("../../sim/templates/clocks.lpf"), &values)),
    ]
}
