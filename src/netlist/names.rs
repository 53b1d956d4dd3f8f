//! Identifiers that are legal in Verilog and SystemVerilog alike.

use std::collections::HashSet;
use std::sync::LazyLock;

/// The keywords of IEEE 1800-2017, which include those of Verilog-2005, then the built-in classes
/// and other words that Icarus or Verilator keep for themselves.
const RESERVED: &str = "accept_on alias always always_comb always_ff always_latch and assert \
    assign assume automatic before begin bind bins binsof bit break buf bufif0 bufif1 byte case \
    casex casez cell chandle checker class clocking cmos config const constraint context continue \
    cover covergroup coverpoint cross deassign default defparam design disable dist do edge else \
    end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup \
    endinterface endmodule endpackage endprimitive endprogram endproperty endsequence endspecify \
    endtable endtask enum event eventually expect export extends extern final first_match for \
    force foreach forever fork forkjoin function generate genvar global highz0 highz1 if iff \
    ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input \
    inside instance int integer interconnect interface intersect join join_any join_none large let \
    liblist library local localparam logic longint macromodule matches medium modport module nand \
    negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package \
    packed parameter pmos posedge primitive priority program property protected pull0 pull1 \
    pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence \
    rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran \
    rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared sequence \
    shortint shortreal showcancelled signed small soft solve specify specparam static string \
    strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table tagged \
    task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand \
    trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var \
    vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with within \
    wor xnor xor \
    mailbox process semaphore randomize std bool wone wreal TOP";

pub fn is_reserved(name: &str) -> bool {
    static WORDS: LazyLock<HashSet<&str>> = LazyLock::new(|| RESERVED.split(' ').collect());
    WORDS.contains(name)
}

/// `wanted`, or the first of `wanted_2`, `wanted_3`, … that is not taken.
pub(super) fn first_free(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = wanted.to_owned();
    let mut number = 1;
    while is_taken(&name) {
        number += 1;
        name = format!("{wanted}_{number}");
    }
    name
}

/// `FrameCounter` as `frame_counter`, and `Decoder8b10b` as `decoder_8b10b`.
pub(super) fn snake_case(type_name: &str) -> String {
    let mut name = String::new();
    for character in type_name.chars() {
        let word = name.rsplit('_').next().unwrap_or_default();
        let starts_number =
            character.is_ascii_digit() && !word.contains(|c: char| c.is_ascii_digit());
        if !word.is_empty() && (character.is_ascii_uppercase() || starts_number) {
            name.push('_');
        }
        name.push(character.to_ascii_lowercase());
    }
    name
}

/// Hands out the names of one module, each once.
#[derive(Default)]
pub(super) struct Namer {
    taken: HashSet<String>,
}

impl Namer {
    pub fn claim(&mut self, wanted: &str) -> String {
        let legal = if is_reserved(wanted) { format!("{wanted}_") } else { wanted.to_owned() };
        let name = first_free(&legal, |name| self.taken.contains(name));
        self.taken.insert(name.clone());
        name
    }
}
