//! Noticing the idles of Gigabit Ethernet.

use crate::hdl::prelude::*;
use crate::model::code8b10b::Character;

block! {
    /// Notices the second character of /I1/ or /I2/: D5.6 or D16.2 after K28.5.
    pub struct IdleDetector() {
        pub sink: Stream<In> = Layout::data(8).ctrl(1),
        /// The character of the clock before was one.
        pub ends_idle: FlagDelay<Out> = Clocks(1),
        follows_comma: Flag,
        k28_5: Const = Word::new(8, Character::COMMA.byte.into()),
        d5_6: Const = Word::new(8, Character::MENDING_IDLE_END.byte.into()),
        d16_2: Const = Word::new(8, Character::IDLE_END.byte.into()),
    }
}

impl Logic for IdleDetector {
    #[hdl_gen]
    fn update(&mut self) {
        if self.rst.val() {
            self.follows_comma.next = false;
        } else if self.sink.valid.val() {
            self.follows_comma.next =
                self.sink.ctrl[0].val() && self.sink.data.val() == self.k28_5.val();
        }
        self.ends_idle.next = self.sink.valid.val()
            && self.follows_comma.val()
            && !self.sink.ctrl[0].val()
            && (self.sink.data.val() == self.d5_6.val()
                || self.sink.data.val() == self.d16_2.val());
    }
}
