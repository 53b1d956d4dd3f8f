//! What the header and the manifest of a packet codec say of its code and its blocks.

use serde_json::json;

use super::options::{Job, PacketCodec};
use crate::cores::definition::Definition;
use crate::cores::fec::definition::{Framing, in_libraries};
use crate::model::fec::Mask;

impl PacketCodec {
    pub(super) fn code_definition(&self) -> Definition {
        let code = &self.options.code;
        let mut definition = Definition::code(code, Mask::None, Framing::Codewords);
        // Its ports hold numbers, so no bit of a symbol is sent before another.
        definition.rows.retain(|(label, _)| !["symbol order", "mask"].contains(label));
        definition.rows.extend(in_libraries(code));
        let field = &self.equations().roots.field;
        if code.is_binary() {
            let call = format!("BCH({}, prim_poly={:#x})", code.correctable(), field.polynomial());
            let is_offered =
                (5..=15).contains(&field.bits()) && self.format.parity_bits_in_linux().is_some();
            definition.rows.extend(is_offered.then_some(("in bchlib", call)));
        }
        definition
    }

    pub(super) fn block_definition(&self) -> Definition {
        let format = &self.format;
        let (message, parity) = (format.message_symbols(), format.parity_symbols());
        let unit = if self.code().is_binary() { "bytes" } else { "symbols" };
        let mut rows = vec![
            ("full block", format!("{message} {unit} of message, then {parity} of parity")),
            ("short packet", "is a shortened block".to_owned()),
            ("long packet", "is cut into full blocks, and each ends with m_axis_tlast".to_owned()),
            ("empty packet", "gives no beat".to_owned()),
            ("tkeep", "counts only with tlast, and then up to its first low bit".to_owned()),
        ];
        if format.interleave() > 1 {
            rows.push((
                "interleave",
                format!("symbol i belongs to codeword i mod {}", format.interleave()),
            ));
        }
        if format.padding_bits() > 0 {
            let fate = if self.job == Job::Encode { "zero" } else { "ignored" };
            rows.push(("padding", format!("the last {} bits are {fate}", format.padding_bits())));
        }
        rows.push(("full rate", format!("a full block in every {} clocks", self.block_words())));
        if self.job == Job::Decode {
            rows.push(("short blocks", "end at least as far apart as full ones".to_owned()));
            let text = "a block that is no longer than its parity comes out whole, and flagged";
            rows.push(("no message", text.to_owned()));
        }
        if self.takes_erasures && self.lanes > format.interleave() {
            let text = "each after the first of its codeword in a beat takes a clock more";
            rows.push(("erasures", text.to_owned()));
        }
        let value = json!({
            "symbol_bits": format.symbol_bits(),
            "message_symbols": message,
            "parity_symbols": parity,
            "clocks": self.block_words(),
        });
        Definition { key: "block", value, title: "Blocks".to_owned(), rows, hint: None }
    }
}
