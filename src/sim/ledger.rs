//! Matching the frames that arrive with those that were sent.

use std::collections::VecDeque;

use super::FrameCounts;
use super::capture::Packet;
use crate::model::pcs::Arrival;

/// A frame that this many later bytes have followed is given up, so memory stays bounded.
const MOST_BYTES_IN_FLIGHT: usize = 1 << 21;

#[derive(Default)]
pub struct Ledger {
    counts: FrameCounts,
    in_flight: VecDeque<Packet>,
    bytes_in_flight: usize,
    /// Arrivals since the last intact one, which stand for frames not yet written off.
    flagged: u64,
    corrupt: u64,
}

impl Ledger {
    pub fn sent(&mut self, packet: Packet) {
        self.counts.frames_sent += 1;
        self.bytes_in_flight += packet.frame.len();
        self.in_flight.push_back(packet);
        while self.bytes_in_flight > MOST_BYTES_IN_FLIGHT {
            self.write_off(1);
        }
    }

    /// Gives the packet that was sent, if this is one that came through intact.
    pub fn arrived(&mut self, arrival: &Arrival) -> Option<Packet> {
        let is_same = |frame: &[u8]| self.in_flight.iter().position(|packet| packet.frame == frame);
        let Some(overtaken) = arrival.sound_frame().and_then(is_same) else {
            self.flagged += u64::from(arrival.flagged);
            self.corrupt += u64::from(!arrival.flagged);
            self.counts.frames_corrupt += u64::from(!arrival.flagged);
            return None;
        };
        self.write_off(overtaken);
        (self.flagged, self.corrupt) = (0, 0);
        self.counts.frames_intact += 1;
        self.take_oldest()
    }

    pub fn close(mut self) -> FrameCounts {
        self.write_off(self.in_flight.len());
        self.counts
    }

    fn take_oldest(&mut self) -> Option<Packet> {
        self.in_flight.pop_front().inspect(|packet| self.bytes_in_flight -= packet.frame.len())
    }

    fn write_off(&mut self, frames: usize) {
        for _ in 0..frames {
            self.take_oldest();
            if self.corrupt > 0 {
                self.corrupt -= 1;
            } else if self.flagged > 0 {
                self.flagged -= 1;
                self.counts.frames_flagged += 1;
            } else {
                self.counts.frames_lost += 1;
            }
        }
    }
}
