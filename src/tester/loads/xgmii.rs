//! A link for XGMII, with its traffic.

use super::traffic::{Pattern, TrafficChecker};
use crate::hdl::prelude::*;
use crate::hdl::{Hardware, Socket};
use crate::tester::socket::{LinkPorts, Load};

block! {
    /// The link, between a source and a checker of frames.
    pub struct XgmiiLoad(hardware: Box<dyn Hardware>) {
        link: Socket<LinkPorts> = Socket::new(hardware, LinkPorts::new),
        is_on: Wire<In>,
        has_room: Wire<In>,
        line_sink: Stream<In> = &link.line_sink,
        line_source: Stream<Out> = &link.line_source,
        locked: Wire<Out>,
        checked: Wire<Out>,
        errors: Bus<Out> = 72,
        count_corrected_bits: Bus<Out> = &link.count_corrected_bits,
        count_uncorrectable: Bus<Out> = &link.count_uncorrectable,
        pattern: Pattern = Pattern::new(),
        offered: Reg = 72,
        is_offering: Flag,
        checker: TrafficChecker = TrafficChecker::new(),
        link_is_down: Flag,
        has_fec: bool = count_corrected_bits.width() > 1,
    }
}

impl XgmiiLoad {
    pub fn around(link: Box<dyn Hardware>) -> Load {
        Load { hardware: Box::new(Self::new(link)), bits_a_check: 64 }
    }
}

impl Logic for XgmiiLoad {
    #[hdl_gen]
    fn update(&mut self) {
        self.link.sink.valid.next = self.is_offering.val() && self.has_room.val();
        self.link.sink.data.next = self.offered[..64].val();
        self.link.sink.ctrl.next = self.offered[64..].val();
        self.pattern.advance.next =
            !self.is_offering.val() || (self.has_room.val() && self.link.sink.ready.val());
        self.pattern.follow.next = false;
        self.pattern.start_word.next = 0.into();
        if self.pattern.advance.val() {
            self.offered.next = self.pattern.word.val();
        }
        self.is_offering.next = self.is_on.val() && !self.rst.val();
        self.line_source.valid.next = self.link.line_source.valid.val();
        self.line_source.data.next = self.link.line_source.data.val();

        self.link.line_sink.valid.next = self.line_sink.valid.val();
        self.link.line_sink.data.next = self.line_sink.data.val();
        self.link_is_down.next = !self.link.locked.val();
        self.checker.rst.next = self.link_is_down.val();
        self.checker.valid.next = self.link.source.valid.val();
        self.checker.data.next = self.link.source.data.val();
        self.checker.ctrl.next = self.link.source.ctrl.val();
        self.locked.next = self.checker.locked.val();
        self.checked.next = self.checker.checked.val();
        self.errors.next = self.checker.errors.val();
        if self.has_fec {
            self.count_corrected_bits.next = self.link.count_corrected_bits.val();
            self.count_uncorrectable.next = self.link.count_uncorrectable.val();
        } else {
            self.count_corrected_bits.next = 0.into();
            self.count_uncorrectable.next = 0.into();
        }
    }
}
