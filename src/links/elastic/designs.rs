//! The design of an elastic link, its data sheet, and the rates of any link.

use std::sync::Arc;

use serde_json::json;

use super::levels::Levels;
use super::top::{ElasticPair, ElasticReceiver, ElasticSender};
use crate::cores::contract::{Circuit, Datasheet, Role};
use crate::error::ParameterError;
use crate::hdl::Hardware;
use crate::links::client::Client;
use crate::links::contract::{Halves, LineLink, LinkModel};
use crate::links::line::{Line, Protection};
use crate::links::link::{Fit, Link};

/// The words by which a buffer's registers and its crossing lengthen the way.
const WORDS_IN_REGISTERS: usize = 7;
/// Below this the clocks could not be stated in the constraints.
const SLOWEST_GBPS: f64 = 0.001;

impl Link {
    /// The same link with `--elastic`: its XGMII side has its own clock and no handshake. Only `baser`,
    /// `fec` and `otn` have that form, and `fec` only with a line that its client can fill.
    ///
    /// ```
    /// let link = linesmith::cores::Clause74Options::default().link()?.elastic()?;
    /// assert_eq!(link.into_design().manifest().get("client_clk_mhz"), Some(156.25.into()));
    /// # Ok::<(), linesmith::ParameterError>(())
    /// ```
    pub fn elastic(self) -> Result<Self, ParameterError> {
        let refusal =
            || ParameterError::new("--elastic", "given", "left out of a link without a line");
        let link = self.design.line_link().ok_or_else(refusal)?.clone();
        let line_port = self.design.ports.iter().find(|port| port.name == "line_in_data");
        let line_bits = line_port.map_or(0, |port| port.width);
        let elastic = Elastic {
            halves: link.halves()?,
            symbols_a_clock: line_bits / link.line().symbol_bits(),
            latency: self.design.latency(),
            link,
        };
        Ok(Self::with_line(elastic).for_target(self.design.target()))
    }

    /// A tester, which has a `fit`, makes its traffic on the link's own clock.
    pub(crate) fn elastic_if(
        self,
        is_asked: bool,
        fit: Option<Fit>,
    ) -> Result<Self, ParameterError> {
        if is_asked && fit.is_none() { self.elastic() } else { Ok(self) }
    }

    /// Adds the line rate, and the clocks of an elastic link, for this client rate or the usual one.
    pub(crate) fn rated(mut self, client_gbps: Option<f64>) -> Result<Self, ParameterError> {
        let Some(line) = self.design.line_link().map(|link| link.line()) else { return Ok(self) };
        let (sheet, gbps) = (&mut self.design.sheet, client_gbps.unwrap_or(line.client_gbps));
        for (key, value) in &mut sheet.figures {
            if let ("clk_mhz" | "client_clk_mhz", Some(mhz)) = (*key, value.as_f64()) {
                *value = json!(rounded(mhz * gbps / line.client_gbps));
            }
        }
        if sheet.figure("clk_mhz").is_some() && gbps != line.client_gbps {
            if gbps < SLOWEST_GBPS {
                return Err(ParameterError::new(
                    "--client-rate",
                    gbps,
                    "at least 0.001 with --elastic",
                ));
            }
            sheet.options.push(("client-rate", json!(gbps)));
        }
        let line_gbaud = rounded(gbps / line.efficiency);
        sheet.figures.extend([("client_gbps", json!(gbps)), ("line_gbaud", json!(line_gbaud))]);
        Ok(self)
    }
}

fn rounded(rate: f64) -> f64 {
    (rate * 1e9).round() / 1e9
}

struct Elastic {
    link: Arc<dyn LineLink>,
    halves: Halves,
    symbols_a_clock: usize,
    /// Without the buffers.
    latency: usize,
}

impl Elastic {
    fn levels(&self) -> [Levels; 2] {
        self.halves.swings.map(Levels::for_swing)
    }

    /// The clocks of the line for each of the client's.
    fn clocks_a_word(&self) -> f64 {
        64.0 / self.line().efficiency / self.symbols_a_clock as f64
    }
}

impl Circuit for Elastic {
    fn datasheet(&self) -> Datasheet {
        let mut sheet = self.link.datasheet();
        let client_mhz = self.line().client_gbps * 1000.0 / 64.0;
        let [sender, receiver] = self.levels();
        sheet.options.push(("elastic", json!(true)));
        sheet.figures.extend([
            ("clk_mhz", json!(rounded(client_mhz * self.clocks_a_word()))),
            ("client_clk_mhz", json!(rounded(client_mhz))),
            ("buffer_words", json!(sender.depth.max(receiver.depth))),
        ]);
        let alarm = |half: &str, clock: &str| {
            format!("the {half}'s buffer ran over or dry in the last 256 clocks of {clock}")
        };
        let notes = [
            (
                "clk",
                "the transceiver's; every port that is not said to be the client's is on it"
                    .to_owned(),
            ),
            (
                "client_clk",
                "the client's, within 200 ppm; the XGMII ports move a word in each".to_owned(),
            ),
            ("client_rst", "as rst, on client_clk; the two may come in any order".to_owned()),
            ("tx_rate_error", alarm("sender", "clk")),
            ("rx_rate_error", alarm("receiver", "client_clk")),
        ];
        sheet.ports.extend(notes.map(|(port, text)| Role::Level.port(port, text)));
        Datasheet {
            latency_between: "of clk, roughly, from an XGMII word in to that word out, with the line looped back",
            ..sheet
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let ([sender, receiver], [sending, receiving]) = ((self.halves.build)(), self.levels());
        let pair = ElasticPair::new(
            ElasticSender::new(sender, sending),
            ElasticReceiver::new(receiver, receiving),
        );
        let waiting = sending.low + receiving.low + 2 * WORDS_IN_REGISTERS;
        (Box::new(pair), self.latency + (waiting as f64 * self.clocks_a_word()) as usize)
    }
}

impl LineLink for Elastic {
    fn client(&self) -> Client {
        self.link.client()
    }

    fn line(&self) -> Line {
        self.link.line()
    }

    fn model(&self) -> LinkModel {
        LinkModel::Elastic
    }

    fn halves(&self) -> Result<Halves, ParameterError> {
        Err(ParameterError::new("--elastic", "given twice", "given once"))
    }

    fn protection(&self) -> Option<Protection> {
        self.link.protection()
    }

    fn tester_width(&self) -> Result<usize, ParameterError> {
        self.link.tester_width()
    }

    fn top_in_tester(&self) -> Box<dyn Hardware> {
        self.link.top_in_tester()
    }
}
