//! What all links with a line have in common: their top block and their data sheet.

use serde_json::json;

use super::Line;
use crate::cores::Width;
use crate::cores::contract::{BIT_0_FIRST, Datasheet, PortNote, Role, TOP_BIT_FIRST};
use crate::cores::pcs::ports::{INPUT, OUTPUT};

/// Defines a top block that holds a sender and a receiver, with the line's two ends as ports. Its
/// other ports are its streams, and those that are listed, in their order. Its `latency` is theirs
/// and the clocks that a word spends on the line.
macro_rules! pair {
    ($name:ident($sender:ty, $receiver:ty) {
        $(sender takes $($input:ident),+;)?
        $(receiver takes $optional:ident if any;)?
        $(receiver gives $output:ident;)?
        $(sender shows $($shown:ident: $shown_type:ident = $inner:ident),+;)?
        receiver shows $($status:ident: $status_type:ident),+;
        $(and $extra:ident if any;)?
    }) => {
        block! {
            /// The sender and the receiver, with the two ends of the line as ports.
            pub struct $name(tx: $sender, on_line: Clocks, rx: $receiver) {
                sink: Stream<In> = tx.sink.layout()$(.listed_after(stringify!($output)))?,
                $($($input: Bus<In> = &tx.$input,)+)?
                line_sink: Stream<In> = rx.sink.data.width(),
                $($optional: Option<Wire<In>> = rx.$optional.as_ref(),)?
                source: Stream<Out> = &rx.source,
                $($output: Bus<Out> = &rx.$output,)?
                $($($shown: $shown_type<Out> = &tx.$inner,)+)?
                line_source: Stream<Out> = tx.source.data.width(),
                $($status: $status_type<Out> = &rx.$status,)+
                $($extra: Option<Wire<Out>> = rx.$extra.as_ref(),)?
                tx: $sender = tx,
                rx: $receiver = rx,
                latency: usize = (&tx, on_line, &rx).latency(),
            }
        }

        impl Logic for $name {
            #[hdl_gen]
            fn update(&mut self) {
                Stream::join(&mut self.sink, &mut self.tx.sink);
                $($(self.tx.$input.next = self.$input.val();)+)?
                $($(self.$shown.next = self.tx.$inner.val();)+)?
                Stream::join(&mut self.tx.source, &mut self.line_source);
                Stream::join(&mut self.line_sink, &mut self.rx.sink);
                $(if self.$optional.is_some {
                    self.rx.$optional.next = self.$optional.val();
                })?
                Stream::join(&mut self.rx.source, &mut self.source);
                $(self.$output.next = self.rx.$output.val();)?
                $(self.$status.next = self.rx.$status.val();)+
                $(if self.$extra.is_some {
                    self.$extra.next = self.rx.$extra.val();
                })?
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
