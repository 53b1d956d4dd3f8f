//! Places in the tester for a link, or a link with its traffic, whatever its type.

use crate::hdl::Hardware;
use crate::hdl::prelude::*;

/// A link between a source and a checker of its traffic.
pub struct Load {
    /// It has the ports of [`LoadPorts`].
    pub hardware: Box<dyn Hardware>,
    /// The payload bits that each word of `errors` stands for.
    pub bits_a_check: usize,
}

block! {
    /// The ports that a link's top block may have.
    pub struct LinkPorts(width: &dyn Fn(&str) -> usize) {
        pub sink: Stream<In> = Layout::data(width("in_data")).ctrl(width("in_ctrl")).ready(),
        pub line_sink: Stream<In> = width("line_in_data"),
        pub source: Stream<Out> = Layout::data(width("out_data")).ctrl(width("out_ctrl")),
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
    /// The ports of a link that carries tributaries.
    pub struct MultiplexPorts(width: &dyn Fn(&str) -> usize) {
        pub sink: Stream<In> = width("in_data"),
        pub trib_in_clock: Bus<In> = width("trib_in_clock"),
        pub trib_in_data: Bus<In> = width("trib_in_data"),
        pub line_sink: Stream<In> = width("line_in_data"),
        pub alarm: Bus<Out> = width("alarm"),
        pub line_source: Stream<Out> = width("line_out_data"),
        pub trib_out_clock: Bus<Out> = width("trib_out_clock"),
        pub trib_out_data: Bus<Out> = width("trib_out_data"),
        pub trib_out_live: Bus<Out> = width("trib_out_live"),
    }
}

impl Logic for MultiplexPorts {
    fn update(&mut self) {}
}

block! {
    /// The ports of a link with its traffic. Only a link with FEC has the counts.
    pub struct LoadPorts(width: &dyn Fn(&str) -> usize) {
        /// Low while a raw sequence is sent.
        pub is_on: Wire<In>,
        pub has_room: Wire<In>,
        pub line_sink: Stream<In> = width("line_in_data"),
        pub line_source: Stream<Out> = width("line_out_data"),
        pub locked: Wire<Out>,
        /// The wrong bits of each word that is checked.
        pub errors: Stream<Out> = width("errors_data"),
        pub count_corrected_bits: Bus<Out> = width("count_corrected_bits"),
        pub count_uncorrectable: Bus<Out> = width("count_uncorrectable"),
    }
}

impl Logic for LoadPorts {
    fn update(&mut self) {}
}
