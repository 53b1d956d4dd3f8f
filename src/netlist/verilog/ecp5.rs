//! A memory as the ECP5's block RAMs, with their output registers, which Yosys does not infer.

use super::memory::Memory;
use crate::hdl::Word;

const ADDRESS_PINS: usize = 14;
/// Of one port. At the widest, each port takes over the other's.
const DATA_PINS: usize = 18;
/// The widths of a block. Each needs one address pin fewer than the one before.
const WIDTHS: [usize; 6] = [1, 2, 4, 9, 18, 36];
/// An `INITVAL` parameter holds sixteen words of 18 bits, each in 20.
const INITVAL_BITS: usize = 320;
/// Up to these sizes LUTs are cheaper than a block: cells of 16 × 4 bits, and bits of a table.
const MOST_LUT_RAMS_FOR_A_BLOCK: usize = 24;
const LARGEST_TABLE_IN_LUTS: usize = 2048;

/// The module that stands for `DP16KD` in a simulator.
pub fn cell_model(design: &str) -> String {
    include_str!("../../../sim/models/dp16kd.v").replace("@NAME@", design)
}

/// A memory cut into blocks: side by side for its width, and in banks past the deepest block.
pub struct BlockRams<'a> {
    memory: &'a Memory,
    block_width: usize,
    /// The low address pins that a block of this width does not use.
    spare_pins: usize,
    columns: usize,
    bank_bits: usize,
}

impl<'a> BlockRams<'a> {
    /// `None` for a memory that is better in LUTs.
    pub fn holding(memory: &'a Memory) -> Option<Self> {
        let bank_bits = memory.address_bits.saturating_sub(ADDRESS_PINS);
        let deep_enough = ADDRESS_PINS + bank_bits - memory.address_bits + 1;
        let shapes = WIDTHS.into_iter().enumerate().take(deep_enough).map(|(spare_pins, width)| {
            let columns = memory.width.div_ceil(width);
            Self { memory, block_width: width, spare_pins, columns, bank_bits }
        });
        let blocks = shapes.min_by_key(|shape| shape.columns)?;
        let lut_rams = memory.depth().div_ceil(16) * memory.width.div_ceil(4);
        let is_small = match memory.table {
            Some(_) => memory.depth() * memory.width <= LARGEST_TABLE_IN_LUTS,
            None => lut_rams <= MOST_LUT_RAMS_FOR_A_BLOCK * blocks.columns,
        };
        (!is_small || memory.spares_luts).then_some(blocks)
    }

    fn banks(&self) -> usize {
        1 << self.bank_bits
    }

    /// Of the words in one bank.
    fn address_bits(&self) -> usize {
        self.memory.address_bits - self.bank_bits
    }

    fn bank_of(&self, address: &str) -> String {
        format!("{address}[{}:{ADDRESS_PINS}]", self.memory.address_bits - 1)
    }

    /// The module's statements.
    pub fn verilog(&self, design: &str) -> String {
        let (width, padded) = (self.memory.width, self.columns * self.block_width);
        let is_table = self.memory.table.is_some();
        let read_address = if is_table { "address" } else { "read_address" };
        let mut text = format!(
            "    // {} block RAM(s) of {} x {} bits, each with its output register.\n    \
             wire [13:0] read_pins = {};\n",
            self.columns * self.banks(),
            1 << (ADDRESS_PINS - self.spare_pins),
            self.block_width,
            self.address_pins(read_address, "1'b0"),
        );
        let mut spare = Vec::new();
        if !is_table {
            let word = concatenation([zeros(padded - width), Some("write_data".to_owned())]);
            text += &format!("    wire [{}:0] word_in = {word};\n", padded - 1);
        }
        for bank in 0..self.banks() {
            text += &self.bank(bank, design, &mut spare);
        }
        text += &self.output(read_address);
        text + &format!("    wire unused = &{{1'b0, {}}};\n", spare.join(", "))
    }

    /// At 18 and 36 bits the lowest pins of the port that writes enable its bytes.
    fn address_pins(&self, address: &str, byte_enable: &str) -> String {
        let enables = if self.block_width < DATA_PINS { 0 } else { self.block_width / 9 };
        concatenation([
            zeros(ADDRESS_PINS - self.spare_pins - self.address_bits()),
            Some(format!("{address}[{}:0]", self.address_bits() - 1)),
            zeros(self.spare_pins - enables),
            (enables > 0).then(|| format!("{{{enables}{{{byte_enable}}}}}")),
        ])
    }

    /// Declares the bank's word as `word_BANK`, and adds the nets that are partly unused to `spare`.
    fn bank(&self, bank: usize, design: &str, spare: &mut Vec<String>) -> String {
        let (block_width, is_table) = (self.block_width, self.memory.table.is_some());
        let mut text = String::new();
        if !is_table {
            let chosen = (self.bank_bits > 0).then(|| {
                format!(" && {} == {}'d{bank}", self.bank_of("write_address"), self.bank_bits)
            });
            text += &format!(
                "    wire write_{bank} = write{};\n    wire [13:0] write_pins_{bank} = {};\n",
                chosen.unwrap_or_default(),
                self.address_pins("write_address", &format!("write_{bank}")),
            );
        }
        let mut word = Vec::new();
        for column in 0..self.columns {
            let name = format!("block_{}", bank * self.columns + column);
            text += &self.block(&name, bank, column, design);
            let low = if block_width > DATA_PINS { 0 } else { DATA_PINS };
            let bits = block_width.min(self.memory.width - column * block_width);
            word.insert(0, Some(format!("{name}_out[{}:{low}]", low + bits - 1)));
            spare.push(format!("{name}_out"));
        }
        let top = self.memory.width - 1;
        text + &format!("\n    wire [{top}:0] word_{bank} = {};\n", concatenation(word))
    }

