//! Every core of the catalogue with `--axis`, against its model and against the bare core.

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use super::tests::{design, quick_designs};
use crate::Error;
use crate::cores::axis::bench::AxisModel;
use crate::cores::axis::designs::AxisCore;
use crate::cores::axis::options::INTAKE_CLOCKS;
use crate::cores::contract::{Beat, Circuit, Core, Datasheet, Flow, Length, Reference, Stimulus};
use crate::cores::{Design, Embedded, Target};
use crate::hdl::{Direction, Hardware, Word};
use crate::sim::axis_driver::AxisDriver;
use crate::sim::driver::Watcher;
use crate::sim::{self, Backend, Settings};
use crate::testing::{Rig, assert_passes, rng};

/// Those that give more words than they take, or fewer, hold the input back, or run by themselves.
const VARIANTS: [&str; 25] = [
    "gearbox --in-width 66 --out-width 64",
    "gearbox --in-width 66 --out-width 7",
    "gearbox --in-width 1024 --out-width 1",
    "gearbox --in-width 1 --out-width 100",
    "pcs-enc --width 32",
    "pcs-dec --width 32",
    "pcs-tx --line-width 64",
    "pcs-tx --line-width 1",
    "pcs-tx --width 32 --line-width 1",
    "pcs-tx --width 32 --line-width 32",
    "pcs-rx --signal-ok",
    "pcs-rx --signal-ok --width 32",
    "pcs-rx --signal-ok --width 32 --line-width 32",
    "pcs-rx --width 32 --line-width 20",
    "transcode-enc --blocks 8 --lanes 8",
    "transcode-dec --blocks 32",
    "fec-dec --code bch39 --parallel 3",
    "fec-rx --code rs:n=60,k=54,m=8 --parallel 3",
    "8b10b-dec --chars 4 --no-align",
    "cl74-tx --line-width 20",
    "cl74-rx --line-width 100",
    "rsfec-tx --line-width 17 --marker-period 1",
    "rsfec-tx --lanes 4 --standard fc32",
    "rsfec-rx --line-width 21 --standard fc32 --no-correct",
    "mux-rx --tributaries 8",
];

fn every_core() -> impl Iterator<Item = String> {
    let has_wrapper = |name: &String| !name.starts_with("rs-") && !name.starts_with("bch-");
    quick_designs(&["core"]).into_iter().filter(has_wrapper).chain(VARIANTS.map(String::from))
}

#[test]
fn every_core_passes_the_bench_with_stalls() {
    for core in every_core() {
        assert_passes(&design(&format!("{core} --axis")), Backend::Native, 2);
    }
}

#[test]
fn every_back_end_runs_the_wrapper() {
    for core in ["gearbox --in-width 66 --out-width 64", "mux-tx", "transcode-dec"] {
        let design = design(&format!("{core} --axis")).for_target(Target::Ecp5);
        Backend::ALL.iter().for_each(|&backend| assert_passes(&design, backend, 3));
    }
}

/// The most words that would follow any word of a stimulus with no gaps, if the input ended there.
fn worst_overrun(wrapped: &AxisCore) -> usize {
    let stimulus = wrapped.core.stimulus(Length::Full, rng(6));
    let beats = Vec::from_iter(stimulus.filter(|beat| beat.find("in_valid").is_none_or(Word::any)));
    // The worst, and how many words had been sent when it first showed.
    let run = |beats: &[Beat]| {
        let (mut model, mut sent, mut worst) = (AxisModel::new(wrapped), 0, (0, 0));
        let (idle, mut idle_clocks) = (Beat::default(), 0);
        while idle_clocks <= wrapped.plan.latency() || !model.is_empty() {
            let beat = beats.get(sent);
            sent += usize::from(beat.is_some() && model.is_ready());
            idle_clocks += usize::from(beat.is_none());
            let word = beat.map(|beat| wrapped.plan.ports.input.pack(beat));
            model.clock(word.as_ref(), beat.unwrap_or(&idle), true);
            if model.overrun() > worst.0 {
                worst = (model.overrun(), sent);
            }
        }
        worst
    };
    // A model may hold words that it has yet to schedule, so really stop it there too. The last two
    // words sent may still have been in the skid buffer.
    let (worst, sent) = run(&beats);
    (sent.saturating_sub(2)..=sent).map(|end| run(&beats[..end]).0).fold(worst, usize::max)
}

#[test]
fn every_core_keeps_to_its_overrun_wherever_its_input_stops() {
    for core in every_core() {
        let design = design(&format!("{core} --axis"));
        let wrapped = design.circuit_as::<AxisCore>().unwrap();
        let (worst, bound) = (worst_overrun(wrapped), wrapped.plan.overrun);
        assert!(worst <= bound, "{core} gives {worst} words, and states {bound}");
    }
}

/// A core whose `Flow` leaves out the last two clocks of its latency.
struct Understated(Design);

