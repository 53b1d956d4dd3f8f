//! The options of the OTU cores.

use crate::cores::parameter::{Form, Parameter};
use crate::error::ParameterError;
use crate::model::otn::Format;

const WIDTHS: &str = "4, 8, 16 or 32";
/// Three milliseconds.
pub const OTU2_ALARM_FRAMES: usize = 247;

/// The parameters of the OTUk frame of ITU-T G.709.
///
/// ```
/// use linesmith::cores::OtuOptions;
///
/// let mut options = OtuOptions::default();
/// options.bytes = 8;
/// assert_eq!(options.transmitter()?.name(), "otu_tx");
/// # Ok::<(), linesmith::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OtuOptions {
    /// Bytes a clock: 4, 8, 16 or 32. By default 16.
    pub bytes: usize,
    /// What a transmitter sends and a receiver expects, from 0 to 255. By default 1.
    pub payload_type: usize,
    /// Sixteen bytes of each frame's overhead carry payload. By default they do not.
    pub borrows: bool,
    /// Without FEC the parity is zeros, and is ignored. By default there is FEC.
    pub has_fec: bool,
    /// The frames without alignment that raise `lof` or `lom`. By default 247, which is 3 ms of OTU2.
    pub alarm_frames: usize,
}

impl Default for OtuOptions {
    fn default() -> Self {
        Self {
            bytes: 16,
            payload_type: 1,
            borrows: false,
            has_fec: true,
            alarm_frames: OTU2_ALARM_FRAMES,
        }
    }
}

pub const TRANSMITTER: Form<OtuOptions> =
    Form { defaults: OtuOptions::default, parameters: |options| options.parameters().0 };

pub const RECEIVER: Form<OtuOptions> = Form {
    defaults: OtuOptions::default,
    parameters: |options| {
        let (mut parameters, alarm_frames) = options.parameters();
        parameters.push(alarm_frames);
        parameters
    },
};

/// The options, checked.
#[derive(Clone, Copy)]
pub struct Otu {
    pub bytes: usize,
    pub format: Format,
    pub alarm_frames: usize,
}

impl OtuOptions {
    /// Those of both cores, and the one of the receiver alone.
    fn parameters(&mut self) -> (Vec<Parameter<'_>>, Parameter<'_>) {
        let Self { bytes, payload_type, borrows, has_fec, alarm_frames } = self;
        let width = |bytes| match bytes {
            4 | 8 | 16 | 32 => Ok(bytes),
            _ => Err(ParameterError::new("--bytes", bytes, WIDTHS)),
        };
        let borrowing =
            "16 bytes of each frame's overhead carry payload, which G.709 does not allow";
        let both = vec![
            Parameter::number("--bytes", bytes, WIDTHS, &format!("Bytes a clock: {WIDTHS}"))
                .checked_by(width),
            Parameter::count("--payload-type", payload_type, 0..=255, "The payload type")
                .value_name("PT"),
            Parameter::switch("--borrow", borrows, borrowing),
            Parameter::off_switch("--no-fec", has_fec, "The parity is zeros, and is ignored"),
        ];
        let help = "Frames without alignment that raise lof or lom (3 ms is 62 of OTU1, 247 of OTU2 \
                    and 989 of OTU3)";
        (both, Parameter::count("--alarm-frames", alarm_frames, 1..=65_535, help).value_name("N"))
    }

    pub(crate) fn checked(self) -> Result<Otu, ParameterError> {
        let Self { bytes, payload_type, borrows, has_fec, alarm_frames } =
            RECEIVER.checked(self)?;
        let format = Format { borrows, has_fec, payload_type: payload_type as u8 };
        if !format.payload_bytes().is_multiple_of(bytes) {
            let allowed = "4, 8 or 16 with --borrow, so that a frame's payload is whole words";
            return Err(ParameterError::new("--bytes", bytes, allowed));
        }
        Ok(Otu { bytes, format, alarm_frames })
    }
}
