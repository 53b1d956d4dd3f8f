//! What a module's text is made of, in the order in which its block states it.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::process::{Driver, assignments, wire_drivers};
use super::tidy::tidied;
use crate::hdl::Direction;
use crate::hdl::field::RESET;
use crate::netlist::expr::{Expr, NetId, Statement, project};
use crate::netlist::module::{Kind, Module, Net, Place, whole};

pub enum Item {
    Comment(String),
    Wire(NetId),
    Instance(usize),
    /// Every statement that assigns to some registers of one clock.
    Registers {
        clock: NetId,
        statements: Vec<Statement>,
    },
}

pub struct Outline {
    pub items: Vec<Item>,
    /// Of every wire that the module assigns.
    pub drivers: BTreeMap<NetId, Driver>,
    /// Inputs of instances whose value stands in the list of ports.
    pub inlined: BTreeSet<NetId>,
    /// Outputs of instances that are connected straight to the wire that copies them.
    pub aliases: HashMap<NetId, NetId>,
}

/// What stands at the place of a statement.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Anchor {
    Comment,
    Wire(NetId),
    Instance(usize),
    Register { clock: NetId, net: NetId },
}

impl Outline {
    pub fn of(module: &Module, statements: &[Statement]) -> Self {
        let nets = module.nets.as_slice();
        let places = assignments(statements);
        let drivers = wire_drivers(statements, &places, nets);
        let mut is_read = vec![false; nets.len()];
        statements.iter().for_each(|inner| inner.each_read(&mut |bits| is_read[bits.net] = true));
        let (mut inlined, mut aliases) = (BTreeSet::new(), HashMap::new());
        let (mut anchors, delay_outputs) = (BTreeSet::new(), delay_outputs(statements, nets));
        for (&net, driver) in &drivers {
            let last = places[&net].last().copied().unwrap_or_default();
            let is_pin = nets[net].instance().is_some();
            match driver.whole_value() {
                Some(_) if is_pin && !is_read[net] => drop(inlined.insert(net)),
                Some(&Expr::Read(from))
                    if !is_pin
                        && is_output_pin(&nets[from.net])
                        && from == whole(from.net, nets)
                        && !aliases.contains_key(&from.net) =>
                {
                    aliases.insert(from.net, net);
                }
                // The output of a delay is assigned before its registers are, and printed after.
                Some(Expr::Read(from)) if last < delay_outputs => {
                    anchors.insert((places[&from.net][0], 1, Anchor::Wire(net)));
                }
                _ => drop(anchors.insert((last, 0, Anchor::Wire(net)))),
            }
        }
        for (&net, places) in &places {
            if let Kind::Register { clock } = nets[net].kind {
                anchors.insert((places[0], 0, Anchor::Register { clock, net }));
            }
        }
        for (instance, place) in instance_places(module, &places).into_iter().enumerate() {
            anchors.insert((place, 0, Anchor::Instance(instance)));
        }
        let comments = statements.iter().enumerate().filter(|(_, statement)| is_comment(statement));
        anchors.extend(comments.map(|(place, _)| (place, 0, Anchor::Comment)));
        Self { items: items(anchors, statements), drivers, inlined, aliases }
    }
}

fn is_output_pin(net: &Net) -> bool {
    matches!(net.place, Place::Pin { direction: Direction::Out, .. })
}

fn is_comment(statement: &Statement) -> bool {
    matches!(statement, Statement::Comment(_))
}

/// How many of the first statements give a wire the top bit of a register.
fn delay_outputs(statements: &[Statement], nets: &[Net]) -> usize {
    let is_output = |statement: &&Statement| {
        matches!(statement, Statement::Assign(_, Expr::Read(from))
            if nets[from.net].is_register() && from.width == 1 && from.low > 0
                && from.range().end == nets[from.net].width)
    };
    statements.iter().take_while(is_output).count()
}

/// Where each instance is first given something other than a clock or a reset.
fn instance_places(module: &Module, assignments: &BTreeMap<NetId, Vec<usize>>) -> Vec<usize> {
    let mut places = vec![usize::MAX; module.instances.len()];
    for (&net, own) in assignments {
        if let Net { place: Place::Pin { instance, port, .. }, kind: Kind::Wire, .. } =
            module.nets[net]
            && module.instances[instance].module.nets[port].name != RESET
        {
            places[instance] = places[instance].min(own[0]);
        }
    }
    // One with no such input is a source, and comes first.
    places.into_iter().map(|place| if place == usize::MAX { 0 } else { place }).collect()
}

/// Registers that are assigned in a row share a process. The outputs of delays follow it.
fn items(anchors: BTreeSet<(usize, u8, Anchor)>, statements: &[Statement]) -> Vec<Item> {
    let (mut items, mut anchors) = (Vec::new(), anchors.into_iter().peekable());
    while let Some((place, _, anchor)) = anchors.next() {
        match (anchor, &statements.get(place)) {
            (Anchor::Comment, Some(Statement::Comment(text))) => {
                items.push(Item::Comment(text.clone()));
            }
            (Anchor::Comment, _) => {}
            (Anchor::Wire(net), _) => items.push(Item::Wire(net)),
            (Anchor::Instance(instance), _) => items.push(Item::Instance(instance)),
            (Anchor::Register { clock, net }, _) => {
                let (mut registers, mut outputs) = (BTreeSet::from([net]), Vec::new());
                while let Some((_, _, next)) = anchors.next_if(|&(_, after, next)| {
                    after == 1
                        || matches!(next, Anchor::Register { clock: other, .. } if other == clock)
                }) {
                    match next {
                        Anchor::Register { net, .. } => drop(registers.insert(net)),
                        Anchor::Wire(net) => outputs.push(Item::Wire(net)),
                        _ => {}
                    }
                }
                let code = statements.iter().filter(|statement| !is_comment(statement));
                let statements = tidied(project(code, &|net| registers.contains(&net)));
                items.push(Item::Registers { clock, statements });
                items.append(&mut outputs);
            }
        }
    }
    items
}
