//! Lays out one module.

use std::collections::{BTreeSet, HashMap};

use super::nodes;
use super::process::{Driver, Process, combinational};
use crate::hdl::node::Node;
use crate::hdl::{Direction, Target};
use crate::netlist::check::BitSet;
use crate::netlist::expr::{Bits, Expr, NetId, Statement, project};
use crate::netlist::module::{Body, Kind, Module, Net, Place, whole};
use crate::netlist::names::first_free;

const INDENT: &str = "    ";

pub struct Printed {
    /// The lines before the module's name.
    pub heading: String,
    /// Everything after its name.
    pub body: String,
    pub uses_block_ram: bool,
}

pub fn module(module: &Module, child_modules: &[String], design: &str, target: Target) -> Printed {
    let summary = module.title.summary.lines().map(|line| format!("// {}", line.trim()));
    let mut heading: String = summary.map(|line| line.trim_end().to_owned() + "\n").collect();
    let leaf = |text: &str| format!("{}{text}endmodule\n", port_list(&module.nets, |_| false));
    let (body, uses_block_ram) = match &module.body {
        Body::Logic(statements) => {
            (Printer::new(module, statements).body(child_modules, design), false)
        }
        Body::Foreign(text) => (leaf(text), false),
        Body::Node(node) => {
            if let Node::XorMatrix { is_kept_apart: true, .. } = node {
                heading += "(* keep_hierarchy *)\n";
            }
            let (text, uses_block_ram) = nodes::statements(node, design, target);
            (leaf(&text), uses_block_ram)
        }
    };
    Printed { heading, body, uses_block_ram }
}

fn range(width: usize) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}

fn port_list(nets: &[Net], is_variable: impl Fn(NetId) -> bool) -> String {
    let ports = nets.iter().enumerate().filter(|(_, net)| net.direction().is_some());
    let column = ports.clone().map(|(_, port)| range(port.width).len()).max().unwrap_or(0);
    let lines: Vec<_> = ports
        .map(|(id, port)| {
            let direction =
                if port.direction() == Some(Direction::In) { "input " } else { "output" };
            let kind = if is_variable(id) { "reg " } else { "wire" };
            format!("{INDENT}{direction} {kind} {:column$}{}", range(port.width), port.name)
        })
        .collect();
    format!("(\n{}\n);\n", lines.join(",\n"))
}

struct Printer<'a> {
    module: &'a Module,
    nets: &'a [Net],
    statements: &'a [Statement],
    processes: Vec<Process>,
    read: BitSet,
    /// Nets that are declared `reg`.
    variables: BTreeSet<NetId>,
    /// Inputs of children whose value is written in the port list, and the process that has it.
    inlined: HashMap<NetId, usize>,
}

impl<'a> Printer<'a> {
    fn new(module: &'a Module, statements: &'a [Statement]) -> Self {
        let nets = module.nets.as_slice();
        let processes = combinational(statements, nets);
        let mut read = BitSet::default();
        let mut variables = BTreeSet::new();
        for statement in project(statements, &|net| nets[net].is_register()) {
            statement.each_read(&mut |bits| read.insert(bits, nets));
            statement.each_assignment(&mut |target, _| {
                variables.insert(target.net);
            });
        }
        for net in nets {
            if let Kind::Register { clock } = net.kind {
                read.insert(whole(clock, nets), nets);
            }
        }
        for process in &processes {
            let mut note = |bits| read.insert(bits, nets);
            match &process.driver {
                Driver::Assigns(list) => list.iter().for_each(|(_, v)| v.each_read(&mut note)),
                Driver::Always(statements) => {
                    statements.iter().for_each(|statement| statement.each_read(&mut note));
                    variables.insert(process.net);
                }
            }
        }
        let mut inlined = HashMap::new();
        for (index, process) in processes.iter().enumerate() {
            let is_single = matches!(&process.driver, Driver::Assigns(list) if list.len() == 1);
            let is_read = read.among(whole(process.net, nets)).any();
            if nets[process.net].instance().is_some() && is_single && !is_read {
                inlined.insert(process.net, index);
            }
        }
        Self { module, nets, statements, processes, read, variables, inlined }
    }

    fn body(&self, child_modules: &[String], design: &str) -> String {
        let sections = [self.declarations(), self.wires()]
            .into_iter()
            .chain(child_modules.iter().enumerate().map(|(child, name)| self.instance(child, name)))
            .chain(self.registers())
            .chain([self.sink(design)]);
        let sections: Vec<_> = sections.filter(|text| !text.is_empty()).collect();
        let ports = port_list(self.nets, |id| self.variables.contains(&id));
        format!("{ports}{}endmodule\n", sections.join("\n"))
    }

    fn name(&self, bits: Bits) -> String {
        let name = &self.nets[bits.net].name;
        match bits.width {
            width if width == self.nets[bits.net].width => name.clone(),
            1 => format!("{name}[{}]", bits.low),
            width => format!("{name}[{}:{}]", bits.low + width - 1, bits.low),
        }
    }

    fn text(&self, value: &Expr) -> String {
        value.to_verilog(&|bits| self.name(bits))
    }

    fn declarations(&self) -> String {
        let (mut constants, mut signals) = (String::new(), String::new());
        for (id, net) in self.nets.iter().enumerate() {
            if net.direction().is_some() || self.inlined.contains_key(&id) {
                continue;
            }
            let (name, width) = (&net.name, net.width);
            if let Kind::Constant(value) = &net.kind {
                let top = width - 1;
                constants += &format!("{INDENT}localparam [{top}:0] {name} = {value};\n");
            } else {
                let kind = if self.variables.contains(&id) { "reg " } else { "wire" };
                signals += &format!("{INDENT}{kind} {}{name};\n", range(width));
            }
        }
        constants + &signals
    }

