//! The parallel transfer between a word and the tributaries' shift registers.

use super::pacer::WORD_BITS;
use super::turns::{most_bits_a_word, word_owners};
use crate::hdl::prelude::*;
use crate::model::mux::Slots;

block! {
    /// Moves all bits at once between a word and the shift registers of the tributaries, which
    /// have a lane each. If the turns fill a word, this is only wires.
    pub struct Transfer(inputs: Shape, outputs: Shape, routes: Vec<Vec<Option<usize>>>) {
        // For each word of the cycle, `routes` has the input that each output takes, if any.
        /// One-hot: the present word of the cycle.
        pub word: Bus<In> = routes.len(),
        pub from: Bus<In> = inputs,
        pub to: Bus<Out> = outputs,
        /// For each output, what it takes in each word.
        choices: Option<Bus> =
            (routes.len() > 1).then(|| Shape::lanes(outputs.width(), routes.len())),
        nothing: usize = inputs.width(),
        route: Vec<usize> = routes.concat().into_iter().map(|from| from.unwrap_or(nothing)),
    }
}

impl Transfer {
    /// From registers that have their newest bits lowest. The count of words is one ahead.
    pub fn to_word(slots: &Slots) -> Self {
        let lane_bits = Self::lane_bits(slots);
        let routes = |owners: &Vec<usize>| {
            let later =
                |bit: usize| owners[bit + 1..].iter().filter(|&&it| it == owners[bit]).count();
            Vec::from_iter((0..WORD_BITS).map(|bit| Some(owners[bit] * lane_bits + later(bit))))
        };
        let mut routes = Vec::from_iter(word_owners(slots).iter().map(routes));
        routes.rotate_right(1);
        Self::new(Shape::lanes(slots.tributaries(), lane_bits), WORD_BITS.into(), routes)
    }

    /// To registers that have their earliest bits lowest.
    pub fn from_word(slots: &Slots) -> Self {
        let (count, lane_bits) = (slots.tributaries(), Self::lane_bits(slots));
        let routes = |owners: &Vec<usize>| {
            let route = |to: usize| {
                (0..WORD_BITS).filter(|&bit| owners[bit] == to / lane_bits).nth(to % lane_bits)
            };
            Vec::from_iter((0..count * lane_bits).map(route))
        };
        let routes = word_owners(slots).iter().map(routes).collect();
        Self::new(WORD_BITS.into(), Shape::lanes(count, lane_bits), routes)
    }

    fn lane_bits(slots: &Slots) -> usize {
        (0..slots.tributaries()).map(|index| most_bits_a_word(slots, index)).max().unwrap_or(1)
    }
}

impl Logic for Transfer {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.to.width() {
            if self.choices.is_some {
                for w in 0..self.word.width() {
                    self.choices[Lane(i)][w].next = self.route[w * self.to.width() + i]
                        != self.nothing
                        && self.from[self.route[w * self.to.width() + i]].val();
                }
                self.to[i].next = (self.choices[Lane(i)].val() & self.word.val()).any();
            } else {
                self.to[i].next = self.route[i] != self.nothing && self.from[self.route[i]].val();
            }
        }
    }
}
