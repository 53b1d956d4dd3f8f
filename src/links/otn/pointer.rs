//! The pointer: how many payload bits of a frame come before its first flag.

use super::mapping::Mapping;
use crate::hdl::prelude::*;

/// Its two bytes of overhead.
pub const POINTER_FIELD_BITS: usize = 16;

block! {
    /// Works out each frame's pointer from that of the frame before.
    pub struct PointerCounter(mapping: Mapping) {
        let (group_bits, width) = (mapping.group_bits(), index_bits(mapping.group_bits()));
        let spare_bits = mapping.carrier.payload_bits() % group_bits;
        pub loads: Wire<In>,
        pub loaded: Bus<In> = width,
        /// Not in two clocks in a row, nor in the clock after `loads`.
        pub steps: Wire<In>,
        pub pointer: Reg<Out> = width,
        /// The bits of a payload beyond its whole groups.
        left_over: Const = Word::new(width, spare_bits as u64),
        rest_of_group: Const = Word::new(width, (group_bits - spare_bits) as u64),
        wraps: Flag,
    }
}

impl Logic for PointerCounter {
    #[hdl_gen]
    fn update(&mut self) {
        self.wraps.next = self.pointer.val() < self.left_over.val();
        if self.loads.val() {
            self.pointer.next = self.loaded.val();
        } else if self.steps.val() {
            if self.wraps.val() {
                self.pointer.next = self.pointer.val() + self.rest_of_group.val();
            } else {
                self.pointer.next = self.pointer.val() - self.left_over.val();
            }
        }
    }
}

block! {
    /// Gives each frame the pointer of the next. The first frame begins with a flag.
    pub struct PointerSource(mapping: Mapping) {
        pub frame_ends: Wire<In>,
        pub field: Bus<Out> = POINTER_FIELD_BITS,
        counter: PointerCounter = PointerCounter::new(mapping),
        let to_second_flag = mapping.carrier.payload_bits().next_multiple_of(mapping.group_bits());
        second_pointer: Const = Word::new(
            counter.pointer.width(),
            (to_second_flag - mapping.carrier.payload_bits()) as u64,
        ),
    }
}

impl Logic for PointerSource {
    #[hdl_gen]
    fn update(&mut self) {
        self.counter.loads.next = self.rst.val();
        self.counter.loaded.next = self.second_pointer.val();
        self.counter.steps.next = self.frame_ends.val();
        self.field.next = self.counter.pointer.val();
    }
}

block! {
    /// Decides at the start of each frame whether the place of the groups is known, and whether it
    /// has moved. A pointer from a row that the FEC could not correct is passed over.
    pub struct PointerInterpreter(mapping: Mapping) {
        /// The frame before sent these two, which have stood for some clocks when the frame starts.
        pub field: Bus<In> = POINTER_FIELD_BITS,
        pub is_sound: Wire<In>,
        pub frame_starts: Wire<In>,
        /// With `frame_starts`: the frame before was not received.
        pub resumes: Wire<In>,
        /// The last frame before a loss of frame has passed.
        pub is_lost: Wire<In>,
        /// With `frame_starts`: the groups are to be taken afresh, from `pointer` on.
        pub realigns: Wire<Out>,
        expected: PointerCounter = PointerCounter::new(mapping),
        pub pointer: Bus<Out> = &expected.pointer,
        pub is_aligned: Flag<Out>,
        group_bits: Const = Word::new(POINTER_FIELD_BITS, mapping.group_bits() as u64),
        is_in_range: Flag,
        is_expected: Flag,
        has_started: FlagDelay = Clocks(2),
    }
}

impl Logic for PointerInterpreter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Judge the pointer.");
        self.pointer.next = self.field[..self.pointer.width()].val();
        self.is_in_range.next = self.field.val() < self.group_bits.val();
        self.is_expected.next = self.pointer.val() == self.expected.pointer.val();
        self.realigns.next = self.frame_starts.val()
            && !self.resumes.val()
            && self.is_sound.val()
            && self.is_in_range.val()
            && !(self.is_aligned.val() && self.is_expected.val());
        if self.rst.val() || self.is_lost.val() || (self.frame_starts.val() && self.resumes.val()) {
            self.is_aligned.next = false;
        } else if self.frame_starts.val() && self.is_sound.val() {
            self.is_aligned.next = self.is_in_range.val();
        }

        comment!("Work out the next one.");
        self.expected.loads.next = self.realigns.val();
        self.expected.loaded.next = self.pointer.val();
        self.has_started.next = self.frame_starts.val();
        self.expected.steps.next = self.has_started.val();
    }
}
