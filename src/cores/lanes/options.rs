//! The options of the Clause 82 cores.

use crate::cores::parameter::{Form, Parameter};
use crate::model::lanes::{MARKER_PERIOD, SKEW_WORDS};

/// Markers carry no number, so a receiver pairs those that are nearest. That is right only while
/// the skew is under half a period.
pub const SHORTEST_PERIOD: usize = (2 * SKEW_WORDS + 1).next_power_of_two();

/// The parameters of the four lanes of 40GBASE-R (IEEE 802.3 Clause 82).
///
/// ```
/// use linesmith::cores::LanesOptions;
///
/// let mut options = LanesOptions::default();
/// options.marker_period = 256;
/// assert_eq!(options.receiver()?.name(), "lanes_rx");
/// # Ok::<(), linesmith::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct LanesOptions {
    /// Blocks on each lane from one marker to the next, from 64 to the standard's 16,384, which is
    /// the default.
    pub marker_period: usize,
}

impl Default for LanesOptions {
    fn default() -> Self {
        Self { marker_period: MARKER_PERIOD }
    }
}

pub const FORM: Form<LanesOptions> = Form {
    defaults: LanesOptions::default,
    parameters: |LanesOptions { marker_period }| {
        let (limits, help) =
            (SHORTEST_PERIOD..=MARKER_PERIOD, "Blocks on each lane from one marker to the next");
        vec![Parameter::count("--marker-period", marker_period, limits, help).value_name("BLOCKS")]
    },
};
