//! Marks and per-word counts are zero whenever `out_valid` is low, from the first reset on.

use serde_json::Value;

use crate::support::Desk;

const CLOCKS: usize = 40;
/// These send one word unasked: the first overhead, or the first markers. They have no marks.
const OPEN_THE_LINE: [&str; 2] = ["otu-tx", "lanes-tx"];

/// Resets for one clock with every other input unknown, and then gives no word.
fn bench(manifest: &Value) -> String {
    let (mut connections, mut marks) = (Vec::new(), Vec::new());
    for port in manifest["ports"].as_array().unwrap() {
        let (name, width) = (port["name"].as_str().unwrap(), &port["width"]);
        match (name, port["direction"] == "in") {
            ("clk" | "rst", _) => connections.push(format!(".{name}({name})")),
            ("in_valid" | "line_in_valid" | "s_axis_tvalid", _) => {
                connections.push(format!(".{name}(rst ? 1'bx : 1'b0)"));
            }
            (_, true) => connections.push(format!(".{name}({width}'bx)")),
            ("out_data" | "out_ctrl", _) => {}
            _ if name.starts_with("out_")
                || ["line_out_valid", "m_axis_tvalid"].contains(&name) =>
            {
                marks.push(format!("dut.{name}"));
            }
            _ => {}
        }
    }
    format!(
        "module bench;
            reg clk = 0, rst = 1;
            dut dut ({});
            initial repeat ({CLOCKS}) begin
                #1 clk = 1;
                #1 {{clk, rst}} = 0;
                #1 $display(\"%0b\", {{{}}});
            end
        endmodule\n",
        connections.join(", "),
        marks.join(", ")
    )
}

#[test]
fn no_design_shows_a_mark_after_one_clock_of_reset_with_unknown_inputs() {
    let desk = Desk::new();
    let variants = ["8b10b-dec --no-align --chars 4", "4b3t-dec --words 5"].map(String::from);
    let shows_a_mark = |design: &String| {
        desk.linesmith(&format!("gen {design} --name dut --out .")).exits(0);
        let manifest = serde_json::from_str(&desk.read("dut.json")).unwrap();
        std::fs::write(desk.path("bench.v"), bench(&manifest)).unwrap();
        desk.tool("iverilog", "-s bench -o bench bench.v dut.v").exits(0);
        let mut shown = desk.tool("vvp", "bench").exits(0).stdout;
        if OPEN_THE_LINE.contains(&design.as_str()) {
            shown = shown.replacen("\n1\n", "\n0\n", 1);
        }
        shown != "0\n".repeat(CLOCKS)
    };
    let faulty =
        Vec::from_iter(desk.quick_designs().into_iter().chain(variants).filter(shows_a_mark));
    assert!(faulty.is_empty(), "{faulty:?}");
}
