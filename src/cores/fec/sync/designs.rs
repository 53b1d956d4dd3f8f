//! The design of `fec-sync`, and its data sheet.

use serde_json::json;

use super::options::{FORM, SyncOptions, SyncParameters};
use super::top::FecSync;
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::error::ParameterError;
use crate::hdl::Hardware;

impl SyncOptions {
    /// `fec-sync`.
    pub fn search(&self) -> Result<Design, ParameterError> {
        Ok(Design::new(SyncCore(self.checked()?)))
    }
}

pub struct SyncCore(pub SyncParameters);

impl Circuit for SyncCore {
    fn datasheet(&self) -> Datasheet {
        let plan = &self.0.plan;
        let width = plan.word_bits;
        let summary = format!("finds the frames of {} on a line without markers", plan.code);
        Datasheet {
            options: FORM.stated(self.0.options()),
            ports: vec![
                Role::Data.port("in_data", format!("{width} line bit(s), at any offset")),
                Role::Data.port(
                    "out_data",
                    format!("{} aligned symbol(s), still masked", self.0.parallel()),
                ),
                Role::Strobe.port("out_first", "the first word of a frame"),
                Role::Level
                    .port("locked", "the boundary is known; only then do whole frames come out"),
            ],
            latency_between: "from the input word that completes an output word to that word",
            definitions: vec![self.0.codec().definition(), self.0.definition()],
            figures: vec![("search_bits", json!(self.0.search_bits()))],
            ..Datasheet::new("fec-sync", "fec_sync", summary, width)
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(FecSync::new(&self.0))
    }
}
