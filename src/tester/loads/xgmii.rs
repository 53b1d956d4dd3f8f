//! A link for XGMII, with its traffic.

use super::traffic::{Pattern, TrafficChecker};
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::tester::socket::{LinkSocket, Load};

#[derive(LogicBlock)]
pub struct XgmiiLoad {
    clock: ClockIn,
    rst: Wire<In>,
    is_on: Wire<In>,
    has_room: Wire<In>,
    line_in_valid: Wire<In>,
    line_in_data: Bus<In>,
    line_out_valid: Wire<Out>,
    line_out_data: Bus<Out>,
    locked: Wire<Out>,
    checked: Wire<Out>,
    errors: Bus<Out>,
    count_corrected_bits: Bus<Out>,
    count_uncorrectable: Bus<Out>,
    pattern: Pattern,
    offered: Reg,
    is_offering: Flag,
    link: LinkSocket,
    checker: TrafficChecker,
    link_is_down: Flag,
    has_fec: Switch,
}

top_level!(XgmiiLoad: rst, is_on, has_room, line_in_valid, line_in_data
    => line_out_valid, line_out_data, locked, checked, errors, count_corrected_bits, count_uncorrectable);

impl XgmiiLoad {
    pub fn around(link: Box<dyn Hardware>) -> Load {
        let link = LinkSocket::new(link);
        let (width, counter_bits) = (link.line_out_data.width(), link.count_corrected_bits.width());
        let load = Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            is_on: Wire::new(),
            has_room: Wire::new(),
            line_in_valid: Wire::new(),
            line_in_data: Bus::new(width),
            line_out_valid: Wire::new(),
            line_out_data: Bus::new(width),
            locked: Wire::new(),
            checked: Wire::new(),
            errors: Bus::new(72),
            count_corrected_bits: Bus::new(counter_bits),
            count_uncorrectable: Bus::new(counter_bits),
            pattern: Pattern::new(),
            offered: Reg::new(72),
            is_offering: Flag::new(),
            link,
            checker: TrafficChecker::new(),
            link_is_down: Flag::new(),
            has_fec: Switch::new(counter_bits > 1),
        };
        Load { hardware: Box::new(load), bits_a_check: 64 }
    }
}

impl Logic for XgmiiLoad {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("xgmii_load: The link, between a source and a checker of frames.");
        clock!(self, clock, pattern, offered, is_offering, link, checker, link_is_down);
        self.link.rst.next = self.rst.val();
        self.link.in_valid.next = self.is_offering.val() && self.has_room.val();
        self.link.in_data.next = self.offered[..64].val();
        self.link.in_ctrl.next = self.offered[64..].val();
        self.pattern.rst.next = self.rst.val();
        self.pattern.advance.next =
            !self.is_offering.val() || (self.has_room.val() && self.link.in_ready.val());
        self.pattern.follow.next = false;
        self.pattern.start_word.next = 0.into();
        if self.pattern.advance.val() {
            self.offered.next = self.pattern.word.val();
        }
        self.is_offering.next = self.is_on.val() && !self.rst.val();
        self.line_out_valid.next = self.link.line_out_valid.val();
        self.line_out_data.next = self.link.line_out_data.val();

        self.link.line_in_valid.next = self.line_in_valid.val();
        self.link.line_in_data.next = self.line_in_data.val();
        self.link_is_down.next = !self.link.locked.val();
        self.checker.rst.next = self.link_is_down.val();
        self.checker.valid.next = self.link.out_valid.val();
        self.checker.data.next = self.link.out_data.val();
        self.checker.ctrl.next = self.link.out_ctrl.val();
        self.locked.next = self.checker.locked.val();
        self.checked.next = self.checker.checked.val();
        self.errors.next = self.checker.errors.val();
        if self.has_fec.val() {
            self.count_corrected_bits.next = self.link.count_corrected_bits.val();
            self.count_uncorrectable.next = self.link.count_uncorrectable.val();
        } else {
            self.count_corrected_bits.next = 0.into();
            self.count_uncorrectable.next = 0.into();
        }
    }
}
