//! The value on a bus: a bit vector whose width is chosen at run time.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Not, Range, Sub};

use num_bigint::BigUint;
use rand::RngCore;
use smallvec::{SmallVec, smallvec};

use crate::model::bits::low_mask;

/// The width of a counter that runs from 0 to `count - 1`; never less than one bit.
pub fn index_bits(count: usize) -> usize {
    (count.next_power_of_two().trailing_zeros() as usize).max(1)
}

/// An unsigned value of a fixed width. Bit 0 is the earliest on the line.
///
/// Arithmetic wraps at the wider operand's width, and comparisons are by value.
#[derive(Default)]
pub struct Word {
    width: usize,
    /// Bits past `width` are always zero.
    limbs: SmallVec<[u64; 2]>,
}

impl Word {
    #[inline]
    pub fn zero(width: usize) -> Self {
        let limbs = match width.div_ceil(64) {
            count @ 0..=2 => SmallVec::from_buf_and_len([0; 2], count),
            count => smallvec![0; count],
        };
        Self { width, limbs }
    }

    pub fn ones(width: usize) -> Self {
        !Self::zero(width)
    }

    /// The low `width` bits of `value`.
    #[inline]
    pub fn new(width: usize, value: u64) -> Self {
        if (1..=64).contains(&width) {
            return Self::narrow(width, value & low_mask(width));
        }
        let mut word = Self::zero(width);
        word.set_field(0, width.min(64), value);
        word
    }

    /// From 1 to 64 bits, of a value that has no others.
    #[inline(always)]
    pub(super) fn narrow(width: usize, value: u64) -> Self {
        Self { width, limbs: SmallVec::from_buf_and_len([value, 0], 1) }
    }

    #[inline]
    pub fn random(width: usize, rng: &mut impl RngCore) -> Self {
        Self::from_limbs(width, std::iter::repeat_with(|| rng.next_u64()))
    }

    /// The low `width` bits of a number given 64 bits at a time, lowest first.
    #[inline]
    pub fn from_limbs(width: usize, limbs: impl IntoIterator<Item = u64>) -> Self {
        if (1..=64).contains(&width) {
            return Self::new(width, limbs.into_iter().next().unwrap_or(0));
        }
        if (65..=128).contains(&width) {
            let mut limbs = limbs.into_iter();
            let (low, high) = (limbs.next().unwrap_or(0), limbs.next().unwrap_or(0));
            return Self { width, limbs: SmallVec::from_buf([low, high & low_mask(width - 64)]) };
        }
        let mut word = Self::zero(width);
        for (slot, limb) in word.limbs.iter_mut().zip(limbs) {
            *slot = limb;
        }
        word.trimmed()
    }

    /// Lanes of `lane_width` (at most 64) bits each, the first one lowest.
    pub fn from_lanes(lane_width: usize, lanes: impl IntoIterator<Item = u64>) -> Self {
        let mut word = Self::default();
        for lane in lanes {
            word.push(lane_width, lane);
        }
        word
    }

    pub fn from_bits(bits: impl IntoIterator<Item = bool>) -> Self {
        let (mut word, mut limb, mut count) = (Self::default(), 0, 0);
        for bit in bits {
            limb |= u64::from(bit) << count;
            count += 1;
            if count == 64 {
                word.push(64, limb);
                (limb, count) = (0, 0);
            }
        }
        word.push(count, limb);
        word
    }

