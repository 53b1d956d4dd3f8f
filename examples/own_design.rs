//! A linesmith core inside your own rust-hdl design: a counter that is sent as 4B3T.
//!
//! `cargo run --example own_design > counter_line.v` simulates it, and prints its Verilog.

use linesmith::cores::{Embedded, TernaryOptions};
use linesmith::model::ternary::{Decoder, Table, Triplet};
use rust_hdl::prelude::*;

#[derive(LogicBlock)]
struct CounterLine {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub valid: Signal<Out, Bit>,
    pub symbols: Signal<Out, Bits<6>>,
    count: DFF<Bits<4>>,
    encoder: Embedded<4, 6>,
}

impl CounterLine {
    fn new() -> Result<Self, linesmith::Error> {
        let mut line = Self {
            clock: Signal::default(),
            rst: Signal::default(),
            valid: Signal::default(),
            symbols: Signal::default(),
            count: DFF::default(),
            encoder: Embedded::new(&TernaryOptions::new(Table::Classic, 1)?.encoder())?,
        };
        line.clock.connect();
        line.rst.connect();
        line.connect_all();
        Ok(line)
    }
}

impl Logic for CounterLine {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count);
        clock!(self, clock, encoder);
        self.count.d.next = self.count.q.val() + 1;
        if self.rst.val() {
            self.count.d.next = 0.into();
        }
        self.encoder.rst.next = self.rst.val();
        self.encoder.in_valid.next = true;
        self.encoder.in_data.next = self.count.q.val();
        self.valid.next = self.encoder.out_valid.val();
        self.symbols.next = self.encoder.out_data.val();
    }
}

fn main() -> Result<(), linesmith::Error> {
    let (mut line, mut decoder, mut counts) =
        (CounterLine::new()?, Decoder::new(Table::Classic), Vec::new());
    for clock in 0..19 {
        line.rst.next = clock == 0;
        for level in [false, true] {
            line.clock.next = level.into();
            assert!(simulate(&mut line, 20));
        }
        if line.valid.val() {
            counts.push(decoder.decode(Triplet(line.symbols.val().to_u8())).nibble);
        }
    }
    eprintln!("decoded from the line: {counts:?}");
    assert_eq!(counts, Vec::from_iter(0..16));
    println!("{}", generate_verilog(&line));
    Ok(())
}

#[test]
fn it_runs_and_its_verilog_sends_the_same() {
    main().unwrap();
    let bench = "module bench; reg clock = 0, rst = 1; wire valid; wire [5:0] symbols;
        top line (.clock(clock), .rst(rst), .valid(valid), .symbols(symbols));
        initial repeat (19) begin
            #1 clock = 1; #1 clock = 0; rst = 0;
            if (valid) $display(\"%0d\", symbols);
        end endmodule\n";
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("all.v"),
        generate_verilog(&CounterLine::new().unwrap()) + bench,
    )
    .unwrap();
    let run = |tool: &str, file| {
        std::process::Command::new(tool).arg(file).current_dir(folder.path()).output().unwrap()
    };
    assert!(run("iverilog", "all.v").status.success());
    let mut encoder = linesmith::model::ternary::Encoder::new(Table::Classic);
    let expected = String::from_iter((0..16).map(|count| format!("{}\n", encoder.encode(count).0)));
    assert_eq!(String::from_utf8_lossy(&run("vvp", "a.out").stdout), expected);
    assert!(
        Embedded::<4, 7>::new(&TernaryOptions::new(Table::Classic, 1).unwrap().encoder()).is_err()
    );
}
