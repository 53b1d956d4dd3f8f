//! Which of a core's ports travel in a stream's words, and where.

use std::ops::Range;

use crate::cores::contract::{Beat, Datasheet, Flow, Role};
use crate::hdl::{Direction, PortInfo, Word};

const DATA: [&str; 2] = ["in_data", "out_data"];
const LAST: &str = "out_last";
/// What the wrapper itself drives or reads.
const CONTROL: [&str; 4] = ["rst", "in_valid", "in_ready", "out_valid"];

/// What an input of the core shows in a clock in which the core takes no word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BetweenWords {
    Anything,
    /// The value that came with the last word, or zero after a reset.
    Held,
    High,
}

#[derive(Clone)]
pub struct PackedPort {
    pub name: &'static str,
    /// In the packed word.
    pub bits: Range<usize>,
    pub between_words: BetweenWords,
}

/// The ports of one side as one word: the data lowest, then `tuser`, then `tlast`.
#[derive(Clone, Default)]
pub struct Packing {
    pub ports: Vec<PackedPort>,
}

impl Packing {
    fn push(&mut self, port: &PortInfo, between_words: BetweenWords) {
        let bits = self.width()..self.width() + port.width;
        self.ports.push(PackedPort { name: port.name, bits, between_words });
    }

    pub fn width(&self) -> usize {
        self.ports.last().map_or(0, |port| port.bits.end)
    }

    pub fn data_bits(&self) -> usize {
        self.ports[0].bits.end
    }

    /// AXI4-Stream's data is whole bytes.
    pub fn tdata_bits(&self) -> usize {
        self.data_bits().next_multiple_of(8)
    }

    pub fn has_last(&self) -> bool {
        self.ports.iter().any(|port| port.name == LAST)
    }

    /// The ports in `tuser`, each with its bits there.
    /// The core's ports, from `m_axis_tdata` and the other signals of a beat that came out.
    pub fn of_signals(&self, signals: &Beat) -> Beat {
        let signal = |name| signals.find(name).cloned().unwrap_or_default();
        let data = signal("m_axis_tdata").resized(self.data_bits());
        let word = Word::concat([&data, &signal("m_axis_tuser"), &signal("m_axis_tlast")])
            .resized(self.width());
        let ports = self.ports.iter();
        ports
            .fold(Beat::default(), |beat, port| beat.with(port.name, word.slice(port.bits.clone())))
    }

    pub fn user_ports(&self) -> impl Iterator<Item = (&'static str, Range<usize>)> {
        let low = self.data_bits();
        let ports = self.ports[1..].iter().filter(|port| port.name != LAST);
        ports.map(move |port| (port.name, port.bits.start - low..port.bits.end - low))
    }

    /// The width of `tuser`, if there is one.
    pub fn user_bits(&self) -> Option<usize> {
        self.user_ports().last().map(|(_, bits)| bits.end)
    }

    /// A port that the beat leaves out is zero.
    pub fn pack(&self, beat: &Beat) -> Word {
        let mut word = Word::zero(self.width());
        for port in &self.ports {
            if let Some(value) = beat.find(port.name) {
                word.set_slice(port.bits.clone(), &value.resized(port.bits.len()));
            }
        }
        word
    }

    pub fn unpack(&self, word: &Word) -> Beat {
        let with =
            |beat: Beat, port: &PackedPort| beat.with(port.name, word.slice(port.bits.clone()));
        self.ports.iter().fold(Beat::default(), with)
    }

    /// `tdata`, `tuser` and `tlast` of a packed word. Those that the side lacks have no bits.
    pub fn split(&self, word: &Word) -> [Word; 3] {
        let user = self.data_bits()..self.data_bits() + self.user_bits().unwrap_or(0);
        let data = word.slice(0..user.start).resized(self.tdata_bits());
        [data, word.slice(user.clone()), word.slice(user.end..self.width())]
    }
}

/// Where each of a core's ports goes.
#[derive(Clone, Default)]
pub struct PortMap {
    pub input: Packing,
    pub output: Packing,
    pub has_ready: bool,
    /// Those that belong to no word, and so stay ports of their own.
    pub own: Vec<PortInfo>,
}

impl PortMap {
    pub fn new(ports: &[PortInfo], sheet: &Datasheet, flow: Flow) -> Self {
        let has_ready = ports.iter().any(|port| port.name == "in_ready");
        let mut map = Self { has_ready, ..Self::default() };
        let mut ports = Vec::from_iter(ports.iter().filter(|port| !CONTROL.contains(&port.name)));
        ports.sort_by_key(|port| (!DATA.contains(&port.name), port.name == LAST));
        for port in ports {
            let note = sheet.ports.iter().find(|note| note.name == port.name);
            let is_of_word = note.is_none_or(|note| matches!(note.role, Role::Data | Role::Strobe));
            match (port.direction, is_of_word) {
                (Direction::In, true) => map.input.push(port, BetweenWords::Anything),
                (Direction::Out, true) => map.output.push(port, BetweenWords::Anything),
                (Direction::In, _) if flow.high_between_words.contains(&port.name) => {
                    map.input.push(port, BetweenWords::High)
                }
                (Direction::In, _) if !flow.free_running.contains(&port.name) => {
                    map.input.push(port, BetweenWords::Held)
                }
                _ => map.own.push(port.clone()),
            }
        }
        map
    }

    pub fn own_ports(&self, direction: Direction) -> impl Iterator<Item = &PortInfo> {
        self.own.iter().filter(move |port| port.direction == direction)
    }
}
