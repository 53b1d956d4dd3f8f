//! Words with their valid flag, their marks and, where there is one, a ready flag.

use std::marker::PhantomData;

use rust_hdl::core::ast::{VerilogLink, VerilogLinkDetails};
use rust_hdl::core::logic::LogicJoin;
use rust_hdl::core::prelude::{Block, Direction as Side, Local, Logic, Probe};

use super::domain::{ClockIn, Domain, Reset};
use super::field::{Field, MadeFrom, Scope};
use super::port::{Direction, Port};
use super::scalar::{FlagDelay, Scalar};
use super::slice::Shape;
use super::timing::{Clocks, Latency, Timing};
use super::vector::{Delay, Vector};

/// The signals of a stream, in the order of their ports.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Member {
    Valid,
    Data,
    Ctrl,
    First,
    Last,
    Flag,
    Error,
    Ready,
}

impl Member {
    const ALL: [Self; 8] = {
        use Member::*;
        [Valid, Data, Ctrl, First, Last, Flag, Error, Ready]
    };

    fn name(self) -> &'static str {
        ["valid", "data", "ctrl", "first", "last", "flag", "error", "ready"][self as usize]
    }

    fn is_mark(self) -> bool {
        !matches!(self, Self::Data | Self::Ctrl | Self::Ready)
    }
}

/// Which signals a stream has besides `valid`, and how late they are. A width alone is one too.
#[derive(Clone, Copy)]
pub struct Layout {
    data: Option<Shape>,
    ctrl: Option<Shape>,
    has: [bool; Member::ALL.len()],
    is_ready_hidden: bool,
    ready_after: &'static str,
    marks_delay: Clocks,
    data_delay: Clocks,
}

impl Layout {
    /// With no data.
    pub fn marks() -> Self {
        Self {
            data: None,
            ctrl: None,
            has: Member::ALL.map(|member| member == Member::Valid),
            is_ready_hidden: false,
            ready_after: "source$",
            marks_delay: Clocks(0),
            data_delay: Clocks(0),
        }
    }

    pub fn data(shape: impl Into<Shape>) -> Self {
        Self { data: Some(shape.into()), ..Self::marks().with(Member::Data) }
    }

    fn with(mut self, member: Member) -> Self {
        self.has[member as usize] = true;
        self
    }

    /// A second word, which tells control characters from data.
    pub fn ctrl(self, shape: impl Into<Shape>) -> Self {
        Self { ctrl: Some(shape.into()), ..self.with(Member::Ctrl) }
    }

    pub fn first(self) -> Self {
        self.with(Member::First)
    }

    pub fn last(self) -> Self {
        self.with(Member::Last)
    }

    pub fn flag(self) -> Self {
        self.with(Member::Flag)
    }

    pub fn error(self) -> Self {
        self.with(Member::Error)
    }

    /// A sink's `ready` is listed after the ports of its block's `source`.
    pub fn ready(self) -> Self {
        self.with(Member::Ready)
    }

    /// For a sink that only some variants of its block hold back. In the others `ready` is a
    /// local wire.
    pub fn ready_if(self, is_port: bool) -> Self {
        Self { is_ready_hidden: !is_port, ..self.ready() }
    }

    /// Lists `ready` after this field's port.
    pub fn listed_after(self, field: &'static str) -> Self {
        Self { ready_after: field, ..self }
    }

    /// The whole stream is one clock late.
    pub fn registered(self) -> Self {
        self.delayed(Clocks(1))
    }

    /// A reset clears `valid` and the marks on their way.
    pub fn delayed(self, delay: Clocks) -> Self {
        self.marks_delayed(delay).data_delayed(delay)
    }

    /// For data that goes through a stage, while `valid` and the marks ride beside it.
    pub fn marks_delayed(self, delay: Clocks) -> Self {
        Self { marks_delay: delay, ..self }
    }

    pub fn data_delayed(self, delay: Clocks) -> Self {
        Self { data_delay: delay, ..self }
    }

