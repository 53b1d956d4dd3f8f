//! What a pass over a capture finds.

use super::fault::Fault;
use super::foreign::Foreign;
use super::link_layer::{Fcs, Frame};
use super::time::{Resolution, Timestamp};
use crate::sim::report::CaptureCounts;

#[derive(Default)]
pub struct Survey {
    counts: CaptureCounts,
    first_skipped: Option<Foreign>,
    /// Of the earliest frame and the latest.
    pub(super) times: Option<[Timestamp; 2]>,
    /// Microseconds would not hold the time of every frame.
    pub(super) needs_nanoseconds: bool,
}

impl Survey {
    pub(super) fn add(&mut self, frame: &Frame, time: Timestamp, resolution: Resolution) {
        let counts = &mut self.counts;
        counts.capture_packets += 1;
        counts.capture_cut += u64::from(frame.is_cut);
        counts.capture_cooked += u64::from(frame.is_cooked);
        counts.capture_fcs_removed += u64::from(frame.fcs != Fcs::Absent);
        counts.capture_fcs_wrong += u64::from(frame.fcs == Fcs::Wrong);
        let [earliest, latest] = self.times.unwrap_or([time; 2]);
        self.times = Some([earliest.min(time), latest.max(time)]);
        self.needs_nanoseconds |= !resolution.is_whole_microseconds();
    }

    pub(super) fn skip(&mut self, foreign: Foreign) {
        self.counts.capture_packets += 1;
        self.counts.capture_skipped += 1;
        self.first_skipped.get_or_insert(foreign);
    }

    pub(super) fn packets(&self) -> u64 {
        self.counts.capture_packets
    }

    pub(super) fn require_frames(&self) -> Result<(), Fault> {
        match self.times {
            Some(_) => Ok(()),
            None => Err(self.first_skipped.map_or(Fault::NoPackets, Fault::NoEthernet)),
        }
    }

    pub fn counts(&self) -> CaptureCounts {
        let counts = &self.counts;
        let first = self.first_skipped.map_or(String::new(), |foreign| foreign.to_string());
        let skipped = format!("skipped for holding no Ethernet frame; the first has {first}");
        let remarks = [
            (
                "note",
                counts.capture_cooked,
                "sent with an Ethernet header made from the Linux cooked one",
            ),
            (
                "note",
                counts.capture_fcs_removed,
                "captured with a frame check sequence (FCS), which is not sent twice",
            ),
            (
                "warning",
                counts.capture_fcs_wrong,
                "captured with a wrong FCS, and sent with the right one",
            ),
            (
                "warning",
                counts.capture_cut,
                "cut short by the snapshot length, and sent as far as captured",
            ),
            ("warning", counts.capture_skipped, &skipped),
        ];
        let sentences = remarks.into_iter().filter_map(|(level, count, what)| match count {
            0 => None,
            1 => Some(format!("{level}: 1 packet was {what}")),
            _ => Some(format!("{level}: {count} packets were {what}")),
        });
        CaptureCounts { capture_remarks: sentences.collect(), ..counts.clone() }
    }
}
