//! The design of `fec-rx`, and its data sheet.

use std::sync::OnceLock;

use serde_json::json;

use super::options::{FORM, RxParameters};
use super::top::{FecReceiver, Latencies};
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, PortNote, Role, with_latency};
use crate::cores::fec::counters::Counts;
use crate::cores::fec::sync::options::SyncOptions;
use crate::error::ParameterError;
use crate::hdl::Hardware;

impl SyncOptions {
    /// `fec-rx`.
    pub fn receiver(&self) -> Result<Design, ParameterError> {
        Ok(Design::new(FecReceiverCore {
            parameters: self.checked_for_receiver()?,
            latencies: OnceLock::new(),
        }))
    }
}

impl RxParameters {
    pub fn status_notes() -> impl Iterator<Item = PortNote> {
        [Role::Level.port("locked", "the frame boundary is known")]
            .into_iter()
            .chain(Counts::notes())
    }
}

pub struct FecReceiverCore {
    pub parameters: RxParameters,
    /// Kept from the hardware that a design builds anyway.
    latencies: OnceLock<Latencies>,
}

impl FecReceiverCore {
    pub fn latencies(&self) -> Latencies {
        *self.latencies.get_or_init(|| Latencies::of(&FecReceiver::new(&self.parameters)))
    }
}

impl Circuit for FecReceiverCore {
    fn datasheet(&self) -> Datasheet {
        let RxParameters { search, roots, .. } = &self.parameters;
        let codec = search.codec();
        let mut ports = vec![Role::Data.port("in_data", "line bits, at any offset")];
        ports.extend(codec.decoder_notes().into_iter().chain(RxParameters::status_notes()));
        let summary =
            format!("finds and corrects the frames of {} on a line without markers", codec.code);
        Datasheet {
            options: FORM.stated(search.options()),
            ports,
            latency_between: "from the input word that completes a frame's first word to that word",
            figures: [
                vec![("search_bits", json!(search.search_bits()))],
                codec.solver_figures(roots),
            ]
            .concat(),
            definitions: vec![codec.definition(), search.definition()],
            ..Datasheet::new("fec-rx", "fec_rx", summary, codec.word_bits())
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let receiver = FecReceiver::new(&self.parameters);
        self.latencies.get_or_init(|| Latencies::of(&receiver));
        with_latency(receiver)
    }
}
