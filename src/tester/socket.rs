//! Places in the tester for a link, or a link with its traffic, whatever its type.

use rust_hdl::core::prelude::{Block, Probe};

use crate::hdl::prelude::*;
use crate::hdl::{Hardware, Mirror};

/// A link between a source and a checker of its traffic.
pub struct Load {
    /// It has the ports of a [`LoadSocket`].
    pub hardware: Box<dyn Hardware>,
    /// The payload bits that each pulse of `checked` stands for.
    pub bits_a_check: usize,
}

/// Mirrors the ports of a link's top block. Probes see the link itself, so the socket leaves no
/// trace in the Verilog. A port that the link lacks must not be used.
macro_rules! socket {
    ($name:ident: $($input:ident: $input_type:ty),+; $($output:ident: $output_type:ty),+) => {
        pub struct $name {
            pub clock: ClockIn,
            $(pub $input: $input_type,)+
            $(pub $output: $output_type,)+
            link: Box<dyn Hardware>,
        }

        impl $name {
            pub fn new(mut link: Box<dyn Hardware>) -> Self {
                let ports = link.ports();
                let width = |name| ports.iter().find(|port| port.name == name).map_or(1, |port| port.width);
                Self {
                    clock: ClockIn::new(),
                    $($input: Mirror::of_width(width(stringify!($input))),)+
                    $($output: Mirror::of_width(width(stringify!($output))),)+
                    link,
                }
            }
        }

        impl Logic for $name {
            fn update(&mut self) {}
        }

        impl Block for $name {
            fn connect_all(&mut self) {
                self.link.clock().connect();
                self.link.each_input(&mut |_, port| port.connect());
                self.link.connect_all();
            }

            fn update_all(&mut self) {
                self.link.clock().next = self.clock.val();
                self.link.each_input(&mut |name, port| {
                    $(if name == stringify!($input) { port.drive(&self.$input.val().into()) })+
                });
                self.link.update_all();
                self.link.each_output(&mut |name, port| {
                    $(if name == stringify!($output) { self.$output.show(port.read()) })+
                });
            }

            fn has_changed(&self) -> bool {
                self.link.has_changed()
            }

            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                self.link.accept(name, probe);
            }
        }
    };
}

socket!(LinkSocket:
    rst: Wire, in_valid: Wire, in_data: Bus, in_ctrl: Bus, line_in_valid: Wire, line_in_data: Bus;
    out_valid: Wire, out_data: Bus, out_ctrl: Bus, in_ready: Wire, line_out_valid: Wire, line_out_data: Bus,
    locked: Wire, count_corrected_bits: Bus, count_uncorrectable: Bus
);

// `errors` marks the wrong bits of each `checked` word; `is_on` is low while a raw sequence is sent.
socket!(LoadSocket:
    rst: Wire, is_on: Wire, has_room: Wire, line_in_valid: Wire, line_in_data: Bus;
    line_out_valid: Wire, line_out_data: Bus, locked: Wire, checked: Wire, errors: Bus,
    count_corrected_bits: Bus, count_uncorrectable: Bus
);
