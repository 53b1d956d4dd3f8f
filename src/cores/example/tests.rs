//! The example works, and the manual shows what is compiled and what is printed.

use super::designs::ParityCore;
use super::options::{FORM, ParityOptions};
use crate::cores::Design;
use crate::testing::assert_passes_everywhere;

fn manual() -> String {
    std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/architecture.md")).unwrap()
}

#[test]
fn the_example_passes_its_bench() {
    for (width, reverses_bits) in [(1, false), (300, true)] {
        assert_passes_everywhere(&Design::new(ParityCore(ParityOptions { width, reverses_bits })));
    }
}

#[test]
fn the_manual_shows_every_file_whole_and_no_other_rust() {
    let manual = manual();
    let shown = manual.split("```rust\n").skip(1).filter_map(|rest| rest.split("```").next());
    let files = [
        include_str!("options.rs"),
        include_str!("encoder.rs"),
        include_str!("designs.rs"),
        include_str!("bench.rs"),
    ];
    assert_eq!(Vec::from_iter(shown), files);
}

#[test]
fn the_manual_shows_the_top_module_that_is_printed() {
    let verilog = Design::new(ParityCore((FORM.defaults)())).verilog().unwrap();
    let top =
        verilog.split_inclusive("endmodule\n").next().and_then(|text| text.split_once("none\n\n"));
    let top = top.unwrap().1;
    assert!(manual().contains(&format!("```verilog\n{top}```")), "{top}");
}