    /// The words side by side, the first one lowest.
    pub fn concat<'a>(parts: impl IntoIterator<Item = &'a Word>) -> Self {
        let mut word = Self::default();
        for part in parts {
            for (index, &limb) in part.limbs.iter().enumerate() {
                word.push((part.width - 64 * index).min(64), limb);
            }
        }
        word
    }

    /// Reads hexadecimal digits, the highest first.
    pub fn from_hex(width: usize, digits: &str) -> Option<Self> {
        let value = BigUint::parse_bytes(digits.as_bytes(), 16)?;
        Some(Self::from_limbs(width, value.iter_u64_digits()))
    }

    /// Takes as many limbs as it has. They must not have bits past the width.
    #[inline]
    pub fn fill_from(&mut self, limbs: &mut impl Iterator<Item = u64>) {
        for own in self.limbs.iter_mut() {
            *own = limbs.next().unwrap_or(*own);
        }
    }

    /// Takes a new value in place, which is quicker than making one. `next` is asked for up to 64
    /// bits at a time, lowest first, and is told how many; any more are dropped.
    #[inline]
    pub fn fill_with(&mut self, mut next: impl FnMut(usize) -> u64) {
        let mut bits_left = self.width;
        for limb in self.limbs.iter_mut() {
            let count = bits_left.min(64);
            *limb = next(count) & low_mask(count);
            bits_left -= count;
        }
    }

    /// Takes the low bits of `value` in place.
    #[inline]
    pub fn assign(&mut self, value: impl Into<u128>) {
        let mut rest = value.into();
        self.fill_with(|_| {
            let limb = rest as u64;
            rest >>= 64;
            limb
        });
    }

    /// Adds `count` (at most 64) bits at the top.
    pub fn push(&mut self, count: usize, value: u64) {
        self.width += count;
        self.limbs.resize(self.width.div_ceil(64), 0);
        self.set_field(self.width - count, count, value);
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn limbs(&self) -> &[u64] {
        &self.limbs
    }

    #[inline]
    fn limb(&self, index: usize) -> u64 {
        self.limbs.get(index).copied().unwrap_or(0)
    }

    /// `count` (at most 64) bits from bit `low` up. Bits past the width read as zero.
    #[inline(always)]
    pub fn field(&self, low: usize, count: usize) -> u64 {
        let (index, shift) = (low / 64, low % 64);
        let mut value = self.limb(index) >> shift;
        if shift + count > 64 {
            value |= self.limb(index + 1) << (64 - shift);
        }
        value & low_mask(count)
    }

    #[inline(always)]
    pub fn set_field(&mut self, low: usize, count: usize, value: u64) {
        assert!(low + count <= self.width, "write past the end of a {}-bit word", self.width);
        if count == 0 {
            return;
        }
        let (index, shift) = (low / 64, low % 64);
        let mask = low_mask(count);
        let value = value & mask;
        self.limbs[index] = self.limbs[index] & !(mask << shift) | value << shift;
        if shift + count > 64 {
            let spill = 64 - shift;
            self.limbs[index + 1] = self.limbs[index + 1] & !(mask >> spill) | value >> spill;
        }
    }

    #[inline]
    pub fn get_bit(&self, index: usize) -> bool {
        self.limb(index / 64) >> (index % 64) & 1 == 1
    }

    pub fn set_bit(&mut self, index: usize, value: bool) {
        self.set_field(index, 1, value.into());
    }

    #[inline]
    pub fn slice(&self, bits: Range<usize>) -> Self {
        if bits.len() <= 64 {
            return Self::new(bits.len(), self.field(bits.start, bits.len()));
        }
        self.wide_slice(bits)
    }

    fn wide_slice(&self, bits: Range<usize>) -> Self {
        if bits == (0..self.width) {
            return self.clone();
        }
        Self::from_limbs(bits.len(), bits.step_by(64).map(|low| self.field(low, 64)))
    }

    #[inline]
    pub fn resized(&self, width: usize) -> Self {
        if width == self.width { self.clone() } else { self.slice(0..width) }
    }

    /// Overwrites `bits` with `value`, extended with zeros.
    #[inline]
    pub fn set_slice(&mut self, bits: Range<usize>, value: &Word) {
        if bits.len() <= 64 {
            return self.set_field(bits.start, bits.len(), value.limb(0));
        }
        if bits == (0..self.width) && value.width == self.width {
            return self.clone_from(value);
        }
        for (index, low) in bits.clone().step_by(64).enumerate() {
            self.set_field(low, (bits.end - low).min(64), value.limb(index));
        }
    }

    pub fn bits(&self) -> impl DoubleEndedIterator<Item = bool> + '_ {
        let limbs = self.limbs();
        (0..self.width).map(move |index| limbs[index / 64] >> (index % 64) & 1 == 1)
    }

    /// The positions of the bits that are 1, lowest first.
    pub fn set_bits(&self) -> impl Iterator<Item = usize> + '_ {
        self.limbs.iter().enumerate().flat_map(|(index, &limb)| {
            std::iter::successors(Some(limb), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0)
                .map(move |rest| 64 * index + rest.trailing_zeros() as usize)
        })
    }

    /// The low 64 bits as a number.
    #[inline]
    pub fn index(&self) -> usize {
        self.limb(0) as usize
    }

    #[inline]
    pub fn any(&self) -> bool {
        self.limbs.iter().any(|&limb| limb != 0)
    }

    pub fn all(&self) -> bool {
        self.count_ones() == self.width
    }

    pub fn xor(&self) -> bool {
        self.count_ones() % 2 == 1
    }

    pub fn count_ones(&self) -> usize {
        self.limbs.iter().map(|limb| limb.count_ones() as usize).sum()
    }

    fn trimmed(mut self) -> Self {
        let top_bits = (self.width + 63) % 64 + 1;
        if let Some(top) = self.limbs.last_mut() {
            *top &= low_mask(top_bits);
        }
        self
    }

    fn zip_limbs(&self, other: &Word, mut operator: impl FnMut(u64, u64) -> u64) -> Word {
        if self.width.max(other.width) <= 64 {
            return Word::new(self.width.max(other.width), operator(self.limb(0), other.limb(0)));
        }
        let limbs = (0..).map(|index| operator(self.limb(index), other.limb(index)));
        Word::from_limbs(self.width.max(other.width), limbs)
    }

    fn add_limbs(&self, other: &Word, subtract: bool) -> Word {
        let mut carry = u128::from(subtract);
        self.zip_limbs(other, |left, right| {
            let sum = u128::from(left) + u128::from(if subtract { !right } else { right }) + carry;
            carry = sum >> 64;
            sum as u64
        })
    }
}

