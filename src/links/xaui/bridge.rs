//! The two directions of the bridge.

use crate::cores::PcsOptions;
use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::reverser::Reverser;
use crate::cores::pcs::BLOCK_BITS;
use crate::cores::pcs::receiver::PcsReceiver;
use crate::cores::pcs::transmitter::PcsTransmitter;
use crate::cores::xaui::receiver::XauiReceiver;
use crate::cores::xaui::transmitter::XauiTransmitter;
use crate::hdl::prelude::*;
use crate::model::xaui::{LANE_BITS, LANES};

block! {
    /// Takes four lanes of 8b/10b, and sends their words as 10GBASE-R.
    pub struct XauiToSerial(options: PcsOptions) {
        pub sink: Stream<In> = Layout::data(LANES * LANE_BITS).ready(),
        pub source: Stream<Out> = options.line_width,
        pub locked: Wire<Out>,
        lanes: XauiReceiver = XauiReceiver::new(),
        let whole_blocks = PcsOptions { line_width: BLOCK_BITS, reverses_bits: false, ..options };
        pcs: PcsTransmitter = PcsTransmitter::new(whole_blocks),
        let lead = (&lanes, &pcs).latency();
        let gears =
            Gears { in_width: BLOCK_BITS, out_width: options.line_width, can_slip: false, lead };
        /// Its handshake is with the client, whose word reaches it through both cores.
        gearbox: Option<Gearbox> = options.has_gearbox().then(|| Gearbox::new(gears)),
        line: Stream = &source,
        reverser: Option<Reverser> =
            options.reverses_bits.then(|| Reverser::new(options.line_width)),
        latency: usize = 1 + gearbox.as_ref().map_or(lead, Latency::latency),
    }
}

impl Logic for XauiToSerial {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Deskew and decode the lanes, and code their words as blocks.");
        if self.gearbox.is_some {
            self.sink.ready.next = self.gearbox.sink.ready.val();
        } else {
            self.sink.ready.next = true;
        }
        self.lanes.sink.valid.next = self.sink.valid.val() && self.sink.ready.val();
        self.lanes.sink.data.next = self.sink.data.val();
        self.locked.next = self.lanes.locked.val();
        Stream::join(&mut self.lanes.source, &mut self.pcs.sink);

        comment!("Make the line's words from the blocks.");
        if self.gearbox.is_some {
            self.gearbox.sink.valid.next = self.sink.valid.val();
            self.gearbox.sink.data.next = self.pcs.source.data.val();
            self.gearbox.slip.next = false;
            Stream::join(&mut self.gearbox.source, &mut self.line);
        } else {
            Stream::join(&mut self.pcs.source, &mut self.line);
        }
        Stream::join(&mut self.line, &mut self.source);
        if self.reverser.is_some {
            self.reverser.word.next = self.line.data.val();
            self.source.data.next = self.reverser.reversed.val();
        }
    }
}

block! {
    /// Receives 10GBASE-R, and sends its words on four lanes of 8b/10b.
    pub struct SerialToXaui(options: PcsOptions) {
        pub sink: Stream<In> = options.line_width,
        pub signal_ok: Option<Wire<In>> = options.has_signal_ok.then_some(()),
        pub source: Stream<Out> = LANES * LANE_BITS,
        pub locked: Wire<Out>,
        pub high_ber: Wire<Out>,
        pcs: PcsReceiver = PcsReceiver::new(options, true),
        lanes: XauiTransmitter = XauiTransmitter::new(),
        latency: usize = (&pcs, &lanes).latency(),
    }
}

impl Logic for SerialToXaui {
    #[hdl_gen]
    fn update(&mut self) {
        Stream::join(&mut self.sink, &mut self.pcs.sink);
        if self.signal_ok.is_some {
            self.pcs.signal_ok.next = self.signal_ok.val();
        }
        self.locked.next = self.pcs.locked.val();
        self.high_ber.next = self.pcs.high_ber.val();
        Stream::join(&mut self.pcs.source, &mut self.lanes.sink);
        Stream::join(&mut self.lanes.source, &mut self.source);
    }
}
