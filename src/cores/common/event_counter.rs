//! A counter of the kind that IEEE 802.3 gives its management registers.

use crate::cores::contract::{Beat, Schedule};
use crate::hdl::prelude::*;

block! {
    /// Counts events that are at least two clocks apart, and stops at all ones. An event in the clock
    /// of a `clear` is the first of the new count, so a reader that clears as it reads loses none.
    pub struct EventCounter(width: usize, amount_bits: Option<usize>) {
        pub happens: Wire<In>,
        /// What an event counts for, if that is not one.
        pub amount: Option<Bus<In>> = amount_bits,
        pub clear: Wire<In>,
        pub count: Reg<Out> = width,
        low_bits: usize = amount_bits.unwrap_or(0),
        /// All bits are ones, save those that one amount can change without a carry.
        is_full: Flag,
        low_count: Option<Bus> = amount_bits.map(|bits| bits + 1),
        low_sum: Option<Bus> = low_count.as_ref(),
        low_ones: Option<Const> = amount_bits.map(Word::ones),
    }
}

impl Logic for EventCounter {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_full.next =
            self.count[self.low_bits..].val().all() && !self.clear.val() && !self.rst.val();
        if !self.amount.is_some {
            if self.rst.val() || self.clear.val() {
                self.count.next = (self.happens.val() && !self.rst.val()).into();
            } else if self.happens.val() && !self.is_full.val() {
                self.count.next = self.count.val() + 1;
            }
        } else {
            self.low_count.next = self.count[..self.low_bits].val();
            self.low_sum.next = self.low_count.val() + self.amount.val();
            if self.rst.val() || self.clear.val() {
                self.count.next = self.amount.val() * (self.happens.val() && !self.rst.val());
            } else if self.happens.val() {
                if self.is_full.val() && self.low_sum[self.low_bits].val() {
                    self.count[..self.low_bits].next = self.low_ones.val();
                } else {
                    self.count.next = self.count.val() + self.amount.val();
                }
            }
        }
    }
}

/// The model of such counters of 32 bits, which the port `clear_counts` clears.
pub struct EventCounts<const N: usize> {
    counts: [(&'static str, u32); N],
    is_clearing: bool,
}

impl<const N: usize> EventCounts<N> {
    pub fn new(ports: [&'static str; N]) -> Self {
        Self { counts: ports.map(|port| (port, 0)), is_clearing: false }
    }

    /// One clock, with what each counter gains in it.
    pub fn clock(&mut self, input: Option<&Beat>, amounts: [u32; N], schedule: &mut Schedule) {
        self.is_clearing = input.map_or(self.is_clearing, |beat| beat.flag("clear_counts"));
        for ((port, count), amount) in self.counts.iter_mut().zip(amounts) {
            let next = if self.is_clearing { amount } else { count.saturating_add(amount) };
            if std::mem::replace(count, next) != next {
                schedule.level(1, port, next as usize);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::Backend;
    use crate::testing::{Rig, bare};

    #[test]
    fn it_stops_at_all_ones_and_loses_no_event_to_a_clear() {
        let mut rig = Rig::new(&bare(|| EventCounter::new(3, None)), Backend::Icarus);
        rig.reset();
        let mut count_after = |event: bool, clear: bool| {
            rig.set("happens", event).set("clear", clear).clock();
            rig.set("happens", false).set("clear", false).clock();
            rig.get("count").index()
        };
        assert_eq!([(); 9].map(|()| count_after(true, false)), [1, 2, 3, 4, 5, 6, 7, 7, 7]);
        assert_eq!(
            [count_after(true, true), count_after(true, false), count_after(false, true)],
            [1, 2, 0]
        );
        assert_eq!([(); 8].map(|()| count_after(true, false))[7], 7);
        rig.set("clear", true).clock();
        rig.set("clear", false).set("happens", true).clock();
        rig.clock();
        assert_eq!(rig.get("count").index(), 1, "an event just after a full count was cleared");
    }

    #[test]
    fn amounts_stop_at_all_ones_too() {
        let mut rig = Rig::new(&bare(|| EventCounter::new(5, Some(3))), Backend::Icarus);
        rig.reset();
        let mut count_after = |amount: usize, clear: bool| {
            rig.set("happens", true).set("amount", amount).set("clear", clear).clock();
            rig.set("happens", false).set("clear", false).clock();
            rig.get("count").index()
        };
        let counts = [7, 7, 7, 0, 4, 5, 3, 7].map(|amount| count_after(amount, false));
        assert_eq!(counts, [7, 14, 21, 21, 25, 30, 31, 31]);
        assert_eq!([count_after(6, true), count_after(6, false)], [6, 12]);
    }
}
