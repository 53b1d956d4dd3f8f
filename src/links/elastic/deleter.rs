//! Dropping idles by Ethernet's rules.

use crate::hdl::prelude::*;
use crate::model::pcs::Xgmii;

block! {
    /// Drops one column of four characters from a word, if asked to and if the column repeats the one
    /// before it as idles or as a sequence ordered set. So the first idle column after a frame stays.
    pub struct IdleDeleter() {
        let xgmii = Layout::data(Shape::lanes(2, 32)).ctrl(Shape::lanes(2, 4));
        pub sink: Stream<In> = xgmii,
        pub is_wanted: Wire<In>,
        pub source: Stream<Out> = xgmii.registered(),

        idles: Const = Word::new(32, Xgmii::IDLE.data),
        sequence: Const = Word::new(8, Xgmii::LOCAL_FAULT.data),
        /// The word with a 1 for each column that is of a kind.
        word: Stream = xgmii.registered(),
        is_idle: Reg = 2,
        is_sequence: Reg = 2,
        /// The last three characters of a column are those of the column before.
        repeats: Reg = 2,
        /// These three are of the last column of the word before.
        last_characters: Reg = 24,
        follows_idle: Flag,
        follows_sequence: Flag,
        drops: Wire,
        /// An odd number of columns has been dropped, so that one waits for the next word.
        has_spare: Flag,
        spare_data: Reg = 32,
        spare_ctrl: Reg = 4,
    }
}

impl Logic for IdleDeleter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: tell the kinds of column.");
        Stream::join(&mut self.sink, &mut self.word);
        for i in 0..2usize {
            self.is_idle[i].next = self.sink.ctrl[Lane(i)].val().all()
                && self.sink.data[Lane(i)].val() == self.idles.val();
            self.is_sequence[i].next = self.sink.ctrl[Lane(i)].val() == 1
                && self.sink.data[Lane(i)][..8].val() == self.sequence.val();
        }
        self.repeats[0].next = self.sink.data[Lane(0)][8..].val() == self.last_characters.val();
        self.repeats[1].next =
            self.sink.data[Lane(1)][8..].val() == self.sink.data[Lane(0)][8..].val();
        if self.sink.valid.val() {
            self.last_characters.next = self.sink.data[Lane(1)][8..].val();
        }
        if self.rst.val() {
            self.follows_idle.next = false;
            self.follows_sequence.next = false;
        } else if self.word.valid.val() {
            self.follows_idle.next = self.is_idle[1].val();
            self.follows_sequence.next = self.is_sequence[1].val();
        }

        comment!("Step 2: drop the first column, which will do for the second if that repeats it.");
        self.drops.next = self.is_wanted.val()
            && ((self.is_idle[0].val() && (self.follows_idle.val() || self.is_idle[1].val()))
                || (self.is_sequence[0].val()
                    && ((self.follows_sequence.val() && self.repeats[0].val())
                        || (self.is_sequence[1].val() && self.repeats[1].val()))));
        Stream::join(&mut self.word, &mut self.source);
        self.source.valid.next =
            self.word.valid.val() && (self.has_spare.val() || !self.drops.val());
        if self.has_spare.val() {
            self.source.data[Lane(0)].next = self.spare_data.val();
            self.source.ctrl[Lane(0)].next = self.spare_ctrl.val();
            if !self.drops.val() {
                self.source.data[Lane(1)].next = self.word.data[Lane(0)].val();
                self.source.ctrl[Lane(1)].next = self.word.ctrl[Lane(0)].val();
            }
        }
        if self.word.valid.val() {
            self.spare_data.next = self.word.data[Lane(1)].val();
            self.spare_ctrl.next = self.word.ctrl[Lane(1)].val();
            self.has_spare.next = self.has_spare.val() != self.drops.val();
        }
        if self.rst.val() {
            self.has_spare.next = false;
        }
    }
}
