//! The EHXPLLL: dividers within the data sheet's limits, and the cell.

use std::ops::RangeInclusive;

use rust_hdl::core::prelude::Verilog;

use crate::hdl::prelude::*;

const MHZ: f64 = 1e6;
/// Lattice guarantees jitter only from 10 MHz, although ecppll goes lower.
const DETECTOR_HZ: RangeInclusive<f64> = 10.0 * MHZ..=400.0 * MHZ;
const VCO_HZ: RangeInclusive<f64> = 400.0 * MHZ..=800.0 * MHZ;
const OUTPUT_HZ: RangeInclusive<f64> = 3.125 * MHZ..=400.0 * MHZ;
const BEST_VCO_HZ: f64 = 600.0 * MHZ;

/// CLKOP only closes the loop; the outputs are CLKOS and CLKOS2.
#[derive(Clone, Debug, PartialEq)]
pub struct Dividers {
    input_hz: f64,
    input: u32,
    feedback: u32,
    loop_output: u32,
    outputs: Vec<u32>,
}

impl Dividers {
    /// The setting that comes closest to one or two frequencies, for an input of 10 to 400 MHz.
    pub fn closest(input_hz: u64, wanted_hz: &[u64]) -> Option<Self> {
        let input_hz = input_hz as f64;
        let inputs =
            (1..=128).filter(|&input| DETECTOR_HZ.contains(&(input_hz / f64::from(input))));
        let loops = inputs.flat_map(|input| {
            (1..=80).flat_map(move |feedback| (1..=128).map(move |out| (input, feedback, out)))
        });
        let settings = loops.filter_map(|(input, feedback, loop_output)| {
            let mut setting = Self { input_hz, input, feedback, loop_output, outputs: Vec::new() };
            let vco = Some(setting.vco_hz()).filter(|vco| {
                VCO_HZ.contains(vco) && OUTPUT_HZ.contains(&(vco / f64::from(loop_output)))
            })?;
            setting.outputs =
                wanted_hz.iter().map(|&hz| (vco / hz as f64).round() as u32).collect();
            Some(setting)
        });
        settings.min_by_key(|setting| {
            let error: u64 = wanted_hz
                .iter()
                .enumerate()
                .map(|(output, &hz)| setting.output_hz(output).abs_diff(hz))
                .sum();
            (error, (setting.vco_hz() - BEST_VCO_HZ).abs() as u64, setting.input)
        })
    }

    fn vco_hz(&self) -> f64 {
        self.input_hz * f64::from(self.feedback * self.loop_output) / f64::from(self.input)
    }

    pub fn output_hz(&self, output: usize) -> u64 {
        (self.vco_hz() / f64::from(self.outputs[output])).round() as u64
    }
}

block! {
    /// The ECP5's PLL. Simulations begin behind it.
    pub struct Pll(dividers: Dividers) {
        pub system: ClockIn = ClockIn::output(),
        /// The second output, if there is one.
        pub reference: ClockIn = ClockIn::output(),
        pub locked: Wire<Out>,
        dividers: Plain<Dividers> = dividers,
    }
}

impl Logic for Pll {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        let dividers = &self.dividers;
        let all = std::iter::once(dividers.loop_output).chain(dividers.outputs.iter().copied());
        let (mut attributes, mut parameters) =
            (format!("FREQUENCY_PIN_CLKI = \"{}\"", dividers.input_hz / MHZ), String::new());
        for (name, divider) in ["CLKOP", "CLKOS", "CLKOS2"].into_iter().zip(all) {
            attributes += &format!(
                ", FREQUENCY_PIN_{name} = \"{}\"",
                dividers.vco_hz() / f64::from(divider) / MHZ
            );
            parameters += &format!(
                "        .{name}_ENABLE(\"ENABLED\"), .{name}_DIV({divider}), .{name}_CPHASE({}), .{name}_FPHASE(0),\n",
                divider - 1
            );
        }
        Verilog::Custom(format!(
            "    // The VCO runs at {} MHz.
    wire feedback;

    (* {attributes} *)
    (* ICP_CURRENT = \"12\", LPF_RESISTOR = \"8\", MFG_ENABLE_FILTEROPAMP = \"1\", MFG_GMCREF_SEL = \"2\" *)
    EHXPLLL #(
{parameters}        .CLKI_DIV({}), .CLKFB_DIV({}), .FEEDBK_PATH(\"CLKOP\")
    ) ehxplll (
        .CLKI(clk), .CLKFB(feedback), .CLKOP(feedback), .CLKOS(system), .CLKOS2(reference), .LOCK(locked),
        .RST(1'b0), .STDBY(1'b0), .PLLWAKESYNC(1'b0), .ENCLKOP(1'b0),
        .PHASESEL0(1'b0), .PHASESEL1(1'b0), .PHASEDIR(1'b1), .PHASESTEP(1'b1), .PHASELOADREG(1'b1)
    );
",
            dividers.vco_hz() / MHZ,
            dividers.input,
            dividers.feedback,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_boards_clocks_come_out_exactly() {
        for (input, wanted) in [
            (12, &[100][..]),
            (25, &[100]),
            (48, &[100]),
            (100, &[100, 125]),
            (100, &[150, 125]),
            (12, &[100, 100]),
            (12, &[150, 100]),
        ] {
            let wanted: Vec<_> = wanted.iter().map(|mhz| mhz * 1_000_000).collect();
            let dividers = Dividers::closest(input * 1_000_000, &wanted).unwrap();
            assert!((0..wanted.len()).map(|output| dividers.output_hz(output)).eq(wanted));
        }
    }

    #[test]
    fn any_input_stays_within_the_data_sheets_limits() {
        for input_hz in (10_000_000..=400_000_000).step_by(13_456_789) {
            let dividers = Dividers::closest(input_hz, &[100_000_000]).unwrap();
            let detector_hz = input_hz as f64 / f64::from(dividers.input);
            let vco_hz =
                detector_hz * f64::from(dividers.feedback) * f64::from(dividers.loop_output);
            assert!(detector_hz >= 1e7 && (4e8..=8e8).contains(&vco_hz), "{dividers:?}");
            assert!(
                (vco_hz / f64::from(dividers.outputs[0]) / 1e8 - 1.0).abs() < 0.01,
                "{dividers:?}"
            );
        }
    }
}
