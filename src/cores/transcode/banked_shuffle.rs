//! The shuffle for L < N.

use super::addresser::BankAddresser;
use super::crossbar::{RowCrossbar, permutation};
use super::sorting::{Arrivals, ROW_BITS, control_marks, row_lanes};
use crate::cores::common::Burst;
use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;

block! {
    /// Reorders a group that takes several clocks, through one small memory for each lane. One
    /// group is written while the one before is read. Writing and reading follow the same rule, so
    /// the nth control row written is the nth control row read.
    pub struct BankedShuffle(lanes: usize, words: usize, arrivals: Arrivals) {
        pub sink: Stream<In> = control_marks(lanes).last(),
        pub rows: Bus<In> = row_lanes(lanes),
        /// A 1 for each place of the group that is to get a control row.
        pub places: Bus<In> = lanes * words,
        pub moved: Bus<Out> = &rows,

        writer: BankAddresser = BankAddresser::new(lanes, words),
        write_crossbar: RowCrossbar = RowCrossbar::new(lanes),
        reading: Burst = Burst::new(words),
        reader: BankAddresser = BankAddresser::new(lanes, words),
        // From a word's placement to its write.
        let storing = beside(&write_crossbar).max(beside(&writer.addresses));
        let earliest_write = beside((beside(&writer).max(arrivals.rows), storing));
        // The first read must follow the last write at once: there is no room for a third group.
        let written = earliest_write.max(beside((arrivals.places, &reading, &reader)));

        waiting: Stream = sink.layout().delayed(written.after((&writer, storing))),
        waiting_rows: Delay = written.after((arrivals.rows, storing)).of(&rows),
        write_rows: Delay = storing.after(&write_crossbar).of(&rows),
        write_addresses: Delay = storing.after(&writer.addresses).of(&writer.addresses),
        write: FlagDelay = written,
        let depth = 1 << writer.addresses.lane_width();
        bank: Vec<Ram> = (0..lanes).map(|_| Ram::new(depth, ROW_BITS, Reading::OneClock)),

        /// A whole group will have been written by the time that its first read is addressed.
        complete: FlagDelay = written.after((&reading, &reader)),
        waiting_places: Delay = beside(&complete).after(arrivals.places).of(&places),
        /// The places from the word that is being read to the end of its group.
        unread_places: Reg = &places,
        read_select: Delay = beside((&reader.addresses, &bank[0])).of(permutation(lanes)),
        read_crossbar: RowCrossbar = RowCrossbar::new(lanes),
        lanes: usize = lanes,
        latency: usize = (written, &read_select, &read_crossbar).latency(),
    }
}

impl Logic for BankedShuffle {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: give each row of a word its own bank, and an address there.");
        Stream::join(&mut self.sink, &mut self.waiting);
        self.waiting.last.next = self.sink.valid.val() && self.sink.last.val();
        Stream::join(&mut self.waiting, &mut self.writer.sink);

        comment!("Step 2: move the rows to their banks.");
        self.waiting_rows.next = self.rows.val();
        self.write_crossbar.rows.next = self.waiting_rows.val();
        self.write_crossbar.select.next = self.writer.lane_of_bank.val();
        self.write_rows.next = self.write_crossbar.moved.val();
        self.write_addresses.next = self.writer.addresses.val();
        self.write.next = self.sink.valid.val();

        comment!("Step 3: when a group is complete, address its words in consecutive clocks.");
        self.complete.next = self.sink.valid.val() && self.sink.last.val();
        self.waiting_places.next = self.places.val();
        if self.complete.val() {
            self.unread_places.next = self.waiting_places.val();
        } else {
            self.unread_places.next = self.unread_places[self.lanes..].val();
        }
        self.reading.start.next = self.complete.val();
        self.reader.sink.valid.next = self.reading.valid.val();
        self.reader.sink.first.next = self.reading.first.val();
        self.reader.sink.last.next = self.reading.last.val();
        self.reader.sink.ctrl.next = self.unread_places[..self.lanes].val();

        comment!("Step 4: write and read the banks.");
        for i in 0..self.lanes {
            self.bank[i].write.next = self.write.val();
            self.bank[i].write_address.next = self.write_addresses[Lane(i)].val();
            self.bank[i].write_data.next = self.write_rows[Lane(i)].val();
            self.bank[i].read_address.next = self.reader.addresses[Lane(i)].val();
        }

        comment!("Step 5: move the rows from their banks to their lanes.");
        self.read_select.next = self.reader.bank_of_lane.val();
        self.read_crossbar.select.next = self.read_select.val();
        for i in 0..self.lanes {
            self.read_crossbar.rows[Lane(i)].next = self.bank[i].read_data.val();
        }
        self.moved.next = self.read_crossbar.moved.val();
    }
}
