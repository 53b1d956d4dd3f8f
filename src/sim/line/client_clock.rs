//! The client's clock of an elastic link.

use super::rig::{LineRig, find_port};
use crate::cores::Design;
use crate::error::{Error, ParameterError};
use crate::hdl::Direction;
use crate::links::Line;

const MOST_PPM: f64 = 50_000.0;

pub struct ClientClock {
    /// How often a buffer's flag has risen.
    pub rate_errors: u64,
    port: usize,
    line_clocks_a_word: f64,
    /// The line's clocks that are due before the client's next.
    due: f64,
    /// The place of each buffer's flag, and its level.
    flags: [(usize, bool); 2],
}

impl ClientClock {
    /// `None` for a link with one clock, which takes no `ppm`.
    pub fn of(design: &Design, line: Line, ppm: &[f64]) -> Result<Option<Self>, ParameterError> {
        let refusal = |allowed: &str| {
            let values = Vec::from_iter(ppm.iter().map(f64::to_string));
            Err(ParameterError::new("--ppm", values.join(","), allowed))
        };
        let (port, ppm) = match (design.client_clock(), ppm) {
            (None, []) => return Ok(None),
            (None, _) => return refusal("left out without --elastic"),
            (Some(port), []) => (port, 0.0),
            (Some(port), &[ppm]) if ppm.abs() <= MOST_PPM => (port, ppm),
            (Some(_), _) => return refusal("one figure from -50000 to 50000"),
        };
        let line_port = design.ports.iter().find(|port| port.name == "line_in_data");
        let symbols = line_port.map_or(0, |port| port.width) / line.symbol_bits();
        let flag = |name| (find_port(design, Direction::Out, name).unwrap_or_default(), false);
        Ok(Some(Self {
            rate_errors: 0,
            port,
            line_clocks_a_word: 64.0 / line.efficiency / symbols as f64 / (1.0 + ppm * 1e-6),
            due: 0.0,
            flags: ["tx_rate_error", "rx_rate_error"].map(flag),
        }))
    }

    /// Runs the line up to the client's next edge, and then that.
    pub fn run_to_next_word(&mut self, rig: &mut LineRig) -> Result<(), Error> {
        self.due += self.line_clocks_a_word;
        while self.due >= 1.0 {
            rig.clock()?;
            self.due -= 1.0;
        }
        rig.clock_client(self.port)?;
        for (port, level) in &mut self.flags {
            let was_high = std::mem::replace(level, rig.output(*port).any());
            self.rate_errors += u64::from(*level && !was_high);
        }
        Ok(())
    }
}
