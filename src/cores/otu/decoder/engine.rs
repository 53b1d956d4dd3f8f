//! From a codeword's remainder to its errors.

use super::error_values::ErrorValues;
use super::plan::{DecoderPlan, slot};
use super::root_list::RootList;
use crate::cores::common::Burst;
use crate::cores::fec::decoder::{ChienSearch, SolverBank, Syndromes};
use crate::hdl::prelude::*;

block! {
    /// Finds the errors of one codeword in each round. A codeword that cannot be corrected has none.
    pub struct Engine(plan: &DecoderPlan) {
        let (remainder, codeword) = (plan.remainder(), plan.codeword());
        syndromes: Syndromes = Syndromes::new(remainder),
        /// The remainder, which has the codeword's syndromes. The data comes a clock after its marks.
        pub sink: Stream<In> = &syndromes.sink,
        /// The slots. `out_error` with the last says that the codeword has failed.
        pub source: Stream<Out> = slot().error(),
        solver: SolverBank = SolverBank::new(plan.equations(), plan.round_clocks),
        search: ChienSearch = ChienSearch::of_places(codeword),
        roots_are_near: FlagDelay = Clocks(search.error_latency).after(Burst::LATENCY),
        searched: Burst = Burst::new(codeword.words),
        roots: RootList = RootList::new(codeword),
        let to_first_slot = beside((search.error_latency, codeword.words - 1, &roots));
        /// The verdict, which then lasts through the slots.
        has_failed: BitDelay = to_first_slot.after(&search),
        is_error: Wire,
        values: ErrorValues = ErrorValues::new(codeword, plan.round_clocks, to_first_slot),
        slots: Stream = Layout::data(8).last().flag().error().delayed(beside(&values)),
        /// From the marks of the remainder's first word to the first slot.
        pub latency: usize =
            (remainder.words - 1, &syndromes, &solver, to_first_slot, &values).latency(),
    }
}

impl Logic for Engine {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: sum the syndromes, and solve the key equation.");
        Stream::join(&mut self.sink, &mut self.syndromes.sink);
        Stream::join(&mut self.syndromes.source, &mut self.solver.sink);
        self.solver.sink.error.next = false;

        comment!("Step 2: try every place for a root of the locator, and list the roots.");
        Stream::join(&mut self.solver.source, &mut self.search.sink);
        self.roots_are_near.next = self.solver.source.valid.val();
        self.searched.start.next = self.roots_are_near.val();
        self.roots.sink.valid.next = self.searched.valid.val();
        self.roots.sink.first.next = self.searched.first.val();
        self.roots.sink.last.next = self.searched.last.val();
        self.roots.sink.data.next = self.search.errors.val();

        comment!("Step 3: unless the codeword has failed, find the error at each root.");
        self.has_failed.next = self.search.failed.val();
        self.is_error.next = self.roots.source.flag.val() && !self.has_failed.val();
        self.values.sink.valid.next = self.solver.source.valid.val();
        self.values.sink.data.next = self.solver.source.data[..self.values.sink.data.width()].val();
        self.values.place.next = self.roots.source.data.val();
        self.values.is_root.next = self.is_error.val();
        Stream::join(&mut self.roots.source, &mut self.slots);
        self.slots.flag.next = self.is_error.val();
        self.slots.error.next = self.roots.source.last.val() && self.has_failed.val();
        Marks::join(&mut self.slots, &mut self.source);
        self.source.ctrl.next = self.slots.data.val();
        self.source.data.next = self.values.error.val();
    }
}
