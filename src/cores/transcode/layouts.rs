//! The tables of the three formats, turned into bit positions for the hardware.

use crate::cores::common::{Code, CodeSet, Key, Piece, Recoder, Recoding};
use crate::cores::pcs::codes::{self, TYPE_NAMES, spelled};
use crate::hdl::parts::{Case, Lookup, Title};
use crate::hdl::prelude::{Named, Word};
use crate::model::bits::reversed;
use crate::model::pcs::tables::{BLOCK_TYPES, Field};
use crate::model::transcode::Format;
use crate::model::transcode::tables::{
    G709_TYPE_CODES, LONG_ROWS, SHORT_CONTROL_CODES, SHORT_ORDERED_SET_CODES, SHORT_TYPE_CODES,
    shortened_width,
};

/// The start of a control row: its place and the bit that marks the last one.
#[derive(Clone, Copy)]
pub struct RowHeader {
    pub width: usize,
    pub place_low: usize,
    pub place_width: usize,
    first_place: usize,
    pub last_bit: usize,
    /// The value of `last_bit` in every control row but the last.
    pub not_last: bool,
}

impl RowHeader {
    pub fn of(format: Format) -> Self {
        let (place_low, place_width, first_place, last_bit, not_last) = match format {
            Format::Short => (0, 3, 1, 3, false),
            Format::Long => (0, 5, 1, 5, false),
            Format::G709 => (1, 3, 0, 0, true),
        };
        Self { width: place_width + 1, place_low, place_width, first_place, last_bit, not_last }
    }

    /// For a row that is not the last; `place` counts from 0.
    pub fn bits(self, place: usize) -> u64 {
        let field = reversed((place + self.first_place) as u64, self.place_width);
        field << self.place_low | u64::from(self.not_last) << self.last_bit
    }

    /// The place, from 0, that a place field names.
    pub fn place(self, field: usize) -> usize {
        let number = reversed(field as u64, self.place_width) as usize;
        number.wrapping_sub(self.first_place) % (1 << self.place_width)
    }
}

/// A type's code as it stands in a row, and its width.
fn type_field(format: Format, kind: usize) -> (u64, usize) {
    let (code, width) = match format {
        Format::Short => (SHORT_TYPE_CODES[kind], 4),
        Format::G709 => (G709_TYPE_CODES[kind], 4),
        Format::Long => (LONG_ROWS[kind].type_code, LONG_ROWS[kind].type_width),
    };
    (reversed(code.into(), width), width)
}

/// Each field of a type but the zeros, with its position in the block and in a `long` row.
fn long_fields(kind: usize) -> Vec<(Field, usize, usize)> {
    let position = |fields: &[Field], field: Field, width: fn(Field) -> usize| -> usize {
        fields.iter().take_while(|&&other| other != field).map(|&other| width(other)).sum()
    };
    let (in_block, in_row) = (BLOCK_TYPES[kind].fields, LONG_ROWS[kind].fields);
    let row_start = RowHeader::of(Format::Long).width + LONG_ROWS[kind].type_width;
    let place = |&field: &Field| {
        let in_row = row_start + position(in_row, field, shortened_width);
        (field, 8 + position(in_block, field, Field::width), in_row)
    };
    in_block.iter().filter(|field| !matches!(field, Field::Z(_))).map(place).collect()
}

/// The name of a type's code in a row.
fn row_type_name(kind: usize) -> String {
    format!("row_type_{}", TYPE_NAMES[kind])
}

fn widest_type(format: Format) -> usize {
    (0..BLOCK_TYPES.len()).map(|kind| type_field(format, kind).1).max().unwrap_or(1)
}

/// C codes and O codes, each before its short form.
fn shortenings() -> [[CodeSet; 2]; 2] {
    let shortening = |full: CodeSet, name, noun, width, pairs: &[(u8, u8)]| {
        let short = |code: &Code| {
            let pair = pairs.iter().find(|pair| usize::from(pair.0) == code.index())?;
            let value = Word::new(width, reversed(pair.1.into(), width));
            Some(Named::new(format!("short_{}", code.name), value))
        };
        let codes = full.codes.iter().map(short).collect::<Option<_>>();
        let codes = codes.expect("every code has a short form");
        [full, CodeSet { name, suffix: "short", noun, codes }]
    };
    let controls = Vec::from_iter(SHORT_CONTROL_CODES.into_iter().zip(0..));
    [
        shortening(codes::c_codes(), "short_c", "short C code", 4, &controls),
        shortening(codes::o_codes(), "short_o", "short O code", 2, &SHORT_ORDERED_SET_CODES),
    ]
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    ToRow,
    ToBlock,
}

impl Way {
    /// The bytes of a row are not aligned, so they go by their first bit.
    fn byte(self, from: usize, to: usize) -> Piece<'static> {
        let name = match self {
            Self::ToRow => format!("byte_{}", from / 8),
            Self::ToBlock => format!("byte_at_{from}"),
        };
        Piece::copy(&name, from, to, 8)
    }
}

/// The pieces after the type.
fn body(format: Format, kind: usize, tables: &[[CodeSet; 2]; 2], way: Way) -> Vec<Piece<'_>> {
    if format != Format::Long {
        return vec![Piece::copy("fields", 8, 8, 56)];
    }
    let pieces = |(field, in_block, in_row): (Field, usize, usize)| {
        let (from, to) = if way == Way::ToRow { (in_block, in_row) } else { (in_row, in_block) };
        let (letter, lane, [full, short]) = match field {
            Field::C(lane) => ('c', lane, &tables[0]),
            Field::O(lane) => ('o', lane, &tables[1]),
            Field::D(_) | Field::Z(_) => return vec![way.byte(from, to)],
        };
        let (name, sets) = match way {
            Way::ToRow => (format!("{letter}{lane}"), [full, short]),
            Way::ToBlock => (format!("{letter}_at_{from}"), [short, full]),
        };
        vec![Piece::translate(&name, from, to, sets), Piece::check(&name, from, sets[0])]
    };
    long_fields(kind).into_iter().flat_map(pieces).collect()
}

