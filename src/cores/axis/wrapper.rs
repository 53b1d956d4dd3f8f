//! The top block of a core with `--axis`.

use super::options::AxisPlan;
use super::packing::{BetweenWords, PackedPort, Packing, PortMap};
use super::queues::{Backlog, OutputQueue};
use super::skid_buffer::SkidBuffer;
use crate::hdl::prelude::*;
use crate::hdl::{Direction, Hardware, Optional, Socket};

record! {
    /// Where a port of the core is in a packed word.
    struct Place {
        low: usize,
        end: usize,
        is_high_between_words: bool,
    }
}

block! {
    /// A core between two AXI4-Stream ports. The core cannot stall, so it is given a word only
    /// while the queue behind it has room for all that it may still give.
    pub struct AxisWrapper(plan: &AxisPlan, core: Box<dyn Hardware>) {
        let PortMap { input, output, .. } = &plan.ports;
        s_axis_tvalid: Wire<In>,
        s_axis_tdata: Bus<In> = input.tdata_bits(),
        s_axis_tuser: Option<Bus<In>> = input.user_bits(),
        m_axis_tready: Wire<In>,
        own_inputs: Vec<Named<Bus<In>>> = own(&plan.ports, Direction::In),
        m_axis_tvalid: Wire<Out>,
        m_axis_tdata: Bus<Out> = output.tdata_bits(),
        m_axis_tuser: Option<Bus<Out>> = output.user_bits(),
        m_axis_tlast: Option<Wire<Out>> = output.has_last().then_some(()),
        s_axis_tready: Wire<Out>,
        own_outputs: Vec<Named<Bus<Out>>> = own(&plan.ports, Direction::Out),

        intake: SkidBuffer = SkidBuffer::new(input.width()),
        has_room: Wire,
        /// The core takes the word on offer.
        takes: Wire,
        held: Vec<Optional<Named<Reg>>> = input.ports.iter().map(holder),
        core: Socket<CorePorts> = Socket::new(core, |_| CorePorts::new(&plan.ports)),
        /// The core's outputs side by side: the data lowest, then tuser, then tlast.
        given: Bus = output.width(),
        backlog: Option<Backlog> = plan.backlog.map(|size| Backlog::new(size, output.width())),
        queue: OutputQueue = OutputQueue::new(plan.queue, output.width()),

        inputs: Vec<Place> = input.ports.iter().map(place),
        outputs: Vec<Place> = output.ports.iter().map(place),
        user_end: usize = output.width() - usize::from(output.has_last()),
    }
}

impl Logic for AxisWrapper {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Take words in, behind a registered ready flag.");
        self.intake.sink.valid.next = self.s_axis_tvalid.val();
        self.intake.sink.data[..self.inputs[0].end].next =
            self.s_axis_tdata[..self.inputs[0].end].val();
        if self.s_axis_tuser.is_some {
            self.intake.sink.data[self.inputs[0].end..].next = self.s_axis_tuser.val();
        }
        self.s_axis_tready.next = self.intake.sink.ready.val();

        comment!("Give the core a word while there is room for what it makes of it.");
        if self.backlog.is_some {
            self.has_room.next = self.backlog.has_room.val();
        } else {
            self.has_room.next = self.queue.has_room.val();
        }
        self.core.in_valid.next = self.intake.source.valid.val() && self.has_room.val();
        self.intake.source.ready.next =
            self.has_room.val() && (!self.core.in_ready.is_some || self.core.in_ready.val());
        self.takes.next = self.intake.source.valid.val() && self.intake.source.ready.val();
        for i in 0..self.inputs.len() {
            self.core.inputs[i].next =
                self.intake.source.data[self.inputs[i].low..self.inputs[i].end].val();
            if self.inputs[i].is_high_between_words && !self.takes.val() {
                self.core.inputs[i].next = 1.into();
            }
            if self.held[i].is_some {
                if self.takes.val() {
                    self.held[i].next =
                        self.intake.source.data[self.inputs[i].low..self.inputs[i].end].val();
                } else {
                    self.core.inputs[i].next = self.held[i].val();
                }
                if self.rst.val() {
                    self.held[i].next = 0.into();
                }
            }
        }
        for i in 0..self.own_inputs.len() {
            self.core.own_inputs[i].next = self.own_inputs[i].val();
        }

        comment!("Queue the core's words. What belongs to no word passes by the queue.");
        for i in 0..self.outputs.len() {
            self.given[self.outputs[i].low..self.outputs[i].end].next = self.core.outputs[i].val();
        }
        if self.backlog.is_some {
            self.backlog.sink.valid.next = self.core.out_valid.val();
            self.backlog.sink.data.next = self.given.val();
            self.backlog.is_wanted.next = self.queue.has_room.val();
            Stream::join(&mut self.backlog.source, &mut self.queue.sink);
        } else {
            self.queue.sink.valid.next = self.core.out_valid.val();
            self.queue.sink.data.next = self.given.val();
        }
        for i in 0..self.own_outputs.len() {
            self.own_outputs[i].next = self.core.own_outputs[i].val();
        }

        comment!("Show the oldest word until it is taken.");
        self.m_axis_tvalid.next = self.queue.source.valid.val();
        self.m_axis_tdata.next = self.queue.source.data[..self.outputs[0].end].val();
        if self.m_axis_tuser.is_some {
            self.m_axis_tuser.next =
                self.queue.source.data[self.outputs[0].end..self.user_end].val();
        }
        if self.m_axis_tlast.is_some {
            self.m_axis_tlast.next = self.queue.source.data[self.user_end].val();
        }
        self.queue.source.ready.next = self.m_axis_tready.val();
    }
}

block! {
    /// The ports of any core.
    struct CorePorts(ports: &PortMap) {
        in_valid: Wire<In>,
        inputs: Vec<Named<Bus<In>>> = packed(&ports.input),
        own_inputs: Vec<Named<Bus<In>>> = own(ports, Direction::In),
        in_ready: Option<Wire<Out>> = ports.has_ready.then_some(()),
        out_valid: Wire<Out>,
        outputs: Vec<Named<Bus<Out>>> = packed(&ports.output),
        own_outputs: Vec<Named<Bus<Out>>> = own(ports, Direction::Out),
    }
}

impl Logic for CorePorts {
    fn update(&mut self) {}
}

fn packed(side: &Packing) -> impl Iterator<Item = Named<usize>> {
    side.ports.iter().map(|port| Named::new(port.name, port.bits.len()))
}

fn own(ports: &PortMap, direction: Direction) -> impl Iterator<Item = Named<usize>> {
    ports.own_ports(direction).map(|port| Named::new(port.name, port.width))
}

fn place(port: &PackedPort) -> Place {
    let is_high_between_words = port.between_words == BetweenWords::High;
    Place { low: port.bits.start, end: port.bits.end, is_high_between_words }
}

fn holder(port: &PackedPort) -> Option<Named<usize>> {
    let register = Named::new(format!("held_{}", port.name), port.bits.len());
    let register = register.noted("As it came with the last word that the core took.");
    (port.between_words == BetweenWords::Held).then_some(register)
}
