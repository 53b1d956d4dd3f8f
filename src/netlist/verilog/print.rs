//! Lays out one module.

use std::collections::HashSet;

use super::counts::counts;
use super::nodes;
use super::outline::{Item, Outline};
use super::process::Driver;
use super::statements::Spelling;
use super::wrap::{self, INDENT};
use crate::hdl::{Direction, Target};
use crate::netlist::check::BitSet;
use crate::netlist::expr::{Bits, NetId};
use crate::netlist::module::{Body, Kind, Module, Net, Place, whole};
use crate::netlist::names::first_free;

/// A comment that starts so opens a part of the module, which declares the signals that are new in it.
const STEP: &str = "Step ";

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Printed {
    /// The lines before the module's name.
    pub heading: String,
    /// Everything after its name. A piece may be followed by the name of an instance's module.
    pub pieces: Vec<(String, Option<usize>)>,
    pub uses_block_ram: bool,
}

pub fn module(module: &Module, design: &str, target: Target) -> Printed {
    let mut heading = wrap::comment(0, &module.title.summary);
    if module.is_kept_apart {
        heading += "(* keep_hierarchy *)\n";
    }
    let leaf = |text: &str| {
        vec![(format!("{}{text}endmodule\n", port_list(&module.nets, &|_| false)), None)]
    };
    let (pieces, uses_block_ram) = match &module.body {
        Body::Logic(statements) => (
            Printer::new(module, &Outline::of(module, statements))
                .print(design, &counts(statements)),
            false,
        ),
        Body::Foreign(text) => (leaf(text), false),
        Body::Node(node) => {
            let (text, uses_block_ram) =
                nodes::statements(node, module.is_kept_apart, design, target);
            (leaf(&text), uses_block_ram)
        }
    };
    Printed { heading, pieces, uses_block_ram }
}

fn range(width: usize) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}

/// Declarations, with their names in a column.
fn aligned<'a>(nets: &'a [(String, &Net)]) -> impl Iterator<Item = (String, &'a str)> {
    let column = nets.iter().map(|(_, net)| range(net.width).len()).max().unwrap_or(0);
    nets.iter().map(move |(kind, net)| {
        (format!("{kind} {:column$}{}", range(net.width), net.name), &*net.note)
    })
}

fn port_list(nets: &[Net], is_variable: &dyn Fn(NetId) -> bool) -> String {
    let ports = Vec::from_iter(nets.iter().enumerate().filter_map(|(id, net)| {
        let direction = if net.direction()? == Direction::In { "input " } else { "output" };
        Some((format!("{direction} {}", if is_variable(id) { "reg " } else { "wire" }), net))
    }));
    let lines = aligned(&ports).enumerate().map(|(index, (port, note))| {
        wrap::noted(&(port + if index + 1 < ports.len() { "," } else { "" }), note)
    });
    format!("(\n{});\n", lines.collect::<String>())
}

struct Printer<'a> {
    module: &'a Module,
    outline: &'a Outline,
    spelling: Spelling<'a>,
    is_declared: Vec<bool>,
    read: BitSet,
    pieces: Vec<(String, Option<usize>)>,
    text: String,
}

impl<'a> Printer<'a> {
    fn new(module: &'a Module, outline: &'a Outline) -> Self {
        Self {
            module,
            outline,
            spelling: Spelling { nets: &module.nets, aliases: &outline.aliases },
            is_declared: module.nets.iter().map(|net| net.direction().is_some()).collect(),
            read: BitSet::default(),
            pieces: Vec::new(),
            text: String::new(),
        }
    }

    fn print(mut self, design: &str, counts: &HashSet<NetId>) -> Vec<(String, Option<usize>)> {
        self.text = port_list(&self.module.nets, &|net| self.is_variable(net));
        self.declare_constants(counts);
        let opens_step =
            |item: &Item| matches!(item, Item::Comment(text) if text.starts_with(STEP));
        for step in self.outline.items.chunk_by(|_, next| !opens_step(next)) {
            let (heading, items) = step.split_at(usize::from(opens_step(&step[0])));
            if items.iter().all(|item| matches!(item, Item::Comment(_))) {
                continue;
            }
            self.paragraph();
            heading.iter().for_each(|heading| self.item(heading));
            let mut is_apart = self.declare(items);
            for (index, item) in items.iter().enumerate() {
                // A remark on statements that this variant lacks, or that stand elsewhere, is left out.
                let is_comment = |item: &Item| matches!(item, Item::Comment(_));
                if items[index..].iter().all(is_comment) {
                    break;
                }
                let is_line = self.is_one_line(item);
                if is_apart || (!is_line && index > 0 && !is_comment(&items[index - 1])) {
                    self.paragraph();
                }
                self.item(item);
                is_apart = !is_line && !is_comment(item);
            }
        }
        self.sink(design);
        self.pieces.push((self.text + "endmodule\n", None));
        self.pieces
    }

    /// A blank line, except at the start.
    fn paragraph(&mut self) {
        if !(self.pieces.is_empty() && self.text.ends_with("\n);\n")) {
            self.text.push('\n');
        }
    }

    fn is_one_line(&self, item: &Item) -> bool {
        matches!(item, Item::Wire(net) if matches!(self.outline.drivers[net], Driver::Assigns(_)))
    }

    fn is_variable(&self, net: NetId) -> bool {
        self.module.nets[net].is_register()
            || matches!(self.outline.drivers.get(&net), Some(Driver::Always(_)))
    }