/// A control type's layout, with the fields of its block and of its row as a note.
fn control_layout(format: Format, kind: usize, pieces: Vec<Piece<'_>>) -> Named<Vec<Piece<'_>>> {
    let mut note = format!("Block: {}.", spelled(BLOCK_TYPES[kind].fields));
    if format == Format::Long {
        note += &format!(" Row: {}.", spelled(LONG_ROWS[kind].fields));
    }
    Named::new(TYPE_NAMES[kind], pieces).noted(note)
}

/// Adds the layout of data to those of control, whose keys are `nibbles`.
fn recoder(
    format: Format,
    way: Way,
    title: Title,
    nibbles: Vec<u8>,
    mut layouts: Vec<Named<Vec<Piece>>>,
) -> Recoder {
    let target = if way == Way::ToRow { "row" } else { "block" };
    let byte = |index: usize| Named::new(format!("{target}_byte_{index}"), 8);
    let (data, parts) = if format == Format::Long {
        ((0..8).map(|index| way.byte(8 * index, 8 * index)).collect(), (0..8).map(byte).collect())
    } else {
        let data = vec![Piece::copy("byte_0", 0, 0, 8), Piece::copy("fields", 8, 8, 56)];
        (data, vec![byte(0), Named::new(format!("{target}_fields"), 56)])
    };
    layouts.push(Named::new("data", data).noted("Eight data bytes."));
    let (key, replacement) = (Key::Nibbles(nibbles), Named::new("blank", Word::zero(64)));
    Recoder::new(Recoding { title, key, source_width: 64, parts, layouts, replacement })
}

/// From a payload to a row without its header. The key is the type's high nibble, which is unique,
/// below a bit that is 1 for control.
pub fn packer(format: Format) -> Recoder {
    let (tables, types) = (shortenings(), codes::block_types());
    let type_check = Piece::check("type", 0, &types);
    let layout = |kind| {
        let code = Word::new(widest_type(format), type_field(format, kind).0);
        let code = Named::new(row_type_name(kind), code);
        let mut pieces = body(format, kind, &tables, Way::ToRow);
        pieces.push(Piece::choose("row_type", RowHeader::of(format).width, code));
        pieces.push(type_check.clone());
        control_layout(format, kind, pieces)
    };
    let mut layouts = Vec::from_iter((0..BLOCK_TYPES.len()).map(layout));
    // A rejected block may keep its fields, and those that every layout has then need no enable.
    let mut unknown = codes::unknown_layout(type_check);
    unknown.extend(body(format, 0, &tables, Way::ToRow));
    layouts.push(unknown);
    let title = Title::new(
        "row_recoder",
        format!(
            "Turns a block's payload into a row that still lacks its header, in two clocks. {} {} \
             A row has short codes: 4 bits for Ck, and 2 for Ok.",
            codes::KEY_NOTE,
            codes::FIELDS_NOTE
        ),
    );
    recoder(format, Way::ToRow, title, codes::type_nibbles(), layouts)
}

/// The error block as a row without its header.
pub fn error_row(format: Format) -> u64 {
    let error_code = u64::from(SHORT_CONTROL_CODES[1]);
    let fields = long_fields(0).into_iter().map(|(_, in_block, in_row)| match format {
        Format::Long => reversed(1, 4) << in_row,
        _ => error_code << in_block,
    });
    fields.sum::<u64>() | type_field(format, 0).0 << RowHeader::of(format).width
}

/// From the bits after a row's header to the index of its type, or 15 for a reserved code.
pub fn kind_table(format: Format) -> Lookup {
    let (kinds, width) = (0..BLOCK_TYPES.len(), widest_type(format));
    let kind_of = |bits: usize| {
        kinds.clone().find(|&kind| {
            let (code, width) = type_field(format, kind);
            bits as u64 % (1 << width) == code
        })
    };
    let case = |key| {
        let kind = kind_of(key)?;
        let key_name = (type_field(format, kind).1 == width).then(|| row_type_name(kind));
        let entry_name = Some(format!("kind_{}", TYPE_NAMES[kind]));
        Some(Case { key, key_name, entry_name, remark: String::new() })
    };
    let title = Title::new("kind_table", "Numbers the type of a control row; 15 is reserved.");
    Lookup::new(title, width, 4, |bits| kind_of(bits).unwrap_or(kinds.end) as u64)
        .with_cases((0..1 << width).filter_map(case))
}

/// From a row to a payload. The key is what [`kind_table`] gives, below a bit that is 1 for control.
pub fn unpacker(format: Format) -> Recoder {
    let tables = shortenings();
    let layout = |(kind, code): (usize, Code)| {
        let mut pieces = body(format, kind, &tables, Way::ToBlock);
        pieces.push(Piece::choose("block_type", 0, code));
        control_layout(format, kind, pieces)
    };
    let mut layouts =
        Vec::from_iter(codes::block_types().codes.into_iter().enumerate().map(layout));
    let mut reserved = body(format, 0, &tables, Way::ToBlock);
    reserved.push(Piece::reject());
    layouts.push(Named::new("reserved", reserved).noted("No type has this code."));
    let title = Title::new(
        "block_recoder",
        format!(
            "A row as a block's payload, two clocks later. The key is the row's type, below a 1 \
             for control. {} A row has short codes.",
            codes::FIELDS_NOTE
        ),
    );
    recoder(format, Way::ToBlock, title, (0..16).collect(), layouts)
}
