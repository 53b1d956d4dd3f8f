//! `rsfec-tx`.

use super::intake::GroupIntake;
use super::options::RsFec;
use super::pace::Pace;
use super::packer::MessagePacker;
use crate::cores::fec::encoder::FecEncoder;
use crate::cores::line::gearbox::Gearbox;
use crate::hdl::prelude::*;

block! {
    /// Transcodes 80 blocks as twenty groups of 257 bits, and uses the 140 bits that this saves for
    /// the parity of RS(528,514). The line has no gaps while blocks keep coming.
    pub struct RsFecTransmitter(fec: &RsFec, lead: usize) {
        let intake = GroupIntake::new(fec, lead);
        pub sink: Stream<In> = intake.sink.layout().ready_if(fec.is_narrow() || fec.has_markers()),
        pub source: Stream<Out> = fec.line_width,

        intake: GroupIntake = intake,
        pub pace: Plain<Pace> = Pace::new(fec, intake.latency + 1),
        packer: MessagePacker = MessagePacker::new(fec, *pace),
        /// The first block was taken long enough ago.
        is_ahead: FlagDelay = Clocks(pace.head_start() - 1),
        has_started: Flag,
        offers_word: Wire,
        encoder: FecEncoder = FecEncoder::new(&fec.codec),
        let coding = (&packer, &encoder).latency();
        /// Its handshake is with the packer, whose word reaches it through the encoder.
        gearbox: Option<Gearbox> = fec.gears(coding).map(Gearbox::new),

        /// The beats that have been taken and have not left the queue.
        in_flight: Option<Reg> = fec.is_narrow().then(|| index_bits(pace.credit() + 2)),
        has_credit: Option<Flag> = in_flight.is_some.then_some(()),
        credit: usize = pace.credit(),
        entry_beats: usize = pace.entry_beats,
        /// From the first block after a reset to the first line word.
        pub latency: usize = pace.head_start() + gearbox.as_ref().map_or(coding, Latency::latency),
    }
}

impl Logic for RsFecTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: make groups of the blocks.");
        self.intake.has_room.next = !self.has_credit.is_some || self.has_credit.val();
        Stream::join(&mut self.sink, &mut self.intake.sink);
        Stream::join(&mut self.intake.source, &mut self.packer.sink);

        comment!("Step 2: once the line cannot catch up with them, pack them and add the parity.");
        self.is_ahead.next = self.sink.valid.val() && self.sink.ready.val();
        self.has_started.next = !self.rst.val() && (self.has_started.val() || self.is_ahead.val());
        self.offers_word.next = self.has_started.val() && self.packer.has_word.val();
        self.packer.sends.next =
            self.offers_word.val() && (!self.gearbox.is_some || self.gearbox.sink.ready.val());
        Stream::join(&mut self.packer.source, &mut self.encoder.sink);
        self.encoder.sink.first.next = false;

        comment!("Step 3: send the codeword as line words.");
        if self.gearbox.is_some {
            self.gearbox.sink.valid.next = self.offers_word.val();
            self.gearbox.sink.data.next = self.encoder.source.data.val();
            self.gearbox.slip.next = false;
            Stream::join(&mut self.gearbox.source, &mut self.source);
        } else {
            Stream::join(&mut self.encoder.source, &mut self.source);
        }

        if self.in_flight.is_some {
            comment!(
                "Step 4: the line is the slower side, so take only what the queue has room for."
            );
            if self.rst.val() {
                self.in_flight.next = 0.into();
            } else if self.packer.frees_entry.val() && self.intake.advances.val() {
                self.in_flight.next = self.in_flight.val() - (self.entry_beats - 1);
            } else if self.packer.frees_entry.val() {
                self.in_flight.next = self.in_flight.val() - self.entry_beats;
            } else if self.intake.advances.val() {
                self.in_flight.next = self.in_flight.val() + 1;
            }
            self.has_credit.next = self.rst.val() || self.in_flight.val() < self.credit;
        }
    }
}
