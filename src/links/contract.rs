//! What a link must give so that it can be simulated, swept and put in a line tester.

use super::client::{Client, ClientWord};
use super::damage::Damage;
use super::line::{Line, Protection};
use crate::ParameterError;
use crate::cores::contract::{Beat, Circuit};
use crate::cores::mux::MuxPlan;
use crate::hdl::Hardware;
use crate::model::bit_queue::BitQueue;
use crate::model::pcs::Xgmii;

/// A sender and a receiver, whose line the bench has to connect.
pub trait LineLink: Circuit {
    fn client(&self) -> Client;

    fn line(&self) -> Line;

    /// As after a reset.
    fn model(&self) -> LinkModel;

    /// The bits of a line word in its tester, unless it can have none.
    fn tester_width(&self) -> Result<usize, ParameterError>;

    /// Its top block as a tester holds it.
    fn top_in_tester(&self) -> Box<dyn Hardware>;

    fn protection(&self) -> Option<Protection> {
        None
    }

    /// Every link that carries XGMII gives them, unless its client cannot fill its line.
    fn halves(&self) -> Result<Halves, ParameterError> {
        Err(ParameterError::new(
            "--elastic",
            "given",
            "left out of a link that does not carry XGMII",
        ))
    }

    /// Every link that carries Ethernet gives one.
    fn damage(&self) -> Damage {
        Damage::default()
    }
}

/// A sender and a receiver of XGMII words, and how unevenly each moves those.
pub struct Halves {
    pub build: Box<dyn Fn() -> [Box<dyn Hardware>; 2] + Send + Sync>,
    /// For each, the most words by which it falls behind an even flow, from when it was furthest ahead.
    pub swings: [usize; 2],
}

/// What a bench judges a link by.
pub enum LinkModel {
    /// The words that come out are those that went in.
    Transparent(ClientToLine),
    /// The receiver codes its words afresh.
    Recoding(ClientToLine, LineToClient),
    /// The frames that come out are those that went in. The idles between them depend on the clocks.
    Elastic,
    /// The same for four lanes with this marker period. Until it has locked to them the sender sends
    /// local fault, so its line opens with these bits.
    Lanes {
        marker_period: usize,
        opening: Vec<bool>,
    },
    Multiplex(MuxPlan),
}

/// The model of a sender. It takes a word, and adds to the bits that the line port must show.
pub type ClientToLine = Box<dyn FnMut(ClientWord, &mut BitQueue)>;

/// The model of a receiver. It gives the words that come of a clean line, from its very first bit.
pub type LineToClient = Box<dyn Fn(&[bool]) -> Vec<ClientWord>>;

/// Stands between XGMII and the ports of a link that carries [`Client::Blocks`].
pub trait BlockPorts {
    /// The XGMII words that make one input word.
    fn words_per_beat(&self) -> usize;
    fn to_ports(&self, words: &[Xgmii]) -> Beat;
    fn to_xgmii(&self, beat: &Beat) -> Vec<Xgmii>;
    /// The XGMII words that must follow a word before it is sure to come out.
    fn words_to_flush(&self) -> usize;
}
