//! Places in the tester for a link, or a link with its traffic, whatever its type.

use crate::hdl::Hardware;
use crate::hdl::prelude::*;

/// A link between a source and a checker of its traffic.
pub struct Load {
    /// It has the ports of [`LoadPorts`].
    pub hardware: Box<dyn Hardware>,
    /// The payload bits that each pulse of `checked` stands for.
    pub bits_a_check: usize,
}

block! {
    /// The ports of a link's top block.
    pub struct LinkPorts(width: &dyn Fn(&str) -> usize) {
        pub sink: Stream<In> = Layout::data(width("in_data")).ctrl(width("in_ctrl")).ready(),
        pub source: Stream<Out> = Layout::data(width("out_data")).ctrl(width("out_ctrl")),
        pub line_sink: Stream<In> = width("line_in_data"),
        pub line_source: Stream<Out> = width("line_out_data"),
        pub locked: Wire<Out>,
        pub count_corrected_bits: Bus<Out> = width("count_corrected_bits"),
        pub count_uncorrectable: Bus<Out> = width("count_uncorrectable"),
    }
}

impl Logic for LinkPorts {
    fn update(&mut self) {}
}

block! {
    /// The ports of a link with its traffic.
    pub struct LoadPorts(width: &dyn Fn(&str) -> usize) {
        /// Low while a raw sequence is sent.
        pub is_on: Wire<In>,
        pub has_room: Wire<In>,
        pub line_sink: Stream<In> = width("line_in_data"),
        pub line_source: Stream<Out> = width("line_out_data"),
        pub locked: Wire<Out>,
        pub checked: Wire<Out>,
        /// The wrong bits of each `checked` word.
        pub errors: Bus<Out> = width("errors"),
        pub count_corrected_bits: Bus<Out> = width("count_corrected_bits"),
        pub count_uncorrectable: Bus<Out> = width("count_uncorrectable"),
    }
}

impl Logic for LoadPorts {
    fn update(&mut self) {}
}
