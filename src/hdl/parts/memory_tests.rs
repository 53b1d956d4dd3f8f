//! `Ram` and `Rom`: each target's Verilog against their contract, and the ECP5's cell against the
//! one that Yosys infers.

use std::collections::{BTreeMap, HashMap};

use rand::Rng;
use serde_json::Value;

use super::{Ram, Reading, Rom, Title};
use crate::cores::Design;
use crate::flow::toolchain;
use crate::hdl::Target;
use crate::hdl::prelude::*;
use crate::host::{scratch_folder, write_file};
use crate::sim::Backend;
use crate::testing::{Rig, bare, lint, rng};

fn entries(address_bits: usize, width: usize) -> Vec<u64> {
    let mut rng = rng(6);
    (0..1 << address_bits).map(|_| rng.random_range(0..=u64::MAX >> (64 - width))).collect()
}

fn ram(address_bits: usize, width: usize) -> Design {
    bare(move || Ram::new(1 << address_bits, width, Reading::TwoClocks))
}

fn rom(address_bits: usize, width: usize) -> Design {
    bare(move || {
        Rom::new(Title::new("noise", "Noise."), width, entries(address_bits, width).into())
    })
}

/// Both Rust simulators and each target's Verilog, of which the ECP5's must have this many block RAMs.
fn rigs(build: impl Fn() -> Design, blocks: usize) -> [Rig; 4] {
    let [generic, ecp5] = [Target::Generic, Target::Ecp5].map(|target| build().for_target(target));
    let count = |design: &Design| design.verilog().unwrap().matches("DP16KD #(").count();
    assert_eq!((count(&generic), count(&ecp5)), (0, blocks));
    lint(&generic);
    lint(&ecp5);
    [
        (&generic, Backend::RustHdl),
        (&generic, Backend::Native),
        (&generic, Backend::Icarus),
        (&ecp5, Backend::Icarus),
    ]
    .map(|(design, backend)| Rig::new(design, backend))
}

#[test]
fn a_ram_of_any_shape_gives_its_word_or_zero_two_clocks_later() {
    for (address_bits, width, blocks) in
        [(3, 70, 0), (7, 75, 3), (10, 19, 2), (11, 10, 2), (12, 5, 2), (13, 3, 2), (16, 2, 8)]
    {
        // These addresses differ in every one of their bits.
        let places = Vec::from_iter((0..address_bits).map(|bit| 1 << bit).chain([0]));
        for mut rig in rigs(|| ram(address_bits, width), blocks) {
            let (mut rng, mut stored, mut due) =
                (rng(4), HashMap::<usize, Word>::new(), Vec::new());
            for clock in 0..400 {
                let [from, to] = [(); 2].map(|()| places[rng.random_range(0..places.len())]);
                let (writes, word) = (from != to && rng.random(), Word::random(width, &mut rng));
                let read = stored.get(&from).filter(|_| rng.random_ratio(3, 4));
                rig.set("write", writes).set("write_address", to).set("write_data", word.clone());
                rig.set("read", read.is_some()).set("read_address", from).clock();
                due.push(read.cloned().unwrap_or_else(|| Word::zero(width)));
                stored.extend(writes.then_some((to, word)));
                if clock >= Ram::LATENCY {
                    let shape = (address_bits, width);
                    assert_eq!(rig.get("read_data"), &due[clock - Ram::LATENCY], "{shape:?}");
                }
            }
        }
    }
}

#[test]
fn a_rom_of_any_shape_gives_its_entry_two_clocks_later() {
    for (address_bits, width, blocks) in [
        (5, 9, 0),
        (8, 64, 2),
        (9, 9, 1),
        (10, 10, 1),
        (11, 11, 2),
        (12, 12, 3),
        (13, 13, 7),
        (15, 1, 2),
    ] {
        let table = entries(address_bits, width);
        let addresses = Vec::from_iter((0..300).map(|step| step * 1237 % table.len()));
        for mut rig in rigs(|| rom(address_bits, width), blocks) {
            for (clock, &address) in addresses.iter().enumerate() {
                rig.set("address", address).clock();
                if clock >= 2 {
                    assert_eq!(rig.get("value").field(0, 64), table[addresses[clock - 2]]);
                }
            }
        }
    }
}

/// The one block RAM of a design: its parameters, and the port or level at each pin.
struct Cell {
    parameters: BTreeMap<String, String>,
    pins: BTreeMap<String, String>,
}

