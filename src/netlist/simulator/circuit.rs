//! A design with no hierarchy: cells as wide as the design's words, wired bit by bit.

use std::ops::{Not, Range};
use std::sync::Arc;

use crate::hdl::Word;

/// One bit of a net or of a cell's output, or its inverse. Copies and inversions are thus free.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Wire(u32);

impl Wire {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn at(index: usize) -> Self {
        Self(2 * index as u32)
    }

    /// The same for a wire and its inverse.
    pub fn index(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_inverted(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn inverted_if(self, inverts: bool) -> Self {
        Self(self.0 ^ u32::from(inverts))
    }

    pub fn constant(value: &Word) -> Vec<Self> {
        value.bits().map(|bit| Self::ZERO.inverted_if(bit)).collect()
    }
}

impl Not for Wire {
    type Output = Self;
    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

/// What a cell does, and in brackets its operands.
pub enum Function {
    /// A port of the design.
    Input,
    /// `[next, clock]`
    Register { power_up: Word },
    /// `[read address, clock, write, write address, write data]`. It shows the addressed word at once.
    Memory { power_up: Word },
    /// `[left, right]`
    And,
    /// `[left, right]`
    Xor,
    /// `[then, otherwise, test]`
    Choose,
    /// `[left, right]`
    Add,
    /// `[bits]`: whether any is set.
    Any,
    /// For each output bit, the wires that are XORed into it.
    Sums,
    /// `[key]`
    Table(Arc<[u64]>),
}

pub struct Cell {
    pub function: Function,
    pub operands: Vec<Vec<Wire>>,
    /// The indices of its output wires.
    pub outputs: Range<usize>,
    /// Where in a net its lowest bit is bound. A result that is computed there needs no shift.
    pub place: usize,
}

impl Cell {
    /// Visits the wires that an output bit follows within a clock.
    pub fn each_source(&self, bit: usize, mut visit: impl FnMut(Wire)) {
        let mut take = |wires: &[Wire]| wires.iter().copied().for_each(&mut visit);
        let operands = &self.operands;
        match self.function {
            Function::Input | Function::Register { .. } => {}
            Function::And | Function::Xor => take(&[operands[0][bit], operands[1][bit]]),
            Function::Choose => take(&[operands[0][bit], operands[1][bit], operands[2][0]]),
            Function::Add => operands.iter().for_each(|operand| take(&operand[..=bit])),
            Function::Any | Function::Table(_) | Function::Memory { .. } => take(&operands[0]),
            Function::Sums => take(&operands[bit]),
        }
    }

    /// Visits the wires that an output bit follows across a clock's edge.
    pub fn each_stored_source(&self, bit: usize, mut visit: impl FnMut(Wire)) {
        match self.function {
            Function::Register { .. } => visit(self.operands[0][bit]),
            Function::Memory { .. } => {
                self.operands[2..4].iter().flatten().copied().for_each(&mut visit);
                visit(self.operands[4][bit]);
            }
            _ => {}
        }
    }

    pub fn clock(&self) -> Option<Wire> {
        matches!(self.function, Function::Register { .. } | Function::Memory { .. })
            .then(|| self.operands[1][0])
    }
}

#[derive(Clone, Copy)]
enum Driver {
    /// The wire is zero.
    Nothing,
    Copy(Wire),
    Cell(u32),
}

pub struct Circuit {
    pub cells: Vec<Cell>,
    drivers: Vec<Driver>,
}

impl Circuit {
    pub fn new() -> Self {
        Self { cells: Vec::new(), drivers: vec![Driver::Nothing] }
    }

    pub fn wire_count(&self) -> usize {
        self.drivers.len()
    }

    /// Wires that can be read before [`Circuit::drive`] says what they carry.
    pub fn net(&mut self, width: usize) -> Range<usize> {
        self.wires(width, Driver::Nothing)
    }

    fn wires(&mut self, count: usize, driver: Driver) -> Range<usize> {
        let first = self.drivers.len();
        self.drivers.resize(first + count, driver);
        first..first + count
    }

    pub fn drive(&mut self, net: Range<usize>, value: &[Wire]) {
        net.zip(value).for_each(|(index, &wire)| self.drivers[index] = Driver::Copy(wire));
    }

    pub fn cell(
        &mut self,
        function: Function,
        operands: Vec<Vec<Wire>>,
        width: usize,
        place: usize,
    ) -> Vec<Wire> {
        let outputs = self.wires(width, Driver::Cell(self.cells.len() as u32));
        self.cells.push(Cell { function, operands, outputs: outputs.clone(), place });
        outputs.map(Wire::at).collect()
    }

    pub fn register(&mut self, next: Vec<Wire>, clock: Wire, power_up: Word) -> Vec<Wire> {
        let width = next.len();
        self.cell(Function::Register { power_up }, vec![next, vec![clock]], width, 0)
    }

    /// The cell that drives a wire, and which of its bits that is.
    pub fn driver(&self, wire: Wire) -> Option<(usize, usize)> {
        let Driver::Cell(cell) = self.drivers[wire.index()] else { return None };
        Some((cell as usize, wire.index() - self.cells[cell as usize].outputs.start))
    }

    /// The cell's output or the constant that a wire copies, after [`Circuit::skip_copies`].
    pub fn origin(&self, wire: Wire) -> Wire {
        match self.drivers[wire.index()] {
            Driver::Nothing => Wire::ZERO.inverted_if(wire.is_inverted()),
            Driver::Copy(origin) => origin.inverted_if(wire.is_inverted()),
            Driver::Cell(_) => wire,
        }
    }

    /// Wires cells straight to cells. The error is a wire that copies itself.
    pub fn skip_copies(&mut self) -> Result<(), Wire> {
        let mut chain = Vec::new();
        for index in 0..self.drivers.len() {
            let mut wire = Wire::at(index);
            while let Driver::Copy(_) = self.drivers[wire.index()] {
                if chain.len() > self.drivers.len() {
                    return Err(wire);
                }
                chain.push(wire);
                wire = self.origin(wire);
            }
            let origin = self.origin(wire);
            for link in chain.drain(..) {
                self.drivers[link.index()] = Driver::Copy(origin.inverted_if(link.is_inverted()));
            }
        }
        let mut cells = std::mem::take(&mut self.cells);
        for wire in cells.iter_mut().flat_map(|cell| &mut cell.operands).flatten() {
            *wire = self.origin(*wire);
        }
        self.cells = cells;
        Ok(())
    }
}
