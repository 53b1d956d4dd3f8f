//! From a block to its module.

use std::collections::HashMap;

use rust_hdl::core::prelude::Verilog;

use super::check::check;
use super::delays;
use super::expr::{Expr, NetId, Statement};
use super::fault::{BlockError, Fault};
use super::lower::lower;
use super::module::{Body, Instance, Kind, Module, Net, Place, whole};
use super::names::{Namer, snake_case};
use super::symbols::{OWN_CLOCK, OWN_RESET, Symbol, Symbols};
use crate::hdl::field::{CLOCK, Child, Class, Parameter, RESET, Scope};
use crate::hdl::node::{Node, Title};
use crate::hdl::{Direction, Hardware};

/// When a module has the ports `clk` and `rst`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DomainPorts {
    Always,
    WhereUsed,
}

impl Module {
    /// The top of the design called `design`, with `clk` and `rst` whether it uses them or not.
    /// No net gets that name, as Verilator takes it to hide the module.
    pub fn of(top: &dyn Hardware, design: &str) -> Result<Self, BlockError> {
        Ok(elaborate(top, &top.scope(), design, DomainPorts::Always)?.module)
    }

    /// The same for a top whose ports are pins, and so only those that it uses.
    pub fn of_board(top: &dyn Hardware, design: &str) -> Result<Self, BlockError> {
        Ok(elaborate(top, &top.scope(), design, DomainPorts::WhereUsed)?.module)
    }
}

struct Elaborated {
    module: Module,
    /// The net of each port, by its path.
    ports: HashMap<String, NetId>,
}

fn elaborate(
    block: &dyn Hardware,
    scope: &Scope,
    design: &str,
    domain_ports: DomainPorts,
) -> Result<Elaborated, BlockError> {
    let (type_name, documentation) = block.title();
    let title =
        scope.title.cloned().unwrap_or_else(|| Title::new(snake_case(type_name), documentation));
    let mut symbols = Symbols::of(scope);
    let (mut instances, mut domain_pins) = (Vec::new(), Vec::new());
    for child in &scope.children {
        instances.push(add_instance(
            child,
            instances.len(),
            design,
            &mut symbols,
            &mut domain_pins,
        )?);
    }
    let failure = |fault| BlockError { block: type_name, fault };
    let mut body = match (scope.node, &scope.code) {
        (Some(node), _) => Body::Node(node.clone()),
        (None, Verilog::Combinatorial(code)) => {
            let statements =
                delays::complete(lower(code, &symbols).map_err(failure)?, &mut symbols);
            Body::Logic(with_domain(statements, &domain_pins, &symbols.nets))
        }
        (None, Verilog::Custom(text)) => Body::Foreign(text.clone()),
        (None, other) => return Err(failure(Fault::Unsupported(format!("{other:?}")))),
    };
    if let Body::Logic(statements) = &mut body {
        check(statements, &symbols.nets).map_err(failure)?;
        statements.retain(|statement| !matches!(statement, Statement::If(_, then, otherwise) if then.is_empty() && otherwise.is_empty()));
    }
    let mut is_kept = used_nets(&body, &symbols.nets);
    if domain_ports == DomainPorts::Always || matches!(body, Body::Foreign(_)) {
        is_kept[OWN_CLOCK] = true;
        is_kept[OWN_RESET] |= symbols.nets[OWN_RESET].direction().is_some();
    }
    let new_id =
        Vec::from_iter(is_kept.iter().scan(0, |count, &is_kept| {
            Some(std::mem::replace(count, *count + usize::from(is_kept)))
        }));
    let ports = scope.signals.iter().filter_map(|signal| match symbols.find(&signal.path) {
        Some(Symbol::Net(net)) if signal.direction.is_some() && is_kept[net] => {
            Some((signal.path.clone(), new_id[net]))
        }
        _ => None,
    });
    let ports = ports.collect();
    let kept = symbols.nets.into_iter().zip(is_kept).filter(|(_, is_kept)| *is_kept);
    let mut nets = Vec::from_iter(kept.map(|(net, _)| net));
    renumber(&mut body, &mut nets, &new_id);
    give_names(&mut nets, &mut instances, design);
    let is_kept_apart = (scope.parameters.iter())
        .any(|(path, value)| path == "is_kept_apart" && matches!(value, Parameter::Choice(true)));
    Ok(Elaborated { module: Module { title, is_kept_apart, nets, instances, body }, ports })
}

