//! Driving hardware directly, for tests that do not go through the golden model.

use crate::cores::contract::{Circuit, Datasheet};
use crate::cores::{Design, Subject};
use crate::hdl::{Direction, Hardware, PortInfo, Word};
use crate::host::{scratch_folder, write_file};
use crate::sim::backend::{Session, verilator::verilator};
use crate::sim::{self, Backend, Settings};

pub struct Rig {
    session: Session,
    ports: Vec<PortInfo>,
    inputs: Vec<Word>,
    outputs: Vec<Option<Word>>,
}

impl Rig {
    /// All inputs start at zero.
    pub fn new(design: &Design, backend: Backend) -> Self {
        Self::with(design, &Settings { backend, ..Settings::default() })
    }

    /// In Verilator, for few clocks.
    pub fn brief(design: &Design) -> Self {
        Self::with(
            design,
            &Settings { backend: Backend::Verilator, is_brief: true, ..Settings::default() },
        )
    }

    fn with(design: &Design, settings: &Settings) -> Self {
        Self {
            session: Session::start(design, settings).unwrap(),
            ports: design.ports.clone(),
            inputs: design.ports_of(Direction::In).map(|port| Word::zero(port.width)).collect(),
            outputs: vec![None; design.ports_of(Direction::Out).count()],
        }
    }

    fn place(&self, port: &str) -> usize {
        self.ports
            .iter()
            .position(|known| known.name == port)
            .unwrap_or_else(|| panic!("no {port}"))
    }

    pub fn set(&mut self, port: &str, value: impl Into<Word>) -> &mut Self {
        let place = self.place(port);
        self.inputs[place] = value.into().resized(self.ports[place].width);
        self
    }

    pub fn clock(&mut self) {
        self.session.simulator.clock(&self.inputs, &mut self.outputs).unwrap();
    }

    pub fn reset(&mut self) {
        self.set("rst", true).clock();
        self.set("rst", false);
    }

    /// One clock with this word on `in_data`.
    pub fn feed(&mut self, word: Word) {
        self.set("in_valid", true).set("in_data", word).clock();
    }

    pub fn idle(&mut self) {
        self.set("in_valid", false).clock();
    }

    /// As it stood before the last rising edge.
    pub fn get(&self, port: &str) -> &Word {
        let value = self.outputs[self.place(port) - self.inputs.len()].as_ref();
        value.unwrap_or_else(|| panic!("{port} is unknown"))
    }

    pub fn flag(&self, port: &str) -> bool {
        self.get(port).any()
    }
}

/// Runs the bench, and fails on any mismatch.
pub fn assert_passes(design: &Design, backend: Backend, seed: u64) {
    let report = sim::check(design, &Settings { backend, seed, ..Settings::default() }).unwrap();
    assert!(report.passed, "{} under {backend}, seed {seed}: {report:#?}", design.arguments());
}

pub fn assert_passes_everywhere(design: &Design) {
    lint(design);
    Backend::ALL.iter().for_each(|&backend| assert_passes(design, backend, 1));
}

pub fn lint(design: &Design) {
    let folder = scratch_folder().unwrap();
    write_file(&folder.path().join("design.v"), &design.verilog().unwrap()).unwrap();
    let flags = ["--lint-only", "-Wall", "-Wno-DECLFILENAME", "design.v"];
    if let Err(error) = verilator().unwrap().run(folder.path(), flags) {
        panic!("{}: {error}", design.arguments());
    }
}

/// A block with no model, so that a [`Design`] can hold it.
struct Bare<F>(F);

impl<F: Fn() -> Box<dyn Hardware> + Send + Sync + 'static> Circuit for Bare<F> {
    fn datasheet(&self) -> Datasheet {
        Datasheet::new("test", "under_test", "", 0)
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        (self.0(), 0)
    }
}

pub fn bare<H: Hardware + 'static>(build: impl Fn() -> H + Send + Sync + 'static) -> Design {
    Design::of(Subject::Plain(Box::new(Bare(move || Box::new(build()) as Box<dyn Hardware>))))
}

/// Checks that a block's Verilog is lint-clean and, once `warm_up` clocks have set its state, gives
/// what its Rust gives, as `native` must from the start. `input` is asked for each input port in each clock.
pub fn assert_twins<H: Hardware + 'static>(
    build: fn() -> H,
    warm_up: usize,
    clocks: usize,
    input: impl FnMut(usize, &PortInfo) -> Word,
) {
    assert_twins_of(&bare(build), warm_up, clocks, input);
}

/// The same for a design, which may have a target.
pub fn assert_twins_of(
    design: &Design,
    warm_up: usize,
    clocks: usize,
    mut input: impl FnMut(usize, &PortInfo) -> Word,
) {
    lint(design);
    let mut rigs = [Backend::RustHdl, Backend::Icarus, Backend::Native]
        .map(|backend| Rig::new(design, backend));
    for clock in 0..warm_up + clocks {
        let inputs: Vec<_> =
            design.ports_of(Direction::In).map(|port| input(clock, port)).collect();
        for rig in &mut rigs {
            rig.inputs.clone_from(&inputs);
            rig.clock();
        }
        assert_eq!(rigs[0].outputs, rigs[2].outputs, "native, clock {clock}, inputs {inputs:?}");
        if clock >= warm_up {
            assert_eq!(rigs[0].outputs, rigs[1].outputs, "clock {clock}, inputs {inputs:?}");
        }
    }
}
