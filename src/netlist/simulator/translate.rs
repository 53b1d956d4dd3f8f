//! From the cells of a circuit to the operations of a program.

use std::collections::BTreeMap;
use std::ops::Range;

use super::builder::{Bit, Builder, Table};
use super::circuit::{Cell, Circuit, Function, Wire};
use super::linear::{self, Sums, gather};
use super::logic::{self, Lane};
use super::order::Turn;
use super::program::{Program, Value};

/// The words of a frame that hold a signal, lowest first.
pub type Slots = Range<usize>;

pub struct Translator<'a> {
    circuit: &'a Circuit,
    builder: Builder,
    /// Where each wire is. One that nothing needs, or whose turn is yet to come, reads as zero.
    bits: Vec<Bit>,
    /// By cell and by word of the cell.
    stored: BTreeMap<(usize, usize), Stored>,
}

/// A word of a register or of a memory's entries.
struct Stored {
    home: Home,
    needed_bits: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Home {
    Slot(u32),
    Memory(Table),
}

impl<'a> Translator<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        let bits = vec![Bit::ZERO; circuit.wire_count()];
        Self { circuit, builder: Builder::new(), bits, stored: BTreeMap::new() }
    }

    fn bit(&self, wire: Wire) -> Bit {
        self.bits[wire.index()].inverted_if(wire.is_inverted())
    }

    fn bits(&self, wires: &[Wire]) -> Vec<Bit> {
        wires.iter().map(|&wire| self.bit(wire)).collect()
    }

    fn number(&mut self, wires: &[Wire]) -> Value {
        let bits = self.bits(wires);
        logic::number(&mut self.builder, &bits)
    }

    /// One word of a signal, of which only these bits matter.
    fn word(&mut self, wires: &[Wire], bits: Vec<usize>) -> Value {
        let bits = Vec::from_iter(bits.into_iter().map(|bit| (bit % 64, self.bit(wires[bit]))));
        gather(&mut self.builder, bits, 0)
    }

    fn slots(&mut self, width: usize) -> Slots {
        let slots: Vec<_> = (0..width.div_ceil(64)).map(|_| self.builder.slot(0)).collect();
        slots.first().map_or(0..0, |&first| first as usize..first as usize + slots.len())
    }

    /// Gives the wires of an input cell a place in the frame. Inputs come before any turn.
    pub fn input(&mut self, wires: &[Wire]) -> Slots {
        let slots = self.slots(wires.len());
        for (slot, wires) in slots.clone().zip(wires.chunks(64)) {
            let word = self.builder.load(slot as u32);
            for (position, wire) in wires.iter().enumerate() {
                self.bits[wire.index()] = self.builder.bit(word, position);
            }
        }
        slots
    }

    /// Stores wires in the next frame. Outputs come after every turn.
    pub fn output(&mut self, wires: &[Wire]) -> Slots {
        let slots = self.slots(wires.len());
        for (slot, wires) in slots.clone().zip(wires.chunks(64)) {
            let word = self.number(wires);
            self.builder.store(slot as u32, word);
        }
        slots
    }

    pub fn take_turn(&mut self, turn: &Turn) {
        let cell = &self.circuit.cells[turn.cell];
        let results = match &cell.function {
            Function::Input => return,
            Function::And | Function::Xor | Function::Choose => self.bitwise(cell, &turn.bits),
            Function::Add => {
                let width = turn.bits.last().map_or(0, |top| top + 1);
                let [left, right] = [0, 1].map(|side| self.bits(&cell.operands[side][..width]));
                let sum = logic::add(&mut self.builder, &left, &right);
                turn.bits.iter().map(|&bit| sum[bit]).collect()
            }
            Function::Any => {
                let bits = self.bits(&cell.operands[0]);
                vec![logic::any(&mut self.builder, &bits)]
            }
            Function::Sums => self.sums(cell, &turn.bits),
            Function::Table(entries) => self.by_words(turn, |this, limb, _| {
                // A table wider than its entries has zeros above them.
                if limb > 0 {
                    return Builder::ZERO;
                }
                let table = this.builder.table(entries.to_vec());
                let key = this.number(&cell.operands[0]);
                this.builder.element(table, key)
            }),
            Function::Register { power_up } => self.by_words(turn, |this, limb, bits| {
                let slot = this.builder.slot(power_up.field(64 * limb, 64));
                this.keep(turn.cell, limb, Home::Slot(slot), bits);
                this.builder.load(slot)
            }),
            Function::Memory { power_up } => self.by_words(turn, |this, limb, bits| {
                // A write that is not enabled goes to the upper half, which nothing reads.
                let length = 2 << cell.operands[0].len();
                let memory = this.builder.memory(length, power_up.field(64 * limb, 64));
                this.keep(turn.cell, limb, Home::Memory(memory), bits);
                let address = this.number(&cell.operands[0]);
                this.builder.element(memory, address)
            }),
        };
        for (bit, result) in turn.bits.iter().zip(results) {
            self.bits[cell.outputs.start + bit] = result;
        }
    }

    fn keep(&mut self, cell: usize, limb: usize, home: Home, bits: &[usize]) {
        self.stored.insert((cell, limb), Stored { home, needed_bits: bits.to_vec() });
    }

    /// A turn's bits, from `word` for each 64 bits of the cell that hold any of them.
    fn by_words(
        &mut self,
        turn: &Turn,
        mut word: impl FnMut(&mut Self, usize, &[usize]) -> Value,
    ) -> Vec<Bit> {
        let mut results = Vec::new();
        for bits in turn.bits.chunk_by(|a, b| a / 64 == b / 64) {
            let word = word(self, bits[0] / 64, bits);
            results.extend(bits.iter().map(|bit| self.builder.bit(word, bit % 64)));
        }
        results
    }

    fn bitwise(&mut self, cell: &Cell, bits: &[usize]) -> Vec<Bit> {
        let lane = |&bit: &usize| Lane {
            place: cell.place + bit,
            operands: [0, 1].map(|side| self.bit(cell.operands[side][bit])),
        };
        let lanes: Vec<_> = bits.iter().map(lane).collect();
        match cell.function {
            Function::And => logic::and(&mut self.builder, &lanes),
            Function::Xor => logic::xor(&mut self.builder, &lanes),
            _ => {
                let test = self.bit(cell.operands[2][0]);
                logic::choose(&mut self.builder, test, &lanes)
            }
        }
    }

    fn sums(&mut self, cell: &Cell, bits: &[usize]) -> Vec<Bit> {
        let mut words = Vec::from_iter((0..cell.outputs.len().div_ceil(64)).map(|_| Sums::new(0)));
        for &bit in bits {
            // A row with no terms is wanted too.
            for &wire in cell.operands[bit].iter().chain([&Wire::ZERO]) {
                words[bit / 64].add(bit % 64, self.bit(wire));
            }
        }
        let words = linear::compute(&mut self.builder, words);
        bits.iter().map(|bit| self.builder.bit(words[bit / 64], bit % 64)).collect()
    }

    /// Adds what happens at the edge; a clock's input is set if it rises. With only one clock the
    /// registers do not look at it, as their next frame can be ignored when it does not rise.
    pub fn finish(mut self, has_several_clocks: bool, resets: Vec<usize>) -> Program {
        for ((cell, _), Stored { home, needed_bits }) in std::mem::take(&mut self.stored) {
            let operands = &self.circuit.cells[cell].operands;
            let rises = self.bit(operands[1][0]);
            match home {
                Home::Slot(slot) => {
                    let mut next = self.word(&operands[0], needed_bits);
                    if has_several_clocks {
                        let present = self.builder.load(slot);
                        next = self.builder.select(rises, next, present);
                    }
                    self.builder.store(slot, next);
                }
                Home::Memory(memory) => {
                    let enables = Lane { place: 0, operands: [rises, self.bit(operands[2][0])] };
                    let writes = logic::and(&mut self.builder, &[enables])[0];
                    let spare = self.builder.constant(1 << operands[0].len());
                    let address = self.number(&operands[3]);
                    let address = self.builder.select(writes, address, spare);
                    let word = self.word(&operands[4], needed_bits);
                    self.builder.write(memory, address, word);
                }
            }
        }
        self.builder.finish(resets)
    }
}
