//! From a bit for each place of a codeword to a list of places.

use super::plan::{CAPACITY, SLOTS};
use crate::cores::common::{Burst, Popcount};
use crate::cores::fec::decoder::Frame;
use crate::hdl::parts::{Matrix, Ram, Reading, Title, XorMatrix};
use crate::hdl::prelude::*;

block! {
    /// Gives a locator's roots one in each slot. A word of the search is kept under the slot of its
    /// first root, and the slots after that take the word's other roots.
    pub struct RootList(frame: Frame) {
        /// The words of a search, in consecutive clocks.
        pub sink: Stream<In> = Layout::data(frame.parallel).first().last(),
        roots_in_word: Popcount = Popcount::new(frame.parallel),
        counted: Stream = sink.layout().delayed(beside(&roots_in_word)),
        slot_bits: usize = index_bits(CAPACITY),
        /// The roots before this word. It wraps only for a codeword that fails.
        slot: Reg = slot_bits + 1,
        counted_bits: usize = slot.width().min(roots_in_word.count.width()),
        places_a_word: Const = Word::new(8, frame.parallel as u64),
        first_place: Reg = 8,
        /// The slots under which a word is kept.
        has_word: Reg = CAPACITY,
        bank: Flag,
        memory: Ram = Ram::new(2 * CAPACITY, frame.parallel + 8, Reading::OneClock),

        reading: Burst = Burst::new(SLOTS),
        read_slot: Reg = slot_bits,
        /// `has_word`, from the slot that leaves the memory on.
        takes_word: Reg = CAPACITY,
        /// The roots of the present word that are not yet listed, and the place of its first bit.
        roots: Reg = frame.parallel,
        word_place: Reg = 8,
        borrowed: Bus = &roots,
        first_root: Reg = &roots,
        let place_bits = |bit| Word::new(index_bits(frame.parallel), bit as u64);
        encoder: XorMatrix = XorMatrix::new(
            Title::new("bit_number", "The number of the one bit that is set."),
            Matrix::from_columns(place_bits(0).width(), &Vec::from_iter((0..frame.parallel).map(place_bits))),
        ),
        place_in_word: Reg = &encoder.y,
        late_word_place: Delay = beside((&first_root, &place_in_word)).of(8),
        place: Reg = 8,
        let listing = beside((&memory, &roots, &late_word_place, &place));
        is_root: BitDelay = beside((&late_word_place, &place)),
        /// The slots, with a root's place as the data. The flag is low in an empty one.
        pub source: Stream<Out> = Layout::data(8).last().flag(),
        slots: Stream = Layout::marks().last().delayed(listing),
        /// From the search's last word to the first slot.
        pub latency: usize = (&counted, &reading, listing).latency(),
    }
}

impl Logic for RootList {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: keep each word. One without a root is written over by the next.");
        self.roots_in_word.bits.next = self.sink.data.val();
        Stream::join(&mut self.sink, &mut self.counted);
        if self.counted.valid.val() && !self.counted.last.val() {
            self.slot.next = self.slot.val() + self.roots_in_word.count[..self.counted_bits].val();
            self.first_place.next = self.first_place.val() + self.places_a_word.val();
        } else {
            self.slot.next = 0.into();
            self.first_place.next = 0.into();
        }
        for i in 0..self.has_word.width() {
            self.has_word[i].next =
                self.slot.val() == i || (self.has_word[i].val() && !self.counted.first.val());
        }
        self.memory.write.next = self.counted.valid.val() && !self.slot[self.slot_bits].val();
        self.memory.write_address[..self.slot_bits].next = self.slot[..self.slot_bits].val();
        self.memory.write_address[self.slot_bits].next = self.bank.val();
        self.memory.write_data[..8].next = self.first_place.val();
        self.memory.write_data[8..].next = self.counted.data.val();
        self.reading.start.next = self.counted.valid.val() && self.counted.last.val();
        self.bank.next = !self.rst.val() && (self.bank.val() ^ self.reading.start.val());

        comment!("Step 2: in each slot take the word that is kept there, or drop the last root.");
        self.memory.read_address[..self.slot_bits].next = self.read_slot.val();
        self.memory.read_address[self.slot_bits].next = !self.bank.val();
        if self.reading.valid.val() {
            self.read_slot.next = self.read_slot.val() + 1;
        } else {
            self.read_slot.next = 0.into();
        }
        if self.reading.first.val() {
            self.takes_word.next = self.has_word.val();
        } else {
            self.takes_word.next = self.takes_word[1..].val();
        }
        self.borrowed.next = self.roots.val() - 1;
        if self.takes_word[0].val() {
            self.word_place.next = self.memory.read_data[..8].val();
            self.roots.next = self.memory.read_data[8..].val();
        } else {
            self.roots.next = self.roots.val() & self.borrowed.val();
        }

        comment!("Step 3: work out the place of the first root that is left.");
        self.first_root.next = self.roots.val() & !self.borrowed.val();
        self.encoder.x.next = self.first_root.val();
        self.place_in_word.next = self.encoder.y.val();
        self.late_word_place.next = self.word_place.val();
        self.place.next = self.late_word_place.val() + self.place_in_word.val();
        self.is_root.next = self.roots.val().any();
        self.slots.valid.next = self.reading.valid.val();
        self.slots.last.next = self.reading.last.val();
        Marks::join(&mut self.slots, &mut self.source);
        self.source.flag.next = self.slots.valid.val() && self.is_root.val();
        self.source.data.next = self.place.val();
    }
}
