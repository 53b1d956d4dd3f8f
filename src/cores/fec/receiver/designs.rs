//! The design of `fec-rx`, and its data sheet.

use serde_json::json;

use super::options::{FORM, RxParameters};
use super::top::FecReceiver;
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, PortNote, Role, with_latency};
use crate::cores::fec::counters::Counts;
use crate::cores::fec::sync::options::SyncOptions;
use crate::error::ParameterError;
use crate::hdl::Hardware;

impl SyncOptions {
    /// `fec-rx`.
    pub fn receiver(&self) -> Result<Design, ParameterError> {
        Ok(Design::new(self.checked_for_receiver()?))
    }
}

impl RxParameters {
    pub fn status_notes() -> impl Iterator<Item = PortNote> {
        [Role::Level.port("locked", "the frame boundary is known")]
            .into_iter()
            .chain(Counts::notes())
    }
}

impl Circuit for RxParameters {
    fn datasheet(&self) -> Datasheet {
        let codec = self.search.codec();
        let mut ports = vec![Role::Data.port("in_data", "line bits, at any offset")];
        ports.extend(codec.decoder_notes().into_iter().chain(Self::status_notes()));
        let summary =
            format!("finds and corrects the frames of {} on a line without markers", codec.code);
        Datasheet {
            options: FORM.stated(self.search.options()),
            ports,
            latency_between: "from the input word that completes a frame's first word to that word",
            figures: [
                vec![("search_bits", json!(self.search.search_bits()))],
                codec.solver_figures(&self.roots),
            ]
            .concat(),
            definitions: vec![codec.definition(), self.search.definition()],
            ..Datasheet::new("fec-rx", "fec_rx", summary, codec.word_bits())
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(FecReceiver::new(self))
    }
}
