//! The 5b/6b and 3b/4b tables, shared by the model and the hardware.

/// K28.0 to K28.7, then K23.7, K27.7, K29.7 and K30.7.
pub const CONTROL_BYTES: [u8; 12] =
    [0x1c, 0x3c, 0x5c, 0x7c, 0x9c, 0xbc, 0xdc, 0xfc, 0xf7, 0xfb, 0xfd, 0xfe];

/// The first seven bits of K28.1, K28.5 and K28.7, at each disparity.
pub const COMMAS: [u64; 2] = [0b111_1100, 0b000_0011];

/// abcdei at negative disparity, with a leftmost.
const SIX: [u8; 32] = [
    0b100111, 0b011101, 0b101101, 0b110001, 0b110101, 0b101001, 0b011001, 0b111000, 0b111001,
    0b100101, 0b010101, 0b110100, 0b001101, 0b101100, 0b011100, 0b010111, 0b011011, 0b100011,
    0b010011, 0b110010, 0b001011, 0b101010, 0b011010, 0b111010, 0b110011, 0b100110, 0b010110,
    0b110110, 0b001110, 0b101110, 0b011110, 0b101011,
];
const K28_SIX: u8 = 0b001111;
/// fghj, in the same way.
const FOUR: [u8; 8] = [0b1011, 0b1001, 0b0101, 0b1100, 0b1101, 0b1010, 0b0110, 0b1110];

/// One of the two parts of a word. Bit 0 is sent first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SubBlock {
    pub bits: u16,
    width: u32,
}

impl SubBlock {
    /// Stands for y = 7 in control characters, and where the usual form would make a run of five.
    pub const ALTERNATE_SEVEN: Self = Self::written(0b0111, 4);

    const fn written(pattern: u8, width: u32) -> Self {
        Self { bits: (pattern.reverse_bits() >> (8 - width)) as u16, width }
    }

    pub fn six(x: u8, is_control: bool) -> Self {
        Self::written(if is_control && x == 28 { K28_SIX } else { SIX[usize::from(x)] }, 6)
    }

    pub fn four(y: u8) -> Self {
        Self::written(FOUR[usize::from(y)], 4)
    }

    pub fn received(bits: u16, width: u32) -> Self {
        Self { bits: bits & ((1 << width) - 1), width }
    }

    /// From the form for negative disparity to the form for this one.
    pub fn at(self, is_positive: bool) -> Self {
        if is_positive && self.leaves().is_some() {
            return Self::received(!self.bits, self.width);
        }
        self
    }

    pub fn is_balanced(self) -> bool {
        2 * self.bits.count_ones() == self.width
    }

    /// Whether the disparity after it is positive; `None` if it leaves the disparity as it was.
    pub fn leaves(self) -> Option<bool> {
        let (half, first_half) = (self.width / 2, (1 << (self.width / 2)) - 1);
        match self.bits {
            _ if !self.is_balanced() => Some(self.bits.count_ones() > half),
            bits if bits == first_half => Some(false),
            bits => (bits == first_half << half).then_some(true),
        }
    }
}
