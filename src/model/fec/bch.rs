//! Which BCH codes there are of a given length.

use super::{Field, MOST_ERRORS};
use crate::error::{ParameterError, in_range};

/// The exponents of the generator's roots: α^1 to α^2t, and their conjugates.
pub fn root_exponents(errors: usize, field: &Field) -> Vec<usize> {
    let mut all: Vec<_> = (1..=2 * errors).flat_map(|root| field.conjugates(root)).collect();
    all.sort_unstable();
    all.dedup();
    all
}

/// K for t = 1, 2 and so on, while a message bit is left.
pub fn message_lengths(length: usize, field: &Field) -> Result<Vec<usize>, ParameterError> {
    in_range("n", length, field.bits() + 1..=field.order())?;
    let message = |errors| length.checked_sub(root_exponents(errors, field).len());
    Ok((1..=MOST_ERRORS).map_while(|errors| message(errors).filter(|&bits| bits > 0)).collect())
}

/// The t of the code with this K: the one that was `stated`, or else the largest.
pub fn errors_for(
    length: usize,
    message_length: usize,
    stated: Option<usize>,
    field: &Field,
) -> Result<usize, ParameterError> {
    let lengths = message_lengths(length, field)?;
    let strongest = |wanted: usize| lengths.iter().filter(|&&other| other >= wanted).count();
    if let Some(errors) = stated {
        let due = lengths[in_range("t", errors, 1..=lengths.len())? - 1];
        let allowed = format!("{due} for n = {length} and t = {errors}");
        let refusal = ParameterError::new("k", message_length, allowed);
        return if due == message_length { Ok(errors) } else { Err(refusal) };
    }
    if lengths.contains(&message_length) {
        return Ok(strongest(message_length));
    }
    let below = lengths.iter().find(|&&other| other < message_length);
    let above = lengths.iter().rfind(|&&other| other > message_length);
    let nearest = below.into_iter().chain(above).map(|&k| format!("{k} (t = {})", strongest(k)));
    let extended = match length.is_power_of_two() {
        true => format!("; an extended code is not offered, but n = {} is", length - 1),
        false => String::new(),
    };
    let allowed = format!(
        "one that a BCH code with n = {length} and m = {} has; the nearest: {}{extended}",
        field.bits(),
        Vec::from_iter(nearest).join(" and "),
    );
    Err(ParameterError::new("k", message_length, allowed))
}
