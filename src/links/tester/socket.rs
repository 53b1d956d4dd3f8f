//! A place in the tester for any link, whatever its type.

use rust_hdl::core::prelude::{Block, Probe};

use crate::hdl::Hardware;
use crate::hdl::prelude::*;

/// Mirrors the ports of a link's top block. Probes see the link itself, so the socket leaves no
/// trace in the Verilog. A port that the link lacks must not be used.
macro_rules! socket {
    ($($input:ident: $input_type:ty),+; $($output:ident: $output_type:ty),+) => {
        pub struct Socket {
            pub clock: ClockIn,
            $(pub $input: $input_type,)+
            $(pub $output: $output_type,)+
            link: Box<dyn Hardware>,
        }

        impl Socket {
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

        impl Block for Socket {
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

socket!(
    rst: Wire, in_valid: Wire, in_data: Bus, in_ctrl: Bus, line_in_valid: Wire, line_in_data: Bus;
    out_valid: Wire, out_data: Bus, out_ctrl: Bus, in_ready: Wire, line_out_valid: Wire, line_out_data: Bus,
    locked: Wire, count_corrected_bits: Bus, count_uncorrectable: Bus
);

impl Logic for Socket {
    fn update(&mut self) {}
}

trait Mirror {
    fn of_width(width: usize) -> Self;
    fn show(&mut self, value: Word);
}

impl Mirror for Wire {
    fn of_width(_: usize) -> Self {
        Self::new()
    }

    fn show(&mut self, value: Word) {
        self.next = value.any();
    }
}

impl Mirror for Bus {
    fn of_width(width: usize) -> Self {
        Self::new(width)
    }

    fn show(&mut self, value: Word) {
        self.next = value;
    }
}
