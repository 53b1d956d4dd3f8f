//! The nets of a block, and what each name in its code stands for.

use std::collections::{HashMap, HashSet};

use super::expr::NetId;
use super::module::{Kind, Net, Place};
use crate::hdl::Timing;
use crate::hdl::field::{Class, Parameter, Scope, Signal};

/// Every block declares these first.
pub const OWN_CLOCK: NetId = 0;
pub const OWN_RESET: NetId = 1;

#[derive(Clone, Copy)]
pub enum Symbol {
    Net(NetId),
    Parameter(Parameter),
    /// The clock or the reset of a child that has no use for it.
    Spare,
}

/// A signal with registers.
pub struct Pipeline {
    pub path: String,
    pub timing: Timing,
    /// From the net that is assigned to the one that is read. A single bit's registers are one net,
    /// which a wire follows.
    pub nets: Vec<NetId>,
}

#[derive(Default)]
pub struct Symbols {
    pub nets: Vec<Net>,
    pub pipelines: Vec<Pipeline>,
    lane_widths: Vec<usize>,
    by_path: HashMap<String, Symbol>,
    /// The paths of its own signals, and of the streams and lists that they are in.
    own_paths: HashSet<String>,
    /// Likewise for its children and their ports.
    other_paths: HashSet<String>,
    /// Likewise for the signals that a reset clears.
    cleared_paths: HashSet<String>,
    first_stages: HashMap<NetId, NetId>,
}

fn with_parents(path: &str) -> impl Iterator<Item = String> {
    let parents = path.match_indices('$').map(|(end, _)| &path[..end]);
    parents.chain([path]).map(str::to_owned)
}

impl Symbols {
    pub fn of(scope: &Scope) -> Self {
        let mut symbols = Self::default();
        scope.signals.iter().for_each(|signal| symbols.add_signal(signal));
        for (path, value) in &scope.parameters {
            symbols.add_other(path.clone(), Symbol::Parameter(*value));
        }
        symbols
    }

    fn add_net(&mut self, net: Net, lane_width: usize) -> NetId {
        self.nets.push(net);
        self.lane_widths.push(lane_width);
        self.nets.len() - 1
    }

    fn add_signal(&mut self, signal: &Signal) {
        let (width, register) = (signal.shape.width(), Kind::Register { clock: OWN_CLOCK });
        let (mut nets, label) = (Vec::new(), &signal.label);
        let mut add_stage = |name, width| {
            let net = Net {
                name,
                note: String::new(),
                width,
                kind: register.clone(),
                place: Place::Local,
            };
            nets.push(self.add_net(net, width));
        };
        let kind = match &signal.class {
            Class::Clock => Kind::Clock,
            Class::Constant(value) => Kind::Constant(value.clone()),
            Class::Value(Timing { clocks: 0, .. }) => Kind::Wire,
            &Class::Value(Timing { clocks: clocks @ 2.., .. }) if width == 1 => {
                add_stage(format!("{label}_pipe"), clocks);
                Kind::Wire
            }
            Class::Value(timing) => {
                (1..timing.clocks).for_each(|stage| add_stage(format!("{label}_d{stage}"), width));
                register.clone()
            }
        };
        let place = signal.direction.map_or(Place::Local, Place::Port);
        let name = if self.nets.is_empty() { "clk".to_owned() } else { label.clone() };
        let net = Net { name, note: signal.note.clone(), width, kind, place };
        let net = self.add_net(net, signal.shape.lane_width);
        nets.push(net);
        if let Class::Value(timing @ Timing { clocks: 1.., .. }) = signal.class {
            self.first_stages.insert(net, nets[0]);
            self.pipelines.push(Pipeline { path: signal.path.clone(), timing, nets });
        }
        if let Class::Value(Timing { is_cleared: true, .. }) = signal.class {
            self.cleared_paths.extend(with_parents(&signal.path));
        }
        self.own_paths.extend(with_parents(&signal.path));
        self.by_path.insert(signal.path.clone(), Symbol::Net(net));
    }

    pub fn add_pin(&mut self, path: String, pin: Net, lane_width: usize) -> NetId {
        let net = self.add_net(pin, lane_width);
        self.add_other(path, Symbol::Net(net));
        net
    }

    pub fn add_other(&mut self, path: String, symbol: Symbol) {
        self.other_paths.extend(with_parents(&path));
        self.by_path.insert(path, symbol);
    }

    pub fn find(&self, path: &str) -> Option<Symbol> {
        self.by_path.get(path).copied()
    }

    pub fn is_own(&self, path: &str) -> bool {
        self.own_paths.contains(path)
    }

    pub fn is_cleared(&self, path: &str) -> bool {
        self.cleared_paths.contains(path)
    }

    /// Whether an optional field is there. A socket's port is, if its child has it.
    pub fn is_some(&self, path: &str) -> bool {
        match self.find(&format!("{path}$is_some")) {
            Some(Symbol::Parameter(Parameter::Choice(is_some))) => is_some,
            _ => self.other_paths.contains(path),
        }
    }

    pub fn lane_width(&self, net: NetId) -> usize {
        self.lane_widths[net]
    }

    /// The net that takes what is assigned to this one's signal, if anything may be.
    pub fn assigned(&self, net: NetId) -> Option<NetId> {
        let wire = self.nets[net].is_combinational().then_some(net);
        self.first_stages.get(&net).copied().or(wire)
    }
}
