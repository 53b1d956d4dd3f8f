//! What the language promises: in the simulators and in the Verilog.

use std::collections::VecDeque;

use rand::Rng;

use super::Hardware;
use super::prelude::*;
use crate::sim::Backend;
use crate::testing::{Rig, assert_twins, bare, rng};

block! {
    /// Adds one to each word, in two clocks. It takes no word after an odd one.
    struct Increment() {
        pub sink: Stream<In> = Layout::data(8).first().ready(),
        pub source: Stream<Out> = Layout::data(8).first().delayed(Clocks(2)),
        was_odd: Flag,
        latency: usize = source.latency(),
    }
}

impl Logic for Increment {
    #[hdl_gen]
    fn update(&mut self) {
        self.sink.ready.next = !self.was_odd.val();
        self.was_odd.next = !self.rst.val() && self.sink.ready.val() && self.sink.data[0].val();
        Marks::join(&mut self.sink, &mut self.source);
        self.source.data.next = self.sink.data.val() + 1;
    }
}

block! {
    /// One or two stages, with signals beside them.
    struct Pipeline(has_second: bool) {
        sink: Stream<In> = Layout::data(8).first().last().ready(),
        tag: Bus<In> = 5,
        flush: Option<Wire<In>> = has_second.then_some(()),
        source: Stream<Out> = Layout::data(8).first().last(),
        one: Increment = Increment::new(),
        two: Option<Increment> = has_second.then(Increment::new),
        late_tag: Delay<Out> = beside((&one, &two)).of(&tag),
        /// Of the word that the first stage gives.
        late_parity: BitDelay<Out> = beside((&one, &two)).after(&one),
        last: FlagDelay = beside((&one, &two)),
    }
}

impl Logic for Pipeline {
    #[hdl_gen]
    fn update(&mut self) {
        Stream::join(&mut self.sink, &mut self.one.sink);
        if self.two.is_some {
            self.two.rst.next = self.rst.val() || self.flush.val();
            self.last.rst.next = self.flush.val();
            Stream::join(&mut self.one.source, &mut self.two.sink);
            Stream::join(&mut self.two.source, &mut self.source);
        } else {
            Stream::join(&mut self.one.source, &mut self.source);
        }
        self.late_tag.next = self.tag.val();
        self.late_parity.next = self.one.source.data.val().xor();
        self.last.next = self.sink.last.val();
        self.source.last.next = self.last.val();
    }
}

#[test]
fn streams_are_ports_in_their_order_and_an_absent_one_is_none() {
    let names = |has_second| {
        Vec::from_iter(Pipeline::new(has_second).ports().iter().map(|port| port.name)).join(" ")
    };
    let outputs = "out_valid out_data out_first out_last in_ready late_tag late_parity";
    assert_eq!(names(false), format!("rst in_valid in_data in_first in_last tag {outputs}"));
    assert_eq!(names(true), format!("rst in_valid in_data in_first in_last tag flush {outputs}"));
}

#[test]
fn side_band_signals_come_out_with_their_word() {
    for (stages, &backend) in Backend::ALL.iter().flat_map(|backend| [(1, backend), (2, backend)]) {
        if backend == Backend::Verilator {
            continue;
        }
        let mut rig = Rig::new(&bare(move || Pipeline::new(stages == 2)), backend);
        let (mut rng, mut due) = (rng(7), VecDeque::new());
        rig.reset();
        for _ in 0..100 {
            let (word, tag) = (Word::random(8, &mut rng), Word::random(5, &mut rng));
            let marks: [bool; 2] = rng.random();
            rig.set("in_first", marks[0]).set("in_last", marks[1]).set("tag", tag.clone());
            rig.feed(word.clone());
            due.push_back((word, tag, marks));
            assert_eq!(rig.flag("out_valid"), due.len() > 2 * stages);
            if rig.flag("out_valid") {
                let (word, tag, marks) = due.pop_front().unwrap();
                assert_eq!(rig.flag("late_parity"), (word.clone() + 1).xor());
                assert_eq!((rig.get("out_data"), rig.get("late_tag")), (&(word + stages), &tag));
                assert_eq!([rig.flag("out_first"), rig.flag("out_last")], marks);
            }
        }
    }
}

#[test]
fn a_reset_reaches_every_child_and_delay_but_those_that_are_given_another() {
    let mut rig = Rig::new(&bare(|| Pipeline::new(true)), Backend::Icarus);
    rig.reset();
    let mut shown_after = |pulse| {
        rig.set("in_last", true);
        (0..5).for_each(|_| rig.feed(Word::zero(8)));
        rig.set(pulse, true).clock();
        rig.set(pulse, false);
        [(); 5].map(|()| {
            rig.clock();
            (rig.flag("out_valid"), rig.flag("out_last"))
        })
    };
    let (low, high) = (false, true);
    assert_eq!(shown_after("rst").map(|(valid, _)| valid), [low, low, low, low, high]);
    assert_eq!(shown_after("rst").map(|(_, last)| last), [high; 5]);
    assert_eq!(shown_after("flush").map(|(valid, _)| valid), [low, low, high, high, high]);
    assert_eq!(shown_after("flush").map(|(_, last)| last), [low, low, low, low, high]);
}

#[test]
fn the_verilog_does_what_the_rust_does_under_any_resets() {
    let mut rng = rng(8);
    let mut input = |clock, port: &super::PortInfo| match port.name {
        "rst" | "flush" => (clock == 0 || rng.random_ratio(1, 20)).into(),
        _ => Word::random(port.width, &mut rng),
    };
    assert_twins(|| Pipeline::new(false), 5, 300, &mut input);
    assert_twins(|| Pipeline::new(true), 5, 300, &mut input);
}

#[test]
fn delays_are_registers_in_place() {
    let verilog = bare(|| Pipeline::new(true)).verilog().unwrap();
    assert_eq!(verilog.matches("\nmodule ").count(), 2, "{verilog}");
}
