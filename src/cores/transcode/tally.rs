//! What the encoder must know of a whole group before it leaves.

use super::options::TranscodeOptions;
use super::prefix_count::PrefixCount;
use super::sorting::control_marks;
use crate::hdl::prelude::*;

block! {
    /// Counts a group's control blocks, and notes whether any of its blocks was replaced.
    pub struct GroupTally(options: TranscodeOptions, recoding: Clocks) {
        pub sink: Stream<In> = control_marks(options.lanes),
        /// A bit for each lane. It comes later than the word's marks, with recoded_valid.
        pub replaced: Bus<In> = options.lanes,
        /// The control blocks of the group so far.
        pub controls: Reg<Out> = index_bits(options.code.blocks() + 1),
        /// A block of the group so far was replaced.
        pub has_error: Flag<Out>,

        count: PrefixCount = PrefixCount::new(options.lanes),
        counted: Stream = Layout::marks().first().delayed(beside(&count)),
        recoded: Stream = Layout::marks().first().delayed(recoding),
        /// Of `controls`.
        latency: usize = (&count, &controls).latency(),
    }
}

impl Logic for GroupTally {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Add up the control blocks of each word.");
        self.count.flags.next = self.sink.ctrl.val();
        Marks::join(&mut self.sink, &mut self.counted);
        if self.counted.first.val() {
            self.controls.next = self.count.total.val();
        } else if self.counted.valid.val() {
            self.controls.next = self.controls.val() + self.count.total.val();
        }

        comment!("Remember a replaced block until the next group starts.");
        Marks::join(&mut self.sink, &mut self.recoded);
        if self.recoded.valid.val() {
            self.has_error.next =
                self.replaced.val().any() || (self.has_error.val() && !self.recoded.first.val());
        }
    }
}
