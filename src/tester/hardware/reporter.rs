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

block! {
    /// Prints which design this is, or a snapshot of the counters, and ends the line with its CRC-32.
    pub struct Reporter(identity: &str, clocks_a_bit: usize) {
        pub identify: Wire<In>,
        pub snapshot: Wire<In>,
        let state_digits: usize = STATE_FIELDS.iter().map(|field| field.1).sum();
        /// The fields of a snapshot, the first one highest. All are taken in one clock.
        pub values: Bus<In> = 4 * state_digits + 64 * COUNTERS.len(),
        pub pin: Wire<Out>,
        identity_pending: Flag,
        snapshot_pending: Flag,
        is_idle: Flag,
        takes_values: Flag,
        /// The digits that are still to be printed, the next one highest.
        held: Reg = &values,
        top_digit: usize = held.width() - 4,
        let snapshot_line = snapshot_template();
        let identity_line = template(characters(identity), &format!("{HELP}\r\n"));
        templates: Rom = template_rom([&snapshot_line[..], &identity_line[..]].concat()),
        address: Reg = &templates.address,
        snapshot_address: Const = Word::zero(address.width()),
        identity_address: Const = Word::new(address.width(), snapshot_line.len() as u64),
        /// The template's entry at a new address is there.
        fetched: FlagDelay = beside((&address, &templates)),
        is_value_digit: Wire,
        is_check_digit: Wire,
        is_end: Wire,
        digit_table: Lookup = digit_table(),
        character: Reg = 8,
        has_character: Flag,
        sender: UartSender = UartSender::new(clocks_a_bit),
        has_sent: FlagDelay = Clocks(1),
        crc_start: Const = Word::ones(32),
        crc: Reg = 32,
        crc_step: XorMatrix = crc_step(),
    }
}

impl Logic for Reporter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("When idle, start on a line that has been asked for.");
        self.fetched.next = self.has_sent.val();
        self.takes_values.next = self.is_idle.val();
        if self.is_idle.val() {
            self.crc.next = self.crc_start.val();
            self.is_idle.next = !self.identity_pending.val() && !self.snapshot_pending.val();
            self.fetched.next = self.identity_pending.val() || self.snapshot_pending.val();
            if self.identity_pending.val() {
                self.address.next = self.identity_address.val();
                self.identity_pending.next = false;
            } else {
                self.address.next = self.snapshot_address.val();
                self.snapshot_pending.next = false;
            }
        }
        if self.identify.val() {
            self.identity_pending.next = true;
        }
        if self.snapshot.val() {
            self.snapshot_pending.next = true;
        }

        comment!("Fetch a character, or fill in a digit where the template has a mark.");
        self.templates.address.next = self.address.val();
        self.is_value_digit.next = self.templates.value[8].val();
        self.is_check_digit.next = self.templates.value[9].val();
        self.is_end.next = self.templates.value[10].val();
        if self.is_value_digit.val() {
            self.digit_table.key.next = self.held[self.top_digit..].val();
        } else {
            self.digit_table.key.next = !self.crc[28..].val();
        }
        if self.fetched.val() {
            self.is_idle.next = self.is_end.val();
            self.has_character.next = !self.is_end.val();
            if self.is_value_digit.val() || self.is_check_digit.val() {
                self.character.next = self.digit_table.value.val();
            } else {
                self.character.next = self.templates.value[..8].val();
            }
        }

        comment!("Send it.");
        self.sender.sink.valid.next = self.has_character.val();
        self.sender.sink.data.next = self.character.val();
        self.pin.next = self.sender.pin.val();
        self.has_sent.next = self.has_character.val() && self.sender.sink.ready.val();
        if self.has_character.val() && self.sender.sink.ready.val() {
            self.has_character.next = false;
        }

        comment!("Add it to the check, and move on to the next.");
        self.crc_step.x[..8].next = self.crc[..8].val() ^ self.character.val();
        self.crc_step.x[8..].next = self.crc[8..].val();
        if self.has_sent.val() {
            self.address.next = self.address.val() + 1;
            if self.is_check_digit.val() {
                self.crc[4..].next = self.crc[..28].val();
            } else {
                self.crc.next = self.crc_step.y.val();
            }
        }
        if self.takes_values.val() {
            self.held.next = self.values.val();
        } else if self.has_sent.val() && self.is_value_digit.val() {
            self.held[4..].next = self.held[..self.top_digit].val();
        }
        if self.rst.val() {
            self.identity_pending.next = true;
            self.snapshot_pending.next = false;
            self.is_idle.next = true;
            self.has_character.next = false;
        }
    }
}

fn characters(text: &str) -> impl Iterator<Item = u16> {
    text.bytes().map(u16::from)
}

/// A line with its check, and then some text without one.
fn template(line: impl IntoIterator<Item = u16>, after: &str) -> Vec<u16> {
    let check = characters(CHECK_KEY).chain([CHECK_DIGIT; 8]).chain(characters("\r\n"));
    line.into_iter().chain(check).chain(characters(after)).chain([END]).collect()
}

fn snapshot_template() -> Vec<u16> {
    let mut line = Vec::from_iter(characters(SNAPSHOT_PREFIX.trim_end()));
    for (key, digits) in STATE_FIELDS.into_iter().chain(COUNTERS.map(|key| (key, 16))) {
        line.extend(characters(&format!(" {key}=")).chain(vec![VALUE_DIGIT; digits]));
    }
    template(line, "")
}

fn template_rom(mut entries: Vec<u16>) -> Rom {
    let title = Title::new(
        "line_templates",
        "The characters of the lines. Bit 8 stands for a digit of a value, bit 9 for a digit of the \
         check, and bit 10 for the end.",
    );
    entries.resize(entries.len().next_power_of_two(), END);
    Rom::new(title, 11, entries.into_iter().map(u64::from).collect())
}

fn digit_table() -> Lookup {
    let title = Title::new("hex_digit", "The character of a hexadecimal digit.");
    Lookup::new(title, 4, 8, |digit| b"0123456789abcdef"[digit].into())
}

fn crc_step() -> XorMatrix {
    let shift = |crc: u64, _| (crc >> 1) ^ ((crc & 1) * CRC_32_REFLECTED);
    let column = |bit: usize| Word::new(32, (0..8).fold(1 << bit, shift));
    let title = Title::new(
        "crc32_byte_step",
        "Eight shifts of Ethernet's CRC-32, whose polynomial is 0xedb88320 with its bits reversed.",
    );
    XorMatrix::new(title, Matrix::from_columns(32, &Vec::from_iter((0..32).map(column))))
}
