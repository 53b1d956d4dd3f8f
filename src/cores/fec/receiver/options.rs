//! The options of `fec-rx`, and the rules of its lock.

use crate::cores::fec::options::DECODABLE;
use crate::cores::fec::sync::options::{
    self as search, MOST_FRAMES_IN_A_ROW, SyncOptions, SyncParameters,
};
use crate::cores::parameter::Form;
use crate::error::ParameterError;
use crate::model::fec::{Mask, Roots};

/// A false lock should be rarer than two to the minus this.
const EVIDENCE_BITS: f64 = 30.0;

pub const FORM: Form<SyncOptions> =
    Form { parameters: |options| options.parameters(DECODABLE, "syndrome").into(), ..search::FORM };

#[derive(Clone)]
pub(crate) struct RxParameters {
    pub search: SyncParameters,
    pub roots: Roots,
    /// A corrected frame confirms a boundary. Otherwise only one without errors does.
    pub corrected_frames_confirm: bool,
    /// A corrected frame keeps the lock. Not if most random words can be "corrected" too: a lock
    /// on a wrong boundary would then never be lost.
    pub corrected_frames_hold: bool,
    pub rejects_dead_line: bool,
    /// Otherwise a frame with any error counts as uncorrectable.
    pub corrects: bool,
    pub has_counters: bool,
}

impl SyncOptions {
    pub(crate) fn checked_for_receiver(&self) -> Result<RxParameters, ParameterError> {
        self.receiver_around(self.checked()?)
    }

    /// For a search that was made of these options, and then adjusted.
    pub(crate) fn receiver_around(
        &self,
        mut search: SyncParameters,
    ) -> Result<RxParameters, ParameterError> {
        let codec = search.codec();
        let roots = codec.decodable()?;
        let evidence_a_frame = -self.code.log2_chance_of_decoding();
        let corrected_frames_hold = evidence_a_frame >= 1.0;
        let corrected_frames_confirm = corrected_frames_hold && self.mask == Mask::Pn;
        if self.confirm.is_none() && corrected_frames_confirm {
            let missing = (EVIDENCE_BITS - search.space.width() as f64).max(0.0);
            let needed = 1 + (missing / evidence_a_frame).ceil() as usize;
            search.plan.confirm = needed.clamp(search.plan.confirm, MOST_FRAMES_IN_A_ROW);
        }
        let decodes = |level| !codec.decode(vec![level; self.code.frame_bits()], false).failed;
        let rejects_dead_line = decodes(false) || decodes(true);
        Ok(RxParameters {
            search,
            roots,
            corrected_frames_confirm,
            corrected_frames_hold,
            rejects_dead_line,
            corrects: true,
            has_counters: true,
        })
    }
}