/// Adds a child's ports and numbers to its parent's symbols. `domain_pins` gains the pins that take
/// the parent's clock or reset unless they are given others.
fn add_instance(
    child: &Child,
    instance: usize,
    design: &str,
    symbols: &mut Symbols,
    domain_pins: &mut Vec<(NetId, NetId)>,
) -> Result<Instance, BlockError> {
    let scope = child.hardware.scope();
    let Elaborated { module, ports } =
        elaborate(child.hardware, &scope, design, DomainPorts::WhereUsed)?;
    let (field, path) = (child.label.clone(), |inner| format!("{}${inner}", child.path));
    for signal in &scope.signals {
        let Some(direction) = signal.direction else { continue };
        let known_as = child.known_as.get(&signal.label).unwrap_or(&signal.path);
        let Some(&port) = ports.get(&signal.path) else {
            symbols.add_other(path(known_as), Symbol::Spare);
            continue;
        };
        let pin = Net {
            name: format!("{field}_{}", module.nets[port].name),
            note: String::new(),
            width: signal.shape.width(),
            kind: if signal.class == Class::Clock { Kind::Clock } else { Kind::Wire },
            place: Place::Pin { instance, port, direction },
        };
        let pin = symbols.add_pin(path(known_as), pin, signal.shape.lane_width);
        match signal.path.as_str() {
            CLOCK => domain_pins.push((pin, OWN_CLOCK)),
            RESET => domain_pins.push((pin, OWN_RESET)),
            _ => {}
        }
    }
    for (inner, value) in &scope.parameters {
        symbols.add_other(path(inner), Symbol::Parameter(*value));
    }
    Ok(Instance { name: format!("u_{field}"), field, note: child.note, module })
}

fn with_domain(
    mut statements: Vec<Statement>,
    domain_pins: &[(NetId, NetId)],
    nets: &[Net],
) -> Vec<Statement> {
    let mut is_assigned = vec![false; nets.len()];
    for statement in &statements {
        statement.each_assignment(&mut |target, _| is_assigned[target.net] = true);
    }
    let open = domain_pins.iter().filter(|(pin, _)| !is_assigned[*pin]);
    statements.extend(
        open.map(|&(pin, own)| Statement::Assign(whole(pin, nets), Expr::Read(whole(own, nets)))),
    );
    statements
}

/// A variant of a block may leave registers, constants, its clock and its reset untouched.
fn used_nets(body: &Body, nets: &[Net]) -> Vec<bool> {
    let mut is_used = Vec::from_iter(nets.iter().map(|net| net.place != Place::Local));
    is_used[..=OWN_RESET].fill(false);
    match body {
        Body::Logic(statements) => {
            for statement in statements {
                statement.each_read(&mut |bits| is_used[bits.net] = true);
                statement.each_assignment(&mut |target, _| {
                    is_used[target.net] = true;
                    if let Kind::Register { clock } = nets[target.net].kind {
                        is_used[clock] = true;
                    }
                });
            }
        }
        Body::Node(node) => {
            is_used[OWN_CLOCK] = matches!(node, Node::Ram(_) | Node::Rom(_));
        }
        Body::Foreign(_) => {}
    }
    is_used
}

fn renumber(body: &mut Body, nets: &mut [Net], new_id: &[NetId]) {
    let Body::Logic(statements) = body else {
        // A node's registers are its own affair.
        let outputs = nets.iter_mut().filter(|net| net.direction() == Some(Direction::Out));
        return outputs.filter(|net| net.is_register()).for_each(|net| net.kind = Kind::Wire);
    };
    statements.iter_mut().for_each(|statement| statement.renumber(new_id));
    for net in nets {
        if let Kind::Register { clock } = &mut net.kind {
            *clock = new_id[*clock];
        }
    }
}

/// Ports are named first, because their names are fixed.
fn give_names(nets: &mut [Net], instances: &mut [Instance], design: &str) {
    let mut namer = Namer::default();
    let (ports, others): (Vec<_>, Vec<_>) =
        nets.iter_mut().partition(|net| net.direction().is_some());
    ports.into_iter().for_each(|port| port.name = namer.claim(&port.name));
    namer.claim(design);
    let others = others.into_iter().map(|net| &mut net.name);
    for name in others.chain(instances.iter_mut().map(|instance| &mut instance.name)) {
        *name = namer.claim(name);
    }
}