    fn block(&self, name: &str, bank: usize, column: usize, design: &str) -> String {
        let (width, is_table) = (self.block_width, self.memory.table.is_some());
        let written = |net: String| if is_table { "1'b0".to_owned() } else { net };
        let write = if width > DATA_PINS { "1'b1".to_owned() } else { format!("write_{bank}") };
        let data_pin = |prefix: &str, bit: usize| {
            format!("{prefix}{}{}", if bit < DATA_PINS { 'A' } else { 'B' }, bit % DATA_PINS)
        };
        let mut pins = Vec::new();
        for (port, write) in [('A', written(write)), ('B', "1'b0".to_owned())] {
            let (high, low) = ("1'b1", "1'b0");
            let controls =
                [("CLK", "clk"), ("CE", high), ("OCE", high), ("WE", &write), ("RST", low)];
            pins.extend(controls.map(|(pin, net)| format!(".{pin}{port}({net})")));
            pins.extend((0..3).map(|bit| format!(".CS{port}{bit}({low})")));
        }
        pins.extend(
            (0..ADDRESS_PINS)
                .map(|bit| format!(".ADA{bit}({})", written(format!("write_pins_{bank}[{bit}]")))),
        );
        pins.extend((0..ADDRESS_PINS).map(|bit| format!(".ADB{bit}(read_pins[{bit}])")));
        pins.extend((0..2 * DATA_PINS).map(|bit| {
            let net = (bit < width).then(|| written(format!("word_in[{}]", column * width + bit)));
            format!(".{}({})", data_pin("DI", bit), net.as_deref().unwrap_or("1'b0"))
        }));
        pins.extend(
            (0..2 * DATA_PINS).map(|bit| format!(".{}({name}_out[{bit}])", data_pin("DO", bit))),
        );
        let pins = Vec::from_iter(pins.chunks(4).map(|line| line.join(", ")));
        format!(
            "
    wire [35:0] {name}_out;
`ifdef SYNTHESIS
    DP16KD #(
`else
    {design}__dp16kd #(
`endif
{}        .DATA_WIDTH_A({width}), .DATA_WIDTH_B({width}),
        .REGMODE_A(\"OUTREG\"), .REGMODE_B(\"OUTREG\"), .GSR(\"DISABLED\")
    ) u_{name} (
        {}
    );
",
            self.contents(bank, column),
            pins.join(",\n        "),
        )
    }

    /// A table's `INITVAL` parameters, a line each.
    fn contents(&self, bank: usize, column: usize) -> String {
        let (width, words) = (self.block_width, 1 << self.address_bits());
        let mut bits = Vec::new();
        let entries =
            self.memory.table.as_deref().unwrap_or_default().iter().skip(bank * words).take(words);
        for (address, &entry) in entries.enumerate() {
            // Narrow words leave out every ninth bit.
            let place = address * width + if width < 9 { address * width / 8 } else { 0 };
            bits.resize(place / 18 * 20 + place % 18, false);
            bits.extend((0..width).map(|bit| entry >> (column * width) >> bit & 1 == 1));
        }
        let rows = bits.chunks(INITVAL_BITS).enumerate().map(|(row, bits)| {
            let value = Word::from_bits(bits.iter().copied());
            format!("        .INITVAL_{row:02X}({INITVAL_BITS}'h{value:x}),\n")
        });
        rows.collect()
    }

    /// The choice of a bank, and a RAM's zero, come after the blocks' registers.
    fn output(&self, read_address: &str) -> String {
        let Self { bank_bits, memory: Memory { width, table, .. }, .. } = self;
        let (mut text, mut word) = (String::new(), "word_0".to_owned());
        let mut delay = |name: &str, bits: usize, source: &str| {
            text += &format!(
                "    reg [{}:0] {name}_1, {name}_2;\n    \
                 always @(posedge clk) {{{name}_2, {name}_1}} <= {{{name}_1, {source}}};\n",
                bits - 1,
            );
        };
        if *bank_bits > 0 {
            delay("bank", *bank_bits, &self.bank_of(read_address));
            for bank in 1..self.banks() {
                word = format!("bank_2 == {bank_bits}'d{bank} ? word_{bank} : {word}");
            }
        }
        if table.is_some() {
            return format!("{text}    assign value = {word};\n");
        }
        delay("read", 1, "read");
        format!("{text}    assign read_data = !read_2 ? {width}'d0 : {word};\n")
    }
}

fn zeros(bits: usize) -> Option<String> {
    (bits > 0).then(|| format!("{bits}'b0"))
}

fn concatenation(parts: impl IntoIterator<Item = Option<String>>) -> String {
    match Vec::from_iter(parts.into_iter().flatten()).as_slice() {
        [only] => only.clone(),
        parts => format!("{{{}}}", parts.join(", ")),
    }
}
