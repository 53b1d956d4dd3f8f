//! Error rates and their confidence bounds.

/// The standard normal deviate with 5% above it.
const Z_95: f64 = 1.644_853_626_951;
/// From here on the Wilson-Hilferty approximation is good to five digits.
const MOST_ERRORS_SUMMED: u64 = 200;

/// The rate, and the one-sided 95% bound above it if errors are independent.
pub fn rate(errors: u64, bits: u64) -> Option<(f64, f64)> {
    (bits > 0)
        .then(|| (errors as f64 / bits as f64, (poisson_bound(errors) / bits as f64).min(1.0)))
}

/// The mean at which this many events or fewer have a chance of 5%.
fn poisson_bound(events: u64) -> f64 {
    let count = events as f64 + 1.0;
    if events > MOST_ERRORS_SUMMED {
        return count * (1.0 - 1.0 / (9.0 * count) + Z_95 / (3.0 * count.sqrt())).powi(3);
    }
    let chance = |mean: f64| {
        (1..=events).rev().fold(1.0, |sum, term| 1.0 + sum * mean / term as f64) * (-mean).exp()
    };
    let halve = |(low, high): (f64, f64), _| match low.midpoint(high) {
        middle if chance(middle) > 0.05 => (middle, high),
        middle => (low, middle),
    };
    (0..60).fold((0.0, 2.0 * count + 4.0), halve).1
}

#[cfg(test)]
mod tests {
    use super::poisson_bound;

    #[test]
    fn bounds_are_those_of_the_chi_squared_tables() {
        for (events, bound) in [(0, 2.9957), (1, 4.7439), (10, 16.962), (49, 62.171), (499, 537.34)]
        {
            assert!(
                (poisson_bound(events) / bound - 1.0).abs() < 1e-4,
                "{events}: {}",
                poisson_bound(events)
            );
        }
    }
}
