//! The queue on two clocks, in the compiled simulator.

use std::sync::Arc;

use rand::Rng;

use super::async_fifo::AsyncFifo;
use crate::hdl::Word;
use crate::netlist::Module;
use crate::netlist::simulator::{Compiled, Simulation, Visible};
use crate::testing::rng;

const WIDTH: usize = 70;

/// What each side knows, as plain counts. Each sees the other's some clocks of its own late.
#[derive(Default)]
struct Expected {
    pushed: Vec<Word>,
    popped: usize,
    pushed_as_seen: [usize; 2],
    popped_as_seen: [usize; 3],
    has_room: bool,
    word: Option<Word>,
}

impl Expected {
    fn step(&mut self, [write_rises, read_rises]: [bool; 2], push: Option<Word>) {
        let (pushed, popped) = (self.pushed.len(), self.popped);
        if read_rises {
            self.word = (self.pushed_as_seen[1] > popped).then(|| self.pushed[popped].clone());
            self.popped += usize::from(self.word.is_some());
            self.pushed_as_seen = [pushed, self.pushed_as_seen[0]];
        }
        if write_rises {
            self.has_room = pushed - self.popped_as_seen[2] < 16;
            self.popped_as_seen = [popped, self.popped_as_seen[0], self.popped_as_seen[1]];
            self.pushed.extend(push);
        }
    }
}

#[test]
fn words_cross_in_order_and_on_time_at_any_ratio_of_the_clocks() {
    let module = Module::of(&AsyncFifo::new(WIDTH), "queue").unwrap();
    let compiled = Arc::new(Compiled::new(&module, Visible::Outputs).unwrap());
    let rng = &mut rng(5);
    for periods in [[1, 1], [1, 7], [7, 1], [3, 2], [2, 3], [5000, 5001], [5001, 5000]] {
        let mut queue = Simulation::new(compiled.clone());
        let clocks = ["clk", "read_clock"].map(|name| queue.clock(name).unwrap());
        let [rst, read_rst, push, pushed] =
            ["rst", "read_rst", "in_valid", "in_data"].map(|name| queue.input(name).unwrap());
        let outputs = ["has_room", "out_valid", "out_data"].map(|name| queue.output(name).unwrap());
        [&rst, &read_rst].into_iter().for_each(|reset| queue.set(reset, &true.into()));
        (0..4).for_each(|_| queue.step(&clocks).unwrap());
        [&rst, &read_rst].into_iter().for_each(|reset| queue.set(reset, &false.into()));

        let (mut expected, mut edges) = (Expected::default(), periods);
        for step in 0..12_000 {
            let now = edges[0].min(edges[1]);
            let rises = edges.map(|edge| edge == now);
            let rising = (0..2).filter(|&side| rises[side]);
            rising.clone().for_each(|side| edges[side] += periods[side]);
            let (pushes, word) =
                (expected.has_room && rng.random_bool(0.9), Word::random(WIDTH, rng));
            queue.set(&push, &pushes.into());
            queue.set(&pushed, &word);
            queue.step(&Vec::from_iter(rising.map(|side| clocks[side]))).unwrap();

            let mut values: [Word; 3] = Default::default();
            outputs.iter().zip(&mut values).for_each(|(output, value)| queue.get(output, value));
            let [has_room, has_popped, popped] = values;
            let found = (has_room.any(), has_popped.any().then_some(popped));
            assert_eq!(
                found,
                (expected.has_room, expected.word.clone()),
                "{periods:?}, step {step}"
            );
            expected.step(rises, pushes.then_some(word));
        }
        assert!(expected.popped > 1000, "{periods:?}: {}", expected.popped);
    }
}
