//! The tables of the three formats, turned into bit positions for the hardware.

use crate::cores::common::{Key, Piece, Recoder, Translation};
use crate::hdl::Word;
use crate::hdl::parts::{Lookup, Title};
use crate::model::bits::reversed;
use crate::model::pcs::tables::{BLOCK_TYPES, BlockType, Field};
use crate::model::transcode::Format;
use crate::model::transcode::tables::{
    G709_TYPE_CODES, LONG_ROWS, SHORT_CONTROL_CODES, SHORT_ORDERED_SET_CODES, SHORT_TYPE_CODES,
    shortened_width,
};

/// The key of a recoder is four bits that name the type, below a bit that is 1 for control.
const KEY: Key = Key::Binary(5);
const CONTROL_KEY: usize = 0x10;
const DATA: Piece = Piece::Copy { from: 0, to: 0, width: 64 };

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

/// From C codes and from O codes to their short forms.
fn shortenings() -> [Translation; 2] {
    let control =
        SHORT_CONTROL_CODES.iter().zip(0..).map(|(&code, short)| (code.into(), reversed(short, 4)));
    let ordered =
        SHORT_ORDERED_SET_CODES.map(|(code, short)| (code.into(), reversed(short.into(), 2)));
    [
        Translation { from_width: 7, to_width: 4, pairs: control.collect() },
        Translation { from_width: 4, to_width: 2, pairs: ordered.into() },
    ]
}

/// The pieces after the type, from a block to a row or, if `is_decoding`, back.
fn body(
    format: Format,
    kind: usize,
    tables: &[Translation; 2],
    is_decoding: bool,
) -> Vec<Piece<'_>> {
    if format != Format::Long {
        return vec![Piece::Copy { from: 8, to: 8, width: 56 }];
    }
    let piece = |(field, in_block, in_row)| {
        let (from, to) = if is_decoding { (in_row, in_block) } else { (in_block, in_row) };
        match field {
            Field::C(_) => Piece::Translate { from, to, table: &tables[0] },
            Field::O(_) => Piece::Translate { from, to, table: &tables[1] },
            _ => Piece::Copy { from, to, width: 8 },
        }
    };
    long_fields(kind).into_iter().map(piece).collect()
}

/// From a payload to a row without its header. The key is the type's high nibble, which is unique.
pub fn packer(format: Format) -> Recoder {
    let tables = shortenings();
    let known_types = Translation::check_only(8, BLOCK_TYPES.iter().map(|known| known.code));
    Recoder::new(KEY, 64, Word::zero(64), |key| {
        let Some(nibble) = key.checked_sub(CONTROL_KEY) else { return vec![DATA] };
        let kind = BLOCK_TYPES.iter().position(|known| usize::from(known.code >> 4) == nibble);
        // Any layout will do for the nibble that no type has: the check of the type rejects it.
        let kind = kind.unwrap_or(0);
        let mut pieces = body(format, kind, &tables, false);
        pieces.push(Piece::Translate { from: 0, to: 0, table: &known_types });
        pieces.push(Piece::Constant {
            to: RowHeader::of(format).width,
            value: type_field(format, kind).0,
        });
        pieces
    })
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
    let kinds = 0..BLOCK_TYPES.len();
    let widest = kinds.clone().map(|kind| type_field(format, kind).1).max().unwrap_or(1);
    Lookup::new(
        Title::new("kind_table", "The type of a control row; 15 is reserved."),
        widest,
        4,
        |bits| {
            let is_named = |&kind: &usize| {
                let (code, width) = type_field(format, kind);
                bits as u64 % (1 << width) == code
            };
            kinds.clone().find(is_named).unwrap_or(kinds.end) as u64
        },
    )
}

/// From a row to a payload. The key is what [`kind_table`] gives.
pub fn unpacker(format: Format) -> Recoder {
    let tables = shortenings().map(Translation::inverse);
    Recoder::new(KEY, 64, Word::zero(64), |key| {
        let Some(kind) = key.checked_sub(CONTROL_KEY) else { return vec![DATA] };
        let mut pieces = body(format, kind % BLOCK_TYPES.len(), &tables, true);
        let type_byte = |known: &BlockType| Piece::Constant { to: 0, value: known.code.into() };
        pieces.push(BLOCK_TYPES.get(kind).map_or(Piece::Reject, type_byte));
        pieces
    })
}