    fn has(&self, member: Member) -> bool {
        self.has[member as usize]
    }

    /// Whether the block that holds this stream's block can read its `ready`.
    fn shows_ready(&self) -> bool {
        self.has(Member::Ready) && !self.is_ready_hidden
    }
}

impl From<usize> for Layout {
    fn from(width: usize) -> Self {
        Self::data(width)
    }
}

impl From<Shape> for Layout {
    fn from(shape: Shape) -> Self {
        Self::data(shape)
    }
}

impl<D> From<&Stream<D>> for Layout {
    fn from(stream: &Stream<D>) -> Self {
        stream.layout()
    }
}

/// A block's input (`Stream<In>`), its output (`Stream<Out>`), or a stream inside it. The ports of
/// one called `sink` are `in_valid` and so on, and those of one called `source` are `out_valid`.
/// The netlist refuses the use of a member that the [`Layout`] lacks.
pub struct Stream<D = Local> {
    pub clock: ClockIn,
    pub rst: Reset,
    pub valid: FlagDelay,
    pub data: Delay,
    pub ctrl: Delay,
    pub first: FlagDelay,
    pub last: FlagDelay,
    pub flag: FlagDelay,
    pub error: FlagDelay,
    pub ready: FlagDelay,
    layout: Layout,
    direction: PhantomData<D>,
}

impl<D: Side, L: Into<Layout>> MadeFrom<L> for Stream<D> {
    fn made_from(layout: L) -> Self {
        let (layout, direction): (Layout, _) = (layout.into(), Direction::of::<D>());
        assert!(
            !layout.is_ready_hidden || direction == Some(Direction::In),
            "only a sink can hide its ready"
        );
        let bit = |member, direction, timing| {
            let mut signal = Scalar::new(direction, timing);
            signal.stages.exists = layout.has(member);
            signal
        };
        let mark = |member| bit(member, direction, Timing::cleared(layout.marks_delay));
        let word = |shape: Option<Shape>| {
            let timing = Timing::kept(layout.data_delay);
            let mut signal = Vector::new(direction, shape.unwrap_or(1.into()), timing);
            signal.stages.exists = shape.is_some();
            signal
        };
        let backward = direction.filter(|_| !layout.is_ready_hidden).map(Direction::opposite);
        Self {
            clock: ClockIn::default(),
            rst: Reset::default(),
            valid: mark(Member::Valid),
            data: word(layout.data),
            ctrl: word(layout.ctrl),
            first: mark(Member::First),
            last: mark(Member::Last),
            flag: mark(Member::Flag),
            error: mark(Member::Error),
            ready: bit(Member::Ready, backward, Timing::WIRE),
            layout,
            direction: PhantomData,
        }
    }
}

trait MemberSignal: Field + Port + Block {}

impl<S: Field + Port + Block> MemberSignal for S {}

macro_rules! members {
    ($stream:ident, $($borrow:tt)+) => {{
        let Stream { valid, data, ctrl, first, last, flag, error, ready, layout, .. } = $stream;
        let signals: [$($borrow)+ dyn MemberSignal; 8] =
            [valid, data, ctrl, first, last, flag, error, ready];
        Member::ALL.into_iter().zip(signals).filter(|(member, _)| layout.has(*member))
    }};
}

impl<D> Stream<D> {
    /// For a stream of the same signals, with no delay.
    pub fn layout(&self) -> Layout {
        let mut layout = Layout { is_ready_hidden: false, ..self.layout.delayed(Clocks(0)) };
        layout.has[Member::Ready as usize] = self.layout.shows_ready();
        layout
    }

    /// Makes `ready` a port, or a local wire, whatever its block would have it.
    pub fn show_ready(&mut self, is_port: bool) {
        self.layout.is_ready_hidden = !is_port;
        self.ready.stages.direction =
            self.valid.stages.direction.filter(|_| is_port).map(Direction::opposite);
    }

