//! How many frames must pass before a boundary can be trusted. `docs/fec.md` gives the sum.

use crate::cores::fec::check_space::CheckSpace;
use crate::hdl::Word;
use crate::model::fec::Mask;
use crate::model::fec::search::SearchPlan;

const TOLERATED_CHANCE: f64 = 1e-9;

/// Wrong boundaries that are alike. One passes a first frame with a chance of 2^-`first_bits`, and
/// each further frame with at most 2^-`further_bits`.
struct Impostors {
    count: usize,
    first_bits: usize,
    further_bits: usize,
}

/// The fewest confirmations, up to `most`, that make a false lock on random frames rare enough:
/// over a whole acquisition without the mask, and at any one boundary with it.
pub fn safe_confirmations(plan: &SearchPlan, space: &CheckSpace, most: usize) -> usize {
    let impostors = impostors(plan, space);
    let is_safe = |&frames: &usize| {
        let chance = |kind: &Impostors| {
            0.5f64.powi((kind.first_bits + (frames - 1) * kind.further_bits) as i32)
        };
        match plan.mask.kind {
            Mask::Pn => impostors.iter().all(|kind| chance(kind) < TOLERATED_CHANCE),
            Mask::None => {
                impostors.iter().map(|kind| kind.count as f64 * chance(kind)).sum::<f64>()
                    < TOLERATED_CHANCE
            }
        }
    };
    (1..most).find(is_safe).unwrap_or(most)
}

fn impostors(plan: &SearchPlan, space: &CheckSpace) -> Vec<Impostors> {
    let code = &plan.code;
    let (length, symbol_bits) = (code.length(), code.symbol_bits());
    let message_bits = code.message_length() * symbol_bits;
    let mask_check = space.of_frame(plan.mask.bits(code.frame_bits()));

    // A window k symbols off differs from a rotated frame only by the k symbols that left and the
    // k that entered. It can pass if those can make up for the rotation of the mask.
    let mut span = Span::default();
    let mut all = Vec::new();
    let shifts = 1..=code.parity_length().min(length / 2).min(SHIFTS_THAT_MATTER);
    for (shift, rotated) in shifts.zip(space.multiples(&mask_check).skip(1)) {
        for degree in [shift - 1, length + shift - 1] {
            space.symbol_columns(degree).iter().for_each(|column| span.add(column));
        }
        if !span.reduced(&(&rotated ^ &mask_check)).any() {
            let further_bits = (shift * symbol_bits).min(span.rank()).min(message_bits);
            let first_bits = if plan.mask.kind == Mask::Pn {
                span.rank().min(2 * further_bits)
            } else {
                further_bits
            };
            all.push(Impostors { count: 2, first_bits, further_bits });
        }
    }

    // Any other window is as good as random. But a syndrome at 1 is a plain sum of symbols, to
    // which a window that is part of a symbol off may bring as little as one new bit.
    let has_plain_sum = code.roots().is_some_and(|roots| {
        let exponents = plan
            .roots
            .clone()
            .unwrap_or_else(|| (roots.first..roots.first + roots.count).collect());
        exponents.iter().any(|&exponent| roots.field.alpha_to(exponent) == 1)
    });
    let random_bits = span.rank().min(message_bits);
    all.push(Impostors {
        count: 2 * code.frame_bits(),
        first_bits: random_bits,
        further_bits: random_bits,
    });
    if has_plain_sum {
        let bits = random_bits.saturating_sub(symbol_bits - 1).max(1);
        all.push(Impostors { count: 2 * symbol_bits, first_bits: bits, further_bits: bits });
    }
    all
}

/// A window further off than this brings at least as many random bits, too many to count.
const SHIFTS_THAT_MATTER: usize = 64;

/// A subspace of check values. No basis vector has the lowest set bit of an earlier one.
#[derive(Default)]
struct Span(Vec<(usize, Word)>);

impl Span {
    fn rank(&self) -> usize {
        self.0.len()
    }

    /// Zero exactly when `value` is in the span.
    fn reduced(&self, value: &Word) -> Word {
        let eliminate = |rest: Word, (pivot, vector): &(usize, Word)| {
            if rest.get_bit(*pivot) { &rest ^ vector } else { rest }
        };
        self.0.iter().fold(value.clone(), eliminate)
    }

    fn add(&mut self, value: &Word) {
        let rest = self.reduced(value);
        let pivot = rest.set_bits().next();
        self.0.extend(pivot.map(|pivot| (pivot, rest)));
    }
}