    fn declare_constants(&mut self, counts: &HashSet<NetId>) {
        for (id, net) in self.module.nets.iter().enumerate() {
            if let Kind::Constant(value) = &net.kind {
                let value = match value.width() {
                    width @ 2..=32 if counts.contains(&id) => format!("{width}'d{}", value.index()),
                    _ => value.to_string(),
                };
                let text = format!("localparam [{}:0] {} = {value};", net.width - 1, net.name);
                self.text += &wrap::noted(&text, &net.note);
                self.is_declared[id] = true;
            }
        }
    }

    /// The nets that are connected to an instance, each with its port.
    fn pins(&self, wanted: usize) -> impl Iterator<Item = (NetId, &'a Net)> + use<'a> {
        let (nets, ports) = (&self.module.nets, &self.module.instances[wanted].module.nets);
        nets.iter().enumerate().filter_map(move |(id, net)| match net.place {
            Place::Pin { instance, port, .. } if instance == wanted => Some((id, &ports[port])),
            _ => None,
        })
    }

    /// Declares what these items are the first to name, and tells whether there was any.
    fn declare(&mut self, items: &[Item]) -> bool {
        let (nets, outline) = (&self.module.nets, self.outline);
        let (mut named, mut reads) = (Vec::new(), Vec::new());
        let mut read = |bits: Bits| reads.push(bits);
        for item in items {
            match item {
                Item::Comment(_) => {}
                Item::Wire(net) => {
                    outline.drivers[net].each_read(&mut read);
                    named.push(*net);
                }
                Item::Instance(instance) => {
                    for (pin, _) in self.pins(*instance) {
                        if outline.inlined.contains(&pin) {
                            outline.drivers[&pin].each_read(&mut read);
                        } else {
                            named.push(pin);
                        }
                    }
                }
                Item::Registers { clock, statements } => {
                    read(whole(*clock, nets));
                    for statement in statements {
                        statement.each_read(&mut read);
                        statement.each_assignment(&mut |target, _| named.push(target.net));
                    }
                }
            }
        }
        for bits in reads {
            self.read.insert(Bits { net: self.spelling.net(bits.net), ..bits }, nets);
            named.push(bits.net);
        }
        let mut new = Vec::from_iter(named.into_iter().map(|net| self.spelling.net(net)));
        new.retain(|&net| !std::mem::replace(&mut self.is_declared[net], true));
        new.sort_unstable();
        let kind = |net| if self.is_variable(net) { "reg " } else { "wire" }.to_owned();
        let new = Vec::from_iter(new.into_iter().map(|net| (kind(net), &nets[net])));
        self.text.extend(aligned(&new).map(|(text, note)| wrap::noted(&(text + ";"), note)));
        !new.is_empty()
    }

    fn item(&mut self, item: &Item) {
        match item {
            Item::Comment(text) => self.text += &wrap::comment(1, text),
            Item::Wire(net) => {
                self.text += &match &self.outline.drivers[net] {
                    Driver::Assigns(list) => self.spelling.assigns(list),
                    Driver::Always(statements) => self.spelling.always("@*", statements, "="),
                };
            }
            Item::Instance(instance) => self.instance(*instance),
            Item::Registers { clock, statements } => {
                let clock = self.spelling.name(whole(*clock, &self.module.nets));
                self.text +=
                    &self.spelling.always(&format!("@(posedge {clock})"), statements, "<=");
            }
        }
    }

    fn instance(&mut self, index: usize) {
        let instance = &self.module.instances[index];
        self.text += &(wrap::comment(1, instance.note) + INDENT);
        self.pieces.push((std::mem::take(&mut self.text), Some(index)));
        self.text = format!(" {} (\n", instance.name);
        let mut pins = self.pins(index).peekable();
        while let Some((pin, port)) = pins.next() {
            let inlined = self.outline.inlined.get(&pin);
            let value = match inlined.and_then(|pin| self.outline.drivers[pin].whole_value()) {
                Some(value) => self.spelling.value(value),
                None => self.spelling.name(whole(pin, &self.module.nets)),
            };
            let comma = if pins.peek().is_some() { "," } else { "" };
            self.text += &wrap::line(2, &format!(".{}({value}){comma}", port.name));
        }
        self.text += &format!("{INDENT});\n");
    }

    /// Gathers the bits that nothing reads, so that lint tools see they are spare on purpose.
    fn sink(&mut self, design: &str) {
        let nets = &self.module.nets;
        let mut spare = Vec::new();
        for (id, net) in nets.iter().enumerate().filter(|(id, _)| self.is_declared[*id]) {
            if let Place::Port(Direction::Out) | Place::Pin { direction: Direction::In, .. } =
                net.place
            {
                continue;
            }
            let is_read = Vec::from_iter(self.read.among(whole(id, nets)).bits());
            let mut low = 0;
            for run in is_read.chunk_by(|a, b| a == b) {
                spare.extend(
                    (!run[0]).then(|| self.spelling.name(Bits { net: id, low, width: run.len() })),
                );
                low += run.len();
            }
        }
        if !spare.is_empty() {
            let is_taken = |name: &str| name == design || nets.iter().any(|net| net.name == name);
            let name = first_free("unused", is_taken);
            self.paragraph();
            self.text += &wrap::line(1, &format!("wire {name} = &{{1'b0, {}}};", spare.join(", ")));
        }
    }
}
