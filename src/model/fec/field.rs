//! The finite field GF(2^m).

use std::ops::RangeInclusive;

use crate::error::{ParameterError, in_range};

/// The usual primitive polynomial for m = 3, 4, … 16.
const USUAL_POLYNOMIALS: [usize; 14] = [
    0xb, 0x13, 0x25, 0x43, 0x89, 0x11d, 0x211, 0x409, 0x805, 0x1053, 0x201b, 0x402b, 0x8003,
    0x1002d,
];

/// Elements are polynomials in x, with the constant term in bit 0. Powers and logarithms have the
/// base α = x^step, so a code whose roots go in steps needs no other arithmetic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    bits: usize,
    polynomial: usize,
    step: usize,
    /// α^i, twice over, so that the sum of two logarithms needs no reduction.
    powers: Vec<u16>,
    logarithms: Vec<u16>,
}

/// 1, x, x² and so on, modulo a polynomial of degree `bits`.
fn powers_of_x(polynomial: usize, bits: usize) -> impl Iterator<Item = u16> {
    let times_x = move |&x: &usize| Some((x << 1) ^ ((x >> (bits - 1)) * polynomial));
    std::iter::successors(Some(1), times_x).map(|x| x as u16)
}

/// The least power of x that is 1 again. There is none without a constant term.
fn period(polynomial: usize, bits: usize) -> Option<usize> {
    (1..1 << bits)
        .zip(powers_of_x(polynomial, bits).skip(1))
        .find(|step| step.1 == 1)
        .map(|step| step.0)
}

impl Field {
    /// The values of m.
    pub const BITS: RangeInclusive<usize> = 3..=16;
    /// Those that nearly all standards use.
    pub(super) const COMMON_BITS: [usize; 2] = [8, 10];

    pub(super) fn is_primitive(polynomial: usize, bits: usize) -> bool {
        degree_of(polynomial) == bits && period(polynomial, bits) == Some((1 << bits) - 1)
    }

    /// Without a `polynomial`, the usual one.
    pub fn new(bits: usize, polynomial: Option<usize>) -> Result<Self, ParameterError> {
        let usual = USUAL_POLYNOMIALS[in_range("m", bits, Self::BITS)? - Self::BITS.start()];
        let (polynomial, order) = (polynomial.unwrap_or(usual), (1 << bits) - 1);
        if !Self::is_primitive(polynomial, bits) {
            let cause = match (degree_of(polynomial) == bits).then(|| period(polynomial, bits)) {
                None => wrong_degree(polynomial, bits),
                Some(None) => "this one is not primitive, as it has no constant term".to_owned(),
                Some(Some(period)) => format!(
                    "this one is not primitive, as the powers of x repeat after {period}, not {order}"
                ),
            };
            let allowed = format!(
                "a primitive polynomial of degree {bits}, such as {usual:#x}, for a code of up to \
                 {order} symbols; {cause}"
            );
            return Err(ParameterError::new("poly", format!("{polynomial:#x}"), allowed));
        }
        Ok(Self::in_steps(bits, polynomial, 1))
    }

    fn in_steps(bits: usize, polynomial: usize, step: usize) -> Self {
        let order = (1 << bits) - 1;
        let of_x: Vec<_> = powers_of_x(polynomial, bits).take(order).collect();
        let powers: Vec<_> = (0..2 * order).map(|exponent| of_x[exponent * step % order]).collect();
        let mut logarithms = vec![0; order + 1];
        for (exponent, &power) in powers[..order].iter().enumerate() {
            logarithms[usize::from(power)] = exponent as u16;
        }
        Self { bits, polynomial, step, powers, logarithms }
    }

    /// The same field with α = x^`step`, whose powers must be all of its elements but zero.
    pub(super) fn with_step(self, step: usize) -> Result<Self, ParameterError> {
        let order = self.order();
        in_range("step", step, 1..=order - 1)?;
        if (2..=step).any(|factor| step.is_multiple_of(factor) && order.is_multiple_of(factor)) {
            let allowed = format!("from 1 to {}, with no factor in common with {order}", order - 1);
            return Err(ParameterError::new("step", step, allowed));
        }
        Ok(Self::in_steps(self.bits, self.polynomial, step))
    }

    pub fn step(&self) -> usize {
        self.step
    }

    pub fn bits(&self) -> usize {
        self.bits
    }

    pub fn polynomial(&self) -> usize {
        self.polynomial
    }

    /// The order of α: 2^m − 1.
    #[inline]
    pub fn order(&self) -> usize {
        self.logarithms.len() - 1
    }

    pub fn alpha_to(&self, exponent: usize) -> u16 {
        self.powers[exponent % self.order()]
    }

    /// For an `element` that is not zero.
    #[inline]
    pub(super) fn logarithm(&self, element: u16) -> usize {
        self.logarithms[usize::from(element)].into()
    }

    /// For a `factor` that is not zero, its products with 1, α, α² and so on.
    #[inline]
    pub(super) fn multiples(&self, factor: u16) -> &[u16] {
        &self.powers[self.logarithm(factor)..]
    }

    #[inline]
    pub fn multiply(&self, a: u16, b: u16) -> u16 {
        if a == 0 || b == 0 { 0 } else { self.powers[self.logarithm(a) + self.logarithm(b)] }
    }

    /// For a `divisor` that is not zero.
    pub fn divide(&self, dividend: u16, divisor: u16) -> u16 {
        self.multiply(dividend, self.powers[self.order() - self.logarithm(divisor)])
    }

    /// For a `base` that is not zero.
    pub fn power(&self, base: u16, exponent: usize) -> u16 {
        self.alpha_to(self.logarithm(base) * exponent)
    }

    /// A polynomial's value at `x`, from its coefficients, highest first.
    pub fn evaluate(&self, coefficients: impl IntoIterator<Item = u16>, x: u16) -> u16 {
        coefficients.into_iter().fold(0, |sum, coefficient| self.multiply(sum, x) ^ coefficient)
    }

    /// The monic polynomial with the roots α^exponent, highest coefficient first.
    pub fn polynomial_with_roots(&self, exponents: impl IntoIterator<Item = usize>) -> Vec<u16> {
        let mut product = vec![1];
        for root in exponents.into_iter().map(|exponent| self.alpha_to(exponent)) {
            product.push(0);
            for index in (1..product.len()).rev() {
                product[index] ^= self.multiply(product[index - 1], root);
            }
        }
        product
    }

    /// The exponents of α^exponent, its square, its fourth power and so on, each once.
    pub fn conjugates(&self, exponent: usize) -> Vec<usize> {
        let first = exponent % self.order();
        let next = |&last: &usize| Some(2 * last % self.order()).filter(|&next| next != first);
        std::iter::successors(Some(first), next).collect()
    }
}

pub(super) fn degree_of(polynomial: usize) -> usize {
    polynomial.max(1).ilog2() as usize
}

/// Why `polynomial` does not have this `degree`. Tables often leave out one of its end terms.
fn wrong_degree(polynomial: usize, degree: usize) -> String {
    let is_meant = |whole| degree_of(polynomial) < degree && Field::is_primitive(whole, degree);
    let (with_top, with_bottom) = (polynomial | 1 << degree, polynomial << 1 | 1);
    if is_meant(with_top) {
        format!("this one lacks its top bit, x^{degree}: write {with_top:#x}")
    } else if is_meant(with_bottom) {
        format!("this one lacks its lowest bit, as in Koopman's notation: write {with_bottom:#x}")
    } else {
        format!("this one has degree {}", degree_of(polynomial))
    }
}
