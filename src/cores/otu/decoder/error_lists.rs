//! From errors codeword by codeword to errors in the order of the line.

use super::plan::{CAPACITY, slot};
use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;

const SLOT_BITS: usize = CAPACITY.ilog2() as usize;

block! {
    /// The errors of one byte lane, for two rows. An entry is a time and above it an error, and a
    /// row's are in the order of their times.
    struct ErrorList() {
        write: Wire<In>,
        write_address: Bus<In> = SLOT_BITS + 1,
        entry: Bus<In> = 16,
        read_bank: Wire<In>,
        /// Low between rows.
        is_reading: Wire<In>,
        /// The word that is read has this lane.
        has_lane: Wire<In>,
        time: Bus<In> = 8,
        /// With `has_error`.
        error: Reg<Out> = 8,
        has_error: Flag<Out>,
        /// Merged, the lists would share these registers, and the wires from them would be long.
        is_kept_apart: bool = true,
        own_bank: Flag,
        own_time: Reg = 8,
        is_active: Flag,
        is_own_word: Flag,
        memory: Ram = Ram::new(2 * CAPACITY, 16, Reading::OneClock),
        slot: Reg = SLOT_BITS,
        next_slot: Bus = &slot,
        is_due: Wire,
    }
}

impl Logic for ErrorList {
    #[hdl_gen]
    fn update(&mut self) {
        self.memory.write.next = self.write.val();
        self.memory.write_address.next = self.write_address.val();
        self.memory.write_data.next = self.entry.val();
        self.own_bank.next = self.read_bank.val();
        self.own_time.next = self.time.val();
        self.is_active.next = self.is_reading.val();
        self.is_own_word.next = self.has_lane.val();
        self.is_due.next =
            self.is_own_word.val() && self.memory.read_data[..8].val() == self.own_time.val();
        self.error.next = self.memory.read_data[8..].val();
        self.has_error.next = self.is_due.val();
        if self.is_due.val() {
            self.next_slot.next = self.slot.val() + 1;
        } else {
            self.next_slot.next = self.slot.val();
        }
        self.slot.next = self.next_slot.val() * self.is_active.val();
        self.memory.read_address[..self.slot.width()].next = self.next_slot.val();
        self.memory.read_address[self.slot.width()].next = self.own_bank.val();
    }
}

block! {
    /// The lists of an engine's codewords, for one stripe of a word. A time counts a row's words, or
    /// its stripes if those are longer.
    pub struct ErrorLists(codewords: usize, stripe: usize, stripes: usize) {
        /// The slots of each codeword in turn.
        pub sink: Stream<In> = slot(),
        /// One bit is set: that of the codeword.
        pub codeword: Bus<In> = codewords,
        /// The row is the second or the fourth of its frame.
        pub is_late_row: Wire<In>,
        pub read_bank: Wire<In>,
        pub is_reading: Wire<In>,
        pub has_lane: Bus<In> = codewords,
        pub time: Bus<In> = 8,
        /// [`Self::READING`] after the time.
        pub errors: Bus<Out> = Shape::lanes(codewords, 8),

        has_two_stripes: bool = stripes > 1,
        is_second_stripe: bool = stripe > 0,
        /// Counted from the start of the row's first word.
        place: Bus = 8,
        is_own: Wire,
        listed: Reg = SLOT_BITS + 1,
        slot_bits: usize = SLOT_BITS,
        never: Const = Word::ones(8),
        writes: Reg = codewords,
        write_address: Reg = SLOT_BITS + 1,
        entry: Reg = 16,
        list: Vec<ErrorList> = (0..codewords).map(|_| ErrorList::new()),
    }
}

impl ErrorLists {
    /// From the last slot to the first time that may be read.
    pub const WRITING: Clocks = Clocks(3);
    pub const READING: Clocks = Clocks(2);
}

impl Logic for ErrorLists {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: work out each error's time. Any other slot ends the list for now.");
        self.entry[8..].next = self.sink.data.val();
        if self.has_two_stripes {
            comment!("A late row begins in mid-word.");
            self.place.next = self.sink.ctrl.val() + self.is_late_row.val();
            self.is_own.next = self.sink.flag.val() && self.place[0].val() == self.is_second_stripe;
            self.entry[..8].next = self.place[1..].val();
        } else {
            self.place.next = self.sink.ctrl.val();
            self.is_own.next = self.sink.flag.val();
            self.entry[..8].next = self.place.val();
        }
        if !self.is_own.val() {
            self.entry[..8].next = self.never.val();
        }
        if self.sink.valid.val() {
            self.listed.next = self.listed.val() + self.is_own.val();
        } else {
            self.listed.next = 0.into();
        }
        self.writes.next =
            self.codeword.val() * (self.sink.valid.val() && !self.listed[self.slot_bits].val());
        self.write_address[..self.slot_bits].next = self.listed[..self.slot_bits].val();
        self.write_address[self.slot_bits].next = self.is_late_row.val();

        comment!("Step 2: keep it until then.");
        for i in 0..self.list.len() {
            self.list[i].write.next = self.writes[i].val();
            self.list[i].write_address.next = self.write_address.val();
            self.list[i].entry.next = self.entry.val();
            self.list[i].read_bank.next = self.read_bank.val();
            self.list[i].is_reading.next = self.is_reading.val();
            self.list[i].has_lane.next = self.has_lane[i].val();
            self.list[i].time.next = self.time.val();
            self.errors[Lane(i)].next = self.list[i].error.val() * self.list[i].has_error.val();
        }
    }
}
