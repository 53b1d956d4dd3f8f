//! Printing lines from templates in a ROM.

use super::uart::UartSender;
use crate::hdl::parts::{Lookup, Matrix, Rom, Title, XorMatrix};
use crate::hdl::prelude::*;
use crate::tester::protocol::{CHECK_KEY, COUNTERS, HELP, SNAPSHOT_PREFIX, STATE_FIELDS};

/// A template is characters, and these marks in the bits above a character's eight.
const VALUE_DIGIT: u16 = 1 << 8;
const CHECK_DIGIT: u16 = 1 << 9;
const END: u16 = 1 << 10;
const CRC_32_REFLECTED: u64 = 0xedb8_8320;

pub fn snapshot_bits() -> usize {
    4 * STATE_FIELDS.iter().map(|field| field.1).sum::<usize>() + 64 * COUNTERS.len()
}

fn template(text: impl IntoIterator<Item = u16>, after: &str) -> Vec<u16> {
    let check = characters(CHECK_KEY).chain([CHECK_DIGIT; 8]).chain(characters("\r\n"));
    text.into_iter().chain(check).chain(characters(after)).chain([END]).collect()
}

fn characters(text: &str) -> impl Iterator<Item = u16> {
    text.bytes().map(u16::from)
}

block! {
    /// Prints which design this is, or a snapshot of the counters.
    pub struct Reporter(identity: &str, clocks_a_bit: usize) {
        pub identify: Wire<In>,
        let mut snapshot: Vec<_> = characters(SNAPSHOT_PREFIX.trim_end()).collect();
        for (key, digits) in STATE_FIELDS.into_iter().chain(COUNTERS.map(|key| (key, 16))) {
            snapshot.extend(characters(&format!(" {key}=")).chain(vec![VALUE_DIGIT; digits]));
        };
        let mut table = template(snapshot, "");
        pub snapshot: Wire<In>,
        /// The first field is highest. All are taken in one clock.
        pub values: Bus<In> = snapshot_bits(),
        pub pin: Wire<Out>,
        owes_identity: Flag,
        owes_snapshot: Flag,
        is_idle: Flag,
        takes_values: Flag,
        held: Reg = snapshot_bits(),
        let identity_address = table.len();
        table.extend(template(characters(identity), &format!("{HELP}\r\n")));
        table.resize(table.len().next_power_of_two(), END);
        address: Reg = index_bits(table.len()),
        templates: Rom = Rom::new(
            Title::new("templates", "The lines, with marks for digits and for the end."),
            11,
            table.into_iter().map(u64::from).collect(),
        ),
        entry: Bus = 11,
        /// A token that passes through the clocks of fetching a character.
        step: Reg = 3,
        digit_table: Lookup =
            Lookup::new(Title::new("digit_table", "A hexadecimal digit."), 4, 8, |digit| {
                b"0123456789abcdef"[digit].into()
            }),
        character: Reg = 8,
        is_waiting: Flag,
        has_sent: Flag,
        let after_a_byte = |bit: usize| {
            Word::new(
                32,
                (0..8).fold(1 << bit, |crc, _| (crc >> 1) ^ ((crc & 1) * CRC_32_REFLECTED)),
            )
        };
        crc: Reg = 32,
        crc_step: XorMatrix = XorMatrix::new(
            Title::todo(),
            Matrix::from_columns(32, &(0..32).map(after_a_byte).collect::<Vec<_>>()),
        ),
        sender: UartSender = UartSender::new(clocks_a_bit),
        ones: Const = Word::ones(32),
        identity_address: usize = identity_address,
        top_digit: usize = snapshot_bits() - 4,
    }
}

impl Logic for Reporter {
    #[hdl_gen]
    fn update(&mut self) {
        self.templates.address.next = self.address.val();
        self.entry.next = self.templates.value.val();
        self.step[0].next = self.has_sent.val();
        self.step[1..].next = self.step[..2].val();
        self.takes_values.next = self.is_idle.val();
        if self.is_idle.val() {
            self.crc.next = self.ones.val();
            self.is_idle.next = !self.owes_identity.val() && !self.owes_snapshot.val();
            self.step[0].next = self.owes_identity.val() || self.owes_snapshot.val();
            if self.owes_identity.val() {
                self.address.next = self.identity_address.into();
                self.owes_identity.next = false;
            } else {
                self.address.next = 0.into();
                self.owes_snapshot.next = false;
            }
        }
        if self.identify.val() {
            self.owes_identity.next = true;
        }
        if self.snapshot.val() {
            self.owes_snapshot.next = true;
        }

        if self.entry[8].val() {
            self.digit_table.key.next = self.held[self.top_digit..].val();
        } else {
            self.digit_table.key.next = !self.crc[28..].val();
        }
        if self.step[2].val() {
            self.is_idle.next = self.entry[10].val();
            self.is_waiting.next = !self.entry[10].val();
            if self.entry[8..10].val().any() {
                self.character.next = self.digit_table.value.val();
            } else {
                self.character.next = self.entry[..8].val();
            }
        }
        self.sender.send.next = self.is_waiting.val();
        self.sender.byte.next = self.character.val();
        self.pin.next = self.sender.pin.val();
        self.has_sent.next = self.is_waiting.val() && self.sender.is_idle.val();
        if self.is_waiting.val() && self.sender.is_idle.val() {
            self.is_waiting.next = false;
        }

        self.crc_step.x[..8].next = self.crc[..8].val() ^ self.character.val();
        self.crc_step.x[8..].next = self.crc[8..].val();
        if self.has_sent.val() {
            self.address.next = self.address.val() + 1;
            if self.entry[9].val() {
                self.crc[4..].next = self.crc[..28].val();
            } else {
                self.crc.next = self.crc_step.y.val();
            }
        }
        if self.takes_values.val() {
            self.held.next = self.values.val();
        } else if self.has_sent.val() && self.entry[8].val() {
            self.held[4..].next = self.held[..self.top_digit].val();
        }
        if self.rst.val() {
            self.owes_identity.next = true;
            self.owes_snapshot.next = false;
            self.is_idle.next = true;
            self.step.next = 0.into();
            self.is_waiting.next = false;
            self.has_sent.next = false;
        }
    }
}
