//! The text that a line tester speaks. Both ends take it from here; `docs/boards.md` explains it.

use crate::model::prbs::Prbs;

/// Every line from the board starts with one of these, and ends with [`CHECK_KEY`] and the CRC-32
/// of all that came before its digits.
pub const IDENTITY_PREFIX: &str = "linesmith-tester 1 ";
pub const SNAPSHOT_PREFIX: &str = "counters ";
pub const CHECK_KEY: &str = " crc=";
/// The last key of the identity line; its value runs to the check.
pub const DESIGN_KEY: &str = " design=";
/// The key of the identity line that lists the tester's PRBS orders.
pub const PRBS_KEY: &str = "prbs";
/// The orders of a tester whose identity line lacks that key.
pub const BASIC_PRBS_ORDERS: &str = "7,15,23,31";
pub const HELP: &str = "commands: ? | s snapshot | c clear | m 0 or a PRBS order | i HEX inject";
pub const BAUD: u32 = 115_200;

/// The value of [`PRBS_KEY`].
pub fn prbs_orders() -> String {
    Vec::from_iter(Prbs::by_order().iter().map(Prbs::to_string)).join(",")
}

/// The state at the start of a snapshot, with each field's hexadecimal digits.
pub const STATE_FIELDS: [(&str, usize); 4] =
    [("locked", 1), ("mode", 2), ("inject", 8), ("epoch", 2)];

/// The 64-bit counters that follow it, in the order of the tester's `amounts`.
pub const COUNTERS: [&str; 9] = [
    "bits",
    "checked_bits",
    "errors_before",
    "errors_after",
    "uncorrectable",
    "injected",
    "lock_losses",
    "clocks",
    "lock_clocks",
];