impl Clone for Word {
    #[inline]
    fn clone(&self) -> Self {
        match *self.limbs() {
            [only] => Self::narrow(self.width, only),
            [low, high] => Self { width: self.width, limbs: SmallVec::from_buf([low, high]) },
            _ => Self { width: self.width, limbs: SmallVec::from_slice(&self.limbs) },
        }
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        self.width = source.width;
        match (self.limbs.as_mut_slice(), source.limbs.as_slice()) {
            ([own], [other]) => *own = *other,
            (own, other) if own.len() == other.len() => own.copy_from_slice(other),
            (_, other) => self.limbs = SmallVec::from_slice(other),
        }
    }
}

/// A literal has no width of its own: it takes that of whatever it is assigned to.
impl From<usize> for Word {
    fn from(value: usize) -> Self {
        Self::new((usize::BITS - value.leading_zeros()) as usize, value as u64)
    }
}

impl From<bool> for Word {
    #[inline]
    fn from(value: bool) -> Self {
        Self::new(1, value.into())
    }
}

macro_rules! binary_operator {
    ($trait:ident, $method:ident, $body:expr) => {
        impl $trait for &Word {
            type Output = Word;
            fn $method(self, other: &Word) -> Word {
                $body(self, other)
            }
        }

        impl $trait for Word {
            type Output = Word;
            fn $method(self, other: Word) -> Word {
                (&self).$method(&other)
            }
        }

        impl $trait<usize> for Word {
            type Output = Word;
            fn $method(self, other: usize) -> Word {
                (&self).$method(&Word::new(self.width, other as u64))
            }
        }

        impl $trait<bool> for Word {
            type Output = Word;
            fn $method(self, other: bool) -> Word {
                (&self).$method(&Word::from(other))
            }
        }
    };
}

binary_operator!(BitAnd, bitand, |a: &Word, b| a.zip_limbs(b, u64::bitand));
binary_operator!(BitOr, bitor, |a: &Word, b| a.zip_limbs(b, u64::bitor));
binary_operator!(BitXor, bitxor, |a: &Word, b| a.zip_limbs(b, u64::bitxor));
binary_operator!(Add, add, |a: &Word, b| a.add_limbs(b, false));
binary_operator!(Sub, sub, |a: &Word, b| a.add_limbs(b, true));

