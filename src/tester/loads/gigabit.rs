//! The `pon` link, with its traffic: PRBS31 in 8b/10b, with an idle in every 32 characters.

use crate::cores::PrbsOptions;
use crate::cores::code8b10b::decoder::Decoder;
use crate::cores::code8b10b::encoder::Encoder;
use crate::cores::common::{Fifo, FrameCounter};
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::prbs::blocks::{Checker, Predictor};
use crate::hdl::prelude::*;
use crate::links::pon::PonPair;
use crate::model::code8b10b::Character;
use crate::model::prbs::Prbs;

const PERIOD: usize = 32;

#[derive(LogicBlock)]
pub struct GigabitLoad {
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
    sends: Flag,
    place: FrameCounter,
    sequence: Predictor,
    character: Reg,
    has_character: Flag,
    encoder: Encoder,
    link: PonPair,
    /// These three stand between the link and a PHY with a wider word.
    widener: Vec<Gearbox>,
    arrivals: Vec<Fifo>,
    narrower: Vec<Gearbox>,
    decoder: Decoder,
    is_comma: Wire,
    follows_comma: Flag,
    link_is_down: Flag,
    checker: Checker,
    comma: Const,
    idle_end: Const,
    is_direct: Switch,
}

top_level!(GigabitLoad: rst, is_on, has_room, line_in_valid, line_in_data
    => line_out_valid, line_out_data, locked, checked, errors, count_corrected_bits, count_uncorrectable);

impl GigabitLoad {
    pub fn new(link: PonPair, phy_width: usize) -> Self {
        let prbs = PrbsOptions { prbs: Prbs::Order31, width: 8, is_inverted: false };
        let is_wide = phy_width != 10;
        let gearbox = |in_width, out_width, lead| {
            Vec::from_iter(
                is_wide.then(|| Gearbox::new(Gears { in_width, out_width, can_slip: false, lead })),
            )
        };
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            is_on: Wire::new(),
            has_room: Wire::new(),
            line_in_valid: Wire::new(),
            line_in_data: Bus::new(phy_width),
            line_out_valid: Wire::new(),
            line_out_data: Bus::new(phy_width),
            locked: Wire::new(),
            checked: Wire::new(),
            errors: Bus::new(8),
            count_corrected_bits: Bus::new(COUNTER_BITS),
            count_uncorrectable: Bus::new(COUNTER_BITS),
            sends: Flag::new(),
            place: FrameCounter::new(PERIOD),
            sequence: Predictor::new(prbs, true),
            character: Reg::new(9),
            has_character: Flag::new(),
            encoder: Encoder::mending_idles(),
            link,
            widener: gearbox(10, phy_width, 0),
            arrivals: Vec::from_iter(is_wide.then(|| Fifo::new(16, phy_width))),
            narrower: gearbox(phy_width, 10, Fifo::LATENCY),
            decoder: Decoder::new(1),
            is_comma: Wire::new(),
            follows_comma: Flag::new(),
            link_is_down: Flag::new(),
            checker: Checker::new(prbs),
            comma: Const::new(Word::new(8, Character::COMMA.byte.into())),
            idle_end: Const::new(Word::new(8, Character::IDLE_END.byte.into())),
            is_direct: Switch::new(!is_wide),
        }
    }
}

impl Logic for GigabitLoad {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("gigabit_load: The link, between a source and a checker of 8b/10b.");
        clock!(
            self,
            clock,
            sends,
            place,
            sequence,
            character,
            has_character,
            encoder,
            link,
            decoder
        );
        clock!(self, clock, follows_comma, link_is_down, checker);
        self.sends.next = !self.rst.val() && self.is_on.val() && self.has_room.val();
        self.place.rst.next = self.rst.val();
        self.place.valid.next = self.sends.val();
        self.place.restart.next = false;
        self.sequence.rst.next = self.rst.val();
        self.sequence.valid.next =
            self.sends.val() && !self.place.last.val() && !self.place.first.val();
        self.sequence.word.next = self.sequence.predicted.val();
        self.character[8].next = self.place.last.val();
        if self.place.last.val() {
            self.character[..8].next = self.comma.val();
        } else if self.place.first.val() {
            self.character[..8].next = self.idle_end.val();
        } else {
            self.character[..8].next = self.sequence.predicted.val();
        }
        self.has_character.next = !self.rst.val() && self.sends.val();
        self.encoder.rst.next = self.rst.val();
        self.encoder.in_valid.next = self.has_character.val();
        self.encoder.in_data.next = self.character[..8].val();
        self.encoder.in_ctrl.next = self.character[8..].val();
        self.link.rst.next = self.rst.val();
        self.link.in_valid.next = self.encoder.out_valid.val();
        self.link.in_data.next = self.encoder.out_data.val();

        if self.is_direct.val() {
            self.line_out_valid.next = self.link.line_out_valid.val();
            self.line_out_data.next = self.link.line_out_data.val();
            self.link.line_in_valid.next = self.line_in_valid.val();
            self.link.line_in_data.next = self.line_in_data.val();
        }
        for k in 0..self.widener.len() {
            clock!(self, clock, widener[k], arrivals[k], narrower[k]);
            self.widener[k].rst.next = self.rst.val();
            self.widener[k].in_valid.next = self.link.line_out_valid.val();
            self.widener[k].in_data.next = self.link.line_out_data.val();
            self.widener[k].slip.next = false;
            self.line_out_valid.next = self.widener[k].out_valid.val();
            self.line_out_data.next = self.widener[k].out_data.val();
            self.arrivals[k].rst.next = self.rst.val();
            self.arrivals[k].push.next = self.line_in_valid.val();
            self.arrivals[k].pushed.next = self.line_in_data.val();
            self.arrivals[k].pop.next =
                self.arrivals[k].has_word.val() && self.narrower[k].in_ready.val();
            self.narrower[k].rst.next = self.rst.val();
            self.narrower[k].in_valid.next = self.arrivals[k].has_word.val();
            self.narrower[k].in_data.next = self.arrivals[k].popped.val();
            self.narrower[k].slip.next = false;
            self.link.line_in_valid.next = self.narrower[k].out_valid.val();
            self.link.line_in_data.next = self.narrower[k].out_data.val();
        }

        self.decoder.rst.next = self.rst.val();
        self.decoder.in_valid.next = self.link.out_valid.val();
        self.decoder.in_data.next = self.link.out_data.val();
        self.is_comma.next =
            self.decoder.out_ctrl[0].val() && self.decoder.out_data.val() == self.comma.val();
        if self.decoder.out_valid.val() {
            self.follows_comma.next = self.is_comma.val();
        }
        self.link_is_down.next = !self.link.locked.val();
        self.checker.rst.next = self.link_is_down.val();
        self.checker.in_valid.next =
            self.decoder.out_valid.val() && !self.is_comma.val() && !self.follows_comma.val();
        self.checker.in_data.next = self.decoder.out_data.val();
        self.locked.next = self.checker.locked.val();
        self.checked.next = self.checker.out_valid.val();
        self.errors.next = self.checker.out_data.val();
        self.count_corrected_bits.next = self.link.count_corrected_bits.val();
        self.count_uncorrectable.next = self.link.count_uncorrectable.val();
    }
}
