//! A link's line tester, fitted to a board and a PHY.

use std::sync::Arc;

use super::board::{Board, Note, Pin};
use super::board_top::BoardTop;
use super::lpf;
use super::phy::dcu::{self, DcuSite};
use super::phy::gpio::CLOCKS_A_SYMBOL;
use super::phy::{Phy, SerdesRate};
use super::pll::Dividers;
use super::station::{PhyBuild, Station};
use crate::cores::contract::{Circuit, Datasheet};
use crate::cores::{Design, Subject};
use crate::error::{Error, ParameterError};
use crate::hdl::{Hardware, Target};
use crate::links::{Line, LineLink, Link};
use crate::netlist::{Module, verilog};
use crate::tester::protocol::{BAUD, DESIGN_KEY, IDENTITY_PREFIX, PRBS_KEY, prbs_orders};
use crate::tester::{ClockRates, Tester, load_for};

/// The same on every board, so that any two can talk over `gpio`.
const SYSTEM_HZ: u64 = 100_000_000;
/// Enough above the 125 MHz word clock of 2.5 Gb/s to keep its queue filled.
const FAST_SYSTEM_HZ: u64 = 150_000_000;
/// References for a SERDES, the better first. The PLL cannot make each from every board's clock.
const PLL_REFERENCES_HZ: [u64; 2] = [125_000_000, 100_000_000];

#[derive(Clone)]
pub struct TesterDesign {
    pub board: Board,
    pub phy: Phy,
    /// The link and its options.
    pub arguments: String,
    link: Arc<dyn LineLink>,
    line: Line,
    line_width: usize,
    rate: SerdesRate,
    dividers: Dividers,
    site: Option<DcuSite>,
}

impl TesterDesign {
    pub const TOP: &str = "line_tester";
    /// A simulated UART is this fast, or each report would take seconds.
    pub const VIRTUAL_CLOCKS_A_UART_BIT: usize = 8;

    /// By default a SERDES runs as fast as the link can fill it.
    pub fn new(
        link: Link,
        board: Board,
        phy: Phy,
        rate: Option<SerdesRate>,
    ) -> Result<Self, ParameterError> {
        let arguments = link.design.arguments();
        let Some(link) = link.design.line_link().cloned() else {
            return Err(ParameterError::new(
                "the link",
                link.design.sheet.kind,
                "one with a line to test",
            ));
        };
        let (line, line_width) = (link.line(), link.tester_width()?);
        let bits_a_clock = (line.most_client_bits / line.efficiency).min(line_width as f64);
        let fills =
            |system_hz: u64, rate: SerdesRate| system_hz as f64 * bits_a_clock > rate.baud() as f64;
        let fastest = if fills(FAST_SYSTEM_HZ, SerdesRate::High) {
            SerdesRate::High
        } else {
            SerdesRate::Low
        };
        let rate = rate.unwrap_or(fastest);
        let refusal = |allowed: &str| {
            Err(ParameterError::new(
                "--phy",
                phy,
                allowed.replace("BOARD", &board.name.to_string()),
            ))
        };
        let symbol_clocks = line.clocks_a_symbol.unwrap_or(CLOCKS_A_SYMBOL);
        let gpio_pins = board.gpio.as_ref().map_or(0, |gpio| gpio.outputs.get_ref().len());
        let mut wanted = vec![if phy == Phy::Serdes && !fills(SYSTEM_HZ, rate) {
            FAST_SYSTEM_HZ
        } else {
            SYSTEM_HZ
        }];
        match (phy, &board.serdes) {
            (Phy::Gpio, _) if gpio_pins < line.symbol_bits() => {
                return refusal("another, as BOARD has too few [gpio] pins for this line");
            }
            (Phy::Gpio, _)
                if symbol_clocks < CLOCKS_A_SYMBOL || !symbol_clocks.is_power_of_two() =>
            {
                let allowed = format!("a power of two from {CLOCKS_A_SYMBOL} up with --phy gpio");
                return Err(ParameterError::new("--clocks-per-symbol", symbol_clocks, allowed));
            }
            (Phy::Serdes, None) => return refusal("internal or gpio, as BOARD has no [serdes]"),
            (Phy::Serdes, _) if line.is_ternary => {
                return refusal("internal or gpio for a 4b3t line: a SERDES has only two levels");
            }
            (Phy::Serdes, _) if line_width != dcu::WORD_BITS => {
                return Err(ParameterError::new(
                    "--line-width",
                    line_width,
                    format!("{} with --phy serdes", dcu::WORD_BITS),
                ));
            }
            (Phy::Serdes, _) if !fills(FAST_SYSTEM_HZ, rate) => {
                return Err(ParameterError::new(
                    "--rate",
                    rate,
                    format!("{fastest} for this link"),
                ));
            }
            (Phy::Serdes, Some(serdes)) if serdes.reference_mhz.is_none() => {
                let is_exact = |&hz: &u64| {
                    Dividers::closest(board.clock_hz(), &[wanted[0], hz])
                        .is_some_and(|dividers| dividers.output_hz(1) == hz)
                };
                let exact = PLL_REFERENCES_HZ.into_iter().find(is_exact);
                wanted.push(exact.unwrap_or(PLL_REFERENCES_HZ[0]))
            }
            _ => {}
        }
        let dividers = Dividers::closest(board.clock_hz(), &wanted).ok_or_else(|| {
            ParameterError::new(
                "the board's clock",
                board.clock.mhz.get_ref(),
                "one that the PLL can use",
            )
        })?;
        let site = board.serdes.as_ref().filter(|_| phy == Phy::Serdes).map(|serdes| {
            let external_hz = serdes.reference_mhz.as_ref().map(|mhz| (mhz.get_ref() * 1e6).round() as u64);
            let reference_hz = external_hz.unwrap_or_else(|| dividers.output_hz(1));
            let allowed = "one that gives the rate with a multiplier of 8, 10, 16, 20 or 25, such as 100, 125 or 156.25";
            let refusal = ParameterError::new("the SERDES reference in MHz", reference_hz as f64 / 1e6, allowed);
            Ok(DcuSite {
                dcu: *serdes.dcu.get_ref(),
                channel: *serdes.channel.get_ref(),
                external_reference: external_hz.map(|_| serdes.terminate_reference),
                reference_hz,
                rate_codes: dcu::rate_codes(reference_hz, rate.baud()).ok_or(refusal)?,
            })
        });
        Ok(Self {
            site: site.transpose()?,
            board,
            phy,
            arguments,
            link,
            line,
            line_width,
            rate,
            dividers,
        })
    }

