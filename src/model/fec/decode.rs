//! Bounded-distance decoding, by Euclid's algorithm.

use super::{Code, Field, Roots};

/// Lowest coefficient first, with no leading zeros.
type Polynomial = Vec<u16>;

fn trimmed(mut polynomial: Polynomial) -> Polynomial {
    polynomial.truncate(
        polynomial.iter().rposition(|&coefficient| coefficient != 0).map_or(0, |top| top + 1),
    );
    polynomial
}

/// `sum + factor · x^shift · term`.
fn add_multiple(
    field: &Field,
    mut sum: Polynomial,
    term: &[u16],
    factor: u16,
    shift: usize,
) -> Polynomial {
    sum.resize(sum.len().max(term.len() + shift), 0);
    sum[shift..].iter_mut().zip(term).for_each(|(sum, &term)| *sum ^= field.multiply(term, factor));
    trimmed(sum)
}

/// The locator and the evaluator of errors and erasures together. `erasures` are locators, and
/// leave an even number of syndromes.
fn solve_key_equation(
    field: &Field,
    syndromes: &[u16],
    erasures: &[u16],
) -> (Polynomial, Polynomial) {
    let mut power = vec![0; syndromes.len()];
    power.push(1);
    let with_erasures = |polynomial: &[u16]| {
        let with = |product: Polynomial, &locator: &u16| {
            add_multiple(field, product.clone(), &product, locator, 1)
        };
        erasures.iter().fold(polynomial.to_vec(), with)
    };
    let mut remainder = with_erasures(syndromes);
    remainder.truncate(syndromes.len());
    // Each pair is a remainder, and the multiple of the syndromes that leaves it.
    let (mut older, mut newer) = ((power, Vec::new()), (trimmed(remainder), with_erasures(&[1])));
    while newer.0.len() > (syndromes.len() + erasures.len()) / 2 {
        while older.0.len() >= newer.0.len() {
            let shift = older.0.len() - newer.0.len();
            let factor = field.divide(older.0[older.0.len() - 1], newer.0[newer.0.len() - 1]);
            older = (
                add_multiple(field, older.0, &newer.0, factor, shift),
                add_multiple(field, older.1, &newer.1, factor, shift),
            );
        }
        std::mem::swap(&mut older, &mut newer);
    }
    (newer.1, newer.0)
}

impl Code {
    /// t, the symbol errors that [`Code::decode`] corrects. It is 0 for `baser`.
    pub fn correctable(&self) -> usize {
        self.roots().map_or(0, |roots| roots.count / 2)
    }

    /// The codeword within t symbols of `word`, or `None` if there is none.
    ///
    /// # Panics
    /// If the word does not have N symbols, or a symbol has too many bits.
    pub fn decode(&self, word: &[u16]) -> Option<Vec<u16>> {
        self.decode_with_erasures(word, &[])
    }

    /// The codeword that differs from `word` in e places besides the f that are `erased`, where
    /// 2e + f is at most N − K.
    pub(crate) fn decode_with_erasures(&self, word: &[u16], erased: &[usize]) -> Option<Vec<u16>> {
        assert_eq!(word.len(), self.length(), "a word has N symbols");
        let remainder = self.remainder(word);
        if remainder.iter().all(|&symbol| symbol == 0) {
            return (erased.len() <= self.parity_length()).then(|| word.to_vec());
        }
        let Roots { field, first, count } = self.roots()?;
        let used = count - count.checked_sub(erased.len())? % 2;
        let elements = || remainder.iter().map(|&symbol| self.basis().element(symbol));
        let syndrome = |index: usize| field.evaluate(elements(), field.alpha_to(first + index));
        let syndromes: Vec<_> = (0..used).map(syndrome).collect();
        let erasures = erased.iter().map(|place| field.alpha_to(word.len() - 1 - place));
        let (locator, evaluator) = solve_key_equation(field, &syndromes, &Vec::from_iter(erasures));
        let derivative: Vec<_> =
            locator.iter().enumerate().skip(1).map(|(power, &c)| c * (power as u16 % 2)).collect();
        let mut corrected = word.to_vec();
        for (degree, symbol) in corrected.iter_mut().rev().enumerate() {
            let point = field.alpha_to(field.order() - degree);
            let at = |polynomial: &[u16]| field.evaluate(polynomial.iter().rev().copied(), point);
            if at(&locator) == 0 && at(&derivative) != 0 {
                let scale = field.power(point, first + field.order() - 1);
                let error = field.divide(field.multiply(at(&evaluator), scale), at(&derivative));
                *symbol ^= self.basis().symbol(error);
            }
        }
        let fits = corrected.iter().all(|symbol| symbol >> self.symbol_bits() == 0);
        (fits && self.is_codeword(&corrected)).then_some(corrected)
    }

    /// The chance that a random word is within t symbols of some codeword, as a power of two.
    pub(crate) fn log2_chance_of_decoding(&self) -> f64 {
        let wrong_values = f64::from((1u32 << self.symbol_bits()) - 1);
        let more = |weight: usize| {
            ((self.length() + 1 - weight) as f64 / weight as f64 * wrong_values).log2()
        };
        let log2_patterns = |weight: usize| (1..=weight).map(more).sum::<f64>();
        let most = log2_patterns(self.correctable());
        let relative: f64 =
            (0..=self.correctable()).map(|weight| (log2_patterns(weight) - most).exp2()).sum();
        most + relative.log2() - (self.parity_length() * self.symbol_bits()) as f64
    }
}
