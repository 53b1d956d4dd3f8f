//! Reading commands: a letter, hexadecimal digits, and the end of the line.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::prbs::Prbs;

const LETTERS: &[u8; 5] = b"?scmi";

/// The value of a digit, then: is a digit, is a space, ends the line, and one bit for each letter.
fn meaning(byte: usize) -> u64 {
    let character = char::from(byte as u8).to_ascii_lowercase();
    let letter = LETTERS.iter().position(|&letter| char::from(letter) == character);
    let marks = [character.is_ascii_hexdigit(), character == ' ', matches!(character, '\r' | '\n')];
    let marks = marks.into_iter().chain((0..LETTERS.len()).map(|index| letter == Some(index)));
    u64::from(character.to_digit(16).unwrap_or(0)) | Word::from_bits(marks).field(0, 64) << 4
}

block! {
    /// Reads lines such as 's', 'm 31' and 'i 1f00'.
    /// A line with anything else in it is ignored, so noise is harmless.
    pub struct Commands() {
        pub valid: Wire<In>,
        pub byte: Bus<In> = 8,
        pub identify: Wire<Out>,
        pub snapshot: Wire<Out>,
        pub clear: Wire<Out>,
        pub restart: Flag<Out>,
        /// The PRBS order as it was typed, or 0 for the link.
        pub mode: Reg<Out> = 8,
        let typed = |prbs: &Prbs| prbs.order() / 10 * 16 + prbs.order() % 10;
        /// The same, with a bit for each order.
        pub prbs: Reg<Out> = Prbs::ALL.len(),
        pub inject: Reg<Out> = 32,
        table: Lookup = Lookup::new(
            Title::new("character_table", "What a character means in a command."),
            8,
            12,
            meaning,
        ),
        meaning: Reg = 12,
        has_meaning: Flag,
        is_line_empty: Flag,
        /// One bit for each letter; none if the line is not a command.
        command: Reg = LETTERS.len(),
        argument: Reg = 32,
        done: Reg = LETTERS.len(),
        asked_prbs: Reg = Prbs::ALL.len(),
        asks_for_link: Flag,
        typed_order: Vec<usize> = Prbs::ALL.iter().map(typed),
    }
}

impl Logic for Commands {
    #[hdl_gen]
    fn update(&mut self) {
        self.table.key.next = self.byte.val();
        self.meaning.next = self.table.value.val();
        self.has_meaning.next = self.valid.val();
        self.done.next = 0.into();
        if self.has_meaning.val() && !self.meaning[5].val() {
            self.is_line_empty.next = self.meaning[6].val();
            if self.meaning[6].val() {
                self.done.next = self.command.val();
                self.command.next = 0.into();
            } else if self.is_line_empty.val() {
                self.command.next = self.meaning[7..].val();
                self.argument.next = 0.into();
            } else if self.meaning[4].val() {
                self.argument[..4].next = self.meaning[..4].val();
                self.argument[4..].next = self.argument[..28].val();
            } else {
                self.command.next = 0.into();
            }
        }

        self.identify.next = self.done[0].val();
        self.snapshot.next = self.done[1].val();
        self.clear.next = self.done[2].val();
        self.asks_for_link.next = self.argument.val() == 0;
        for i in 0..self.typed_order.len() {
            self.asked_prbs[i].next = self.argument.val() == self.typed_order[i];
        }
        self.restart.next = false;
        if self.done[3].val() && (self.asks_for_link.val() || self.asked_prbs.val().any()) {
            self.mode.next = self.argument[..8].val();
            self.prbs.next = self.asked_prbs.val();
            self.restart.next = true;
        }
        if self.done[4].val() {
            self.inject.next = self.argument.val();
        }
        if self.rst.val() {
            self.is_line_empty.next = true;
            self.command.next = 0.into();
            self.done.next = 0.into();
            self.mode.next = 0.into();
            self.prbs.next = 0.into();
            self.inject.next = 0.into();
            self.restart.next = true;
        }
    }
}