    fn copy_to<E>(&self, to: &mut Stream<E>, is_copied: fn(Member) -> bool) {
        for (member, signal) in members!(to, &mut).filter(|(member, _)| is_copied(*member)) {
            if let Some((_, from)) = members!(self, &).find(|(own, _)| *own == member) {
                signal.drive(&from.read());
            }
        }
    }
}

/// How rust-hdl's tree says that these members are joined.
fn links(from: &str, to: &str, is_joined: fn(Member) -> bool) -> Vec<VerilogLink> {
    let link = |member: Member| {
        let (my_name, owner_name, other_name) = (member.name().into(), from.into(), to.into());
        let details = VerilogLinkDetails { my_name, owner_name, other_name };
        if member == Member::Ready {
            VerilogLink::Backward(details)
        } else {
            VerilogLink::Forward(details)
        }
    };
    Member::ALL.into_iter().filter(|&member| is_joined(member)).map(link).collect()
}

impl Stream {
    /// Connects every member that both have, with `ready` going back. The others are left to be
    /// assigned, and a later assignment replaces one of these.
    pub fn join<D, E>(from: &mut Stream<D>, to: &mut Stream<E>) {
        from.copy_to(to, |member| member != Member::Ready);
        if from.layout.has(Member::Ready) && to.layout.shows_ready() {
            from.ready.next = to.ready.val();
        }
    }

    pub fn join_hdl(_: &str, from: &str, to: &str) -> Vec<VerilogLink> {
        links(from, to, |_| true)
    }
}

/// The side-band of a stream: `valid` and the marks.
pub struct Marks;

impl Marks {
    /// As [`Stream::join`], without the data and `ready`.
    pub fn join<D, E>(from: &mut Stream<D>, to: &mut Stream<E>) {
        from.copy_to(to, Member::is_mark);
    }

    pub fn join_hdl(_: &str, from: &str, to: &str) -> Vec<VerilogLink> {
        links(from, to, Member::is_mark)
    }
}

impl<D> LogicJoin for Stream<D> {}

impl<D> Latency for Stream<D> {
    fn latency(&self) -> usize {
        self.layout.marks_delay.0
    }
}

impl<D> Field for Stream<D> {
    fn adopt(&mut self, label: &str, domain: &Domain) {
        domain.pass_to(&mut self.clock, &mut self.rst);
        let domain = Domain::of(&self.clock, &self.rst);
        let prefix = match (label.strip_suffix("sink"), label.strip_suffix("source")) {
            (Some(start), _) => format!("{start}in"),
            (_, Some(start)) => format!("{start}out"),
            _ => label.to_owned(),
        };
        for (member, signal) in members!(self, &mut) {
            signal.adopt(&format!("{prefix}_{}", member.name()), &domain);
        }
    }

    fn declare<'a>(&'a self, path: &str, note: &'static str, scope: &mut Scope<'a>) {
        let noted = if self.layout.has(Member::Data) { Member::Data } else { Member::Valid };
        for (member, signal) in members!(self, &) {
            let note = if member == noted { note } else { "" };
            signal.declare(&format!("{path}${}", member.name()), note, scope);
        }
        if self.layout.has(Member::Ready) && self.ready.stages.direction == Some(Direction::Out) {
            let ready = scope.signals.pop();
            scope.late_ports.extend(ready.map(|ready| (ready, self.layout.ready_after)));
        }
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Port)) {
        members!(self, &mut).for_each(|(_, signal)| signal.each_port(visit));
    }
}

impl<D> Logic for Stream<D> {
    fn update(&mut self) {}
}

impl<D> Block for Stream<D> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.clock.update_all();
        self.rst.update_all();
        members!(self, &mut).for_each(|(_, signal)| signal.update_all());
    }

    fn has_changed(&self) -> bool {
        members!(self, &).any(|(_, signal)| signal.has_changed())
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        members!(self, &).for_each(|(_, signal)| signal.accept(name, probe));
    }
}
