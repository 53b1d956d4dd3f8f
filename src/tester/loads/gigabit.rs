//! The `pon` link, with its traffic: PRBS31 in 8b/10b, with an idle in every 32 characters.

use crate::cores::PrbsOptions;
use crate::cores::code8b10b::decoder::Decoder8b10b;
use crate::cores::code8b10b::encoder::Encoder8b10b;
use crate::cores::common::{Fifo, FrameCounter};
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::prbs::checker::PrbsChecker;
use crate::cores::prbs::predictor::PrbsPredictor;
use crate::hdl::prelude::*;
use crate::links::pon::PonPair;
use crate::model::code8b10b::Character;
use crate::model::prbs::Prbs;

const PERIOD: usize = 32;

block! {
    /// The link, between a source and a checker of 8b/10b.
    pub struct GigabitLoad(link: PonPair, phy_width: usize) {
        is_on: Wire<In>,
        has_room: Wire<In>,
        line_sink: Stream<In> = phy_width,
        line_source: Stream<Out> = phy_width,
        locked: Wire<Out>,
        checked: Wire<Out>,
        errors: Bus<Out> = 8,
        count_corrected_bits: Bus<Out> = COUNTER_BITS,
        count_uncorrectable: Bus<Out> = COUNTER_BITS,
        sends: Flag,
        place: FrameCounter = FrameCounter::new(PERIOD),
        let prbs = PrbsOptions { prbs: Prbs::Order31, width: 8, is_inverted: false };
        sequence: PrbsPredictor = PrbsPredictor::new(prbs, true),
        character: Reg = 9,
        has_character: Flag,
        encoder: Encoder8b10b = Encoder8b10b::mending_idles(),
        link: PonPair = link,
        let is_wide = phy_width != 10;
        let gearbox = |in_width, out_width, lead| {
            is_wide.then(|| Gearbox::new(Gears { in_width, out_width, can_slip: false, lead }))
        };
        /// These three stand between the link and a PHY with a wider word.
        widener: Option<Gearbox> = gearbox(10, phy_width, 0),
        arrivals: Option<Fifo> = is_wide.then(|| Fifo::new(16, phy_width)),
        narrower: Option<Gearbox> = gearbox(phy_width, 10, Fifo::LATENCY),
        decoder: Decoder8b10b = Decoder8b10b::new(1),
        is_comma: Wire,
        follows_comma: Flag,
        link_is_down: Flag,
        checker: PrbsChecker = PrbsChecker::new(prbs),
        comma: Const = Word::new(8, Character::COMMA.byte.into()),
        idle_end: Const = Word::new(8, Character::IDLE_END.byte.into()),
        is_direct: bool = !is_wide,
    }
}

impl Logic for GigabitLoad {
    #[hdl_gen]
    fn update(&mut self) {
        self.sends.next = !self.rst.val() && self.is_on.val() && self.has_room.val();
        self.place.valid.next = self.sends.val();
        self.place.restart.next = false;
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
        self.encoder.sink.valid.next = self.has_character.val();
        self.encoder.sink.data.next = self.character[..8].val();
        self.encoder.sink.ctrl.next = self.character[8..].val();
        self.link.sink.valid.next = self.encoder.source.valid.val();
        self.link.sink.data.next = self.encoder.source.data.val();

        if self.is_direct {
            self.line_source.valid.next = self.link.line_source.valid.val();
            self.line_source.data.next = self.link.line_source.data.val();
            self.link.line_sink.valid.next = self.line_sink.valid.val();
            self.link.line_sink.data.next = self.line_sink.data.val();
        }
        if self.widener.is_some {
            self.widener.sink.valid.next = self.link.line_source.valid.val();
            self.widener.sink.data.next = self.link.line_source.data.val();
            self.widener.slip.next = false;
            self.line_source.valid.next = self.widener.source.valid.val();
            self.line_source.data.next = self.widener.source.data.val();
            self.arrivals.push.next = self.line_sink.valid.val();
            self.arrivals.pushed.next = self.line_sink.data.val();
            self.arrivals.pop.next = self.arrivals.has_word.val() && self.narrower.sink.ready.val();
            self.narrower.sink.valid.next = self.arrivals.has_word.val();
            self.narrower.sink.data.next = self.arrivals.popped.val();
            self.narrower.slip.next = false;
            self.link.line_sink.valid.next = self.narrower.source.valid.val();
            self.link.line_sink.data.next = self.narrower.source.data.val();
        }

        self.decoder.sink.valid.next = self.link.source.valid.val();
        self.decoder.sink.data.next = self.link.source.data.val();
        self.is_comma.next =
            self.decoder.source.ctrl[0].val() && self.decoder.source.data.val() == self.comma.val();
        if self.decoder.source.valid.val() {
            self.follows_comma.next = self.is_comma.val();
        }
        self.link_is_down.next = !self.link.locked.val();
        self.checker.rst.next = self.link_is_down.val();
        self.checker.sink.valid.next =
            self.decoder.source.valid.val() && !self.is_comma.val() && !self.follows_comma.val();
        self.checker.sink.data.next = self.decoder.source.data.val();
        self.locked.next = self.checker.locked.val();
        self.checked.next = self.checker.source.valid.val();
        self.errors.next = self.checker.source.data.val();
        self.count_corrected_bits.next = self.link.count_corrected_bits.val();
        self.count_uncorrectable.next = self.link.count_uncorrectable.val();
    }
}
