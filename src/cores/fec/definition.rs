//! What headers and manifests say of a code, and of the search for its frames.

use serde_json::json;

use super::notation::{base, field_polynomial, meaning_of_base};
use super::options::Codec;
use super::sync::options::{Method, SyncParameters};
use crate::cores::definition::Definition;
use crate::model::fec::{Basis, BitOrder, Code, Mask, Roots};

/// How a design's frames and ports relate to its codewords.
pub enum Framing {
    /// A frame is a codeword, and the ports hold its symbols.
    SymbolsOnPorts,
    /// A frame is a codeword, and the client's ports hold something else.
    Codewords,
    /// A frame has this layout, and the client's ports hold something else.
    Layout(String),
}

impl Definition {
    pub fn code(code: &Code, mask: Mask, framing: Framing) -> Self {
        let (length, message_length, bits) =
            (code.length(), code.message_length(), code.symbol_bits());
        let family = match (bits, code.roots()) {
            (2.., _) => "RS",
            (_, Some(_)) => "BCH",
            (_, None) => "cyclic",
        };
        let mut value = json!({ "family": family.to_lowercase(), "n": length, "k": message_length, "symbol_bits": bits });
        let order = symbol_order(code, &framing);
        let codeword = "the earliest symbol has the highest degree; parity comes last".to_owned();
        let mut rows = match framing {
            Framing::Layout(layout) => vec![("frame", layout), ("codeword", codeword)],
            Framing::SymbolsOnPorts | Framing::Codewords => vec![("frame", codeword)],
        };
        if let Some(Roots { field, first, count }) = code.roots() {
            let polynomial = field.polynomial();
            let conjugates = if bits == 1 { ", and their conjugates" } else { "" };
            let last = first + count - 1;
            value["t"] = json!(code.correctable());
            value["field_polynomial"] = json!(format!("{polynomial:#x}"));
            value["first_root"] = json!(first);
            value["last_root"] = json!(last);
            if field.step() != 1 {
                value["root_step"] = json!(field.step());
            }
            let (base, meaning) = (base(field), meaning_of_base(field));
            rows.extend([
                (
                    "field polynomial",
                    format!("{polynomial:#x} = {}, with alpha = x", field_polynomial(field)),
                ),
                (
                    "generator roots",
                    format!("{base}^{first} to {base}^{last}{conjugates}{meaning}"),
                ),
            ]);
        }
        if code.basis() == Basis::Dual {
            value["basis"] = json!(code.basis().to_string());
            let text = "dual, as in CCSDS: bit 7 - k of a symbol is the trace of its\n\
                        element times alpha^(117 k)";
            rows.push(("basis", text.to_owned()));
        }
        if code.is_binary() {
            let generator = in_hexadecimal(code.generator());
            value["generator"] = json!(generator);
            rows.push(("generator", generator));
        }
        value["symbol_order"] = json!(code.order().to_string());
        value["mask"] = json!(mask.to_string());
        rows.extend([("symbol order", order), ("mask", masking(code, mask))]);
        let title = format!("Code: {family}({length},{message_length}), {bits}-bit symbols");
        Self { key: "code", value, title, rows, hint: None }
    }
}

/// Coefficients of one bit, highest first.
fn in_hexadecimal(coefficients: &[u16]) -> String {
    let digit = |bits: &[u16]| format!("{:x}", bits.iter().fold(0, |sum, bit| sum << 1 | bit));
    "0x".to_owned() + &String::from_iter(coefficients.rchunks(4).rev().map(digit))
}

fn symbol_order(code: &Code, framing: &Framing) -> String {
    match (code.symbol_bits(), code.order(), framing) {
        (1, ..) => "a symbol is one bit",
        (_, BitOrder::LowFirst, _) => "lsb: a symbol's lowest bit is sent first",
        (_, BitOrder::TopFirst, Framing::SymbolsOnPorts) => {
            "msb: a symbol's top bit is sent first, so a port holds it reversed"
        }
        (_, BitOrder::TopFirst, _) => "msb: a symbol's top bit is sent first",
    }
    .to_owned()
}

fn masking(code: &Code, mask: Mask) -> String {
    match mask {
        Mask::None => "none".to_owned(),
        Mask::Pn => format!(
            "pn: each frame is XORed with the sequence of IEEE 802.3 Clause 74,\n\
             x^58 + x^39 + 1, from its bit {}",
            Mask::first_bit(code.frame_bits())
        ),
    }
}