    fn wires(&self) -> String {
        let mut text = String::new();
        for process in self.processes.iter().filter(|p| !self.inlined.contains_key(&p.net)) {
            text += &comment_lines(&process.comments);
            match &process.driver {
                Driver::Assigns(list) => {
                    for (target, value) in list {
                        let (target, value) = (self.name(*target), self.text(value));
                        text += &format!("{INDENT}assign {target} = {value};\n");
                    }
                }
                Driver::Always(statements) => text += &self.always("@*", statements, "="),
            }
        }
        text
    }

    fn instance(&self, child: usize, module: &str) -> String {
        let mut comments = String::new();
        let mut connections = Vec::new();
        let instance = &self.module.instances[child];
        for (id, net) in self.nets.iter().enumerate() {
            let port = match net.place {
                Place::Pin { instance, port, .. } if instance == child => port,
                _ => continue,
            };
            let value = match self.inlined.get(&id).map(|&index| &self.processes[index]) {
                Some(Process { comments: lines, driver: Driver::Assigns(list), .. }) => {
                    comments += &comment_lines(lines);
                    self.text(&list[0].1)
                }
                _ => net.name.clone(),
            };
            connections
                .push(format!("{INDENT}{INDENT}.{}({value})", instance.module.nets[port].name));
        }
        let (name, connections) = (&instance.name, connections.join(",\n"));
        format!("{comments}{INDENT}{module} {name} (\n{connections}\n{INDENT});\n")
    }

    fn registers(&self) -> Vec<String> {
        let clock_of =
            |net: &Net| if let Kind::Register { clock } = net.kind { Some(clock) } else { None };
        let domain = |clock: NetId| {
            let statements =
                project(self.statements, &|net| clock_of(&self.nets[net]) == Some(clock));
            let event = format!("@(posedge {})", self.nets[clock].name);
            (!statements.is_empty()).then(|| self.always(&event, &statements, "<="))
        };
        self.nets
            .iter()
            .filter_map(clock_of)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .filter_map(domain)
            .collect()
    }

    fn always(&self, event: &str, statements: &[Statement], operator: &str) -> String {
        let body = self.statements(statements, operator, 2);
        format!("{INDENT}always {event} begin\n{body}{INDENT}end\n")
    }

    fn statements(&self, statements: &[Statement], operator: &str, depth: usize) -> String {
        let indent = INDENT.repeat(depth);
        let line = |statement| format!("{indent}{}\n", self.statement(statement, operator, depth));
        statements.iter().map(line).collect()
    }

    fn statement(&self, statement: &Statement, operator: &str, depth: usize) -> String {
        let block = |statements| {
            let inner = self.statements(statements, operator, depth + 1);
            format!("begin\n{inner}{}end", INDENT.repeat(depth))
        };
        let single = |statement| self.statement(statement, operator, depth);
        match statement {
            Statement::Comment(text) => format!("// {text}"),
            Statement::Assign(target, value) => {
                format!("{} {operator} {};", self.name(*target), self.text(value))
            }
            Statement::If(test, then, otherwise) if then.is_empty() => {
                let opposite = match test {
                    Expr::Not(inner) => (**inner).clone(),
                    _ => Expr::Not(test.clone().into()),
                };
                let inverted = Statement::If(opposite, otherwise.clone(), Vec::new());
                self.statement(&inverted, operator, depth)
            }
            Statement::If(test, then, otherwise) => {
                if let ([only @ Statement::Assign(..)], []) =
                    (then.as_slice(), otherwise.as_slice())
                {
                    return format!("if ({}) {}", self.text(test), single(only));
                }
                let mut text = format!("if ({}) {}", self.text(test), block(then));
                let mut rest = otherwise;
                while let [Statement::If(test, then, otherwise)] = rest.as_slice()
                    && !then.is_empty()
                {
                    text += &format!(" else if ({}) {}", self.text(test), block(then));
                    rest = otherwise;
                }
                if rest.is_empty() { text } else { format!("{text} else {}", block(rest)) }
            }
        }
    }

    /// Gathers the bits that nothing reads, so that lint tools see they are spare on purpose.
    fn sink(&self, design: &str) -> String {
        let mut spare = Vec::new();
        for (id, net) in self.nets.iter().enumerate() {
            let leaves = matches!(
                net.place,
                Place::Port(Direction::Out) | Place::Pin { direction: Direction::In, .. }
            );
            if leaves {
                continue;
            }
            let is_read: Vec<_> = self.read.among(whole(id, self.nets)).bits().collect();
            let mut low = 0;
            for run in is_read.chunk_by(|a, b| a == b) {
                if !run[0] {
                    spare.push(self.name(Bits { net: id, low, width: run.len() }));
                }
                low += run.len();
            }
        }
        if spare.is_empty() {
            return String::new();
        }
        let lines: Vec<_> = spare.chunks(4).map(|line| line.join(", ")).collect();
        let list = lines.join(&format!(",\n{INDENT}{INDENT}"));
        let name = first_free("unused", |name| {
            name == design || self.nets.iter().any(|net| net.name == name)
        });
        format!("{INDENT}wire {name} = &{{1'b0, {list}}};\n")
    }
}

fn comment_lines(comments: &[String]) -> String {
    comments.iter().map(|text| format!("{INDENT}// {text}\n")).collect()
}
