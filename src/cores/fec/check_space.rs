//! A frame's check value as a linear function of its bits, which is how the hardware sees it.

use super::notation::{field_name, generator, powers_of_alpha};
use crate::hdl::Word;
use crate::hdl::parts::{Matrix, Title, XorMatrix, XorPipe};
use crate::model::fec::{Code, Field, Roots};

/// A check value is a few syndromes, or the remainder modulo the generator, packed in a word.
/// Either way it is a polynomial's image under a map that respects sums and multiplication by x.
pub struct CheckSpace {
    code: Code,
    /// The field and the roots, for syndromes.
    syndromes: Option<(Field, Vec<u16>)>,
    meaning: String,
    element_bits: usize,
    elements: usize,
    /// The check value of each bit of a symbol, in line order, for each degree from 0.
    columns: Vec<Word>,
}

impl CheckSpace {
    /// Syndromes at the powers of α in `roots`, or else the remainder; for degrees below `degrees`.
    pub fn new(code: &Code, roots: Option<&[usize]>, degrees: usize) -> Self {
        let syndromes = code.roots().zip(roots).map(|(all, exponents)| {
            (
                all.field.clone(),
                exponents.iter().map(|&exponent| all.field.alpha_to(exponent)).collect::<Vec<_>>(),
            )
        });
        let (element_bits, elements) = match &syndromes {
            Some((field, roots)) => (field.bits(), roots.len()),
            None => (code.symbol_bits(), code.parity_length()),
        };
        let meaning = match code.roots().zip(roots) {
            Some((all, exponents)) => {
                format!(
                    "the values at {} in {}",
                    powers_of_alpha(exponents),
                    field_name(&all.field)
                )
            }
            None => format!("the remainder modulo {}", generator(code)),
        };
        let columns = Vec::new();
        let mut space =
            Self { code: code.clone(), syndromes, meaning, element_bits, elements, columns };
        let constant = |bit: usize| {
            let is_present = |element: usize| element == 0 || space.syndromes.is_some();
            (0..elements)
                .map(|e| if is_present(e) { code.in_line_order(1 << bit) } else { 0 })
                .collect()
        };
        let mut values: Vec<Vec<u16>> = (0..code.symbol_bits()).map(constant).collect();
        for _ in 0..degrees {
            for value in &mut values {
                space.columns.push(space.pack(value));
                space.multiply_by_x(value);
            }
        }
        space
    }

    pub fn width(&self) -> usize {
        self.element_bits * self.elements
    }

    /// What a check value is, for a comment.
    pub fn meaning(&self) -> &str {
        &self.meaning
    }

    /// The module that gives the check value of a word of `symbols` symbols.
    pub fn of_word(&self, name: &str, symbols: usize) -> XorPipe {
        let summary = format!("For a {symbols}-symbol word w(x), {}.", self.meaning);
        let matrix = Matrix::from_columns(self.width(), self.word_columns(symbols, 0));
        XorPipe::new(Title::new(name, summary), [matrix])
    }

    /// The module that moves a check value on by a word of `symbols` symbols.
    pub fn step(&self, name: &str, symbols: usize) -> XorMatrix {
        let summary = format!("From r(x) to r(x) x^{symbols}, each as {}.", self.meaning);
        let matrix = Matrix::from_columns(self.width(), &self.shift_columns(symbols));
        XorMatrix::new(Title::new(name, summary), matrix)
    }

    fn pack(&self, elements: &[u16]) -> Word {
        let mut word = Word::zero(self.width());
        for (index, &element) in elements.iter().enumerate() {
            word.set_field(index * self.element_bits, self.element_bits, element.into());
        }
        word
    }

    fn unpack(&self, value: &Word) -> Vec<u16> {
        (0..self.elements)
            .map(|e| value.field(e * self.element_bits, self.element_bits) as u16)
            .collect()
    }

    fn multiply_by_x(&self, value: &mut [u16]) {
        if let Some((field, roots)) = &self.syndromes {
            value
                .iter_mut()
                .zip(roots)
                .for_each(|(element, &root)| *element = field.multiply(*element, root));
            return;
        }
        value.rotate_right(1);
        let overflow = std::mem::take(&mut value[0]);
        for (element, &coefficient) in value.iter_mut().zip(self.code.generator().iter().rev()) {
            *element ^= self.code.multiply(overflow, coefficient);
        }
    }

    /// The check values of the bits of the symbol at `degree`, in line order.
    pub fn symbol_columns(&self, degree: usize) -> &[Word] {
        &self.columns[degree * self.code.symbol_bits()..][..self.code.symbol_bits()]
    }

    /// The check values of the bits of `symbols` symbols, of which the last has `lowest_degree`.
    pub fn word_columns(
        &self,
        symbols: usize,
        lowest_degree: usize,
    ) -> impl Iterator<Item = &Word> {
        (lowest_degree..lowest_degree + symbols)
            .rev()
            .flat_map(|degree| self.symbol_columns(degree))
    }

    pub fn of_frame(&self, bits: impl IntoIterator<Item = bool>) -> Word {
        let set = self.word_columns(self.code.length(), 0).zip(bits).filter(|(_, bit)| *bit);
        set.fold(Word::zero(self.width()), |sum, (column, _)| &sum ^ column)
    }

    /// `value`, then `value` times x, times x², and so on.
    pub fn multiples(&self, value: &Word) -> impl Iterator<Item = Word> {
        let mut elements = self.unpack(value);
        std::iter::repeat_with(move || {
            let multiple = self.pack(&elements);
            self.multiply_by_x(&mut elements);
            multiple
        })
    }

    /// What each bit of a check value becomes when it is multiplied by x^`power`.
    pub fn shift_columns(&self, power: usize) -> Vec<Word> {
        let column = |bit: usize| {
            let (element, unit) = (bit / self.element_bits, 1 << (bit % self.element_bits));
            let Some((field, roots)) = &self.syndromes else {
                let line_bit = self.code.in_line_order(unit).trailing_zeros() as usize;
                return self.symbol_columns(element + power)[line_bit].clone();
            };
            let mut elements = vec![0; self.elements];
            elements[element] = field.multiply(unit, field.power(roots[element], power));
            self.pack(&elements)
        };
        (0..self.width()).map(column).collect()
    }
}

/// The roots that each add something to the check, with the bits that they add. An even root of a
/// binary code adds nothing: its syndrome is the square of an earlier one.
pub fn useful_roots(code: &Code, roots: &Roots) -> Vec<(usize, usize)> {
    let exponents = roots.first..roots.first + roots.count;
    if code.symbol_bits() > 1 {
        return exponents.map(|exponent| (exponent, roots.field.bits())).collect();
    }
    let useful = |exponent: usize| {
        let conjugates = roots.field.conjugates(exponent);
        (conjugates.iter().min() == Some(&exponent)).then_some((exponent, conjugates.len()))
    };
    exponents.filter_map(useful).collect()
}
