//! Each way in which rust-hdl's own Verilog goes wrong, and each fault that the netlist refuses.

use rust_hdl::prelude::{Bit, Bits, Block, Signal, generate_verilog};

use super::Module;
use super::fault::Fault;
use super::verilog::write;
use crate::hdl::prelude::*;
use crate::hdl::{Hardware, Target};
use crate::testing::{assert_twins, rng};

fn verilog(block: &dyn Hardware) -> String {
    write(&Module::of(block, "chosen").unwrap(), "chosen", &[], Target::Generic)
}

/// Made of rust-hdl's own signals, for its own writer.
#[derive(Default, LogicBlock)]
struct Stock {
    a: Signal<In, Bits<4>>,
    b: Signal<In, Bits<4>>,
    covers: Signal<Out, Bit>,
    cancels: Signal<Out, Bit>,
    is_full: Signal<Out, Bit>,
    new: Signal<Out, Bits<4>>,
}

impl Logic for Stock {
    #[hdl_gen]
    fn update(&mut self) {
        self.covers.next = self.a.val() & self.b.val() == self.b.val();
        self.cancels.next = self.a.val() + self.b.val() == 0;
        self.is_full.next = !self.a.val() == 0;
        self.new.next = self.a.val();
    }
}

block! {
    struct Ours() {
        a: Bus<In> = 4,
        b: Bus<In> = 4,
        covers: Wire<Out>,
        cancels: Wire<Out>,
        is_full: Wire<Out>,
        carries: Wire<Out>,
        new: Bus = 5,
    }
}

impl Logic for Ours {
    #[hdl_gen]
    fn update(&mut self) {
        self.covers.next = self.a.val() & self.b.val() == self.b.val();
        self.cancels.next = self.a.val() + self.b.val() == 0;
        self.is_full.next = !self.a.val() == 0;
        self.new.next = self.a.val() + self.b.val();
        self.new.next = self.new.val() + self.b.val();
        self.carries.next = self.new.val().get_bit(4);
    }
}

/// What the stock writer and ours make of the same statements.
fn both_texts() -> (String, String) {
    let mut stock = Stock::default();
    stock.connect_all();
    (generate_verilog(&stock), verilog(&Ours::new()))
}

#[test]
fn operators_behave_as_in_rust_for_every_input_and_draw_no_width_warning() {
    assert_twins(Ours::new, 0, 256, |clock, port| {
        Word::new(port.width, if port.name == "a" { clock } else { clock >> 4 } as u64)
    });
}

#[test]
fn rusts_precedence_is_kept() {
    let (stock, ours) = both_texts();
    assert!(stock.contains("a & b == b"), "{stock}");
    assert!(ours.contains("(a & b) == b"), "{ours}");
}

#[test]
fn literals_do_not_widen_an_expression() {
    let (stock, ours) = both_texts();
    assert!(stock.contains("a + b == 32'h0") && stock.contains("~a == 32'h0"), "{stock}");
    assert!(ours.contains("(a + b) == 4'd0") && ours.contains("~a == 4'd0"), "{ours}");
}

#[test]
fn the_top_module_has_the_chosen_name() {
    let (stock, ours) = both_texts();
    assert!(stock.contains("module top"));
    assert!(ours.starts_with("module chosen ("));
}

#[test]
fn a_keyword_is_not_used_as_a_name() {
    let (stock, ours) = both_texts();
    assert!(stock.contains(" new;"));
    assert!(ours.contains("[4:0] new_;"), "{ours}");
}

block! {
    /// A word, and the one before it.
    struct RunningXor(width: usize) {
        pub word: Bus<In> = width,
        pub sum: Bus<Out> = width,
        before: Reg = width,
    }
}

impl Logic for RunningXor {
    #[hdl_gen]
    fn update(&mut self) {
        self.before.next = self.word.val();
        self.sum.next = self.word.val() ^ self.before.val();
    }
}

block! {
    struct Chain() {
        d: Bus<In> = Shape::lanes(3, 40),
        q: Reg<Out> = 41,
        merged: Bus<Out> = 42,
        part: Vec<RunningXor> = [40, 40, 41].map(RunningXor::new),
    }
}