impl Circuit for Understated {
    fn datasheet(&self) -> Datasheet {
        self.0.core().unwrap().datasheet()
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        self.0.core().unwrap().hardware()
    }
}

impl Core for Understated {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        self.0.core().unwrap().reference(latency)
    }

    fn stimulus(&self, length: Length, rng: ChaCha8Rng) -> Stimulus {
        self.0.core().unwrap().stimulus(length, rng)
    }

    fn flow(&self) -> Flow {
        Flow { delay: Some(self.0.latency() - 2), ..Flow::default() }
    }
}

#[test]
fn an_overrun_that_is_one_word_too_small_is_found() {
    let design = Design::new(Understated(design("fec-dec"))).with_axis().unwrap();
    let wrapped = design.circuit_as::<AxisCore>().unwrap();
    assert_eq!(worst_overrun(wrapped), wrapped.plan.overrun + 1);
    let error = sim::check(&design, &Settings::default()).unwrap_err();
    assert!(error.to_string().contains("runs on for over"), "{error}");
}

/// Counts the clocks of a bench, and its resets while a word waits for the sink.
struct Tally {
    /// Among the inputs.
    sink_ready: usize,
    clocks: usize,
    resets_with_words: usize,
}

impl Watcher for Tally {
    fn clock(&mut self, inputs: &[Word], expected: &[Option<Word>]) -> Result<(), Error> {
        let waits = expected[0].as_ref().is_some_and(Word::any) && !inputs[self.sink_ready].any();
        self.resets_with_words += usize::from(inputs[0].any() && waits);
        self.clocks += 1;
        Ok(())
    }
}

#[test]
fn every_generated_bench_resets_with_words_in_the_queue_and_fills_it() {
    let slow_to_give = [
        "pcs-rx --line-width 1",
        "gearbox --in-width 1 --out-width 1024",
        "fec-dec --code bch39 --parallel 39",
        "fec-rx --code RS(15,7) --parallel 5 --unlock 1",
    ];
    for core in every_core().chain(slow_to_give.map(String::from)) {
        let design = design(&format!("{core} --axis"));
        let mut inputs = design.ports_of(Direction::In);
        let sink_ready = inputs.position(|port| port.name == "m_axis_tready").unwrap();
        let tally = Tally { sink_ready, clocks: 0, resets_with_words: 0 };
        let mut driver = AxisDriver::new(&design, design.circuit_as().unwrap(), 1, tally);
        driver.exercise(Length::Brief).unwrap();
        let Tally { clocks, resets_with_words, .. } = driver.watcher;
        assert!(resets_with_words == 1 && driver.has_been_full, "{core}: {resets_with_words}");
        assert!(clocks < 100_000, "{core} takes {clocks} clocks");
    }
}

#[test]
fn the_header_speaks_of_the_wrapper_and_not_of_the_bare_core() {
    for core in ["mux-tx", "mux-rx", "pcs-rx --signal-ok"] {
        let design = design(&format!("{core} --axis"));
        let verilog = design.verilog().unwrap();
        let (header, _) = verilog.split_once("\n\n").unwrap();
        assert!(header.contains("Latency: ") && header.contains("takes the word on m_axis"));
        for bare in ["in_valid", " out_data", "with or without input"] {
            assert!(!header.contains(bare), "{core}: {bare}");
        }
    }
}

fn words_for(core: &Design, length: Length) -> Vec<Beat> {
    let stimulus = core.core().unwrap().stimulus(length, rng(4));
    stimulus.filter(|beat| beat.find("in_valid").is_none_or(Word::any)).collect()
}

/// What a word sets an input to. The levels stay as on a sound line.
fn input(beat: &Beat, port: &str) -> Word {
    let value = beat.find(port).filter(|_| port.starts_with("in_"));
    value.cloned().unwrap_or((port == "signal_ok").into())
}

/// The ports of one side, each with the signal and the bits that the manifest gives it.
fn places(wrapped: &Design, side: &str) -> Vec<(String, String, std::ops::Range<usize>)> {
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let place = |(port, place): (&String, &Value)| {
        let (signal, low) = (place["signal"].as_str().unwrap(), number(&place["low"]));
        (port.clone(), format!("{side}_{signal}"), low..low + number(&place["width"]))
    };
    wrapped.manifest().get("axis").unwrap()[side].as_object().unwrap().iter().map(place).collect()
}

