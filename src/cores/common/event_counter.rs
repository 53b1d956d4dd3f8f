//! A counter of the kind that IEEE 802.3 gives its management registers.

use crate::hdl::prelude::*;

block! {
    /// Counts events that are at least two clocks apart, and stops at all ones. An event in the clock
    /// of a `clear` is the first of the new count, so a reader that clears as it reads loses none.
    pub struct EventCounter(width: usize) {
        pub happens: Wire<In>,
        pub clear: Wire<In>,
        pub count: Reg<Out> = width,
        is_full: Flag,
    }
}

impl Logic for EventCounter {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_full.next = self.count.val().all() && !self.clear.val() && !self.rst.val();
        if self.rst.val() || self.clear.val() {
            self.count.next = (self.happens.val() && !self.rst.val()).into();
        } else if self.happens.val() && !self.is_full.val() {
            self.count.next = self.count.val() + 1;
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
        let mut rig = Rig::new(&bare(|| EventCounter::new(3)), Backend::Icarus);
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
}
