//! One channel of the DCUA SERDES, 20 raw bits wide. Experimental: its settings are those that
//! LiteICLink uses, and have not been tried here on a board.

use rust_hdl::core::prelude::Verilog;

use crate::hdl::prelude::*;

pub const WORD_BITS: usize = 20;

const TIMES_25: &str = "0b100";
/// The reference's multipliers and the VCO's dividers, each with its code.
const MULTIPLIERS: [(u64, &str); 5] =
    [(25, TIMES_25), (20, "0b000"), (16, "0b010"), (10, "0b001"), (8, "0b011")];
const DIVIDERS: [(u64, &str); 3] = [(4, "0b100"), (2, "0b010"), (1, "0b000")];

/// `D_` settings are the whole DCU's; `CH_` stands for the channel.
const SETTINGS: &str = "D_MACROPDB=0b1 D_IB_PWDNB=0b1 D_TXPLL_PWDNB=0b1 D_BITCLK_LOCAL_EN=0b1 \
    CH_RPWDNB=0b1 CH_TPWDNB=0b1 CH_UC_MODE=0b1 CH_ENC_BYPASS=0b1 CH_DEC_BYPASS=0b1 CH_CTC_BYPASS=0b1 \
    CH_SEL_SD_RX_CLK=0b1 CH_TX_GEAR_MODE=0b1 CH_RX_GEAR_MODE=0b1 CH_FF_TX_H_CLK_EN=0b1 CH_FF_RX_H_CLK_EN=0b1 \
    CH_FF_TX_F_CLK_DIS=0b1 CH_FF_RX_F_CLK_DIS=0b1 CH_AUTO_FACQ_EN=0b1 CH_AUTO_CALIB_EN=0b1 CH_PDEN_SEL=0b1 \
    CH_RLOS_SEL=0b1 CH_RX_LOS_EN=0b1 CH_RX_LOS_LVL=0b100 CH_RX_LOS_CEQ=0b11 CH_RTERM_TX=0d19 CH_RXIN_CM=0b11 \
    D_LOW_MARK=0d4 D_HIGH_MARK=0d12 CH_ENABLE_CG_ALIGN=0b1 CH_UDF_COMMA_MASK=0x3ff CH_UDF_COMMA_A=0x283 \
    CH_UDF_COMMA_B=0x17C CH_TDRV_SLICE0_CUR=0b011 CH_TDRV_SLICE0_SEL=0b01 CH_TDRV_SLICE2_CUR=0b11 \
    CH_TDRV_SLICE2_SEL=0b01 CH_TDRV_SLICE3_CUR=0b10 CH_TDRV_SLICE3_SEL=0b01 D_CMUSETI4CPZ=0d3 \
    D_CMUSETICP4P=0b01 D_CMUSETICP4Z=0b101 D_SETICONST_AUX=0b01 D_SETICONST_CH=0b10 D_SETPLLRC=0d1 \
    CH_DCOBYPSATD=0b1 CH_DCOCTLGI=0b011 CH_DCOIOSTUNE=0b010 CH_DCOITUNE4LSB=0b010 CH_DCOIUPDNX2=0b1 \
    CH_DCOSCALEI=0b01 CH_DCOSTARTVAL=0b010 CH_DCOSTEP=0b11 D_CMUSETI4CPP=0d3 D_CMUSETZGM=0b000 \
    D_SETIRPOLY_AUX=0b01 D_SETIRPOLY_CH=0b01 D_RG_EN=0b0 D_REQ_ISET=0b011 D_PD_ISET=0b11 CH_DCOCALDIV=0b000 \
    CH_DCODISBDAVOID=0b0 CH_DCOFTNRG=0b001 CH_DCONUOFLSB=0b100 CH_RTERM_RX=0d19 CH_RXTERM_CM=0b11 \
    CH_REQ_EN=0b0 CH_RX_RATE_SEL=0d10";

/// With `SIGNAL_DETECT` low the comma aligner never moves the word boundary.
const CONNECTIONS: &str = "D_FFC_MACROPDB=1'b1 CH_FFC_TXPWDNB=1'b1 CH_FFC_RXPWDNB=1'b1 CH_FFC_SIGNAL_DETECT=1'b0 \
    D_REFCLKI=reference_clock CH_RX_REFCLK=reference_clock D_FFC_MACRO_RST=rst D_FFC_DUAL_RST=rst \
    D_FFC_TRST=pll_reset CH_FFC_RRST=cdr_reset CH_FFC_LANE_TX_RST=tx_lane_reset CH_FFC_LANE_RX_RST=rx_lane_reset \
    D_FFS_PLOL=losses[0] CH_FFS_RLOS=losses[1] CH_FFS_RLOL=losses[2] CH_FF_TX_PCLK=tx_clock \
    CH_FF_TXI_CLK=tx_clock CH_FF_RX_PCLK=rx_clock CH_FF_RXI_CLK=rx_clock";

