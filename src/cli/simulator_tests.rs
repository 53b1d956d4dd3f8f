//! The compiled simulator against two others, on the designs of the catalogue.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::BufReader;
use std::sync::mpsc::channel;

use vcd::{Command, IdCode, Parser, ScopeItem, Value};

use super::tests::{design, quick_designs};
use crate::cores::Design;
use crate::hdl::Word;
use crate::host::scratch_folder;
use crate::sim::backend::Session;
use crate::sim::backend::recorder::Recorded;
use crate::sim::{self, Backend, Channel, Settings};

/// The bench's clocks under `native`, from power-up until this many have had a valid output.
fn clocks_until(design: &Design, valid_clocks: usize) -> Vec<Recorded> {
    let (sender, clocks) = channel();
    let channel = Channel { offset: Some(0), ..Channel::default() };
    let settings = Settings { channel, recorder: Some(sender), ..Settings::default() };
    assert!(sim::check(design, &settings).unwrap().passed, "{}", design.name());
    let clocks = Vec::from_iter(clocks.try_iter());
    // The valid flag is the first output.
    let is_valid = |&clock: &usize| clocks[clock].1[0].as_ref().is_some_and(Word::any);
    let last = (1..clocks.len()).filter(is_valid).take(valid_clocks).last().unwrap();
    clocks[..=last].to_vec()
}

#[test]
fn native_and_rust_hdl_agree_on_every_output_of_every_design_from_power_up_to_past_lock() {
    for name in quick_designs(&["core", "link"]) {
        let design = design(&name);
        let settings = Settings { backend: Backend::RustHdl, ..Settings::default() };
        let mut session = Session::start(&design, &settings).unwrap();
        let clocks = clocks_until(&design, 300);
        for (clock, (inputs, native)) in clocks.iter().enumerate() {
            let mut outputs = vec![None; native.len()];
            session.simulator.clock(inputs, &mut outputs).unwrap();
            assert_eq!(&outputs, native, "{name}, clock {clock}");
        }
    }
}

/// By path below the top module, each signal's value from each time at which it changes.
type Waveform = HashMap<String, BTreeMap<u64, Vec<Value>>>;

fn add_paths(items: &[ScopeItem], prefix: &str, paths: &mut Vec<(String, IdCode, usize)>) {
    for item in items {
        match item {
            ScopeItem::Scope(scope) => {
                add_paths(&scope.children, &format!("{prefix}{}.", scope.identifier), paths);
            }
            ScopeItem::Var(net) if net.var_type != vcd::VarType::Parameter => {
                paths.push((format!("{prefix}{}", net.reference), net.code, net.size as usize));
            }
            _ => {}
        }
    }
}

/// `top` is the path of the top module, as this back end names it.
fn waveform(design: &Design, clocks: &[Recorded], backend: Backend, top: &str) -> Waveform {
    let folder = scratch_folder().unwrap();
    let path = folder.path().join("signals.vcd");
    let settings = Settings { backend, vcd: Some(path.clone()), ..Settings::default() };
    let mut session = Session::start(design, &settings).unwrap();
    for (inputs, outputs) in clocks {
        session.simulator.clock(inputs, &mut outputs.clone()).unwrap();
    }
    session.finish().unwrap();

    let mut parser = Parser::new(BufReader::new(File::open(path).unwrap()));
    let mut paths = Vec::new();
    add_paths(&parser.parse_header().unwrap().items, "", &mut paths);
    let (mut time, mut changes) = (0, HashMap::<_, Vec<_>>::new());
    for command in parser {
        match command.unwrap() {
            Command::Timestamp(now) => time = now,
            Command::ChangeScalar(code, bit) => {
                changes.entry(code).or_default().push((time, vec![bit]))
            }
            Command::ChangeVector(code, bits) => {
                changes.entry(code).or_default().push((time, bits))
            }
            _ => {}
        }
    }
    let signal = |(path, code, width): (String, IdCode, usize)| {
        let whole = |(time, bits): &(u64, Vec<Value>)| {
            let filler = if bits[0] == Value::V1 { Value::V0 } else { bits[0] };
            (*time, [vec![filler; width - bits.len()], bits.clone()].concat())
        };
        let (_, below_top) = path.split_once(top).unwrap();
        (below_top.to_owned(), changes[&code].iter().map(whole).collect())
    };
    paths.into_iter().map(signal).collect()
}

#[test]
fn a_native_waveform_has_the_names_and_values_that_icarus_finds_in_the_verilog() {
    let design = design("transcode");
    let clocks = clocks_until(&design, 40);
    let native = waveform(&design, &clocks, Backend::Native, &format!("{}.", design.name()));
    let icarus = waveform(&design, &clocks, Backend::Icarus, "dut.");
    let mut compared_bits = 0;
    for (path, expected) in &icarus {
        let Some(found) = native.get(path) else {
            let printers_own =
                ["unused", "entry", "sums", "word_read", "was_read", "output_register"];
            assert!(printers_own.iter().any(|name| path.ends_with(name)), "{path} is missing");
            continue;
        };
        for time in (0..10 * clocks.len() as u64).step_by(5) {
            let [expected, found] =
                [expected, found].map(|changes| changes.range(..=time).next_back().unwrap().1);
            assert_eq!(expected.len(), found.len(), "{path}");
            for (expected, found) in expected.iter().zip(found).filter(|(bit, _)| **bit != Value::X)
            {
                assert_eq!(expected, found, "{path} at {time} ns");
                compared_bits += 1;
            }
        }
    }
    assert!(compared_bits > 100_000, "{compared_bits}");
}
