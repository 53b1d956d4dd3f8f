//! `lanes-rx`.

use super::ber_monitor::LanesBerMonitor;
use super::block_sync::LaneBlockSync;
use super::deskew::LaneDeskew;
use super::marker_lock::{LANE_BITS, LaneMarkerLock};
use super::ports::ROW;
use crate::cores::common::EventCounter;
use crate::hdl::prelude::*;
use crate::model::lanes::LANES;

pub const COUNT_BITS: usize = 16;

block! {
    /// Finds the blocks and the markers of each input, lines the inputs up, and gives their blocks
    /// in the order of their lanes.
    pub struct LanesReceiver(period: usize) {
        pub sink: Stream<In> = ROW,
        pub clear_counts: Wire<In>,
        pub source: Stream<Out> = Layout::data(ROW).marks_delayed(Clocks(1)),
        pub locked: Flag<Out>,
        pub high_ber: Wire<Out>,
        pub block_lock: Bus<Out> = LANES,
        pub marker_lock: Bus<Out> = LANES,
        pub lane_map: Bus<Out> = Shape::lanes(LANES, LANE_BITS),
        pub count_bip_errors: Bus<Out> = Shape::lanes(LANES, COUNT_BITS),

        sync: Vec<LaneBlockSync> = (0..LANES).map(|_| LaneBlockSync::new()),
        markers: Vec<LaneMarkerLock> = (0..LANES).map(|_| LaneMarkerLock::new(period)),
        assert_eq!(sync[0].to_lock, markers[0].lead);
        is_judged: FlagDelay = beside(&markers[0]),
        at_marker: Bus = LANES,
        is_recent: Bus = LANES,
        /// The latest input is at its marker, and the others can wait for it.
        is_marker_row: Wire,
        deskew: LaneDeskew = LaneDeskew::new(),
        assert_eq!(deskew.latency(), (&is_judged, &source).latency());

        has_bip_error: Reg = LANES,
        bip_errors: Vec<EventCounter> = (0..LANES).map(|_| EventCounter::new(COUNT_BITS, None)),
        ber_monitor: LanesBerMonitor = LanesBerMonitor::new(),
        pub latency: usize = (&sync[0], &deskew).latency(),
    }
}

/// The clocks from a word in to what it does to each status. `locked` comes with the blocks.
#[derive(Clone, Copy)]
pub struct StatusLatencies {
    pub block_lock: usize,
    pub marker_lock: usize,
    pub high_ber: usize,
}

impl LanesReceiver {
    pub fn status_latencies(&self) -> StatusLatencies {
        StatusLatencies {
            block_lock: self.sync[0].latency + self.sync[0].to_lock,
            marker_lock: (&self.sync[0], &self.markers[0]).latency(),
            high_ber: (self, &self.ber_monitor).latency(),
        }
    }
}

impl Logic for LanesReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: lock to the blocks of each input, and then to its markers.");
        for i in 0..self.sync.len() {
            self.sync[i].sink.valid.next = self.sink.valid.val();
            self.sync[i].sink.data.next = self.sink.data[Lane(i)].val();
            self.markers[i].sink.valid.next = self.sync[i].source.valid.val();
            self.markers[i].sink.data.next = self.sync[i].source.data.val();
            self.markers[i].has_block_lock.next = self.sync[i].locked.val();
            self.block_lock[i].next = self.sync[i].locked.val();
            self.marker_lock[i].next = self.markers[i].locked.val();
            self.lane_map[Lane(i)].next = self.markers[i].lane.val();
            self.at_marker[i].next = self.markers[i].at_marker.val();
            self.is_recent[i].next = self.markers[i].is_recent.val();
        }
        self.is_judged.next = self.sync[0].source.valid.val();

        comment!("Step 2: line the markers up, and drop them.");
        self.is_marker_row.next = self.at_marker.val().any() && self.is_recent.val().all();
        self.deskew.sink.valid.next = self.sync[0].source.valid.val();
        for i in 0..self.sync.len() {
            self.deskew.sink.data[Lane(i)].next = self.sync[i].source.data.val();
            self.deskew.blocks[Lane(i)].next = self.markers[i].blocks.val();
        }
        self.deskew.measures.next = self.is_marker_row.val();
        self.deskew.lanes.next = self.lane_map.val();
        self.locked.next = !self.rst.val()
            && self.marker_lock.val().all()
            && (self.locked.val() || (self.is_marker_row.val() && self.deskew.has_all_lanes.val()));
        self.source.valid.next = self.is_judged.val()
            && self.locked.val()
            && self.marker_lock.val().all()
            && !self.is_marker_row.val();
        self.source.data.next = self.deskew.row.val();

        comment!("Step 3: count each lane's parity errors, and watch the rate of bad headers.");
        self.has_bip_error.next = 0.into();
        for k in 0..self.bip_errors.len() {
            for i in 0..self.markers.len() {
                if self.at_marker[i].val()
                    && self.markers[i].is_bip_wrong.val()
                    && self.lane_map[Lane(i)].val() == k
                {
                    self.has_bip_error[k].next = self.locked.val() && !self.rst.val();
                }
            }
            self.bip_errors[k].happens.next = self.has_bip_error[k].val();
            self.bip_errors[k].clear.next = self.clear_counts.val();
            self.count_bip_errors[Lane(k)].next = self.bip_errors[k].count.val();
            self.ber_monitor.sink.data[k].next = !self.deskew.row[Lane(k)][..2].val().xor();
        }
        self.ber_monitor.sink.valid.next = self.source.valid.val();
        self.ber_monitor.locked.next = self.locked.val();
        self.high_ber.next = self.ber_monitor.high_ber.val();
    }
}
