//! Measuring a design's size and speed, out of context and between registers.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use indicatif::ProgressBar;
use serde::Serialize;

use super::place_and_route::{Routed, Router, map_to_ecp5};
use super::toolchain;
use crate::bsp::{Part, SpeedLimit};
use crate::cores::Design;
use crate::error::{Error, in_range};
use crate::hdl::{Direction, PortInfo};
use crate::host::{make_folder, on_all_cores, scratch_folder, write_file};
use crate::sim::template::connections;

const MOST_SEEDS: usize = 32;
/// Every ECP5 comes in this package; out of context it makes no difference.
const PACKAGE: &str = "CABGA381";
const GOAL_MHZ: &str = "200";

/// How to synthesise.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SynthSettings {
    /// The device and its speed grade; by default an LFE5UM-85F of grade 8.
    pub part: Part,
    /// nextpnr runs with each seed from 1 to this, which is at most 32.
    pub seeds: usize,
    /// Where to keep the tools' logs and the netlist.
    pub keep_in: Option<PathBuf>,
    pub(crate) progress: ProgressBar,
}

impl Default for SynthSettings {
    fn default() -> Self {
        Self { part: Part::reference(), seeds: 3, keep_in: None, progress: ProgressBar::hidden() }
    }
}

/// Size and speed. The counts include a register on every port.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SynthReport {
    /// `TRELLIS_COMB` cells: LUTs used for logic, carry or memory.
    pub lut4: u64,
    /// Flip-flops.
    pub ff: u64,
    /// 18-kbit block RAMs.
    pub bram: u64,
    /// The lower of `routed_mhz` and the silicon's limit.
    pub fmax_mhz: f64,
    /// nextpnr's figure: the median of the seeds.
    pub routed_mhz: f64,
    /// What sets `fmax_mhz`.
    pub limited_by: SpeedLimit,
    /// Payload at that clock.
    pub gbps: f64,
    /// In clocks.
    pub latency: usize,
    /// The part's name and speed grade.
    pub part: String,
    /// The part whose timing was used: for a 5G design with block RAM, the ordinary grade 8.
    pub timed_as: String,
    /// For seeds 1, 2, and so on, each within the silicon's limit.
    pub fmax_mhz_by_seed: Vec<f64>,
    /// The two ends of the slowest path, at the median seed.
    pub critical_path: Option<String>,
    /// The versions of Yosys and nextpnr.
    pub tools: Vec<String>,
}

fn registered_wrapper(design: &Design, name: &str) -> String {
    let (mut ports, mut signals, mut copies) = (String::new(), String::new(), String::new());
    for port in &design.ports {
        if port.name == PortInfo::CLIENT_CLOCK {
            // One clock for both sides gives one figure, that of the slower.
            signals += &format!("    wire {}_inner = clk;\n", port.name);
            continue;
        }
        let (outer, range) = (port.name, format!("[{}:0]", port.width - 1));
        let (port_kind, signal_kind, copy) = match port.direction {
            Direction::In => ("input wire", "reg", format!("{outer}_inner <= {outer}")),
            Direction::Out => ("output reg", "wire", format!("{outer} <= {outer}_inner")),
        };
        ports += &format!(",\n    {port_kind} {range} {outer}");
        signals += &format!("    {signal_kind} {range} {outer}_inner;\n");
        copies += &format!("        {copy};\n");
    }
    format!(
        "module {name} (\n    input wire clk{ports}\n);\n{signals}\n    \
         always @(posedge clk) begin\n{copies}    end\n\n    {} core (\n{}\n    );\nendmodule\n",
        design.name(),
        connections(design, "_inner"),
    )
}

/// Runs Yosys and nextpnr on the design. One with block RAM is much faster if it is made
/// [for the ECP5](Design::for_target).
pub fn synthesise(design: &Design, settings: &SynthSettings) -> Result<SynthReport, Error> {
    let seeds: Vec<_> = (1..=in_range("--seeds", settings.seeds, 1..=MOST_SEEDS)?).collect();
    let (yosys, nextpnr) = (toolchain::yosys()?, toolchain::nextpnr()?);
    let scratch = scratch_folder()?;
    let folder = settings.keep_in.as_deref().unwrap_or(scratch.path());
    make_folder(folder)?;
    let top = format!("{}__registered", design.name());
    write_file(&folder.join("design.v"), &design.verilog()?)?;
    write_file(&folder.join("wrapper.v"), &registered_wrapper(design, &top))?;
    settings.progress.set_message("running Yosys");
    map_to_ecp5(&yosys, folder, &["design.v", "wrapper.v"], &top)?;

    let arguments = ["--out-of-context", "--freq", GOAL_MHZ];
    let router = Router::new(&nextpnr, folder, (settings.part, PACKAGE), &arguments)?;
    let finished = AtomicUsize::new(0);
    let runs = on_all_cores(&seeds, |&seed| {
        let done = finished.load(Ordering::Relaxed);
        settings
            .progress
            .set_message(format!("running nextpnr, {done} of {} seeds done", seeds.len()));
        router.route(seed, &[]).inspect(|_| {
            finished.fetch_add(1, Ordering::Relaxed);
        })
    })?;
    let speeds: Option<Vec<_>> = runs.iter().map(Routed::routed_mhz).collect();
    let speeds = speeds.ok_or_else(|| nextpnr.failure("it found no path between registers"))?;
    let mut order: Vec<_> = (0..runs.len()).collect();
    order.sort_by(|&a, &b| speeds[a].total_cmp(&speeds[b]));
    let (lower, upper) = (order[(order.len() - 1) / 2], order[order.len() / 2]);
    let routed_mhz = speeds[lower].midpoint(speeds[upper]);
    let limited = |mhz| settings.part.fmax_mhz(mhz, runs[lower].has_block_ram());
    let (fmax_mhz, limited_by) = limited(routed_mhz);
    let rounded = |value: f64| (value * 100.0).round() / 100.0;
    Ok(SynthReport {
        lut4: runs[lower].used("TRELLIS_COMB"),
        ff: runs[lower].used("TRELLIS_FF"),
        bram: runs[lower].used("DP16KD"),
        fmax_mhz: rounded(fmax_mhz),
        routed_mhz: rounded(routed_mhz),
        limited_by,
        gbps: (fmax_mhz * design.sheet.bits_per_clock).round() / 1000.0,
        latency: design.latency(),
        part: settings.part.to_string(),
        timed_as: router.timed_as.to_string(),
        fmax_mhz_by_seed: speeds.into_iter().map(|mhz| rounded(limited(mhz).0)).collect(),
        critical_path: runs[lower].critical_path(),
        tools: vec![yosys.version("-V")?, nextpnr.version("-V")?],
    })
}
