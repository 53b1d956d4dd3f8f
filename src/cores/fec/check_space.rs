//! A frame's check value as a linear function of its bits, which is how the hardware sees it.

use super::notation::{field_name, interleaved_generator, powers_of_base};
use crate::hdl::Word;
use crate::hdl::parts::{Matrix, Title, XorMatrix, XorPipe};
use crate::model::fec::{Code, Field, Roots};

/// A check value is a few syndromes, or the remainder modulo the generator, packed in a word.
/// Either way it is a polynomial's image under a map that respects sums and multiplication by x.
///
/// With an interleave of I, the generator is g(x^I), and there is a group of syndromes for the
/// terms of each degree modulo I.
pub struct CheckSpace {
    code: Code,
    /// The field and the roots, for syndromes.
    syndromes: Option<(Field, Vec<u16>)>,
    interleave: usize,
    /// Highest coefficient first.
    generator: Vec<u16>,
    meaning: String,
    element_bits: usize,
    elements: usize,
    /// The check value of each bit of a symbol, in line order, for each degree from 0.
    columns: Vec<Word>,
}

impl CheckSpace {
    /// Syndromes at the powers of α in `roots`, or else the remainder; for degrees below `degrees`.
    pub fn new(code: &Code, roots: Option<&[usize]>, degrees: usize) -> Self {
        Self::interleaved(code, 1, roots, degrees)
    }

    pub fn interleaved(
        code: &Code,
        interleave: usize,
        roots: Option<&[usize]>,
        degrees: usize,
    ) -> Self {
        let syndromes = code.roots().zip(roots).map(|(all, exponents)| {
            (
                all.field.clone(),
                exponents.iter().map(|&exponent| all.field.alpha_to(exponent)).collect::<Vec<_>>(),
            )
        });
        let (element_bits, elements) = match &syndromes {
            Some((field, roots)) => (field.bits(), interleave * roots.len()),
            None => (code.symbol_bits(), interleave * code.parity_length()),
        };
        let meaning = match code.roots().zip(roots) {
            Some((Roots { field, .. }, exponents)) => {
                let each = if interleave > 1 { "of each of its codewords " } else { "" };
                let (roots, field) = (powers_of_base(field, exponents), field_name(field));
                format!("the values {each}at {roots} in {field}")
            }
            None => format!("the remainder modulo {}", interleaved_generator(code, interleave)),
        };
        let mut generator = vec![0; interleave * code.parity_length() + 1];
        (generator.iter_mut().step_by(interleave).zip(code.generator()))
            .for_each(|(to, &from)| *to = from);
        let mut space = Self {
            code: code.clone(),
            syndromes,
            interleave,
            generator,
            meaning,
            element_bits,
            elements,
            columns: Vec::new(),
        };
        let present = space.syndromes.as_ref().map_or(1, |(_, roots)| roots.len());
        let constant = |bit: usize| {
            (0..elements)
                .map(|e| if e < present { code.element_from_line(1 << bit) } else { 0 })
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

    /// Elements of the field, highest coefficient first.
    pub fn generator(&self) -> &[u16] {
        &self.generator
    }

    /// The module that gives the check value of a word of `symbols` symbols.
    pub fn of_word(&self, name: &str, symbols: usize) -> XorPipe {
        self.of_word_at(name, symbols, 0)
    }

    /// As [`Self::of_word`], for a word whose last symbol has `lowest_degree`.
    pub fn of_word_at(&self, name: &str, symbols: usize, lowest_degree: usize) -> XorPipe {
        let times =
            if lowest_degree > 0 { format!(" times x^{lowest_degree}") } else { String::new() };
        let summary = format!("For a {symbols}-symbol word w(x){times}, {}.", self.meaning);
        let matrix = Matrix::from_columns(self.width(), self.word_columns(symbols, lowest_degree));
        XorPipe::new(Title::new(name, summary), [matrix])
    }

    /// The remainder, in line order, of `symbols` symbols of which the last has `lowest_degree`.
    pub fn remainders(&self, symbols: usize, lowest_degree: usize) -> Matrix {
        let in_line_order = |value: &Word| {
            let elements = self.unpack(value).into_iter().rev();
            Word::from_lanes(
                self.element_bits,
                elements.map(|e| self.code.element_to_line(e).into()),
            )
        };
        let columns = Vec::from_iter(self.word_columns(symbols, lowest_degree).map(in_line_order));
        Matrix::from_columns(self.width(), &columns)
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
            value.rotate_right(roots.len());
            value
                .iter_mut()
                .zip(roots)
                .for_each(|(element, &root)| *element = field.multiply(*element, root));
            return;
        }
        value.rotate_right(1);
        let overflow = std::mem::take(&mut value[0]);
        for (element, &coefficient) in value.iter_mut().zip(self.generator.iter().rev()) {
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
                let line_bits =
                    Word::new(self.element_bits, self.code.element_to_line(unit).into());
                let columns = self.symbol_columns(element + power);
                return line_bits
                    .set_bits()
                    .fold(Word::zero(self.width()), |sum, bit| &sum ^ &columns[bit]);
            };
            let (degree, root) = (element / roots.len() + power, element % roots.len());
            let mut elements = vec![0; self.elements];
            elements[degree % self.interleave * roots.len() + root] =
                field.multiply(unit, field.power(roots[root], degree / self.interleave));
            self.pack(&elements)
        };
        (0..self.width()).map(column).collect()
    }
}

/// The roots that each add something to the check, with the bits that they add. An even root of a
/// binary code adds nothing: its syndrome is the square of an earlier one.
pub fn useful_roots(code: &Code, roots: &Roots) -> Vec<(usize, usize)> {
    let exponents = roots.first..roots.first + roots.count;
    if !code.is_binary() {
        return exponents.map(|exponent| (exponent, roots.field.bits())).collect();
    }
    let useful = |exponent: usize| {
        let conjugates = roots.field.conjugates(exponent);
        (conjugates.iter().min() == Some(&exponent)).then_some((exponent, conjugates.len()))
    };
    exponents.filter_map(useful).collect()
}