    fn system_hz(&self) -> u64 {
        self.dividers.output_hz(0)
    }

    /// Symbols a second. Inside the FPGA that is a word in each clock, unless the link sets a pace.
    pub fn baud(&self) -> u64 {
        if let Some(clocks) = self.line.clocks_a_symbol {
            return self.system_hz() / clocks as u64;
        }
        match self.phy {
            Phy::Internal => self.system_hz() * (self.line_width / self.line.symbol_bits()) as u64,
            Phy::Gpio => self.system_hz() / CLOCKS_A_SYMBOL as u64,
            Phy::Serdes => self.rate.baud(),
        }
    }

    fn station(&self, clocks_a_uart_bit: usize, site: Option<DcuSite>) -> Station {
        let line = self.line;
        let identity = format!(
            "{IDENTITY_PREFIX}board={} phy={} clock_hz={} baud={} width={} symbol_bits={} {PRBS_KEY}={}{DESIGN_KEY}{}",
            self.board.name,
            self.phy,
            self.system_hz(),
            self.baud(),
            self.line_width,
            line.symbol_bits(),
            prbs_orders(),
            self.arguments,
        );
        let tester = Tester::new(
            load_for(self.link.as_ref(), self.line_width),
            line,
            &identity,
            ClockRates { clock_hz: self.system_hz(), clocks_a_uart_bit },
        );
        let phy = match self.phy {
            Phy::Internal => PhyBuild::Internal,
            Phy::Gpio => PhyBuild::Gpio,
            Phy::Serdes => PhyBuild::Serdes(site),
        };
        Station::new(tester, line, phy)
    }

    pub fn verilog(&self, target: Target) -> Result<String, Error> {
        let station =
            self.station((self.system_hz() as f64 / f64::from(BAUD)).round() as usize, self.site);
        let gpio = self.board.gpio.as_ref().filter(|_| self.phy == Phy::Gpio);
        let top = BoardTop::new(
            &self.board,
            self.dividers.clone(),
            station,
            gpio.map_or(0, |gpio| gpio.outputs.get_ref().len()),
        );
        let modules = verilog::write(&Module::of_board(&top, Self::TOP)?, Self::TOP, &[], target);
        Ok(format!(
            "// The linesmith line tester for {} over {}:\n//     {}\n\n{modules}",
            self.board.name, self.phy, self.arguments
        ))
    }

