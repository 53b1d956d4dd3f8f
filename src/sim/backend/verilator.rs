//! Verilator. The design is built as a shared library, so that a clock costs only a call.

use std::ffi::{CString, OsString, c_char, c_void};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::SystemTime;

use libloading::Library;
use sha2::{Digest, Sha256};
use tempfile::TempDir;

use super::Simulator;
use crate::Error;
use crate::cores::Design;
use crate::hdl::{Direction, PortInfo, Word};
use crate::host::{Program, cache_folder, make_folder, write_file};
use crate::sim::template::fill;

/// Without the data-flow optimiser, Verilator turns each row of an XOR matrix into one parity
/// instruction, which is about twice as fast.
const VERILATOR_FLAGS: [&str; 10] = [
    "--cc",
    "-O3",
    "-fno-dfg",
    "--x-initial",
    "unique",
    "--prefix",
    "Vdut",
    "--Mdir",
    ".",
    "design.v",
];
/// A model is one long run of code, so the smallest is the fastest.
const COMPILER_FLAGS: [&str; 6] =
    ["-std=c++17", "-Os", "-fPIC", "-w", "-DVL_TIME_CONTEXT", PARITY_FLAG];
const PARITY_FLAG: &str = if cfg!(target_arch = "x86_64") { "-mpopcnt" } else { "-pipe" };
const RUNTIME_SOURCES: [&str; 3] =
    ["verilated.cpp", "verilated_threads.cpp", "verilated_vcd_c.cpp"];
/// The builds used longest ago are removed from the cache beyond this number.
const BUILDS_KEPT: usize = 256;

pub fn verilator() -> Result<Program, Error> {
    Program::find(
        "verilator",
        ["verilator"],
        "install Verilator 5 (Debian and Ubuntu: apt install verilator)",
    )
}

pub fn compiler() -> Result<Program, Error> {
    let remedy = "Verilator needs a C++ compiler (Debian and Ubuntu: apt install g++)";
    Program::find("c++", ["c++", "g++", "clang++"], remedy)
}

type Open = unsafe extern "C" fn(*const c_char) -> *mut c_void;
type Clock = unsafe extern "C" fn(*mut c_void, *const u64, *mut u64);
type Close = unsafe extern "C" fn(*mut c_void);

pub struct Verilator {
    bridge: *mut c_void,
    clock: Clock,
    close: Close,
    input_limbs: Vec<u64>,
    output_limbs: Vec<u64>,
    output_widths: Vec<usize>,
}

fn limb_count(design: &Design, direction: Direction) -> usize {
    design.ports_of(direction).map(|port| port.width.div_ceil(64)).sum()
}

impl Verilator {
    /// A brief run is over sooner if its model is not optimised.
    pub fn start(design: &Design, trace: Option<&Path>, is_brief: bool) -> Result<Self, Error> {
        let builder = Builder::new()?;
        let path =
            builder.library(design, trace.is_some(), if is_brief { "-O0" } else { "-Os" })?;
        let failure = |error: libloading::Error| builder.verilator.failure(error);
        let trace = CString::new(trace.unwrap_or(Path::new("")).as_os_str().as_encoded_bytes())
            .unwrap_or_default();
        // SAFETY: the library was built from our bridge, which defines these three functions with
        // these types. It is never unloaded, as Verilator's runtime has thread-local destructors.
        let (bridge, clock, close) = unsafe {
            let library = Box::leak(Box::new(Library::new(&path).map_err(failure)?));
            let open = *library.get::<Open>(b"bridge_open").map_err(failure)?;
            let clock = *library.get::<Clock>(b"bridge_clock").map_err(failure)?;
            let close = *library.get::<Close>(b"bridge_close").map_err(failure)?;
            (open(trace.as_ptr()), clock, close)
        };
        Ok(Self {
            bridge,
            clock,
            close,
            input_limbs: vec![0; limb_count(design, Direction::In)],
            output_limbs: vec![0; limb_count(design, Direction::Out)],
            output_widths: design.ports_of(Direction::Out).map(|port| port.width).collect(),
        })
    }
}

