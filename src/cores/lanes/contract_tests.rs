//! What docs/lanes.md promises of `lanes-rx`, with nothing of how it is done.

use std::array::from_fn;
use std::collections::VecDeque;

use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::LanesOptions;
use super::bench::random_row;
use super::ports::{row_of, row_word};
use crate::model::lanes::{LANES, Row, Sender, Wires, block_in};
use crate::sim::Backend;
use crate::testing::{Rig, rng};

const IN_ORDER: [usize; LANES] = [0, 1, 2, 3];

/// A sender of random blocks, its wires, and the receiver.
struct Link {
    period: usize,
    rig: Rig,
    sender: Sender,
    wires: Wires,
    /// The latest rows that were sent, without the markers.
    sent: VecDeque<Row>,
    rng: ChaCha8Rng,
}

impl Link {
    fn new(period: usize) -> Self {
        let design = LanesOptions { marker_period: period }.receiver().unwrap();
        let mut rig = Rig::new(&design, Backend::Native);
        rig.reset();
        let (sender, wires) = (Sender::new(period), Wires::new(IN_ORDER, [0; LANES]));
        Self { period, rig, sender, wires, sent: VecDeque::new(), rng: rng(82) }
    }

    /// One word, of which `damage` is told whether it is of markers. Gives what comes out.
    fn step(&mut self, damage: impl FnOnce(&mut Row, bool)) -> Option<Row> {
        let is_marker = self.sender.owes_markers();
        let mut row = self.sender.send(|| random_row(&mut self.rng));
        damage(&mut row, is_marker);
        self.sent.extend((!is_marker).then_some(row));
        self.sent.drain(..self.sent.len().saturating_sub(300));
        self.rig.feed(row_word(self.wires.carry(row).map(block_in)));
        self.rig.flag("out_valid").then(|| row_of(self.rig.get("out_data")))
    }

    fn run(&mut self, words: usize) {
        (0..words).for_each(|_| _ = self.step(|_, _| {}));
    }

    fn assert_becomes(&mut self, port: &str, value: bool, words: usize) {
        let mut is_so = || {
            self.run(1);
            self.rig.flag(port) == value
        };
        assert!((0..words).any(|_| is_so()), "{port} is not {value}: {:?}", self.wires.delays);
    }

    /// For so many periods every row comes out, in order, and no marker does.
    fn assert_carries(&mut self, periods: usize, mut damage: impl FnMut(&mut Row, bool)) {
        let mut rows = 0;
        for _ in 0..periods * self.period {
            let Some(row) = self.step(&mut damage) else { continue };
            let place =
                self.sent.iter().position(|&sent| sent == row).expect("a row that was sent");
            assert!(place == 0 || rows == 0, "{place} rows were lost");
            self.sent.drain(..=place);
            rows += 1;
        }
        assert_eq!(rows, periods * (self.period - 1));
    }

    fn assert_locks(&mut self) {
        self.assert_becomes("locked", true, 2 * self.period + 700);
        self.assert_carries(2, |_, _| {});
        let map = from_fn(|input| self.rig.get("lane_map").field(2 * input, 2) as usize);
        assert_eq!(map, self.wires.order);
    }

    fn assert_stays_unlocked(&mut self) {
        self.rig.reset();
        for _ in 0..4 * self.period + 700 {
            assert!(self.step(|_, _| {}).is_none() && !self.rig.flag("locked"));
        }
        assert!(self.rig.get("marker_lock").all());
    }

    fn run_to_markers(&mut self) {
        while !self.sender.owes_markers() {
            self.run(1);
        }
    }
}

#[test]
fn it_locks_in_every_order_at_every_offset_with_the_most_skew() {
    let mut link = Link::new(64);
    let digits = (0..256).map(|number: usize| from_fn(|digit| number >> (2 * digit) & 3));
    let orders = digits.filter(|order: &[usize; LANES]| IN_ORDER.iter().all(|k| order.contains(k)));
    for (offset, order) in (0..66).zip(orders.cycle()) {
        let [a, b] = from_fn(|_| link.rng.random_range(0..=1856));
        link.wires.delays = [0, [1856, 1914][offset % 2], a, b].map(|bits| offset + bits);
        link.wires.delays.shuffle(&mut link.rng);
        link.wires.order = order;
        link.rig.reset();
        link.assert_locks();
        assert!(!link.rig.flag("count_bip_errors") && !link.rig.flag("high_ber"));
    }
}

