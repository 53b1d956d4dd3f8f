//! Fields within 64 bits, taken in sending order: bit 0 first.

/// Ones in the low `width` bits.
#[inline]
pub fn low_mask(width: usize) -> u64 {
    if width >= 64 { !0 } else { (1 << width) - 1 }
}

/// The low `width` bits of `value`, in reverse. It turns a field that is sent top bit first.
#[inline]
pub fn reversed(value: u64, width: usize) -> u64 {
    value.reverse_bits() >> (64 - width)
}

#[derive(Default)]
pub struct FieldWriter {
    pub bits: u64,
    used: usize,
}

impl FieldWriter {
    #[inline]
    pub fn put(&mut self, value: u64, width: usize) {
        self.bits |= (value & ((1 << width) - 1)) << self.used;
        self.used += width;
    }

    #[inline]
    pub fn put_top_bit_first(&mut self, value: u64, width: usize) {
        self.put(reversed(value, width), width);
    }
}

pub struct FieldReader(pub u64);

impl FieldReader {
    #[inline]
    pub fn take(&mut self, width: usize) -> u64 {
        let value = self.0 & ((1 << width) - 1);
        self.0 >>= width;
        value
    }

    #[inline]
    pub fn take_top_bit_first(&mut self, width: usize) -> u64 {
        reversed(self.take(width), width)
    }
}
