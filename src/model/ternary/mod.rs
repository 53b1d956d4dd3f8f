//! 4B3T: four bits as three ternary symbols, with a bounded running sum.

pub(crate) mod align;
mod tables;
#[cfg(test)]
mod tests;
mod triplet;

pub use tables::Table;
pub use triplet::Triplet;

/// Turns nibbles into triplets. Bit 0 of a nibble is the earliest.
#[derive(Clone, Debug)]
pub struct Encoder {
    table: Table,
    sum: i8,
}

impl Encoder {
    /// An encoder whose running sum is 0.
    pub fn new(table: Table) -> Self {
        Self { table, sum: 0 }
    }

    /// Encodes the low four bits of `nibble`.
    pub fn encode(&mut self, nibble: u8) -> Triplet {
        let triplet = self.table.triplet(nibble & 0xf, self.sum);
        self.sum += triplet.weight();
        triplet
    }

    /// The sum of all the levels sent.
    pub fn running_sum(&self) -> i8 {
        self.sum
    }
}

/// One decoded triplet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// The four bits; 0 for a triplet that is never sent.
    pub nibble: u8,
    /// The triplet is never sent, or not at the running sum so far.
    pub violation: bool,
}

/// Turns triplets into nibbles, and watches the running sum for errors.
#[derive(Clone, Debug)]
pub struct Decoder {
    table: Table,
    sum: i8,
}

impl Decoder {
    /// A decoder whose running sum is 0.
    pub fn new(table: Table) -> Self {
        Self { table, sum: 0 }
    }

    /// Decodes one triplet. If the sum forbids it, the sum moves to the nearest value that allows
    /// it. That is always towards the sender's, so the violations after an error soon stop.
    pub fn decode(&mut self, triplet: Triplet) -> Decoded {
        let nibble = self.table.nibble(triplet).unwrap_or(0);
        let violation = !self.table.allows(triplet, self.sum);
        let allowed = self.table.sums().filter(|&sum| self.table.allows(triplet, sum));
        if let Some(nearest) = allowed.min_by_key(|sum| sum.abs_diff(self.sum)) {
            self.sum = nearest + triplet.weight();
        }
        Decoded { nibble, violation }
    }
}