impl Simulator for Verilator {
    fn clock(&mut self, inputs: &[Word], outputs: &mut [Option<Word>]) -> Result<(), Error> {
        for (slot, &limb) in self.input_limbs.iter_mut().zip(inputs.iter().flat_map(Word::limbs)) {
            *slot = limb;
        }
        // SAFETY: the bridge is open, and both arrays have the lengths that it was written for.
        unsafe {
            (self.clock)(self.bridge, self.input_limbs.as_ptr(), self.output_limbs.as_mut_ptr())
        };
        let mut limbs = self.output_limbs.iter().copied();
        for (output, &width) in outputs.iter_mut().zip(&self.output_widths) {
            output.get_or_insert_with(|| Word::zero(width)).fill_from(&mut limbs);
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<(), Error> {
        Ok(())
    }
}

impl Drop for Verilator {
    fn drop(&mut self) {
        // SAFETY: the bridge is open, and is not used again.
        unsafe { (self.close)(self.bridge) }
    }
}

fn bridge(design: &Design) -> String {
    let copies = |direction, macro_name: &str| {
        let mut limb = 0;
        let copy = |port: &PortInfo| {
            limb += port.width.div_ceil(64);
            format!("    {macro_name}({}, {})\n", port.name, limb - port.width.div_ceil(64))
        };
        design.ports_of(direction).map(copy).collect::<String>()
    };
    let (drives, reads) = (copies(Direction::In, "DRIVE"), copies(Direction::Out, "READ"));
    fill(
        include_str!("../../../sim/templates/verilator_bridge.cpp"),
        &[("DRIVES", &drives), ("READS", &reads)],
    )
}

fn digest(parts: &[&str]) -> String {
    format!("{:x}", Sha256::digest(parts.join("\0")))[..32].to_owned()
}

/// Builds into the cache. Each product is made in a folder of its own and then renamed, so that
/// runs in parallel never see half of one.
struct Builder {
    verilator: Program,
    compiler: Program,
    include: PathBuf,
    cache: PathBuf,
    /// Changes with the tools and their flags.
    toolchain: String,
}

impl Builder {
    fn new() -> Result<Self, Error> {
        let (verilator, compiler) = (verilator()?, compiler()?);
        let cache = cache_folder()?.join("verilator");
        make_folder(&cache)?;
        let root = verilator.run(&cache, ["--getenv", "VERILATOR_ROOT"])?;
        let include = Path::new(root.lines().next().unwrap_or_default()).join("include");
        let versions = [verilator.version("--version")?, compiler.version("--version")?];
        let toolchain =
            digest(&[&versions.concat(), &VERILATOR_FLAGS.join(" "), &COMPILER_FLAGS.join(" ")]);
        Ok(Self { verilator, compiler, include, cache, toolchain })
    }

    fn library(&self, design: &Design, is_traced: bool, level: &str) -> Result<PathBuf, Error> {
        let (verilog, bridge) = (design.verilog()?, bridge(design));
        let trace_flag = format!("-DVM_TRACE={}", u8::from(is_traced));
        let name = digest(&[&self.toolchain, &verilog, &bridge, &trace_flag, level]);
        self.cached(&format!("{name}.so"), |folder| {
            write_file(&folder.join("design.v"), &verilog)?;
            let flags = VERILATOR_FLAGS.into_iter().chain(["--top-module", design.name()]);
            self.verilator.run(folder, flags.chain(is_traced.then_some("--trace")))?;
            // Few translation units compile faster, as the headers are read once for each.
            let entries = fs::read_dir(folder).map_err(Error::file("read", folder))?.flatten();
            let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
            let includes = names
                .filter(|name| name.ends_with(".cpp"))
                .map(|name| format!("#include \"{name}\"\n"));
            let (run_once, run_often): (String, String) =
                includes.partition(|line| line.contains("Slow"));
            let compile = |object, source: &str, level| {
                let mut flags = vec![OsString::from(&trace_flag), OsString::from(level)];
                if !is_traced {
                    flags.extend(["-include".into(), self.header(level)?.into()]);
                }
                self.compile(folder, object, source, &flags)
            };

            thread::scope(|scope| {
                let slow = scope.spawn(|| compile("once", &run_once, "-O0"));
                compile("often", &(run_often + &bridge), level)?;
                slow.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })?;
            let link =
                ["-shared", "-pthread", "-o", "product", "once", "often"].map(OsString::from);
            self.compiler.run(folder, link.into_iter().chain([self.runtime()?.into()])).map(drop)
        })
    }

    /// Verilator's header, compiled ahead: that is most of the time that a small design takes.
    fn header(&self, level: &str) -> Result<PathBuf, Error> {
        const SOURCE: &str = "#include \"verilated.h\"\n";
        let name = format!("{}{level}.h", self.toolchain);
        let flags = ["-DVM_TRACE=0", level, "-x", "c++-header"].map(OsString::from);
        self.cached(&format!("{name}.gch"), |folder| {
            self.compile(folder, "product", SOURCE, &flags)
        })?;
        self.cached(&name, |folder| write_file(&folder.join("product"), SOURCE))
    }

    fn runtime(&self) -> Result<PathBuf, Error> {
        self.cached(&format!("{}.o", self.toolchain), |folder| {
            let source = RUNTIME_SOURCES.map(|name| format!("#include \"{name}\"\n")).concat();
            self.compile(folder, "product", &source, &[])
        })
    }

    fn compile(
        &self,
        folder: &Path,
        object: &str,
        source: &str,
        flags: &[OsString],
    ) -> Result<(), Error> {
        let unit = format!("{object}.cc");
        write_file(&folder.join(&unit), source)?;
        let includes = [self.include.clone(), self.include.join("vltstd")];
        let includes =
            includes.into_iter().flat_map(|folder| ["-I".into(), folder.into_os_string()]);
        let words = COMPILER_FLAGS
            .into_iter()
            .map(OsString::from)
            .chain(flags.iter().cloned())
            .chain(includes);
        self.compiler
            .run(folder, words.chain(["-c", &unit, "-o", object].map(OsString::from)))
            .map(drop)
    }

    /// `build` leaves a file called `product` in the folder that it is given.
    fn cached(
        &self,
        name: &str,
        build: impl FnOnce(&Path) -> Result<(), Error>,
    ) -> Result<PathBuf, Error> {
        let path = self.cache.join(name);
        if let Ok(file) = File::open(&path) {
            let _ = file.set_modified(SystemTime::now());
            return Ok(path);
        }
        // Another run may be making the same, and it is then only waited for.
        let lock_path = self.cache.join(format!("{name}.lock"));
        let lock = File::create(&lock_path).map_err(Error::file("write", &lock_path))?;
        let _ = lock.lock();
        let made = if path.exists() { Ok(()) } else { self.make(&path, build) };
        let _ = fs::remove_file(lock_path);
        made.map(|()| path)
    }

    fn make(
        &self,
        path: &Path,
        build: impl FnOnce(&Path) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let folder = TempDir::new_in(&self.cache).map_err(Error::file("write in", &self.cache))?;
        build(folder.path())?;
        fs::rename(folder.path().join("product"), path).map_err(Error::file("write", path))?;
        self.forget_old_builds();
        Ok(())
    }

    fn forget_old_builds(&self) {
        let entries = fs::read_dir(&self.cache).into_iter().flatten().flatten();
        let builds =
            entries.filter(|entry| entry.path().extension().is_some_and(|kind| kind == "so"));
        let mut builds: Vec<_> = builds
            .map(|entry| (entry.metadata().and_then(|m| m.modified()).ok(), entry.path()))
            .collect();
        builds.sort();
        for (_, path) in builds.iter().rev().skip(BUILDS_KEPT) {
            let _ = fs::remove_file(path);
        }
    }
}
