//! Each leaf's hand-written Verilog against its Rust twin.

use rand::Rng;

use super::*;
use crate::hdl::prelude::*;
use crate::testing::{assert_twins, rng};

#[derive(LogicBlock)]
struct Functions {
    clock: ClockIn,
    x: Bus<In>,
    looked_up: Bus<Out>,
    product: Bus<Out>,
    lookup: Lookup,
    matrix: XorMatrix,
    tall_matrix: XorMatrix,
}

top_level!(Functions: x => looked_up, product);

impl Logic for Functions {
    #[hdl_gen]
    fn update(&mut self) {
        self.lookup.key.next = self.x[..5].val();
        self.looked_up.next = self.lookup.value.val();
        self.matrix.x.next = self.x.val();
        self.tall_matrix.x.next = self.x[..23].val();
        self.product[..70].next = self.matrix.y.val();
        self.product[70..].next = self.tall_matrix.y.val();
    }
}

fn functions() -> Functions {
    let mut rng = rng(2);
    // Rows of every length from empty up; the last input is used by none.
    let rows =
        (0..70).map(|row| (0..149).filter(|_| rng.random_ratio(row, 70)).collect()).collect();
    Functions {
        clock: ClockIn::new(),
        x: Bus::new(150),
        looked_up: Bus::new(7),
        product: Bus::new(170),
        tall_matrix: XorMatrix::new(Matrix::from_columns(
            100,
            &[(); 23].map(|()| Word::random(100, &mut rng)),
        )),
        lookup: Lookup::new("squares: Squares, or 9.", 5, 7, |key| (key * key % 101).max(9) as u64),
        matrix: XorMatrix::new(Matrix { inputs: 150, rows }),
    }
}

#[test]
fn lookups_and_matrices_match_their_verilog() {
    let mut rng = rng(3);
    assert_twins(functions, 0, 400, |_, port| Word::random(port.width, &mut rng));
}

top_level!(Ram: write, write_address, write_data, read_address => read_data);

#[test]
fn memories_match_their_verilog() {
    let builders: [fn() -> Ram; 2] =
        [|| Ram::new(8, 70, RamStyle::Distributed), || Ram::new(8, 70, RamStyle::Any)];
    for (build, may_collide) in builders.into_iter().zip([true, false]) {
        let (mut rng, mut written) = (rng(4), 0);
        assert_twins(build, 10, 400, |clock, port| match port.name {
            "write" => (clock < 8 || rng.random()).into(),
            "write_address" => {
                written = if clock < 8 { clock as u64 } else { rng.random() };
                Word::new(3, written)
            }
            "read_address" => Word::new(3, written ^ rng.random_range(u64::from(!may_collide)..8)),
            _ => Word::random(port.width, &mut rng),
        });
    }
}

top_level!(Rom: address => value);

#[test]
fn read_only_memories_match_their_verilog() {
    let build =
        || Rom::new("cubes: Cubes.", 9, (0..32).map(|address: u16| address.pow(3) % 509).collect());
    assert_twins(build, 1, 64, |clock, _| Word::new(5, clock as u64));
}
