//! The two directions of the bridge.

use crate::cores::line::gearbox::{Gearbox, Gears};
use crate::cores::line::reverser::Reverser;
use crate::cores::pcs::BLOCK_BITS;
use crate::cores::{PcsOptions, pcs, xaui};
use crate::hdl::prelude::*;
use crate::model::xaui::{LANE_BITS, LANES};

block! {
    pub struct ToSerial(options: PcsOptions) {
        pub sink: Stream<In> = Layout::data(LANES * LANE_BITS).ready(),
        pub source: Stream<Out> = options.line_width,
        pub locked: Wire<Out>,
        lanes: xaui::receiver::XauiReceiver = xaui::receiver::XauiReceiver::new(),
        pcs: pcs::transmitter::PcsTransmitter = pcs::transmitter::PcsTransmitter::new(PcsOptions {
            line_width: BLOCK_BITS,
            reverses_bits: false,
            ..options
        }),
        let lead = lanes.latency() + pcs.latency();
        let gears =
            Gears { in_width: BLOCK_BITS, out_width: options.line_width, can_slip: false, lead };
        gearbox: Option<Gearbox> = options.has_gearbox().then(|| Gearbox::new(gears)),
        line: Bus = options.line_width,
        reverser: Option<Reverser> =
            options.reverses_bits.then(|| Reverser::new(options.line_width)),
        has_gearbox: bool = options.has_gearbox(),
        pub latency: usize = 1 + if options.has_gearbox() { gears.latency() } else { lead },
    }
}

impl Logic for ToSerial {
    #[hdl_gen]
    fn update(&mut self) {
        if self.gearbox.is_some {
            self.gearbox.sink.valid.next = self.sink.valid.val();
            self.gearbox.sink.data.next = self.pcs.source.data.val();
            self.gearbox.slip.next = false;
            self.sink.ready.next = self.gearbox.sink.ready.val();
            self.source.valid.next = self.gearbox.source.valid.val();
            self.line.next = self.gearbox.source.data.val();
        }
        if !self.has_gearbox {
            self.sink.ready.next = true;
            self.source.valid.next = self.pcs.source.valid.val();
            self.line.next = self.pcs.source.data.val();
        }
        self.source.data.next = self.line.val();
        if self.reverser.is_some {
            self.reverser.word.next = self.line.val();
            self.source.data.next = self.reverser.reversed.val();
        }
        self.lanes.sink.valid.next = self.sink.valid.val() && self.sink.ready.val();
        self.lanes.sink.data.next = self.sink.data.val();
        self.locked.next = self.lanes.locked.val();
        self.pcs.sink.valid.next = self.lanes.source.valid.val();
        self.pcs.sink.data.next = self.lanes.source.data.val();
        self.pcs.sink.ctrl.next = self.lanes.source.ctrl.val();
    }
}

block! {
    pub struct ToLanes(options: PcsOptions) {
        pub sink: Stream<In> = options.line_width,
        pub signal_ok: Option<Wire<In>> = options.has_signal_ok.then_some(()),
        pub source: Stream<Out> = LANES * LANE_BITS,
        pub locked: Wire<Out>,
        pub high_ber: Wire<Out>,
        pcs: pcs::receiver::PcsReceiver = pcs::receiver::PcsReceiver::new(options, true),
        lanes: xaui::transmitter::XauiTransmitter = xaui::transmitter::XauiTransmitter::new(),
        has_signal_ok: bool = options.has_signal_ok,
    }
}

impl ToLanes {
    pub fn latency(&self) -> usize {
        self.pcs.latency() + self.lanes.latency()
    }
}

impl Logic for ToLanes {
    #[hdl_gen]
    fn update(&mut self) {
        self.pcs.sink.valid.next = self.sink.valid.val();
        self.pcs.sink.data.next = self.sink.data.val();
        if self.has_signal_ok {
            self.pcs.signal_ok.next = self.signal_ok.val();
        }
        self.locked.next = self.pcs.locked.val();
        self.high_ber.next = self.pcs.high_ber.val();
        self.lanes.sink.valid.next = self.pcs.source.valid.val();
        self.lanes.sink.data.next = self.pcs.source.data.val();
        self.lanes.sink.ctrl.next = self.pcs.source.ctrl.val();
        self.source.valid.next = self.lanes.source.valid.val();
        self.source.data.next = self.lanes.source.data.val();
    }
}
