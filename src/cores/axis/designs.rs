//! A core's design with AXI4-Stream ports, and its data sheet.

use std::ops::Range;

use serde_json::{Value, json};

use super::options::{AxisPlan, FORM};
use super::packing::{BetweenWords, PackedPort, Packing};
use super::wrapper::AxisWrapper;
use crate::cores::contract::{Circuit, Core, Datasheet, PortNote, Role};
use crate::cores::definition::Definition;
use crate::cores::{Design, Subject};
use crate::error::ParameterError;
use crate::hdl::Hardware;

impl Design {
    /// The same core with AXI4-Stream on both sides and back-pressure, as `--axis` gives it.
    /// It keeps its name and target. One that has such ports is left as it is, and a link is refused.
    ///
    /// ```
    /// use linesmith::cores::TernaryOptions;
    /// use linesmith::model::ternary::Table;
    ///
    /// let design = TernaryOptions::new(Table::Mms43, 2)?.decoder().with_axis()?;
    /// let manifest = design.manifest();
    /// assert_eq!(manifest.port("s_axis_tdata").map(|port| port.width), Some(16));
    /// assert_eq!(manifest.port("m_axis_tuser").map(|port| port.width), Some(3));
    /// # Ok::<(), linesmith::Error>(())
    /// ```
    pub fn with_axis(self) -> Result<Self, ParameterError> {
        if self.ports.iter().any(|port| port.name == "s_axis_tvalid") {
            return Ok(self);
        }
        let (name, target, latency) = (self.name().to_owned(), self.target(), self.latency());
        match self.subject {
            // Only a link exports its halves.
            Subject::Core(core) if self.sheet.exported.is_empty() => {
                let plan = AxisPlan::new(&self.ports, &self.sheet, core.flow(), latency);
                let wrapped = Subject::Plain(Box::new(AxisCore { core, plan }));
                Self::of(wrapped).for_target(target).named(&name)
            }
            _ => {
                let link = format!("given for the link {}", self.sheet.kind);
                Err(ParameterError::new("--axis", link, "given for a core"))
            }
        }
    }
}

pub struct AxisCore {
    pub core: Box<dyn Core>,
    pub plan: AxisPlan,
}

impl Circuit for AxisCore {
    fn datasheet(&self) -> Datasheet {
        let (mut sheet, ports) = (self.core.datasheet(), &self.plan.ports);
        sheet.summary += ", with AXI4-Stream ports";
        sheet.latency_between = sheet.axis_latency_between.unwrap_or(sheet.latency_between);
        sheet.options.extend(FORM.stated(true));
        sheet.definitions.push(self.definition(&sheet));
        let offer = sheet.ports.iter().find(|note| note.name == "in_valid");
        let offer = offer.map_or("a word is on offer; any gaps are allowed", |note| &note.text);
        let user = "the side-band of that word, as listed above";
        let notes = [
            data_note("s_axis_tdata", &ports.input, &sheet, "ignored"),
            Role::Data.port("s_axis_tuser", user),
            Role::Strobe.port("s_axis_tvalid", offer),
            Role::Level.port("s_axis_tready", "the word on s_axis is taken; a register"),
            data_note("m_axis_tdata", &ports.output, &sheet, "zero"),
            Role::Data.port("m_axis_tuser", user),
            Role::Data.port("m_axis_tlast", meaning(&sheet, "out_last")),
            Role::Strobe.port("m_axis_tvalid", "a word is on offer until it is taken; a register"),
            Role::Level.port(
                "m_axis_tready",
                "the sink takes the word on m_axis; it may be low for any time",
            ),
        ];
        sheet.ports.extend(notes);
        sheet
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        (Box::new(AxisWrapper::new(&self.plan, self.core.hardware().0)), self.plan.latency())
    }
}

impl AxisCore {
    /// Where each of the core's ports has gone.
    fn definition(&self, sheet: &Datasheet) -> Definition {
        let plan = &self.plan;
        let sides = [("s_axis_tuser", &plan.ports.input), ("m_axis_tuser", &plan.ports.output)];
        let mut rows = Vec::from_iter(sides.map(|(port, side)| (port, user_lines(side, sheet))));
        let queue = format!(
            "up to {} words wait for the sink; the other outputs pass by them",
            plan.queue_words()
        );
        rows.push(("queue", queue));
        let value = json!({
            "s_axis": places(&plan.ports.input),
            "m_axis": places(&plan.ports.output),
            "core_latency": plan.core_latency,
            "overrun_words": plan.overrun,
            "queue_words": plan.queue_words(),
        });
        Definition { key: "axis", value, title: "AXI4-Stream".to_owned(), rows, hint: None }
    }
}

fn meaning<'a>(sheet: &'a Datasheet, port: &str) -> &'a str {
    sheet.ports.iter().find(|note| note.name == port).map_or("", |note| &note.text)
}

fn selection(bits: &Range<usize>) -> String {
    match bits.len() {
        1 => format!("[{}]", bits.start),
        _ => format!("[{}:{}]", bits.end - 1, bits.start),
    }
}

fn data_note(port: &'static str, side: &Packing, sheet: &Datasheet, padding: &str) -> PortNote {
    let (data, text) = (&side.ports[0], meaning(sheet, side.ports[0].name));
    if side.data_bits() == side.tdata_bits() {
        return Role::Data.port(port, text);
    }
    Role::Data.port(port, format!("{} {text}; the bits above are {padding}", selection(&data.bits)))
}

fn user_lines(side: &Packing, sheet: &Datasheet) -> String {
    let line = |((name, bits), port): (_, &PackedPort)| {
        let text = meaning(sheet, name);
        let (text, remark) = match port.between_words {
            // The wrapper keeps such a level from acting by itself.
            BetweenWords::High => {
                (text.trim_end_matches(" with or without input"), ", but only as words go in")
            }
            _ => (text, ""),
        };
        format!("{:<7} {name}: {text}{remark}\n", selection(&bits))
    };
    side.user_ports().zip(&side.ports[1..]).map(line).collect()
}

/// For the manifest: the signal and the bits of each port of one side.
fn places(side: &Packing) -> Value {
    let place = |signal: &str, bits: Range<usize>| json!({ "signal": signal, "low": bits.start, "width": bits.len() });
    let data = (side.ports[0].name, place("tdata", side.ports[0].bits.clone()));
    let user = side.user_ports().map(|(name, bits)| (name, place("tuser", bits)));
    let last = side.has_last().then(|| ("out_last", place("tlast", 0..1)));
    [data].into_iter().chain(user).chain(last).collect()
}