impl Logic for Chain {
    #[hdl_gen]
    fn update(&mut self) {
        self.merged.next = 0.into();
        for i in 0..self.part.len() {
            self.part[i].word.next = self.d[Lane(i)].val();
            if self.d[i].val() {
                self.merged[i..][..40].next =
                    self.merged[i..][..40].val() ^ self.part[i].sum[..40].val();
            }
        }
        self.q[..40].next = self.merged[2..].val() * self.d[9].val() - self.d[Lane(2)][..7].val();
        self.q[40].next = self.d[Lane(0)].val() < self.d[Lane(1)].val();
    }
}

#[test]
fn slices_lanes_and_registers_behave_as_in_rust() {
    let mut rng = rng(1);
    assert_twins(Chain::new, 3, 200, |_, port| Word::random(port.width, &mut rng));
}

#[test]
fn equal_blocks_are_written_once_under_the_name_and_words_of_their_type() {
    let text = verilog(&Chain::new());
    let modules = text.lines().filter_map(|line| line.strip_prefix("module chosen__"));
    assert_eq!(Vec::from_iter(modules), ["part_0_running_xor (", "part_2_running_xor ("]);
    assert_eq!(text.matches("// A word, and the one before it.\nmodule").count(), 2, "{text}");
}

#[test]
fn a_child_gets_the_clock_straight_and_no_reset_that_it_does_not_use() {
    let text = verilog(&Chain::new());
    assert_eq!(text.matches(".clk(clk)").count(), 3);
    assert!(!text.contains("clk =") && !text.contains(".rst("), "{text}");
}

block! {
    struct Faulty(number: usize) {
        a: Bus<In> = 4,
        y: Bus<Out> = 3,
        z: Bus<Out> = 3,
        held: Reg = 3,
        late: FlagDelay = Clocks(2),
        kept: Flag,
        plain: Stream = 3,
        marked: Stream = Layout::data(3).first(),
        fault: usize = number,
    }
}

impl Logic for Faulty {
    #[hdl_gen]
    fn update(&mut self) {
        if self.fault != 1 || self.a[0].val() {
            self.y.next = self.a[..3].val();
        }
        self.z[1..].next = self.y[1..].val();
        if self.fault != 7 || self.a[0].val() {
            self.z[0].next = self.y[0].val();
        }
        self.late.next = self.a[0].val();
        self.plain.valid.next = self.late.val();
        self.plain.data.next = self.a[1..].val();
        Stream::join(&mut self.plain, &mut self.marked);
        if self.fault != 8 {
            self.marked.first.next = false;
        }
        if self.fault == 2 {
            self.y[0].next = false;
        } else if self.fault == 3 {
            self.z.next = self.a.val();
        } else if self.fault == 4 {
            self.z.next = self.a[2..5].val();
        } else if self.fault == 5 {
            self.z.next = self.held.val();
        } else if self.fault == 6 {
            self.a[0].next = true;
        } else if self.fault == 9 {
            self.z[0].next = self.plain.first.val();
        } else if self.fault == 10 && self.a[0].val() {
            self.late.rst.next = true;
        } else if self.fault == 11 {
            self.kept.rst.next = true;
        } else if self.fault == 12 {
            self.held[0].next = self.held[1].val();
        } else if self.fault == 13 {
            self.late.rst.next = self.z[2].val();
            self.z[2].next = false;
            self.late.next = true;
        }
    }
}

#[test]
fn code_that_would_behave_differently_is_refused() {
    let fault = |number| Module::of(&Faulty::new(number), "faulty").err().map(|error| error.fault);
    assert_eq!(fault(0), None);
    assert_eq!(fault(1), Some(Fault::StaleRead("y".into())));
    assert_eq!(fault(2), Some(Fault::StaleRead("y".into())));
    assert!(matches!(fault(3), Some(Fault::Width { found: 4, expected: 3, .. })));
    assert!(matches!(fault(4), Some(Fault::OutOfRange(_))));
    assert_eq!(fault(5), Some(Fault::NeverAssigned("held".into())));
    assert!(matches!(fault(6), Some(Fault::NotAssignable(_))));
    assert_eq!(fault(7), Some(Fault::Latch("z".into())));
    assert_eq!(fault(8), Some(Fault::Latch("marked_first".into())));
    assert!(matches!(fault(9), Some(Fault::UnknownName(_))));
    assert!(matches!(fault(10), Some(Fault::NotAssignable(_))));
    assert!(matches!(fault(11), Some(Fault::NotAssignable(_))));
    assert_eq!(fault(12), Some(Fault::NeverAssigned("held".into())));
    assert_eq!(fault(13), Some(Fault::StaleRead("z".into())));
}