#[test]
fn it_refuses_too_much_skew_and_a_lane_that_is_there_twice_until_they_are_mended() {
    for (period, order, delays) in [
        (64, IN_ORDER, [0, 1980, 0, 0]),
        (64, IN_ORDER, [1, 1000, 1000, 2245]),
        (200, IN_ORDER, [1980, 0, 990, 1980]),
        (200, IN_ORDER, [0, 0, 6600, 0]),
        (64, [0, 1, 2, 2], [0; LANES]),
        (64, [3, 1, 2, 3], [5, 50, 500, 1000]),
    ] {
        let mut link = Link::new(period);
        link.wires = Wires::new(order, delays);
        link.assert_stays_unlocked();
        (link.wires.order, link.wires.delays) = (IN_ORDER, delays.map(|bits| bits % 660));
        link.run(4 * period + 30);
        link.assert_locks();
    }
}

#[test]
fn it_recovers_from_slips_a_new_skew_swapped_lanes_and_a_dead_lane() {
    let mut link = Link::new(100);
    link.wires.delays = [200, 266, 860, 1520];
    link.assert_locks();
    for input in 0..LANES {
        for delay in [link.wires.delays[input] + 1, link.wires.delays[input]] {
            link.wires.delays[input] = delay;
            link.assert_becomes("locked", false, 200);
            assert_eq!(link.rig.get("block_lock").index(), 15 ^ 1 << input);
            link.assert_locks();
        }

        link.wires.delays[input] += 66;
        link.assert_becomes("locked", false, 4 * 100 + 10);
        assert!(link.rig.get("block_lock").all());
        link.assert_locks();

        link.wires.order.swap(input, (input + 1) % LANES);
        link.assert_becomes("locked", false, 4 * 100 + 10);
        link.assert_locks();

        let lane = link.wires.order[input];
        (0..200).for_each(|_| _ = link.step(|row, _| row[lane] = block_in(0)));
        assert!(!link.rig.flag("locked"));
        assert_eq!(link.rig.get("marker_lock").index(), 15 ^ 1 << input);
        link.assert_locks();
    }
}

#[test]
fn three_wrong_markers_in_a_row_cost_nothing_and_four_end_the_lock() {
    let mut link = Link::new(64);
    link.assert_locks();
    // Any one of a marker's fixed bits makes it wrong.
    for (index, bit) in (0..26).chain(34..58).enumerate() {
        let damage = |row: &mut Row, is_marker: bool| {
            let wrong = block_in(u128::from(is_marker) << bit);
            row[index % LANES].sync ^= wrong.sync;
            row[index % LANES].payload ^= wrong.payload;
        };
        link.run_to_markers();
        link.assert_carries(3, damage);
        link.assert_carries(1, |_, _| {});
        link.assert_carries(3, damage);
        link.step(damage);
        link.assert_becomes("locked", false, 10);
        link.assert_locks();
    }
}

#[test]
fn any_wrong_bit_counts_once_for_its_lane() {
    let (mut link, mut expected) = (Link::new(64), [0; LANES]);
    link.wires = Wires::new([1, 3, 0, 2], [9, 0, 300, 100]);
    link.assert_locks();
    for bit in 0..66 {
        let (lane, wrong) = (link.rng.random_range(0..LANES), block_in(1 << bit));
        link.run_to_markers();
        link.run(1 + bit % 63);
        link.step(|row, _| {
            row[lane].sync ^= wrong.sync;
            row[lane].payload ^= wrong.payload;
        });
        link.run(64 + 20);
        expected[lane] += 1;
        assert_eq!(from_fn(|k| link.rig.get("count_bip_errors").field(16 * k, 16)), expected);
    }
}

#[test]
fn block_lock_survives_64_bad_headers_in_each_window_but_not_65() {
    let mut link = Link::new(2048);
    link.assert_locks();
    for word in 0..3 * 1024 {
        link.step(|row, _| row[2].sync *= u8::from(word % 16 != 0));
        assert!(link.rig.get("block_lock").all());
    }
    let mut ends_lock = |word: usize| {
        link.step(|row, _| row[2].sync *= u8::from(!word.is_multiple_of(16) && word % 1024 != 1));
        !link.rig.get("block_lock").all()
    };
    assert!((0..2 * 1024 + 10).any(&mut ends_lock));
}

#[test]
fn the_97th_bad_header_is_a_high_rate_until_a_window_has_fewer() {
    let mut link = Link::new(1000);
    link.assert_becomes("locked", true, 2700);
    link.run(5);
    (0..24).for_each(|_| _ = link.step(|row, _| row.iter_mut().for_each(|block| block.sync = 3)));
    link.run(20);
    assert!(!link.rig.flag("high_ber"));
    link.step(|row, _| row[1].sync = 0);
    link.assert_becomes("high_ber", true, 20);
    let mut rows = 0;
    while link.rig.flag("high_ber") && rows < 400_000 {
        rows += usize::from(link.step(|_, _| {}).is_some());
    }
    assert!((2 * 195_312 - 70..2 * 195_312).contains(&rows) && link.rig.flag("locked"), "{rows}");
}
