//! Putting the alignment markers on the lanes.

use super::bip::bip_share;
use super::ports::{ROW, row_word};
use crate::hdl::parts::XorMatrix;
use crate::hdl::prelude::*;
use crate::model::lanes::{LANES, marker, parity};

block! {
    /// Replaces each word that is marked `first` by the lanes' markers, each with the parity of its
    /// lane since the marker before.
    pub struct MarkerInserter() {
        pub sink: Stream<In> = Layout::data(ROW).first(),
        pub source: Stream<Out> = Layout::data(ROW).registered(),
        share: Vec<XorMatrix> = (0..LANES).map(|_| bip_share()),
        bip: Reg = Shape::lanes(LANES, 8),
        markers: Const = row_word(std::array::from_fn(|lane| marker(lane, 0))),
        /// Every byte of a marker comes with its inverse, so all markers have the same share.
        marker_share: Const = Word::new(8, parity(marker(0, 0)).into()),
        pub latency: usize = source.latency(),
    }
}

impl Logic for MarkerInserter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: sum each lane.");
        for i in 0..self.share.len() {
            self.share[i].x.next = self.sink.data[Lane(i)].val();
            if self.rst.val() {
                self.bip[Lane(i)].next = 0.into();
            } else if self.sink.valid.val() && self.sink.first.val() {
                self.bip[Lane(i)].next = self.marker_share.val();
            } else if self.sink.valid.val() {
                self.bip[Lane(i)].next = self.bip[Lane(i)].val() ^ self.share[i].y.val();
            }
        }

        comment!("Step 2: send the blocks, or M0 M1 M2 BIP3 and their inverses.");
        Stream::join(&mut self.sink, &mut self.source);
        if self.sink.first.val() {
            self.source.data.next = self.markers.val();
            for i in 0..self.share.len() {
                self.source.data[Lane(i)][26..34].next = self.bip[Lane(i)].val();
                self.source.data[Lane(i)][58..].next = !self.bip[Lane(i)].val();
            }
        }
    }
}
