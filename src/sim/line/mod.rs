//! The benches of links with a line. The sender's words are checked against its model and passed
//! through a channel, and the receiver is judged by what it delivers.

mod channel;
mod client_clock;
pub(super) mod client_port;
mod ethernet;
pub(crate) mod forty_gig;
mod medium;
mod meter;
mod rig;
mod sink;
mod tributaries;

pub use channel::Channel;

use super::{Report, Settings, Traffic};
use crate::Error;
use crate::cores::Design;
use crate::links::{LineLink, LinkModel};
use client_port::ClientPort;
use ethernet::Equipment;
use forty_gig::LanePort;

pub fn carry(
    design: &Design,
    link: &dyn LineLink,
    traffic: &Traffic,
    settings: &Settings,
) -> Result<Report, Error> {
    let faults = settings.channel.checked(link.line())?;
    let words =
        || ClientPort::new(link.client(), traffic.skew, settings.seed).map(Equipment::Words);
    let (client, sender) = match link.model() {
        LinkModel::Transparent(sender) | LinkModel::Recoding(sender, _) => (words()?, Some(sender)),
        LinkModel::Elastic => (words()?, None),
        LinkModel::Lanes { marker_period, .. } => {
            (Equipment::Lanes(Box::new(LanePort::new(marker_period, settings.seed))), None)
        }
        LinkModel::Multiplex(plan) => {
            return tributaries::carry(design, faults, &plan, traffic, settings);
        }
    };
    ethernet::carry(design, faults, client, sender, traffic, settings)
}