#[derive(Clone, Copy, Debug)]
pub struct DcuSite {
    pub dcu: usize,
    pub channel: usize,
    /// `Some` for the DCU's own reference input, with whether to terminate it.
    pub external_reference: Option<bool>,
    pub reference_hz: u64,
    pub rate_codes: [&'static str; 2],
}

impl DcuSite {
    /// For a setting that LiteICLink refuses: it multiplies by 25 only a reference of 100 MHz.
    pub fn warning(&self) -> Option<String> {
        (self.rate_codes[0] == TIMES_25 && self.reference_hz != 100_000_000).then(|| {
            format!(
                "The SERDES multiplies {} MHz by 25, which LiteICLink, the source of its settings, \
                 allows only for 100 MHz. Without reference_mhz in the board file, the PLL makes \
                 the reference.",
                self.reference_hz as f64 / 1e6
            )
        })
    }
}

/// The multiplier and divider that make `baud` from a reference, with the fastest VCO.
pub fn rate_codes(reference_hz: u64, baud: u64) -> Option<[&'static str; 2]> {
    MULTIPLIERS.iter().find_map(|(multiplier, multiplier_code)| {
        let divider =
            DIVIDERS.iter().find(|(divider, _)| reference_hz * multiplier == baud * divider)?;
        Some([*multiplier_code, divider.1])
    })
}

block! {
    /// One channel of the SERDES: the cell at its site, or else a model with the cable looped back.
    /// The clock is the reference, unless the DCU's own input is used.
    pub struct Dcu(site: Option<DcuSite>) {
        /// For the model only.
        pub has_cable: Wire<In>,
        pub pll_reset: Wire<In>,
        pub tx_lane_reset: Wire<In>,
        pub cdr_reset: Wire<In>,
        pub rx_lane_reset: Wire<In>,
        pub tx_word: Bus<In> = WORD_BITS,
        /// From bit 0 up, each 1 if lost: PLL lock, signal, CDR lock.
        pub losses: Bus<Out> = 3,
        pub tx_clock: ClockIn = ClockIn::output(),
        pub rx_clock: ClockIn = ClockIn::output(),
        pub rx_word: Bus<Out> = WORD_BITS,
        site: Plain<Option<DcuSite>> = site,
    }
}

impl Logic for Dcu {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        Verilog::Custom(
            self.site.map_or(include_str!("../../../sim/models/dcu.v").to_owned(), cell),
        )
    }
}

fn cell(site: DcuSite) -> String {
    let list = |pairs: &str, quote: &str| {
        let pairs = pairs.split_whitespace().filter_map(|pair| pair.split_once('='));
        let line = |(name, value): (&str, &str)| {
            let name = name
                .strip_prefix("CH_")
                .map_or(name.to_owned(), |rest| format!("CH{}_{rest}", site.channel));
            format!("        .{name}({quote}{value}{quote})")
        };
        pairs.map(line).collect::<Vec<_>>().join(",\n")
    };
    let [multiplier, divider] = site.rate_codes;
    let settings = format!(
        "{SETTINGS} D_REFCK_MODE={multiplier} D_TX_VCO_CK_DIV={divider} CH_RX_DCO_CK_DIV={divider}"
    );
    // The two halves of a word stand on bits 0 to 9 and 12 to 21.
    let data = (0..WORD_BITS).map(|bit| (bit, bit + bit / 10 * 2));
    let data = data.map(|(bit, pin)| {
        format!(" CH_FF_TX_D_{pin}=tx_word[{bit}] CH_FF_RX_D_{pin}=rx_word[{bit}]")
    });
    let reference = site.external_reference.map_or("assign reference_clock = clk;".to_owned(), |is_terminated| {
        format!(
            "(* LOC = \"EXTREF{}\" *)\n    EXTREFB #(.REFCK_PWDNB(\"0b1\"), .REFCK_RTERM(\"0b{}\")) extrefb (.REFCLKO(reference_clock));",
            site.dcu,
            u8::from(is_terminated)
        )
    });
    format!(
        "    wire reference_clock;\n\n    {reference}\n\n    \
         (* LOC = \"DCU{}\" *)\n    DCUA #(\n{}\n    ) dcua (\n{}\n    );\n",
        site.dcu,
        list(&settings, "\""),
        list(&(CONNECTIONS.to_owned() + &data.collect::<String>()), ""),
    )
}
