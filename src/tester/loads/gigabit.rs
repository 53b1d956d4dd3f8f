//! A link for one lane of 8b/10b, with its traffic: PRBS31, with an idle in every 32 characters.

use crate::cores::PrbsOptions;
use crate::cores::code8b10b::decoder::Decoder8b10b;
use crate::cores::code8b10b::encoder::Encoder8b10b;
use crate::cores::common::{Fifo, FrameCounter};
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::prbs::checker::PrbsChecker;
use crate::cores::prbs::predictor::PrbsPredictor;
use crate::hdl::prelude::*;
use crate::hdl::{Hardware, Socket};
use crate::model::code8b10b::Character;
use crate::model::prbs::Prbs;
use crate::tester::socket::LinkPorts;

const CHARACTERS_AN_IDLE: usize = 32;

block! {
    /// A link, between a source and a checker of 8b/10b characters.
    pub struct GigabitLoad(link: Box<dyn Hardware>, phy_width: usize) {
        let has_fec = link.ports().iter().any(|port| port.name == "count_corrected_bits");
        let link = Socket::new(link, LinkPorts::new);
        is_on: Wire<In>,
        has_room: Wire<In>,
        line_sink: Stream<In> = phy_width,
        line_source: Stream<Out> = phy_width,
        locked: Wire<Out>,
        /// The wrong bits of each byte that is checked.
        errors: Stream<Out> = 8,
        count_corrected_bits: Option<Bus<Out>> = has_fec.then_some(&link.count_corrected_bits),
        count_uncorrectable: Option<Bus<Out>> = has_fec.then_some(&link.count_uncorrectable),

        sends: FlagDelay = Clocks(1),
        place: FrameCounter = FrameCounter::new(CHARACTERS_AN_IDLE),
        let prbs = PrbsOptions { prbs: Prbs::Order31, width: 8, is_inverted: false };
        sequence: PrbsPredictor = PrbsPredictor::new(prbs, true),
        comma: Const = Word::new(8, Character::COMMA.byte.into()),
        idle_end: Const = Word::new(8, Character::IDLE_END.byte.into()),
        character: Stream = Layout::data(8).ctrl(1).registered(),
        encoder: Encoder8b10b = Encoder8b10b::mending_idles(),
        link: Socket<LinkPorts> = link,

        let link_width = link.line_source.data.width();
        let is_phy_wider = phy_width != link_width;
        let gearbox = |in_width, out_width, lead| {
            Gearbox::new(Gears { in_width, out_width, can_slip: false, lead })
        };
        widener: Option<Gearbox> = is_phy_wider.then(|| gearbox(link_width, phy_width, 0)),
        arrivals: Option<Fifo> = is_phy_wider.then(|| Fifo::new(16, phy_width)),
        narrower: Option<Gearbox> =
            is_phy_wider.then(|| gearbox(phy_width, link_width, arrivals.latency())),

        decoder: Decoder8b10b = Decoder8b10b::new(1),
        is_comma: Wire,
        follows_comma: Flag,
        link_is_down: Flag,
        checker: PrbsChecker = PrbsChecker::new(prbs),
    }
}

impl Logic for GigabitLoad {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Send the sequence, which pauses for each idle.");
        self.sends.next = self.is_on.val() && self.has_room.val();
        self.place.valid.next = self.sends.val();
        self.place.restart.next = false;
        self.sequence.valid.next =
            self.sends.val() && !self.place.last.val() && !self.place.first.val();
        self.sequence.word.next = self.sequence.predicted.val();
        self.character.valid.next = self.sends.val();
        self.character.ctrl[0].next = self.place.last.val();
        if self.place.last.val() {
            self.character.data.next = self.comma.val();
        } else if self.place.first.val() {
            self.character.data.next = self.idle_end.val();
        } else {
            self.character.data.next = self.sequence.predicted.val();
        }
        Stream::join(&mut self.character, &mut self.encoder.sink);
        Stream::join(&mut self.encoder.source, &mut self.link.sink);

        comment!("Pass the link's words to the PHY and back, at the PHY's width.");
        if self.widener.is_some {
            Stream::join(&mut self.link.line_source, &mut self.widener.sink);
            self.widener.slip.next = false;
            Stream::join(&mut self.widener.source, &mut self.line_source);
            self.arrivals.push.next = self.line_sink.valid.val();
            self.arrivals.pushed.next = self.line_sink.data.val();
            self.arrivals.pop.next = self.arrivals.has_word.val() && self.narrower.sink.ready.val();
            self.narrower.sink.valid.next = self.arrivals.has_word.val();
            self.narrower.sink.data.next = self.arrivals.popped.val();
            self.narrower.slip.next = false;
            Stream::join(&mut self.narrower.source, &mut self.link.line_sink);
        } else {
            Stream::join(&mut self.link.line_source, &mut self.line_source);
            Stream::join(&mut self.line_sink, &mut self.link.line_sink);
        }

        comment!("Drop the idles, and check the rest while the link is locked.");
        Stream::join(&mut self.link.source, &mut self.decoder.sink);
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
        Stream::join(&mut self.checker.source, &mut self.errors);
        self.locked.next = self.checker.locked.val();
        if self.count_corrected_bits.is_some {
            self.count_corrected_bits.next = self.link.count_corrected_bits.val();
            self.count_uncorrectable.next = self.link.count_uncorrectable.val();
        }
    }
}
