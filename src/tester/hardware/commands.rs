//! Reading commands: a letter, hexadecimal digits, and the end of the line.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::prbs::Prbs;

const LETTERS: &[u8; 5] = b"?scmi";
const MEANING_BITS: usize = 7 + LETTERS.len();

block! {
    /// Reads lines such as 's', 'm 31' and 'i 1f00'. A line with anything else in it is ignored,
    /// so noise is harmless.
    pub struct CommandParser() {
        pub sink: Stream<In> = 8,
        pub identify: Wire<Out>,
        pub snapshot: Wire<Out>,
        pub clear: Wire<Out>,
        pub restart: Flag<Out>,
        /// The PRBS order as it was typed, or 0 for the link.
        pub mode: Reg<Out> = 8,
        /// The same, with a bit for each order.
        pub prbs: Reg<Out> = Prbs::ALL.len(),
        /// The chance of an error in each line word, in parts of 2^32.
        pub inject: Reg<Out> = 32,
        table: Lookup = character_table(),
        meaning: Stream = Layout::data(MEANING_BITS).registered(),
        is_digit: Wire,
        is_space: Wire,
        ends_line: Wire,
        is_line_empty: Flag,
        /// From bit 0 up, the line began with ?, s, c, m or i. Zero if it is not a command.
        command: Reg = LETTERS.len(),
        argument: Reg = 32,
        /// The command, for one clock at the end of its line.
        entered: Reg = LETTERS.len(),
        asks_for_link: Flag,
        asked_prbs: Reg = Prbs::ALL.len(),
        typed_order: Vec<Named<Const>> = Prbs::ALL.iter().map(typed_order),
    }
}

impl Logic for CommandParser {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Look up what each character means.");
        self.table.key.next = self.sink.data.val();
        self.meaning.valid.next = self.sink.valid.val();
        self.meaning.data.next = self.table.value.val();
        self.is_digit.next = self.meaning.data[4].val();
        self.is_space.next = self.meaning.data[5].val();
        self.ends_line.next = self.meaning.data[6].val();

        comment!("Gather a letter and its digits, up to the end of the line.");
        self.entered.next = 0.into();
        if self.meaning.valid.val() && !self.is_space.val() {
            self.is_line_empty.next = self.ends_line.val();
            if self.ends_line.val() {
                self.entered.next = self.command.val();
                self.command.next = 0.into();
            } else if self.is_line_empty.val() {
                self.command.next = self.meaning.data[7..].val();
                self.argument.next = 0.into();
            } else if self.is_digit.val() {
                self.argument[..4].next = self.meaning.data[..4].val();
                self.argument[4..].next = self.argument[..28].val();
            } else {
                self.command.next = 0.into();
            }
        }
        if self.rst.val() {
            self.is_line_empty.next = true;
            self.command.next = 0.into();
            self.entered.next = 0.into();
        }

        comment!("Carry the command out. A mode that does not exist is ignored.");
        self.identify.next = self.entered[0].val();
        self.snapshot.next = self.entered[1].val();
        self.clear.next = self.entered[2].val();
        self.asks_for_link.next = self.argument.val() == 0;
        for i in 0..self.typed_order.len() {
            self.asked_prbs[i].next = self.argument.val() == self.typed_order[i].val();
        }
        self.restart.next = false;
        if self.entered[3].val() && (self.asks_for_link.val() || self.asked_prbs.val().any()) {
            self.mode.next = self.argument[..8].val();
            self.prbs.next = self.asked_prbs.val();
            self.restart.next = true;
        }
        if self.entered[4].val() {
            self.inject.next = self.argument.val();
        }
        if self.rst.val() {
            self.mode.next = 0.into();
            self.prbs.next = 0.into();
            self.inject.next = 0.into();
            self.restart.next = true;
        }
    }
}

fn character_table() -> Lookup {
    let title = Title::new(
        "character_table",
        "What a character means in a command. From bit 0 up: the four bits of a digit's value, is a \
         digit, is a space, ends the line, and is ?, s, c, m or i.",
    );
    Lookup::new(title, 8, MEANING_BITS, |byte| {
        let character = char::from(byte as u8).to_ascii_lowercase();
        let kinds =
            [character.is_ascii_hexdigit(), character == ' ', matches!(character, '\r' | '\n')];
        let letters = LETTERS.map(|letter| char::from(letter) == character);
        let marks = Word::from_bits(kinds.into_iter().chain(letters)).field(0, 64);
        u64::from(character.to_digit(16).unwrap_or(0)) | marks << 4
    })
}

/// An order is typed in decimal, and read as hexadecimal.
fn typed_order(prbs: &Prbs) -> Named<Word> {
    let order = prbs.order() as u64;
    Named::new(format!("mode_prbs{order}"), Word::new(32, order / 10 * 16 + order % 10))
}
