//! A memory with one write port and one read port.

use rust_hdl::core::prelude::Verilog;

use crate::hdl::prelude::*;
use crate::hdl::register::power_up_value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RamStyle {
    /// In LUTs. A word that is read as it is written gives its old value.
    Distributed,
    /// Wherever the tools like, block RAM included. Never use a word read as it is written.
    Any,
}

/// `read_data` is a register: it shows the word at `read_address` one clock later.
#[derive(LogicBlock)]
pub struct Ram {
    pub clock: ClockIn,
    pub write: Wire<In>,
    pub write_address: Bus<In>,
    pub write_data: Bus<In>,
    pub read_address: Bus<In>,
    pub read_data: Bus<Out>,
    _style: RamStyle,
    _words: Vec<Word>,
}

impl Ram {
    pub fn new(depth: usize, width: usize, style: RamStyle) -> Self {
        let address_width = index_bits(depth);
        Self {
            clock: ClockIn::new(),
            write: Wire::new(),
            write_address: Bus::new(address_width),
            write_data: Bus::new(width),
            read_address: Bus::new(address_width),
            read_data: Bus::new(width),
            _style: style,
            _words: vec![power_up_value(width); 1 << address_width],
        }
    }
}

impl Logic for Ram {
    fn update(&mut self) {
        if !self.clock.is_rising() {
            return;
        }
        let (from, to) = (self.read_address.val().index(), self.write_address.val().index());
        let collides = self._style == RamStyle::Any && self.write.val() && from == to;
        // Block RAM gives nothing useful on a collision, so neither does its twin.
        let word = self._words[from].clone();
        self.read_data.next = if collides { !word } else { word };
        if self.write.val() {
            self._words[to] = self.write_data.val();
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let attribute = match self._style {
            RamStyle::Distributed => "ram_style = \"distributed\"",
            RamStyle::Any => "no_rw_check",
        };
        let (top, last) = (self.read_data.width() - 1, self._words.len() - 1);
        Verilog::Custom(format!(
            "// ram: A memory with one write port and one registered read port.
    (* {attribute} *) reg [{top}:0] stored_words [0:{last}];
    reg [{top}:0] word_read;

    always @(posedge clk) begin
        if (write) stored_words[write_address] <= write_data;
        word_read <= stored_words[read_address];
    end

    assign read_data = word_read;
"
        ))
    }
}
