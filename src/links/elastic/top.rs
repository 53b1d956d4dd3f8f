//! The two halves of an elastic link, and the block that holds both.

use super::buffer::ElasticBuffer;
use super::levels::Levels;
use crate::hdl::prelude::*;
use crate::hdl::{Direction, Hardware, PortInfo, Socket};

/// The outputs of a receiver besides its stream, each with its width.
fn status_of(ports: &[PortInfo]) -> Vec<Named<usize>> {
    let is_status =
        |port: &&PortInfo| port.direction == Direction::Out && !port.name.starts_with("out_");
    ports.iter().filter(is_status).map(|port| Named::new(port.name, port.width)).collect()
}

block! {
    /// The ports that a link's sender or its receiver may have.
    struct HalfPorts(width: &dyn Fn(&str) -> usize, status: &[Named<usize>]) {
        sink: Stream<In> = Layout::data(width("in_data")).ctrl(width("in_ctrl")).ready(),
        signal_ok: Wire<In>,
        source: Stream<Out> = Layout::data(width("out_data")).ctrl(width("out_ctrl")),
        status: Vec<Named<Bus<Out>>> = status.iter().cloned(),
    }
}

impl Logic for HalfPorts {
    fn update(&mut self) {}
}

block! {
    /// A link's sender behind an elastic buffer. It takes an XGMII word in every `client_clk`, and gives
    /// a line word in every `clk`.
    pub struct ElasticSender(sender: Box<dyn Hardware>, levels: Levels) {
        let link = Socket::new(sender, |width| HalfPorts::new(width, &[]));
        client_clk: ClockIn,
        client_rst: Wire<In>,
        in_data: Bus<In> = 64,
        in_ctrl: Bus<In> = 8,
        source: Stream<Out> = link.source.data.width(),
        /// It belongs to `clk`.
        rate_error: Wire<Out>,
        buffer: ElasticBuffer = ElasticBuffer::new(levels),
        link: Socket<HalfPorts> = link,
    }
}

impl Logic for ElasticSender {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, client_clk, buffer);
        self.buffer.rst.next = self.client_rst.val();
        self.buffer.sink.valid.next = true;
        self.buffer.sink.data.next = self.in_data.val();
        self.buffer.sink.ctrl.next = self.in_ctrl.val();
        self.buffer.read_clock.next = self.clock.val();
        self.buffer.read_rst.next = self.rst.val();
        self.buffer.advances.next = self.link.sink.ready.val();
        self.rate_error.next = self.buffer.rate_error.val();
        self.link.sink.valid.next = true;
        self.link.sink.data.next = self.buffer.out_data.val();
        self.link.sink.ctrl.next = self.buffer.out_ctrl.val();
        Stream::join(&mut self.link.source, &mut self.source);
    }
}

block! {
    /// A link's receiver before an elastic buffer. It takes a line word in every `clk`, and gives an
    /// XGMII word in every `client_clk`.
    pub struct ElasticReceiver(receiver: Box<dyn Hardware>, levels: Levels) {
        let ports = receiver.ports();
        let shown = status_of(&ports);
        let link = Socket::new(receiver, |width| HalfPorts::new(width, &shown));
        client_clk: ClockIn,
        client_rst: Wire<In>,
        sink: Stream<In> = link.sink.data.width(),
        signal_ok: Option<Wire<In>> = ports.iter().find(|port| port.name == "signal_ok").map(drop),
        out_data: Bus<Out> = 64,
        out_ctrl: Bus<Out> = 8,
        /// It belongs to `client_clk`, and the other status ports to `clk`.
        rate_error: Wire<Out>,
        status: Vec<Named<Bus<Out>>> = shown,
        link: Socket<HalfPorts> = link,
        buffer: ElasticBuffer = ElasticBuffer::new(levels),
    }
}

impl Logic for ElasticReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        Stream::join(&mut self.sink, &mut self.link.sink);
        if self.signal_ok.is_some {
            self.link.signal_ok.next = self.signal_ok.val();
        }
        for i in 0..self.status.len() {
            self.status[i].next = self.link.status[i].val();
        }
        Stream::join(&mut self.link.source, &mut self.buffer.sink);
        self.buffer.read_clock.next = self.client_clk.val();
        self.buffer.read_rst.next = self.client_rst.val();
        self.buffer.advances.next = true;
        self.out_data.next = self.buffer.out_data.val();
        self.out_ctrl.next = self.buffer.out_ctrl.val();
        self.rate_error.next = self.buffer.rate_error.val();
    }
}

block! {
    /// The sender and the receiver, with the two ends of the line as ports.
    pub struct ElasticPair(tx: ElasticSender, rx: ElasticReceiver) {
        client_clk: ClockIn,
        client_rst: Wire<In>,
        in_data: Bus<In> = &tx.in_data,
        in_ctrl: Bus<In> = &tx.in_ctrl,
        line_sink: Stream<In> = &rx.sink,
        signal_ok: Option<Wire<In>> = rx.signal_ok.as_ref(),
        out_data: Bus<Out> = &rx.out_data,
        out_ctrl: Bus<Out> = &rx.out_ctrl,
        line_source: Stream<Out> = &tx.source,
        tx_rate_error: Wire<Out>,
        rx_rate_error: Wire<Out>,
        status: Vec<Named<Bus<Out>>> = rx.status.iter().map(|port| Named::new(&port.name, port.width())),
        tx: ElasticSender = tx,
        rx: ElasticReceiver = rx,
    }
}

impl Logic for ElasticPair {
    #[hdl_gen]
    fn update(&mut self) {
        self.tx.client_clk.next = self.client_clk.val();
        self.tx.client_rst.next = self.client_rst.val();
        self.tx.in_data.next = self.in_data.val();
        self.tx.in_ctrl.next = self.in_ctrl.val();
        Stream::join(&mut self.tx.source, &mut self.line_source);
        self.tx_rate_error.next = self.tx.rate_error.val();

        self.rx.client_clk.next = self.client_clk.val();
        self.rx.client_rst.next = self.client_rst.val();
        Stream::join(&mut self.line_sink, &mut self.rx.sink);
        if self.signal_ok.is_some {
            self.rx.signal_ok.next = self.signal_ok.val();
        }
        self.out_data.next = self.rx.out_data.val();
        self.out_ctrl.next = self.rx.out_ctrl.val();
        self.rx_rate_error.next = self.rx.rate_error.val();
        for i in 0..self.status.len() {
            self.status[i].next = self.rx.status[i].val();
        }
    }
}