impl Codec {
    /// For a core with symbols on its ports, which users compare with software.
    pub fn definition(&self) -> Definition {
        let mut definition = Definition::code(&self.code, self.mask.kind, Framing::SymbolsOnPorts);
        definition.rows.extend(in_libraries(&self.code));
        let is_dual = self.code.basis() == Basis::Dual;
        let scope = "the code alone, with no CCSDS marker, randomiser or interleaving";
        definition.rows.extend(is_dual.then(|| ("scope", scope.to_owned())));
        let plain_code = self.code.lowest_bit_first();
        let (steps, hint) = match (self.code.order(), self.mask.kind) {
            (BitOrder::LowFirst, Mask::None) => return definition,
            (BitOrder::LowFirst, Mask::Pn) => (
                "generate with --mask none".to_owned(),
                "frames are masked; --mask none gives plain codewords".to_owned(),
            ),
            (BitOrder::TopFirst, _) => (
                format!(
                    "with --mask none, reverse the {} bits of each symbol on in_data and on out_data;\n\
                     or leave the symbols as they are, and generate with\n\
                     --code {plain_code} --mask none",
                    self.code.symbol_bits()
                ),
                format!(
                    "each symbol's bits are reversed on the ports; for the parity of {} \
                     use --code {plain_code} --mask none",
                    if is_dual { "software" } else { "reedsolo or galois" }
                ),
            ),
        };
        definition.rows.push(("to match software", steps));
        Definition { hint: Some(hint), ..definition }
    }
}

/// The same RS code in other libraries. They shorten it when given a short message.
pub fn in_libraries(code: &Code) -> Vec<(&'static str, String)> {
    let roots = code.roots().filter(|_| !code.is_binary());
    let Some(Roots { field, first, count }) = roots else { return Vec::new() };
    let (bits, polynomial, full) = (field.bits(), field.polynomial(), field.order());
    let [generator, alpha] = ["generator", "alpha"].map(|key| match field.step() {
        1 => String::new(),
        _ => format!(", {key}={}", field.alpha_to(1)),
    });
    let field = format!("GF(2**{bits}, irreducible_poly={polynomial:#x})");
    let mut rows = vec![
        (
            "in reedsolo",
            format!(
                "RSCodec({count}, nsize={full}, fcr={first}, prim={polynomial:#x}, c_exp={bits}{generator})"
            ),
        ),
        (
            "in galois",
            format!("ReedSolomon({full}, {}, c={first}, field={field}{alpha})", full - count),
        ),
    ];
    if code.basis() == Basis::Dual {
        rows.push(("", "both need each symbol turned to the conventional basis, and back".into()));
    }
    rows
}

impl SyncParameters {
    /// The search as it is built, which is not always as its options ask.
    pub fn definition(&self) -> Definition {
        let (method, roots, check_bits) =
            (self.built_method(), &self.plan.roots, self.space.width());
        let checks = roots.as_ref().map(Vec::len);
        let built = match method {
            Method::Syndrome => "syndrome: the buffer keeps each word's syndromes",
            Method::Symbols => "symbols: the buffer keeps the words",
            Method::Remainder => "remainder: the buffer keeps the words",
            Method::Residue => "residue: the buffer keeps each word's remainder",
        };
        let mut method_text = built.to_owned();
        if method != self.method {
            method_text += &format!("; {} is built so with several phases", self.method);
        }
        let checked = match roots {
            Some(roots) => {
                let exponents = Vec::from_iter(roots.iter().map(usize::to_string));
                let base = self.plan.code.roots().map_or("alpha", |roots| base(&roots.field));
                format!("the syndromes at {base} to the power of {}", exponents.join(", "))
            }
            None => "the whole remainder modulo the generator".to_owned(),
        };
        let unused_checks =
            self.asked_checks.filter(|&asked| Some(asked) != checks).map(|asked| match checks {
                Some(checks) => format!("--checks {asked} is built as {checks}: more add nothing"),
                None => format!("--checks {asked} is ignored by the {method} method"),
            });
        let mut checks_text = format!("{checked} ({check_bits} bits)");
        checks_text.extend(unused_checks.iter().map(|note| format!("\n{note}")));
        Definition {
            key: "search",
            value: json!({
                "method": method.to_string(), "checks": checks, "check_roots": roots,
                "check_bits": check_bits, "phases": self.plan.phases,
            }),
            title: "Search, as built".to_owned(),
            rows: vec![
                ("method", method_text),
                ("checks", checks_text),
                ("phases", format!("{} of {} at once", self.plan.phases, self.plan.word_bits)),
            ],
            hint: unused_checks,
        }
    }
}
