//! Each node's Verilog against the simulators.

use rand::Rng;

use super::*;
use crate::hdl::prelude::*;
use crate::testing::{assert_twins, rng};

block! {
    struct Functions() {
        x: Bus<In> = 150,
        looked_up: Bus<Out> = 7,
        product: Bus<Out> = 170,
        let squares = |key: usize| (key * key % 101).max(9) as u64;
        lookup: Lookup = Lookup::new(Title::new("squares", "Squares, or 9."), 5, 7, squares),
        let (mut rng, title) = (rng(2), Title::new("noise", "Noise."));
        // Rows of every length from empty up; the last input is used by none.
        let rows = (0..70).map(|row| (0..149).filter(|_| rng.random_ratio(row, 70)).collect());
        matrix: XorMatrix =
            XorMatrix::new(title.clone(), Matrix { inputs: 150, rows: rows.collect() }),
        let columns = [(); 23].map(|()| Word::random(100, &mut rng));
        tall_matrix: XorMatrix = XorMatrix::new(title, Matrix::from_columns(100, &columns)),
    }
}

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

#[test]
fn lookups_and_matrices_match_their_verilog() {
    let mut rng = rng(3);
    assert_twins(Functions::new, 0, 400, |_, port| Word::random(port.width, &mut rng));
}

#[test]
fn the_lut_memory_matches_its_verilog() {
    let mut rng = rng(4);
    assert_twins(
        || Ram::new(8, 70, Reading::OneClock),
        10,
        400,
        |clock, port| match port.name {
            "write" if clock < 8 => true.into(),
            "write_address" if clock < 8 => Word::new(3, clock as u64),
            _ => Word::random(port.width, &mut rng),
        },
    );
}

block! {
    struct TiedClocks() {
        write: Wire<In>,
        address: Bus<In> = 3,
        data: Bus<In> = 20,
        read_data: Bus<Out> = 20,
        ram: Ram = Ram::new(8, 20, Reading::OwnClock),
    }
}

impl Logic for TiedClocks {
    #[hdl_gen]
    fn update(&mut self) {
        self.ram.read_clock.next = self.clock.val();
        self.ram.write.next = self.write.val();
        self.ram.write_address.next = self.address.val();
        self.ram.write_data.next = self.data.val();
        self.ram.read_address.next = self.address.val() + 3;
        self.read_data.next = self.ram.read_data.val();
    }
}

#[test]
fn the_dual_clock_memory_matches_its_verilog() {
    let mut rng = rng(5);
    assert_twins(TiedClocks::new, 10, 200, |clock, port| match port.name {
        "write" if clock < 8 => true.into(),
        "address" if clock < 8 => Word::new(3, clock as u64),
        _ => Word::random(port.width, &mut rng),
    });
}
