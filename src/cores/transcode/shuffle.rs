//! The reordering at the heart of the encoder and the decoder.

use super::banks::Banks;
use super::network::Network;
use super::options::TranscodeOptions;
use super::sorting::{Arrivals, Sorting};
use crate::cores::common::Burst;
use crate::hdl::parts::FlagDelay;
use crate::hdl::prelude::*;

/// Moves the nth control row of a group to the nth place that is set in `places`, and the nth data
/// row to the nth place that is clear. The group leaves in consecutive clocks.
#[derive(LogicBlock)]
pub struct Shuffle {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub first: Wire<In>,
    pub last: Wire<In>,
    pub control: Bus<In>,
    pub rows: Bus<In>,
    pub places: Bus<In>,
    /// A group starts to leave in the next clock.
    pub announce: Wire<Out>,
    pub out_valid: Wire<Out>,
    pub out_first: Wire<Out>,
    pub out_rows: Bus<Out>,
    network: Vec<Network>,
    banks: Vec<Banks>,
    complete: FlagDelay,
    leaving: Burst,
    is_sorting: Switch,
    _latency: usize,
}

impl Shuffle {
    pub fn new(
        options: TranscodeOptions,
        width: usize,
        sorting: Sorting,
        arrivals: Arrivals,
    ) -> Self {
        let (lanes, words) = (options.lanes, options.group_words());
        let network =
            Vec::from_iter((words == 1).then(|| Network::new(lanes, width, sorting, arrivals)));
        let banks = Vec::from_iter((words > 1).then(|| Banks::new(lanes, words, width, arrivals)));
        let latency: usize =
            network.iter().map(Network::latency).chain(banks.iter().map(Banks::latency)).sum();
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            first: Wire::new(),
            last: Wire::new(),
            control: Bus::new(lanes),
            rows: Bus::lanes(lanes, width),
            places: Bus::new(lanes * words),
            announce: Wire::new(),
            out_valid: Wire::new(),
            out_first: Wire::new(),
            out_rows: Bus::lanes(lanes, width),
            network,
            banks,
            complete: FlagDelay::new(latency - 1),
            leaving: Burst::new(words),
            is_sorting: Switch::new(sorting == Sorting::ControlFirst),
            _latency: latency,
        }
    }

    /// From a group's last word in to its first word out.
    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Shuffle {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("shuffle: Moves the control rows of a group to the places that are set.");
        clock!(self, clock, complete, leaving);
        for k in 0..self.network.len() {
            clock!(self, clock, network[k]);
            if self.is_sorting.val() {
                self.network[k].control.next = self.control.val();
            } else {
                self.network[k].control.next = self.places.val();
            }
            self.network[k].rows.next = self.rows.val();
            self.out_rows.next = self.network[k].out_rows.val();
        }
        for k in 0..self.banks.len() {
            clock!(self, clock, banks[k]);
            self.banks[k].rst.next = self.rst.val();
            self.banks[k].valid.next = self.valid.val();
            self.banks[k].first.next = self.first.val();
            self.banks[k].last.next = self.last.val();
            self.banks[k].control.next = self.control.val();
            self.banks[k].rows.next = self.rows.val();
            self.banks[k].places.next = self.places.val();
            self.out_rows.next = self.banks[k].out_rows.val();
        }

        self.complete.rst.next = self.rst.val();
        self.complete.d.next = self.valid.val() && self.last.val();
        self.announce.next = self.complete.q.val();
        self.leaving.rst.next = self.rst.val();
        self.leaving.start.next = self.complete.q.val();
        self.out_valid.next = self.leaving.valid.val();
        self.out_first.next = self.leaving.first.val();
    }
}