/// The word if the bit is set, else zero: an AND with that bit repeated.
impl Mul<bool> for Word {
    type Output = Word;
    fn mul(self, is_kept: bool) -> Word {
        if is_kept { self } else { Word::zero(self.width) }
    }
}

impl Not for Word {
    type Output = Word;
    fn not(mut self) -> Word {
        self.limbs.iter_mut().for_each(|limb| *limb = !*limb);
        self.trimmed()
    }
}

impl Ord for Word {
    fn cmp(&self, other: &Self) -> Ordering {
        (0..self.limbs.len().max(other.limbs.len()))
            .rev()
            .map(|index| self.limb(index).cmp(&other.limb(index)))
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    }
}

impl PartialOrd for Word {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Word {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        if self.width == other.width {
            self.limbs.iter().eq(&other.limbs)
        } else {
            self.cmp(other).is_eq()
        }
    }
}

impl Eq for Word {}

impl PartialEq<usize> for Word {
    fn eq(&self, other: &usize) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd<usize> for Word {
    fn partial_cmp(&self, other: &usize) -> Option<Ordering> {
        Some(self.cmp(&Word::from(*other)))
    }
}

/// As many digits as the width needs.
impl fmt::LowerHex for Word {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, limb) in self.limbs.iter().enumerate().rev() {
            let digits = (self.width - 64 * index).min(64).div_ceil(4);
            write!(formatter, "{limb:0digits$x}")?;
        }
        Ok(())
    }
}

/// A sized Verilog literal.
impl fmt::Display for Word {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.width {
            1 => write!(formatter, "1'b{}", self.index()),
            width => write!(formatter, "{width}'h{self:x}"),
        }
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cases, rng};
    use proptest::prelude::*;

    fn big(word: &Word) -> BigUint {
        BigUint::parse_bytes(format!("0{word:x}").as_bytes(), 16).unwrap()
    }

    proptest! {
        #![proptest_config(cases(256))]

        #[test]
        fn operators_agree_with_big_integers(width in 1..300usize, seed: u64) {
            let mut rng = rng(seed);
            let (a, b) = (Word::random(width, &mut rng), Word::random(width, &mut rng));
            let modulus = BigUint::from(1u8) << width;
            prop_assert_eq!(big(&(&a + &b)), (big(&a) + big(&b)) % &modulus);
            prop_assert_eq!(big(&(&a - &b)), (&modulus + big(&a) - big(&b)) % &modulus);
            prop_assert_eq!(big(&(&a ^ &b)), big(&a) ^ big(&b));
            prop_assert_eq!(big(&!a.clone()), &modulus - 1u8 - big(&a));
            prop_assert_eq!(a.cmp(&b), big(&a).cmp(&big(&b)));
            prop_assert_eq!(Word::from_hex(width, &format!("{a:x}")), Some(a));
        }

        #[test]
        fn a_value_taken_in_place_is_cut_to_the_width(width in 0..200usize, value: u128) {
            let mut word = Word::ones(width);
            word.assign(value);
            prop_assert_eq!(big(&word), BigUint::from(value) % (BigUint::from(1u8) << width));
        }

        #[test]
        fn slices_read_and_write_only_their_bits(
            low in 0..150usize, count in 0..150usize, above in 0..80usize, seed: u64,
        ) {
            let mut rng = rng(seed);
            let parts = [low, count, above].map(|width| Word::random(width, &mut rng));
            let mut word = Word::concat(&parts);
            prop_assert_eq!(&word.slice(low..low + count), &parts[1]);
            let other = Word::random(count, &mut rng);
            word.set_slice(low..low + count, &other);
            prop_assert_eq!(&word, &Word::concat([&parts[0], &other, &parts[2]]));
            let ones: Vec<_> = (0..word.width()).filter(|&bit| word.get_bit(bit)).collect();
            prop_assert_eq!(word.set_bits().collect::<Vec<_>>(), ones);
        }
    }
}
