//! RS and BCH codes for property tests.

use std::ops::RangeInclusive;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::model::fec::{Code, DEEPEST_INTERLEAVE, PacketCode};

/// The largest m of an RS code.
const MOST_RS_BITS: usize = 13;

prop_compose! {
    /// A code with m in `field_bits`, t in `errors` as far as its field allows, and at most
    /// `longest` symbols. Some RS codes have a root step, or the dual basis.
    pub fn any_code(field_bits: RangeInclusive<usize>, errors: RangeInclusive<usize>, longest: usize)(
        bits in field_bits,
        errors in errors,
        is_binary: bool,
        picks: [Index; 3],
        order in select(&["lsb", "msb"][..]),
        [has_step, is_dual]: [bool; 2],
    ) -> Code {
        let is_binary = is_binary || bits > MOST_RS_BITS;
        let field_order = (1 << bits) - 1;
        let longest = longest.min(field_order);
        let parity_an_error = if is_binary { bits } else { 2 };
        let errors = errors.min((longest - 1) / parity_an_error);
        let shortest = parity_an_error * errors + 1;
        let length = shortest + picks[0].index(longest + 1 - shortest);
        if is_binary {
            return format!("bch:n={length},m={bits},t={errors}").parse().unwrap();
        }
        let (message, root) = (length - 2 * errors, picks[1].index(field_order));
        let basis = if is_dual && bits == 8 { ",poly=0x187,basis=dual" } else { "" };
        let keys = format!("n={length},k={message},m={bits},root={root},order={order}{basis}");
        let steps = 1..=1 + usize::from(has_step) * picks[2].index(field_order);
        steps.rev().find_map(|step| format!("rs:{keys},step={step}").parse().ok()).unwrap()
    }
}

prop_compose! {
    /// As [`any_code`], with any interleave, and now and then an odd number of parity symbols.
    pub fn any_packet_code(
        field_bits: RangeInclusive<usize>, errors: RangeInclusive<usize>, longest: usize,
    )(
        code in any_code(field_bits, errors, longest)
            .prop_filter("under a byte", |code| !code.is_binary() || code.message_length() >= 8),
        interleave in prop_oneof![Just(1), 2..=5usize, 2..=DEEPEST_INTERLEAVE],
        is_odd: bool,
    ) -> PacketCode {
        if code.is_binary() {
            return PacketCode::new(&code, 1).unwrap();
        }
        let [own, odd] = [0, is_odd.into()].map(|less| format!("k={},", (code.message_length() - less).max(1)));
        PacketCode::new(&code.to_string().replace(&own, &odd).parse().unwrap(), interleave).unwrap()
    }
}