impl Cell {
    fn of(design: &Design) -> Self {
        let folder = scratch_folder().unwrap();
        write_file(&folder.path().join("design.v"), &design.verilog().unwrap()).unwrap();
        // Without its flip-flops and its zero, the cell drives the output itself.
        let script = "read_verilog design.v; synth_ecp5 -top under_test -run :map_ffram; \
                      opt -full; blackbox =* =under_test %d; write_json cells.json";
        toolchain::yosys().unwrap().run(folder.path(), ["-q", "-p", script]).unwrap();
        let text = std::fs::read_to_string(folder.path().join("cells.json")).unwrap();
        let top = serde_json::from_str::<Value>(&text).unwrap()["modules"]["under_test"].take();
        let bits = |list: &Value| list.as_array().cloned().unwrap_or_default();
        let mut names = HashMap::new();
        for (name, port) in top["ports"].as_object().unwrap() {
            let places = bits(&port["bits"]).into_iter().enumerate();
            names.extend(places.map(|(place, net)| (net, format!("{name}[{place}]"))));
        }
        let (blocks, others): (Vec<_>, Vec<_>) =
            top["cells"].as_object().unwrap().values().partition(|cell| cell["type"] == "DP16KD");
        // A bit keeps its place through the register or the gate between the cell and the port.
        for cell in others.iter().cycle().take(3 * others.len()) {
            let ends = &cell["connections"];
            let outputs = [bits(&ends["Q"]), bits(&ends["Y"])].concat();
            for inputs in ["D", "A", "B"].map(|port| bits(&ends[port])) {
                for (input, output) in inputs.into_iter().zip(&outputs) {
                    if let (Value::Number(_), Some(name)) = (&input, names.get(output).cloned()) {
                        names.entry(input).or_insert(name);
                    }
                }
            }
        }
        let [block] = blocks[..] else { panic!("{} block RAMs", blocks.len()) };
        let pins = block["connections"].as_object().unwrap().iter().filter_map(|(pin, net)| {
            let level = net[0].as_str().filter(|&level| level != "x").map(str::to_owned);
            Some((pin.clone(), level.or_else(|| names.get(&net[0]).cloned())?))
        });
        let parameters = block["parameters"].as_object().unwrap().iter().map(|(name, value)| {
            let value = value.as_str().unwrap().replace('x', "0");
            (name.clone(), value.trim_start_matches('0').to_owned())
        });
        Self { pins: pins.collect(), parameters: parameters.collect() }
    }

    fn assert_has(&self, inferred: &Cell, prefix: &str) {
        let wanted = inferred.parameters.iter().filter(|(name, _)| name.starts_with(prefix));
        let wanted = Vec::from_iter(wanted);
        assert!(!wanted.is_empty());
        for (name, value) in wanted {
            assert_eq!(self.parameters.get(name).map_or("", String::as_str), value, "{name}");
        }
    }
}

#[test]
fn the_ecp5_ram_is_wired_as_yosys_wires_the_generic_one() {
    for (address_bits, width) in [(9, 36), (10, 18), (11, 9), (12, 4), (13, 2), (14, 1)] {
        let inferred = Cell::of(&ram(address_bits, width));
        let ours = Cell::of(&ram(address_bits, width).for_target(Target::Ecp5));
        assert!(inferred.pins.values().any(|net| *net == format!("read_data[{}]", width - 1)));
        for (pin, net) in &inferred.pins {
            // At 36 bits Yosys turns off port A's output register, which it never uses.
            let net = if pin == "OCEA" { "1" } else { net };
            assert_eq!(ours.pins.get(pin).map(String::as_str), Some(net), "{pin} at {width} bits");
        }
        ours.assert_has(&inferred, "DATA_WIDTH");
        assert_eq!([&ours.parameters["REGMODE_A"], &ours.parameters["REGMODE_B"]], ["OUTREG"; 2]);
    }
}

#[test]
fn the_ecp5_rom_holds_what_yosys_puts_into_the_generic_one() {
    for (address_bits, width) in [(10, 13), (11, 9), (12, 4), (13, 2)] {
        let inferred = Cell::of(&rom(address_bits, width));
        let ours = Cell::of(&rom(address_bits, width).for_target(Target::Ecp5));
        ours.assert_has(&inferred, "INITVAL");
        // Yosys reads a table through port A, and we through port B.
        assert_eq!(ours.parameters["DATA_WIDTH_B"], inferred.parameters["DATA_WIDTH_A"]);
        let is_read_pin = |pin: &str| pin.starts_with("ADA") || pin.starts_with("DOA");
        let read_pins = Vec::from_iter(inferred.pins.iter().filter(|(pin, _)| is_read_pin(pin)));
        assert_eq!(read_pins.len(), 14 + width);
        for (pin, net) in read_pins {
            assert_eq!(ours.pins.get(&format!("{}B{}", &pin[..2], &pin[3..])), Some(net), "{pin}");
        }
    }
}
