//! What all links with a line have in common: their top block and their data sheet.

use serde_json::json;

use crate::cores::Width;
use crate::cores::contract::{Datasheet, Line, Role};
use crate::cores::pcs::ports::{INPUT, OUTPUT};

/// Defines a top block that holds a sender and a receiver, with the line's two ends as ports.
/// Each of the receiver's status ports is listed with a value for its field.
macro_rules! pair {
    ($name:ident: $sender:ty, $receiver:ty, $($status:ident: $type:ty = $new:expr),+) => {
        #[derive(LogicBlock)]
        struct $name {
            clock: ClockIn,
            rst: Wire<In>,
            in_valid: Wire<In>,
            in_data: Bus<In>,
            in_ctrl: Bus<In>,
            line_in_valid: Wire<In>,
            line_in_data: Bus<In>,
            out_valid: Wire<Out>,
            out_data: Bus<Out>,
            out_ctrl: Bus<Out>,
            in_ready: Wire<Out>,
            line_out_valid: Wire<Out>,
            line_out_data: Bus<Out>,
            $($status: $type,)+
            tx: $sender,
            rx: $receiver,
        }

        top_level!($name: rst, in_valid, in_data, in_ctrl, line_in_valid, line_in_data
            => out_valid, out_data, out_ctrl, in_ready, line_out_valid, line_out_data, $($status),+);

        impl $name {
            fn new(tx: $sender, rx: $receiver) -> Self {
                Self {
                    clock: ClockIn::new(),
                    rst: Wire::new(),
                    in_valid: Wire::new(),
                    in_data: Bus::new(64),
                    in_ctrl: Bus::new(8),
                    line_in_valid: Wire::new(),
                    line_in_data: Bus::new(rx.in_data.width()),
                    out_valid: Wire::new(),
                    out_data: Bus::new(64),
                    out_ctrl: Bus::new(8),
                    in_ready: Wire::new(),
                    line_out_valid: Wire::new(),
                    line_out_data: Bus::new(tx.out_data.width()),
                    $($status: $new,)+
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
                self.tx.in_ctrl.next = self.in_ctrl.val();
                self.in_ready.next = self.tx.in_ready.val();
                self.line_out_valid.next = self.tx.out_valid.val();
                self.line_out_data.next = self.tx.out_data.val();
                self.rx.rst.next = self.rst.val();
                self.rx.in_valid.next = self.line_in_valid.val();
                self.rx.in_data.next = self.line_in_data.val();
                self.out_valid.next = self.rx.out_valid.val();
                self.out_data.next = self.rx.out_data.val();
                self.out_ctrl.next = self.rx.out_ctrl.val();
                $(self.$status.next = self.rx.$status.val();)+
            }
        }
    };
}
pub(super) use pair;

/// With the ports of both sides, and the rates. `line_width` is in bits of the port.
pub fn datasheet(
    kind: &'static str,
    name: &'static str,
    summary: String,
    line: Line,
    line_width: usize,
) -> Datasheet {
    let symbols = line_width / line.symbol_bits();
    let unit = if line.is_ternary { "ternary symbols" } else { "bits" };
    let mut ports: Vec<_> =
        [INPUT, OUTPUT].into_iter().flat_map(|side| Width::Bits64.notes(side)).collect();
    ports.extend([
        Role::Data.port("line_in_valid", "the receiver's line holds a word"),
        Role::Data.port("line_in_data", format!("{symbols} line {unit}, at any offset")),
        Role::Strobe.port("line_out_valid", "the sender's line holds a word"),
        Role::Data.port("line_out_data", format!("{symbols} line {unit}")),
    ]);
    let bits_per_clock = (symbols as f64 * line.efficiency).min(line.most_client_bits);
    Datasheet {
        ports,
        latency_between: "roughly, from an XGMII word in to that word out, with the line looped back",
        figures: vec![("efficiency", json!((line.efficiency * 1e6).round() / 1e6))],
        exported: &["tx", "rx"],
        ..Datasheet::new(kind, name, summary, 0).with_bits_per_clock(bits_per_clock)
    }
}
