//! A small memory that is written on one clock and read on another.

use rust_hdl::core::prelude::Verilog;

use crate::hdl::prelude::*;
use crate::hdl::register::power_up_value;

/// `read_data` is a register on `read_clock`. Never use a word that is read as it is written.
#[derive(LogicBlock)]
pub struct DualClockRam {
    pub clock: ClockIn,
    pub write: Wire<In>,
    pub write_address: Bus<In>,
    pub write_data: Bus<In>,
    pub read_clock: ClockIn,
    pub read_address: Bus<In>,
    pub read_data: Bus<Out>,
    _words: Vec<Word>,
}

impl DualClockRam {
    pub fn new(depth: usize, width: usize) -> Self {
        Self {
            clock: ClockIn::new(),
            write: Wire::new(),
            write_address: Bus::new(index_bits(depth)),
            write_data: Bus::new(width),
            read_clock: ClockIn::new(),
            read_address: Bus::new(index_bits(depth)),
            read_data: Bus::new(width),
            _words: vec![power_up_value(width); depth.next_power_of_two()],
        }
    }
}

impl Logic for DualClockRam {
    fn update(&mut self) {
        if self.read_clock.is_rising() {
            self.read_data.next = self._words[self.read_address.val().index()].clone();
        }
        if self.clock.is_rising() && self.write.val() {
            self._words[self.write_address.val().index()] = self.write_data.val();
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (top, last) = (self.read_data.width() - 1, self._words.len() - 1);
        Verilog::Custom(format!(
            "// dual_clock_ram: A memory that is written on one clock and read on another.
    (* ram_style = \"distributed\" *) reg [{top}:0] stored_words [0:{last}];
    reg [{top}:0] word_read;

    always @(posedge clk) if (write) stored_words[write_address] <= write_data;

    always @(posedge read_clock) word_read <= stored_words[read_address];

    assign read_data = word_read;
"
        ))
    }
}
