//! A waveform of every signal, as a value change dump (IEEE 1364, clause 18).

use std::io::{self, Write};

use vcd::{IdCode, SimulationCommand, TimescaleUnit, VarType, Writer};

use super::translate::Slots;

/// The nets of a module, each with where to find it, and the modules in it.
pub struct Scope<T> {
    pub name: String,
    pub signals: Vec<Signal<T>>,
    pub children: Vec<Scope<T>>,
}

pub struct Signal<T> {
    pub name: String,
    pub is_register: bool,
    pub source: T,
}

impl<T> Scope<T> {
    pub fn map<U>(&self, other: &mut impl FnMut(&T) -> U) -> Scope<U> {
        let signal = |signal: &Signal<T>| Signal {
            name: signal.name.clone(),
            is_register: signal.is_register,
            source: other(&signal.source),
        };
        let signals = self.signals.iter().map(signal).collect();
        let children = self.children.iter().map(|child| child.map(other)).collect();
        Scope { name: self.name.clone(), signals, children }
    }

    /// The path from here to the outermost signal that `is_wanted`.
    pub fn find(&self, is_wanted: &impl Fn(&T) -> bool) -> Option<String> {
        let own = self.signals.iter().find(|signal| is_wanted(&signal.source));
        own.map(|signal| signal.name.clone()).or_else(|| {
            let below = |child: &Self| Some(format!("{}.{}", child.name, child.find(is_wanted)?));
            self.children.iter().find_map(below)
        })
    }
}

/// A value to record. Nets that are copies of each other share one.
pub struct Probe {
    pub width: usize,
    pub slots: Slots,
}

/// What a design's waveforms hold.
pub struct Probes {
    /// Its signals give indices of `all`.
    pub top: Scope<usize>,
    pub all: Vec<Probe>,
}

pub struct Waveform {
    file: Box<dyn Write>,
    /// For each probe, what ends the line of a change.
    codes: Vec<String>,
    /// The frame that was last recorded.
    shown: Vec<u64>,
    text: Vec<u8>,
    time: u64,
}

/// In nanoseconds.
const HALF_CLOCK: u64 = 5;

impl Waveform {
    pub fn start(mut file: Box<dyn Write>, name: &str, probes: &Probes) -> io::Result<Self> {
        let codes = std::iter::successors(Some(IdCode::FIRST), |code| Some(code.next()));
        let codes: Vec<_> = codes.take(probes.all.len()).collect();
        let mut header = Writer::new(&mut file);
        header.timescale(1, TimescaleUnit::NS)?;
        declare(&mut header, name, &probes.top, &probes.all, &codes)?;
        header.enddefinitions()?;
        let codes = codes.iter().map(|code| format!("{code}\n")).collect();
        Ok(Self { file, codes, shown: Vec::new(), text: Vec::new(), time: 0 })
    }

    /// Writes what has changed, and lets half a clock pass.
    pub fn record(&mut self, probes: &Probes, frame: &[u64]) -> io::Result<()> {
        let is_first = self.time == 0;
        self.shown.resize(frame.len(), 0);
        self.text.clear();
        for (Probe { width, slots }, code) in probes.all.iter().zip(&self.codes) {
            let words = &frame[slots.clone()];
            if is_first || words.iter().ne(&self.shown[slots.clone()]) {
                let digit = |bit: usize| b'0' + (words[bit / 64] >> (bit % 64) & 1) as u8;
                self.text.extend((*width > 1).then_some(b'b'));
                self.text.extend((0..*width).rev().map(digit));
                self.text.extend((*width > 1).then_some(b' '));
                self.text.extend(code.as_bytes());
            }
        }
        self.shown.copy_from_slice(frame);
        writeln!(self.file, "#{}", self.time)?;
        self.time += HALF_CLOCK;
        if !is_first {
            return self.file.write_all(&self.text);
        }
        Writer::new(&mut self.file).begin(SimulationCommand::Dumpvars)?;
        self.file.write_all(&self.text)?;
        Writer::new(&mut self.file).end()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn declare(
    header: &mut Writer<impl Write>,
    name: &str,
    scope: &Scope<usize>,
    probes: &[Probe],
    codes: &[IdCode],
) -> io::Result<()> {
    header.add_module(name)?;
    for signal in &scope.signals {
        let kind = if signal.is_register { VarType::Reg } else { VarType::Wire };
        let width = probes[signal.source].width as u32;
        let range = (width > 1).then(|| vcd::ReferenceIndex::Range(width - 1, 0));
        header.var_def(kind, width, codes[signal.source], &signal.name, range)?;
    }
    for child in &scope.children {
        declare(header, &child.name, child, probes, codes)?;
    }
    header.upscope()
}