    /// The clocks inside the design: each one's net and frequency.
    pub fn clocks(&self) -> Vec<(&'static str, u64)> {
        let word_clocks = ["u_station.u_serdes_0.tx_clock", "u_station.u_serdes_0.rx_clock"]
            .map(|net| (net, self.baud() / dcu::WORD_BITS as u64));
        [("u_pll.system", self.system_hz())]
            .into_iter()
            .chain(word_clocks.into_iter().filter(|_| self.site.is_some()))
            .collect()
    }

    pub fn constraints(&self) -> String {
        lpf::constraints(&self.board, self.phy == Phy::Gpio, &self.clocks())
    }

    /// What the user must connect.
    pub fn wiring(&self) -> Vec<String> {
        let board = &self.board;
        let mut lines = Vec::new();
        match (self.phy, &board.gpio, &board.serdes) {
            (Phy::Gpio, Some(gpio), _) => {
                let end = |pins: &[Pin], labels: &[Note], index: usize| match labels.get(index) {
                    Some(label) => format!("{label} (ball {})", pins[index].get_ref()),
                    None => format!("ball {}", pins[index].get_ref()),
                };
                for index in 0..self.line.symbol_bits() {
                    let (from, to) = (
                        end(gpio.outputs.get_ref(), &gpio.out_labels, index),
                        end(gpio.inputs.get_ref(), &gpio.in_labels, index),
                    );
                    lines.push(format!("Wire {from} to {to}."));
                }
                lines.extend(gpio.note.iter().map(Note::to_string));
            }
            (Phy::Serdes, _, Some(serdes)) => {
                lines.push(
                    "The serdes PHY is experimental. Loop its sender back to its receiver."
                        .to_owned(),
                );
                lines.extend(serdes.wiring.iter().map(Note::to_string));
                lines.extend(self.site.and_then(|site| site.warning()));
            }
            _ => lines.push("The line is looped back inside the FPGA.".to_owned()),
        }
        let (tx, rx) = (board.uart.tx.get_ref(), board.uart.rx.get_ref());
        let note = board.uart.note.as_ref().map_or(String::new(), |note| format!(" {note}"));
        lines.push(format!("UART, {BAUD} baud, out on ball {tx} and in on {rx}.{note}"));
        lines.extend(board.revision_note.clone());
        lines
    }

    /// All that is behind the PLL, with a fast UART and a model in place of a DCU.
    pub fn simulated(&self) -> Design {
        Design::of(Subject::Plain(Box::new(self.clone())))
    }
}

impl Circuit for TesterDesign {
    fn datasheet(&self) -> Datasheet {
        Datasheet::new("linetest", Self::TOP, "a line tester for simulation", 0)
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        (Box::new(self.station(Self::VIRTUAL_CLOCKS_A_UART_BIT, None)), 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cores::pon::PonOptions;
    use crate::links::Fit;

    #[test]
    fn every_clock_in_the_constraints_is_a_net_of_the_design() {
        let link = PonOptions::default().fitted_link(Some(Fit::Exactly(dcu::WORD_BITS)));
        let board = Board::find("ecp5-evn".as_ref()).unwrap();
        let design = TesterDesign::new(link, board, Phy::Serdes, None).unwrap();
        let verilog = design.verilog(Target::default()).unwrap();
        let text_of = |module: &str| {
            let (_, rest) = verilog.split_once(&format!("module {module} (")).unwrap();
            rest.split_once("endmodule").unwrap().0
        };
        assert_eq!(design.clocks().len(), 3);
        for (path, _) in design.clocks() {
            let (instances, net) = path.rsplit_once('.').unwrap();
            let module = instances.split('.').fold(TesterDesign::TOP, |module, instance| {
                let (before, _) =
                    text_of(module).split_once(&format!(" {instance} (")).expect(path);
                before.split_whitespace().last().unwrap()
            });
            let mut words = text_of(module).split(|c: char| !c.is_alphanumeric() && c != '_');
            assert!(words.any(|word| word == net), "{path}");
        }
    }
}
