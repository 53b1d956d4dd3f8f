//! One control row, in each format.

use super::Format;
use super::tables::{
    G709_TYPE_CODES, LONG_ROWS, SHORT_CONTROL_CODES, SHORT_ORDERED_SET_CODES, SHORT_TYPE_CODES,
    shortened_width,
};
use crate::model::bits::{FieldReader, FieldWriter};
use crate::model::pcs::Block;
use crate::model::pcs::tables::{BLOCK_TYPES, Field, character_of, code_of};

pub struct ControlRow {
    pub block: Block,
    /// Counted from 0.
    pub place: usize,
    pub is_last: bool,
}

impl ControlRow {
    /// `None` if the format cannot carry the block.
    pub fn pack(&self, format: Format) -> Option<u64> {
        let kind = self.block.type_index()?;
        let place = self.place as u64;
        let mut row = FieldWriter::default();
        match format {
            Format::Short => {
                row.put_top_bit_first((place + 1) % 8, 3);
                row.put(self.is_last.into(), 1);
                row.put_top_bit_first(SHORT_TYPE_CODES[kind].into(), 4);
                row.put(self.block.payload >> 8, 56);
            }
            Format::G709 => {
                row.put((!self.is_last).into(), 1);
                row.put_top_bit_first(place, 3);
                row.put_top_bit_first(G709_TYPE_CODES[kind].into(), 4);
                row.put(self.block.payload >> 8, 56);
            }
            Format::Long => {
                row.put_top_bit_first((place + 1) % 32, 5);
                row.put(self.is_last.into(), 1);
                shorten(self.block.payload, kind, &mut row)?;
            }
        }
        Some(row.bits)
    }

    /// `None` for a reserved type or code.
    pub fn unpack(row: u64, format: Format) -> Option<Self> {
        let mut row = FieldReader(row);
        let with_type = |codes: &[u8], row: &mut FieldReader| {
            let code = row.take_top_bit_first(4) as u8;
            let kind = codes.iter().position(|&known| known == code)?;
            Some(row.take(56) << 8 | u64::from(BLOCK_TYPES[kind].code))
        };
        let (place, is_last, payload) = match format {
            Format::Short => {
                let place = (row.take_top_bit_first(3) + 7) % 8;
                (place, row.take(1) == 1, with_type(&SHORT_TYPE_CODES, &mut row)?)
            }
            Format::G709 => {
                let is_last = row.take(1) == 0;
                (row.take_top_bit_first(3), is_last, with_type(&G709_TYPE_CODES, &mut row)?)
            }
            Format::Long => {
                let place = (row.take_top_bit_first(5) + 31) % 32;
                (place, row.take(1) == 1, lengthen(&mut row)?)
            }
        };
        Some(Self { block: Block::control(payload), place: place as usize, is_last })
    }
}

fn value_of(field: Field, values: &[(Field, u64)]) -> Option<u8> {
    values.iter().find(|(known, _)| *known == field).map(|&(_, value)| value as u8)
}

fn shorten(payload: u64, kind: usize, row: &mut FieldWriter) -> Option<()> {
    let mut payload = FieldReader(payload >> 8);
    let fields = BLOCK_TYPES[kind].fields.iter();
    let values: Vec<_> = fields.map(|&field| (field, payload.take(field.width()))).collect();
    let layout = &LONG_ROWS[kind];
    row.put_top_bit_first(layout.type_code.into(), layout.type_width);
    for &field in layout.fields {
        match field {
            Field::Z(count) => row.put(0, count),
            Field::D(_) => row.put(value_of(field, &values)?.into(), 8),
            Field::C(_) => {
                let code = value_of(field, &values)?;
                let short = SHORT_CONTROL_CODES.iter().position(|&known| known == code)?;
                row.put_top_bit_first(short as u64, 4);
            }
            Field::O(_) => {
                let short = code_of(&SHORT_ORDERED_SET_CODES, value_of(field, &values)?)?;
                row.put_top_bit_first(short.into(), 2);
            }
        }
    }
    Some(())
}

fn lengthen(row: &mut FieldReader) -> Option<u64> {
    let kind = LONG_ROWS.iter().position(|layout| {
        FieldReader(row.0).take_top_bit_first(layout.type_width) == u64::from(layout.type_code)
    })?;
    row.take(LONG_ROWS[kind].type_width);
    let take = |&field: &Field| match field {
        Field::C(_) | Field::O(_) => (field, row.take_top_bit_first(shortened_width(field))),
        Field::D(_) | Field::Z(_) => (field, row.take(field.width())),
    };
    let values: Vec<_> = LONG_ROWS[kind].fields.iter().map(take).collect();
    let mut payload = FieldWriter::default();
    payload.put(BLOCK_TYPES[kind].code.into(), 8);
    for &field in BLOCK_TYPES[kind].fields {
        let value = match field {
            Field::Z(_) => 0,
            Field::D(_) => value_of(field, &values)?,
            Field::C(_) => *SHORT_CONTROL_CODES.get(usize::from(value_of(field, &values)?))?,
            Field::O(_) => character_of(&SHORT_ORDERED_SET_CODES, value_of(field, &values)?)?,
        };
        payload.put(value.into(), field.width());
    }
    Some(payload.bits)
}
