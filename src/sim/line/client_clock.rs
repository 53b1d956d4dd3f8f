//! The client's clock of a link that adds and drops idles.

use super::rig::{LineRig, find_port};
use crate::cores::Design;
use crate::error::{Error, ParameterError};
use crate::hdl::Direction;
use crate::links::Line;

const MOST_PPM: f64 = 50_000.0;

pub struct ClientClock {
    /// How often a buffer's flag has risen.
    pub rate_errors: u64,
    /// Without one, the client's words come on the line's clock, with gaps.
    port: Option<usize>,
    line_clocks_a_word: f64,
    /// The line's clocks that are due before the client's next.
    due: f64,
    /// The place of each buffer's flag, and its level.
    flags: [(usize, bool); 2],
}

impl ClientClock {
    /// `None` for a link without buffers, which takes no `ppm`.
    pub fn of(design: &Design, line: Line, ppm: &[f64]) -> Result<Option<Self>, ParameterError> {
        let refusal = |allowed: &str| {
            let values = Vec::from_iter(ppm.iter().map(f64::to_string));
            Err(ParameterError::new("--ppm", values.join(","), allowed))
        };
        let flags =
            ["tx_rate_error", "rx_rate_error"].map(|it| find_port(design, Direction::Out, it));
        let (flags, ppm) = match (flags, ppm) {
            ([Some(tx), Some(rx)], []) => ([tx, rx], 0.0),
            ([Some(tx), Some(rx)], &[ppm]) if ppm.abs() <= MOST_PPM => ([tx, rx], ppm),
            ([Some(_), Some(_)], _) => return refusal("one figure from -50000 to 50000"),
            (_, []) => return Ok(None),
            _ if design.sheet.kind == "otn" => {
                return refusal("left out without --elastic or --client 40g");
            }
            _ => return refusal("left out without --elastic"),
        };
        let line_port = design.ports.iter().find(|port| port.name == "line_in_data");
        let symbols = line_port.map_or(0, |port| port.width) / line.symbol_bits();
        Ok(Some(Self {
            rate_errors: 0,
            port: design.client_clock(),
            line_clocks_a_word: line.most_client_bits
                / line.efficiency
                / symbols as f64
                / (1.0 + ppm * 1e-6),
            due: 0.0,
            flags: flags.map(|port| (port, false)),
        }))
    }

    /// The line's clocks from one of the client's words to the next.
    pub fn clocks_to_next_word(&mut self) -> usize {
        let due = self.due + self.line_clocks_a_word;
        self.due = due.fract();
        due as usize
    }

    /// Runs the line up to the client's next edge, and then that.
    pub fn run_to_next_word(&mut self, rig: &mut LineRig) -> Result<(), Error> {
        (0..self.clocks_to_next_word()).try_for_each(|_| rig.clock())?;
        self.port.map_or(Ok(()), |port| rig.clock_client(port))?;
        self.watch_flags(rig);
        Ok(())
    }

    pub fn watch_flags(&mut self, rig: &mut LineRig) {
        for (port, level) in &mut self.flags {
            let was_high = std::mem::replace(level, rig.output(*port).any());
            self.rate_errors += u64::from(*level && !was_high);
        }
    }
}
