//! A queue of bits, which go in and come out up to 64 at a time.

use std::collections::VecDeque;

use super::bits::low_mask;

/// Bits in sending order. In a value that is pushed or popped, bit 0 is the earliest.
#[derive(Clone, Default)]
pub struct BitQueue {
    /// The bits after the last are zero.
    limbs: VecDeque<u64>,
    /// How many bits of the first limb have been popped.
    popped: usize,
    len: usize,
}

impl BitQueue {
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Adds the low `count` (at most 64) bits of `value`.
    #[inline]
    pub fn push(&mut self, count: usize, value: u64) {
        let (value, used) = (value & low_mask(count), (self.popped + self.len) % 64);
        self.len += count;
        match self.limbs.back_mut() {
            Some(last) if used > 0 => {
                *last |= value << used;
                if used + count > 64 {
                    self.limbs.push_back(value >> (64 - used));
                }
            }
            _ if count > 0 => self.limbs.push_back(value),
            _ => {}
        }
    }

    /// Takes the earliest `count` (at most 64) bits, or nothing if there are fewer.
    #[inline]
    pub fn pop(&mut self, count: usize) -> Option<u64> {
        self.len = self.len.checked_sub(count)?;
        let limb = |index| u128::from(self.limbs.get(index).copied().unwrap_or(0));
        let value = ((limb(1) << 64 | limb(0)) >> self.popped) as u64 & low_mask(count);
        self.popped += count;
        if self.popped >= 64 {
            self.popped -= 64;
            self.limbs.pop_front();
        }
        Some(value)
    }
}

impl FromIterator<bool> for BitQueue {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut queue = Self::default();
        bits.into_iter().for_each(|bit| queue.push(1, bit.into()));
        queue
    }
}

impl From<BitQueue> for Vec<bool> {
    fn from(mut queue: BitQueue) -> Self {
        std::iter::from_fn(|| queue.pop(1)).map(|bit| bit == 1).collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::testing::rng;

    #[test]
    fn it_behaves_as_a_queue_of_single_bits() {
        let (mut packed, mut plain, mut rng) = (BitQueue::default(), VecDeque::new(), rng(1));
        for _ in 0..20_000 {
            let count = [0, 64, rng.random_range(1..64)][rng.random_range(0..3)];
            if rng.random_bool(0.45) {
                let value: u64 = rng.random();
                packed.push(count, value);
                plain.extend((0..count).map(|bit| value >> bit & 1 == 1));
            } else {
                let expected = (count <= plain.len()).then(|| {
                    plain.drain(..count).rev().fold(0, |value, bit| value << 1 | u64::from(bit))
                });
                assert_eq!(packed.pop(count), expected);
            }
            assert_eq!(packed.len(), plain.len());
        }
        plain.extend([true, false, true]);
        packed.push(3, 0b101);
        assert_eq!(Vec::from(packed), Vec::from(plain));
    }
}
