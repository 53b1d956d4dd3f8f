//! What all links with a line have in common: their top block and their data sheet.

use serde_json::json;

use super::Line;
use crate::cores::Width;
use crate::cores::contract::{BIT_0_FIRST, Datasheet, PortNote, Role, TOP_BIT_FIRST};
use crate::cores::pcs::ports::{INPUT, OUTPUT};

/// Defines a top block that holds a sender and a receiver, with the line's two ends as ports.
/// The lists give the ports that it has besides the valid and data ports, in their order.
macro_rules! pair {
    ($name:ident: $sender:ty, $receiver:ty;
        sender takes [$($input:ident),*];
        $(receiver takes $optional:ident if $is_taken:ident;)?
        receiver gives [$($output:ident),*];
        sender shows [$($shown:ident: $shown_type:ident = $inner:ident),*];
        receiver shows [$($status:ident: $status_type:ident),*]
    ) => {
        #[derive(LogicBlock)]
        pub(crate) struct $name {
            pub clock: ClockIn,
            pub rst: Wire<In>,
            pub in_valid: Wire<In>,
            pub in_data: Bus<In>,
            $(pub $input: Bus<In>,)*
            pub line_in_valid: Wire<In>,
            pub line_in_data: Bus<In>,
            $(pub $optional: Wire<In>,)?
            pub out_valid: Wire<Out>,
            pub out_data: Bus<Out>,
            $(pub $output: Bus<Out>,)*
            $(pub $shown: $shown_type<Out>,)*
            pub line_out_valid: Wire<Out>,
            pub line_out_data: Bus<Out>,
            $(pub $status: $status_type<Out>,)*
            tx: $sender,
            rx: $receiver,
            $($is_taken: Switch,)?
        }

        top_level!($name: rst, in_valid, in_data, $($input,)* line_in_valid, line_in_data $(, $optional)?
            => out_valid, out_data, $($output,)* $($shown,)* line_out_valid, line_out_data $(, $status)*);

        impl $name {
            fn new(tx: $sender, rx: $receiver) -> Self {
                use $crate::hdl::Mirror;
                Self {
                    clock: ClockIn::new(),
                    rst: Wire::new(),
                    in_valid: Wire::new(),
                    in_data: Mirror::like(&tx.in_data),
                    $($input: Mirror::like(&tx.$input),)*
                    line_in_valid: Wire::new(),
                    line_in_data: Mirror::like(&rx.in_data),
                    $($optional: Wire::input_if($crate::hdl::Port::exists(&rx.$optional)),
                    $is_taken: Switch::new($crate::hdl::Port::exists(&rx.$optional)),)?
                    out_valid: Wire::new(),
                    out_data: Mirror::like(&rx.out_data),
                    $($output: Mirror::like(&rx.$output),)*
                    $($shown: Mirror::like(&tx.$inner),)*
                    line_out_valid: Wire::new(),
                    line_out_data: Mirror::like(&tx.out_data),
                    $($status: Mirror::like(&rx.$status),)*
                    tx,
                    rx,
                }
            }
        }

        impl Logic for $name {
            #[hdl_gen]
            fn update(&mut self) {
                clock!(self, clock, tx, rx);
                self.tx.rst.next = self.rst.val();
                self.tx.in_valid.next = self.in_valid.val();
                self.tx.in_data.next = self.in_data.val();
                $(self.tx.$input.next = self.$input.val();)*
                $(self.$shown.next = self.tx.$inner.val();)*
                self.line_out_valid.next = self.tx.out_valid.val();
                self.line_out_data.next = self.tx.out_data.val();
                self.rx.rst.next = self.rst.val();
                self.rx.in_valid.next = self.line_in_valid.val();
                self.rx.in_data.next = self.line_in_data.val();
                $(if self.$is_taken.val() {
                    self.rx.$optional.next = self.$optional.val();
                })?
                self.out_valid.next = self.rx.out_valid.val();
                self.out_data.next = self.rx.out_data.val();
                $(self.$output.next = self.rx.$output.val();)*
                $(self.$status.next = self.rx.$status.val();)*
            }
        }
    };
}
pub(super) use pair;

pub fn xgmii_notes() -> impl Iterator<Item = PortNote> {
    [INPUT, OUTPUT].into_iter().flat_map(|side| Width::Bits64.notes(side))
}

/// With the line's ports, and the rates. `line_width` is in bits of the port.
pub fn datasheet(
    kind: &'static str,
    name: &'static str,
    summary: String,
    line: Line,
    line_width: usize,
) -> Datasheet {
    let symbols = line_width / line.symbol_bits();
    let unit = if line.is_ternary { "ternary symbols" } else { "bits" };
    let ports = vec![
        Role::Data.port("line_in_valid", "the receiver's line holds a word"),
        Role::Data.port("line_in_data", format!("{symbols} line {unit}, at any offset")),
        Role::Strobe.port("line_out_valid", "the sender's line holds a word"),
        Role::Data.port("line_out_data", format!("{symbols} line {unit}")),
    ];
    let bit_order = if line.is_top_bit_first { TOP_BIT_FIRST } else { BIT_0_FIRST };
    let bits_per_clock = (symbols as f64 * line.efficiency).min(line.most_client_bits);
    Datasheet {
        ports,
        bit_order,
        latency_between: "roughly, from an XGMII word in to that word out, with the line looped back",
        figures: vec![("efficiency", json!((line.efficiency * 1e6).round() / 1e6))],
        exported: &["tx", "rx"],
        ..Datasheet::new(kind, name, summary, 0).with_bits_per_clock(bits_per_clock)
    }
}
