//! Moving bytes between lanes, in ways that change from word to word.

use std::collections::BTreeMap;

use crate::hdl::prelude::*;

record! {
    /// A way for a byte, which a bit of `enables` opens.
    struct Route {
        from: usize,
        to: usize,
        enable: usize,
    }
}

/// The ways that the words of a frame need.
pub struct Routing {
    routes: Vec<Route>,
    /// For each word, what the router's `enables` must be.
    pub enables: Vec<Word>,
}

impl Routing {
    /// From each word's moves, which are the lane that a byte leaves and the one that it enters.
    pub fn new(moves: &[Vec<(usize, usize)>]) -> Self {
        let mut users = BTreeMap::<_, Vec<usize>>::new();
        for (word, moves) in moves.iter().enumerate() {
            moves.iter().for_each(|&(from, to)| users.entry((to, from)).or_default().push(word));
        }
        // Routes that the same words use share an enable.
        let mut groups = Vec::from_iter(users.values());
        groups.sort();
        groups.dedup();
        let route = |(&(to, from), words)| Route {
            from,
            to,
            enable: groups.partition_point(|&group| group < words),
        };
        let enables =
            |word| Word::from_bits(groups.iter().map(|group| group.binary_search(&word).is_ok()));
        Self {
            routes: users.iter().map(route).collect(),
            enables: (0..moves.len()).map(enables).collect(),
        }
    }
}

block! {
    /// Fills each lane of a word with one of the bytes that it may need, or with zero.
    pub struct ByteRouter(inputs: usize, outputs: usize, routing: Routing) {
        pub bytes: Bus<In> = Shape::lanes(inputs, 8),
        pub enables: Bus<In> = routing.enables[0].width(),
        pub word: Bus<Out> = Shape::lanes(outputs, 8),
        route: Vec<Route> = routing.routes,
    }
}

impl Logic for ByteRouter {
    #[hdl_gen]
    fn update(&mut self) {
        self.word.next = 0.into();
        for i in 0..self.route.len() {
            self.word[Lane(self.route[i].to)].next = self.word[Lane(self.route[i].to)].val()
                | (self.bytes[Lane(self.route[i].from)].val()
                    * self.enables[self.route[i].enable].val());
        }
    }
}
