//! The options of the multiplexer.

use serde_json::Value;

use crate::cores::parameter::{Form, Parameter};
use crate::cores::ternary::options::{TernaryOptions, table_parameter};
use crate::error::{ParameterError, in_range};
use crate::model::mux::{Format, NOMINAL_SHARE, Slots};
use crate::model::ternary::Table;

/// A tributary's data is taken two clocks before its clock is seen to rise, and must be steady then.
const FEWEST_CLOCKS_A_BIT: f64 = 6.0;
const DEFAULT_CLOCKS_A_BIT: f64 = 12.0;
const MOST_CLOCKS_A_SYMBOL: usize = 256;

/// The parameters of a multiplexer.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MuxOptions {
    /// The bits that each tributary owns.
    pub slots: Slots,
    /// The 4B3T table.
    pub table: Table,
    /// `clk` over the symbol rate, up to 256. By default a power of two that gives the fastest
    /// tributary 12 clocks a bit or more.
    pub clocks_per_symbol: Option<usize>,
    /// Leaves out the stuffing and its frame, for tributaries whose clocks are locked to the line's.
    /// The turns must then fit a word, as they are or in lowest terms.
    pub is_synchronous: bool,
    /// Leaves out the scramblers, so that finding the word boundary rests on the data.
    pub is_unscrambled: bool,
}

/// What a command line holds, which has a second way to give the slots.
#[derive(Default)]
pub struct MuxChoices {
    options: MuxOptions,
    tributaries: Option<usize>,
}

pub const FORM: Form<MuxChoices> = Form {
    defaults: MuxChoices::default,
    parameters: |MuxChoices { options, tributaries }| {
        let MuxOptions { is_synchronous, is_unscrambled, .. } = *options;
        vec![
            Parameter::choice(
                "--slots",
                &mut options.slots,
                "The bits that each of up to 8 tributaries has in its turn, from 1 to 16, such as \
                 2,1,1 or 3,1. Their rates are in that ratio",
            )
            .value_name("BITS,..."),
            Parameter::number(
                "--tributaries",
                tributaries,
                "from 1 to 8",
                "From 1 to 8 tributaries of one rate, in place of --slots",
            )
            .value_name("COUNT")
            .conflicts_with("--slots"),
            table_parameter(&mut options.table),
            Parameter::number(
                "--clocks-per-symbol",
                &mut options.clocks_per_symbol,
                format!("from 2 to {MOST_CLOCKS_A_SYMBOL}"),
                &format!(
                    "clk over the symbol rate, up to {MOST_CLOCKS_A_SYMBOL}; more gives less jitter"
                ),
            )
            .value_name("K")
            .by_default("8 for 2,2"),
            Parameter::switch(
                "--synchronous",
                &mut options.is_synchronous,
                "No stuffing and no frame, for tributaries whose clocks are locked to the line's; \
                 the slots of several must add up to 2 or 4 in lowest terms",
            )
            .stated_if(is_synchronous),
            Parameter::switch(
                "--no-scramble",
                &mut options.is_unscrambled,
                "Leave out the scramblers; finding the word boundary then needs data that varies",
            )
            .stated_if(is_unscrambled),
        ]
    },
};

impl MuxChoices {
    pub fn options(self) -> Result<MuxOptions, ParameterError> {
        let slots = self.tributaries.map_or(Ok(self.options.slots), Slots::equal)?;
        Ok(MuxOptions { slots, ..self.options })
    }
}

/// [`MuxOptions`], checked and complete.
#[derive(Clone)]
pub(crate) struct MuxPlan {
    pub slots: Slots,
    pub format: Format,
    pub ternary: TernaryOptions,
    pub clocks_a_symbol: usize,
}

impl MuxOptions {
    pub(crate) fn checked(&self) -> Result<MuxPlan, ParameterError> {
        let format =
            Format { is_stuffed: !self.is_synchronous, is_scrambled: !self.is_unscrambled };
        let is_reduced = self.is_synchronous && !self.slots.fit_a_word();
        let slots = if is_reduced { self.slots.in_lowest_terms() } else { self.slots.clone() };
        if self.is_synchronous && !slots.fit_a_word() {
            let allowed = "one tributary, or turns that add up to 2 or 4 in lowest terms, with \
                           --synchronous: without a frame, only their places in the word tell \
                           tributaries apart";
            return Err(ParameterError::new("--slots", &self.slots, allowed));
        }
        let fastest = (0..slots.tributaries()).map(|index| slots.share(index)).fold(0.0, f64::max);
        let needed =
            |clocks_a_bit: f64| (clocks_a_bit * bits_a_symbol(format, fastest)).ceil() as usize;
        let default = needed(DEFAULT_CLOCKS_A_BIT).next_power_of_two().max(4);
        // The four bits of a word take a clock each.
        let allowed = needed(FEWEST_CLOCKS_A_BIT).max(2)..=MOST_CLOCKS_A_SYMBOL;
        Ok(MuxPlan {
            slots,
            format,
            ternary: TernaryOptions::new(self.table, 1)?,
            clocks_a_symbol: in_range(
                "--clocks-per-symbol",
                self.clocks_per_symbol.unwrap_or(default),
                allowed,
            )?,
        })
    }
}

/// The bits of tributaries at their nominal rate that have this share of the line.
pub(super) fn bits_a_symbol(format: Format, share: f64) -> f64 {
    share * if format.is_stuffed { NOMINAL_SHARE } else { 1.0 } * 4.0 / 3.0
}

impl MuxPlan {
    /// The bits of all tributaries for each symbol.
    pub fn efficiency(&self) -> f64 {
        bits_a_symbol(self.format, 1.0)
    }

    /// The receiver judges the F bits of every frame of every tributary.
    pub fn watches_every_frame(&self) -> bool {
        self.format.is_stuffed && self.slots.is_uneven()
    }

    /// At the tributary's nominal rate.
    pub fn bits_a_clock(&self, tributary: usize) -> f64 {
        bits_a_symbol(self.format, self.slots.share(tributary)) / self.clocks_a_symbol as f64
    }

    pub fn clocks_a_word(&self) -> usize {
        3 * self.clocks_a_symbol
    }

    pub fn stated(&self) -> Vec<(&'static str, Value)> {
        let options = MuxOptions {
            slots: self.slots.clone(),
            table: self.ternary.table,
            clocks_per_symbol: Some(self.clocks_a_symbol),
            is_synchronous: !self.format.is_stuffed,
            is_unscrambled: !self.format.is_scrambled,
        };
        FORM.stated(MuxChoices { options, tributaries: None })
    }
}
