//! A core or link with its parameters chosen.

use std::any::Any;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use serde_json::Value;

use super::contract::{Circuit, Core, Datasheet};
use super::definition::Definition;
use super::parameter::plain;
use super::port::Port;
use crate::error::{Error, ParameterError};
use crate::hdl::{Direction, PortInfo, Target};
use crate::netlist::simulator::{Compiled, Visible};
use crate::netlist::{Module, is_reserved, verilog};

const LONGEST_NAME: usize = 64;
/// A timescale of our own would clash with files that have none, and pass on to later ones.
const PROLOGUE: &str = "\
// Nothing here has a delay, so any timescale will do, or none.
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
`default_nettype none
";
const EPILOGUE: &str = "`default_nettype wire\n/* verilator lint_restore */\n";

/// Hardware with its golden model: something to generate, simulate or synthesise.
///
/// ```
/// use linesmith::cores::{Header, TranscodeOptions};
/// use linesmith::model::transcode::{Format, Transcoder};
///
/// let code = Transcoder::new(12, Format::Long)?;
/// let design = TranscodeOptions::new(code, 3, Header::TwoBits)?.encoder().named("my_encoder")?;
/// assert!(design.verilog()?.contains("module my_encoder ("));
/// # Ok::<(), linesmith::Error>(())
/// ```
pub struct Design {
    pub(crate) subject: Subject,
    pub(crate) sheet: Datasheet,
    /// Every port but the clock: `rst`, `in_valid`, the other inputs, `out_valid`, the others.
    pub(crate) ports: Vec<PortInfo>,
    name: String,
    target: Target,
    latency: usize,
    /// Kept, as a sweep starts the simulator many times.
    verilog: OnceLock<String>,
    compiled: Mutex<Option<Arc<Compiled>>>,
}

pub(crate) enum Subject {
    Core(Box<dyn Core>),
    /// Hardware that no model predicts clock by clock, such as a link with a line or a tester.
    Plain(Box<dyn Circuit>),
}

impl Subject {
    pub fn circuit(&self) -> &dyn Circuit {
        match self {
            Self::Core(core) => core.as_ref(),
            Self::Plain(circuit) => circuit.as_ref(),
        }
    }
}

impl Design {
    pub(crate) fn new(core: impl Core + 'static) -> Self {
        Self::of(Subject::Core(Box::new(core)))
    }

    pub(crate) fn of(subject: Subject) -> Self {
        let (hardware, latency) = subject.circuit().hardware();
        let sheet = subject.circuit().datasheet();
        let name = sheet.default_name.to_owned();
        let (ports, target) = (hardware.ports(), Target::default());
        let (verilog, compiled) = Default::default();
        Self { subject, sheet, ports, name, target, latency, verilog, compiled }
    }

    /// The same ports, around what a tool has made of the design.
    #[cfg(test)]
    pub(crate) fn with_verilog(self, netlist: String) -> Self {
        Self { verilog: netlist.into(), ..self }
    }

    /// Its circuit with the model of its outputs.
    pub(crate) fn core(&self) -> Result<&dyn Core, Error> {
        match &self.subject {
            Subject::Core(core) => Ok(core.as_ref()),
            Subject::Plain(_) => Err(self.lacks_model()),
        }
    }

    /// Its circuit, if that is a `T`. So a folder that builds on this one gets its own type back.
    pub(crate) fn circuit_as<T: Circuit>(&self) -> Option<&T> {
        (self.subject.circuit() as &dyn Any).downcast_ref()
    }

    pub(crate) fn lacks_model(&self) -> Error {
        Error::Internal(format!("{} has no model to be checked against", self.name))
    }

    /// Gives the top module another name.
    pub fn named(mut self, name: &str) -> Result<Self, ParameterError> {
        let is_identifier = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
        // Inner modules are `name__part`, so a name with `__` could be another design's part.
        let allowed = if !is_identifier || name.len() > LONGEST_NAME || name.contains("__") {
            &format!(
                "a letter, then letters, digits and single underscores, {LONGEST_NAME} at most"
            )
        } else if is_reserved(name) {
            "something other than a reserved word of Verilog or SystemVerilog"
        } else if name == "clk" || self.ports.iter().any(|port| port.name == name) {
            "something other than the name of one of its ports"
        } else {
            (self.name, self.verilog) = (name.to_owned(), OnceLock::new());
            return Ok(self);
        };
        Err(ParameterError::text("--name", name, allowed))
    }

    /// Writes its Verilog for this FPGA family, in place of [`Target::Generic`].
    pub fn for_target(self, target: Target) -> Self {
        Self { target, verilog: OnceLock::new(), ..self }
    }

    pub(crate) fn target(&self) -> Target {
        self.target
    }

    /// The option that chooses its target, unless that is the default.
    pub(crate) fn target_option(&self) -> Option<(&'static str, Value)> {
        (self.target != Target::default()).then(|| ("target", self.target.to_string().into()))
    }

    /// The name of the top module.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Clocks from input to output, when there are no gaps.
    pub fn latency(&self) -> usize {
        self.latency
    }

