//! A link for XGMII, with its traffic.

use super::traffic::{TrafficChecker, TrafficPattern};
use crate::hdl::prelude::*;
use crate::hdl::{Hardware, Socket};
use crate::tester::socket::LinkPorts;

block! {
    /// A link, between a source and a checker of XGMII frames.
    pub struct XgmiiLoad(link: Box<dyn Hardware>) {
        let has_fec = link.ports().iter().any(|port| port.name == "count_corrected_bits");
        let link = Socket::new(link, LinkPorts::new);
        is_on: Wire<In>,
        has_room: Wire<In>,
        line_sink: Stream<In> = &link.line_sink,
        line_source: Stream<Out> = &link.line_source,
        locked: Wire<Out>,
        /// The wrong bits of each word that is checked: 64 of data, then 8 of control.
        errors: Stream<Out> = 72,
        count_corrected_bits: Option<Bus<Out>> = has_fec.then_some(&link.count_corrected_bits),
        count_uncorrectable: Option<Bus<Out>> = has_fec.then_some(&link.count_uncorrectable),
        pattern: TrafficPattern = TrafficPattern::new(),
        offered: Stream = Layout::data(64).ctrl(8).registered(),
        link: Socket<LinkPorts> = link,
        link_is_down: Flag,
        checker: TrafficChecker = TrafficChecker::new(),
    }
}

impl Logic for XgmiiLoad {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Offer each word of the pattern until the link takes it.");
        self.pattern.advance.next =
            !self.offered.valid.val() || (self.has_room.val() && self.link.sink.ready.val());
        self.pattern.follow.next = false;
        self.pattern.start_word.next = 0.into();
        self.offered.valid.next = self.is_on.val();
        if self.pattern.advance.val() {
            self.offered.data.next = self.pattern.data.val();
            self.offered.ctrl.next = self.pattern.ctrl.val();
        }
        Stream::join(&mut self.offered, &mut self.link.sink);
        self.link.sink.valid.next = self.offered.valid.val() && self.has_room.val();
        Stream::join(&mut self.link.line_source, &mut self.line_source);

        comment!("Check what the link gives while it is locked.");
        Stream::join(&mut self.line_sink, &mut self.link.line_sink);
        self.link_is_down.next = !self.link.locked.val();
        self.checker.rst.next = self.link_is_down.val();
        Stream::join(&mut self.link.source, &mut self.checker.sink);
        Stream::join(&mut self.checker.errors, &mut self.errors);
        self.locked.next = self.checker.locked.val();
        if self.count_corrected_bits.is_some {
            self.count_corrected_bits.next = self.link.count_corrected_bits.val();
            self.count_uncorrectable.next = self.link.count_uncorrectable.val();
        }
    }
}
