//! Finding the blocks of one lane.

use crate::cores::common::Aligner;
use crate::cores::pcs::options::BLOCK_BITS;
use crate::hdl::prelude::*;
use crate::model::lanes::{BAD_HEADERS_TO_UNLOCK, GOOD_HEADERS_TO_LOCK, HEADER_WINDOW, SLIP_WAIT};

// The counters below end at one of their bits.
const _: () = assert!(
    GOOD_HEADERS_TO_LOCK.is_power_of_two()
        && HEADER_WINDOW.is_power_of_two()
        && (BAD_HEADERS_TO_UNLOCK - 1).is_power_of_two()
);

/// The lags that three steps of a shifter reach. The last two are not worth a step of their own.
const NEAR_LAGS: usize = 64;

block! {
    /// Cuts a lane into blocks. 64 good sync headers in a row give lock. Before that, one bad header
    /// makes it slip by a bit; after that, 65 in a window of 1,024 do.
    pub struct LaneBlockSync() {
        pub sink: Stream<In> = BLOCK_BITS,
        shifter: Aligner = Aligner::new(BLOCK_BITS, NEAR_LAGS - 1, 1),
        /// The block that ends in that word.
        pub source: Stream<Out> = sink.layout().marks_delayed(beside(&shifter)),
        pub locked: Flag<Out>,

        previous: Reg = BLOCK_BITS,
        /// How many bits before the end of a word a block ends.
        lag: Reg = index_bits(BLOCK_BITS),
        is_bad_header: Flag,
        is_judged: FlagDelay = beside(&is_bad_header),
        must_slip: Wire,
        slips: FlagDelay = Clocks(1),
        assert_eq!(SLIP_WAIT, (&shifter, &is_judged, &slips).latency());
        /// A bit is set for each header still to be ignored, as it was cut at the old lag.
        waiting: Reg = SLIP_WAIT,
        full_wait: Const = Word::ones(SLIP_WAIT),
        headers: Reg = index_bits(HEADER_WINDOW),
        run_bits: usize = index_bits(GOOD_HEADERS_TO_LOCK),
        last_but_one: Const = Word::new(run_bits, GOOD_HEADERS_TO_LOCK as u64 - 2),
        ends_window: Flag,
        bad_headers: Reg = index_bits(BAD_HEADERS_TO_UNLOCK),
        /// From a block on `source` to `locked`.
        pub to_lock: usize = (&is_judged, &locked).latency(),
        pub latency: usize = source.latency(),
    }
}

impl Logic for LaneBlockSync {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: cut a block out of two words. Lags 64 and 65 are 0 and 1 of older bits.");
        if self.sink.valid.val() {
            self.previous.next = self.sink.data.val();
        }
        self.shifter.bits[..63].next = self.previous[3..].val();
        self.shifter.bits[63..].next = self.sink.data.val();
        if self.lag[6].val() {
            self.shifter.bits[62..127].next = self.previous[1..].val();
            self.shifter.bits[127..].next = self.sink.data[..2].val();
        }
        self.shifter.lag.next = self.lag[..6].val();
        Marks::join(&mut self.sink, &mut self.source);
        self.source.data.next = self.shifter.word.val();

        comment!("Step 2: judge its header, and slip if the boundary is wrong.");
        self.is_bad_header.next = !self.shifter.word[..2].val().xor();
        self.is_judged.next = self.source.valid.val();
        self.must_slip.next = self.is_bad_header.val()
            && !self.waiting[0].val()
            && (!self.locked.val() || self.bad_headers[self.bad_headers.width() - 1].val());
        self.slips.next = self.is_judged.val() && self.must_slip.val();
        if self.rst.val() || (self.slips.val() && self.lag[6].val() && self.lag[0].val()) {
            self.lag.next = 0.into();
        } else if self.slips.val() {
            self.lag.next = self.lag.val() + 1;
        }

        comment!("Step 3: count the headers of a window, which is 64 long until there is lock.");
        if self.rst.val()
            || self.waiting[0].val()
            || (self.is_judged.val() && self.ends_window.val())
        {
            self.headers.next = 0.into();
            self.ends_window.next = false;
            self.bad_headers.next = 0.into();
        } else if self.is_judged.val() {
            self.headers.next = self.headers.val() + 1;
            self.ends_window.next = self.headers[..self.run_bits].val() == self.last_but_one.val()
                && (!self.locked.val() || self.headers[self.run_bits..].val().all());
            if self.is_bad_header.val() {
                self.bad_headers.next = self.bad_headers.val() + 1;
            }
        }

        comment!("Step 4: lock at the end of a window. A slip ends the lock, and starts a wait.");
        if self.rst.val() {
            self.waiting.next = 0.into();
            self.locked.next = false;
        } else if self.is_judged.val() && self.must_slip.val() {
            self.waiting.next = self.full_wait.val();
            self.locked.next = false;
        } else if self.is_judged.val() {
            self.waiting.next = self.waiting[1..].val();
            self.locked.next =
                self.locked.val() || (self.ends_window.val() && !self.waiting[0].val());
        }
    }
}