    /// The ports of the top module: `clk`, the other inputs, then the outputs.
    ///
    /// ```
    /// use linesmith::cores::{PortDirection, TernaryOptions};
    /// use linesmith::model::ternary::Table;
    ///
    /// let ports = TernaryOptions::new(Table::Mms43, 8)?.aligner().ports();
    /// for port in &ports {
    ///     println!("{} {} [{}]: {}", port.direction, port.name, port.width, port.meaning);
    /// }
    /// let outputs = ports.iter().filter(|port| port.direction == PortDirection::Out);
    /// assert_eq!(outputs.map(|port| port.width).sum::<usize>(), 1 + 48 + 1);
    /// # Ok::<(), linesmith::Error>(())
    /// ```
    pub fn ports(&self) -> Vec<Port> {
        let ports = std::iter::once(&PortInfo::CLOCK).chain(&self.ports);
        ports.map(|port| Port::new(port, self.port_note(port.name))).collect()
    }

    pub(crate) fn netlist(&self) -> Result<Module, Error> {
        Ok(Module::of(self.subject.circuit().hardware().0.as_ref(), &self.name)?)
    }

    pub(crate) fn compile(&self, visible: Visible) -> Result<Arc<Compiled>, Error> {
        let compiled = Compiled::new(&self.netlist()?, visible);
        compiled
            .map(Arc::new)
            .map_err(|error| Error::Internal(format!("cannot simulate {}: {error}", self.name)))
    }

    /// Shows only the outputs. Threads that ask together wait for one compilation.
    pub(crate) fn compiled(&self) -> Result<Arc<Compiled>, Error> {
        let mut kept = self.compiled.lock().unwrap_or_else(PoisonError::into_inner);
        let compiled = kept.clone().map_or_else(|| self.compile(Visible::Outputs), Ok)?;
        Ok(kept.insert(compiled).clone())
    }

    /// One self-contained Verilog-2005 file.
    pub fn verilog(&self) -> Result<String, Error> {
        if let Some(verilog) = self.verilog.get() {
            return Ok(verilog.clone());
        }
        let modules =
            verilog::write(&self.netlist()?, &self.name, self.sheet.exported, self.target);
        let verilog = format!("{}\n{PROLOGUE}\n{modules}\n{EPILOGUE}", self.header_comment());
        Ok(self.verilog.get_or_init(|| verilog).clone())
    }

    pub(crate) fn ports_of(&self, direction: Direction) -> impl Iterator<Item = &PortInfo> {
        self.ports.iter().filter(move |port| port.direction == direction)
    }

    /// The place of `client_clk` among its inputs, if it has one.
    pub(crate) fn client_clock(&self) -> Option<usize> {
        self.ports.iter().position(|port| port.name == PortInfo::CLIENT_CLOCK)
    }

    /// The design and its options, as on a command line.
    pub(crate) fn arguments(&self) -> String {
        let options = self.sheet.options.iter().map(|(option, value)| match value {
            Value::Bool(true) => format!(" --{option}"),
            Value::Bool(false) => String::new(),
            _ => format!(" --{option} {}", plain(value)),
        });
        self.sheet.kind.to_owned() + &options.collect::<String>()
    }

    fn header_comment(&self) -> String {
        let sheet = &self.sheet;
        // What depends on the client's rate is not a property of the hardware.
        let is_rate = |key: &str| ["client_gbps", "line_gbaud"].contains(&key);
        let values = sheet.options.iter().chain(&sheet.figures).filter(|(key, _)| !is_rate(key));
        let target =
            self.target_option().map(|(_, target)| format!(" --target {}", plain(&target)));
        let command = self.arguments() + &target.unwrap_or_default();
        let mut lines = vec![
            format!("{}: {}", self.name, sheet.summary),
            String::new(),
            format!("Made by linesmith {} with", env!("CARGO_PKG_VERSION")),
            format!("    linesmith gen {command} --name {}", self.name),
            String::new(),
            "Parameters".to_owned(),
        ];
        lines.extend(values.map(|(key, value)| format!("    {key:<20} {}", plain(value))));
        lines.extend(sheet.definitions.iter().flat_map(Definition::header_lines));
        lines.extend([String::new(), "Ports".to_owned()]);
        for Port { name, direction, width, meaning } in self.ports() {
            lines.push(format!("    {name:<14} {direction:<3} {width:>5}  {meaning}"));
        }
        lines.extend([
            String::new(),
            format!("Bit order: {}.", sheet.bit_order),
            format!("Latency: {} clocks, {}.", self.latency, sheet.latency_between),
        ]);
        lines.iter().map(|line| format!("{}\n", format!("// {line}").trim_end())).collect()
    }

    fn port_note(&self, port: &str) -> &str {
        match (port, self.sheet.ports.iter().find(|note| note.name == port)) {
            (_, Some(note)) => &note.text,
            ("clk", _) => "everything happens on its rising edge",
            ("rst", _) => {
                "synchronous, active high; one clock is enough, and is needed at the start"
            }
            ("in_ready", _) => "a word is taken only in a clock with both in_valid and in_ready",
            ("in_valid", _) => "the inputs hold a word; any gaps are allowed",
            _ => "the outputs hold a word",
        }
    }
}