/// The clock and the ports of each word that leaves, when a word is on offer in every clock.
fn wrapped_words(
    wrapped: &Design,
    words: &[Beat],
    mut is_sink_ready: impl FnMut(usize) -> bool,
) -> Vec<(usize, Vec<Word>)> {
    let (inputs, outputs) = (places(wrapped, "s_axis"), places(wrapped, "m_axis"));
    let mut rig = Rig::new(wrapped, Backend::Native);
    let (mut sent, mut received, mut quiet_clocks) = (0, Vec::new(), 0);
    rig.reset();
    for clock in 0.. {
        let mut user = Word::default();
        for (port, signal, bits) in &inputs {
            let value = input(&words[sent.min(words.len() - 1)], port).resized(bits.len());
            if signal.ends_with("tuser") {
                user = user.resized(bits.end);
                user.set_slice(bits.clone(), &value);
            }
            rig.set(signal, if signal.ends_with("tuser") { user.clone() } else { value });
        }
        let is_ready = is_sink_ready(clock);
        rig.set("s_axis_tvalid", sent < words.len()).set("m_axis_tready", is_ready).clock();
        sent += usize::from(sent < words.len() && rig.flag("s_axis_tready"));
        if is_ready && rig.flag("m_axis_tvalid") {
            let ports = outputs.iter().map(|(_, signal, bits)| rig.get(signal).slice(bits.clone()));
            received.push((clock, ports.collect()));
        }
        let is_busy = sent < words.len() || rig.flag("m_axis_tvalid");
        quiet_clocks = if is_busy { 0 } else { quiet_clocks + 1 };
        if quiet_clocks > 2 * wrapped.latency() {
            break;
        }
    }
    received
}

#[test]
fn with_a_ready_sink_every_core_gives_the_same_words_in_the_same_clocks_but_for_its_latency() {
    for core in every_core() {
        let (bare, wrapped) = (design(&core), design(&format!("{core} --axis")));
        let words = words_for(&bare, Length::Brief);
        let received = wrapped_words(&wrapped, &words, |_| true);
        let (inputs, outputs) = (places(&wrapped, "s_axis"), places(&wrapped, "m_axis"));
        let has_ready = bare.ports.iter().any(|port| port.name == "in_ready");
        let mut rig = Rig::new(&bare, Backend::Native);
        let (mut sent, mut expected) = (0, Vec::new());
        // `s_axis_tready` rises a clock after the reset.
        let first_clock = 1 + wrapped.latency() - bare.latency();
        rig.reset();
        // Markers and overhead are timed from the reset, so it must wait as long for its first word.
        for clock in
            first_clock - (1 + INTAKE_CLOCKS)..received.last().unwrap().0 + 2 * wrapped.latency()
        {
            for (port, ..) in &inputs {
                rig.set(port, input(&words[sent.min(words.len() - 1)], port));
            }
            let is_offered = clock >= first_clock && sent < words.len();
            rig.set("in_valid", is_offered).clock();
            sent += usize::from(is_offered && (!has_ready || rig.flag("in_ready")));
            if rig.flag("out_valid") {
                let ports = outputs.iter().map(|(port, ..)| rig.get(port).clone());
                expected.push((clock, Vec::from_iter(ports)));
            }
        }
        assert!(received == expected, "{core}");
    }
}

#[test]
fn a_slow_sink_is_never_kept_waiting() {
    for core in ["scrambler", "pcs-rx", "transcode-enc", "fec-dec --code bch39 --parallel 3"] {
        let words = words_for(&design(core), Length::Full);
        // The decoder's stimulus cuts frames short, and those give nothing.
        let words = Vec::from_iter(words.into_iter().map(|beat| beat.with("in_first", false)));
        let (mut rng, mut ready_clocks) = (rng(5), Vec::new());
        let received = wrapped_words(&design(&format!("{core} --axis")), &words, |clock| {
            let is_ready = clock % 500 < 300 && rng.random_bool(0.9);
            ready_clocks.extend(is_ready.then_some(clock));
            is_ready
        });
        let clocks = Vec::from_iter(received.iter().map(|word| word.0));
        ready_clocks.retain(|clock| (clocks[0]..=clocks[clocks.len() - 1]).contains(clock));
        assert!(clocks.len() > 1000 && clocks == ready_clocks, "{core}");
    }
}

#[test]
fn the_library_keeps_a_cores_name_and_target_and_refuses_what_cannot_work() {
    let core = || design("pcs-enc").for_target(Target::Ecp5);
    let wrapped = core().named("mine").unwrap().with_axis().unwrap();
    let manifest = wrapped.manifest();
    assert_eq!((manifest.name.as_str(), &manifest.options["target"]), ("mine", &"ecp5".into()));
    let refusal = Embedded::<1, 1>::new(&wrapped).err().unwrap();
    assert_eq!(
        refusal.to_string(),
        "--axis is given, but it must be left out of an embedded design"
    );
    assert_eq!(wrapped.with_axis().unwrap().manifest(), manifest);
    assert!(core().named("m_axis_tdata").unwrap().with_axis().is_err());
    for link in quick_designs(&["link"]) {
        assert_eq!(
            design(&link).with_axis().err().unwrap().to_string(),
            format!("--axis is given for the link {link}, but it must be given for a core")
        );
    }
}
