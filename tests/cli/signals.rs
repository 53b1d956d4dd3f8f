//! Stopping a command with real signals, which go only to processes that the test started.

use std::fs::{self, File};
use std::io::Write;
use std::os::fd::AsRawFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use nix::libc;
use nix::sys::signal::Signal::{SIGCONT, SIGHUP, SIGINT, SIGKILL, SIGTERM, SIGTSTP};
use nix::sys::signal::{SigHandler, Signal, kill, killpg, signal};
use nix::unistd::{Pid, getsid, setsid};
use serialport::TTYPort;
use tempfile::TempDir;

use crate::support::Desk;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(600);
const ENDLESS_SIM: &str = "sim 4b3t-enc --cycles 1000000000";
const ENDLESS_LINETEST: &str = "linetest --virtual baser --board ecp5-evn --seconds 10000 --json";

#[derive(Clone, Copy, Debug)]
enum To {
    Process,
    Group,
}

const ALL_WAYS: [(Signal, To); 6] = [
    (SIGINT, To::Group),
    (SIGTERM, To::Process),
    (SIGINT, To::Process),
    (SIGTERM, To::Group),
    (SIGHUP, To::Process),
    (SIGHUP, To::Group),
];

/// A line of `ps`.
#[derive(Debug)]
struct Process {
    id: Pid,
    parent: Pid,
    state: char,
    command: String,
}

fn processes() -> Vec<Process> {
    let listing = Desk::new().tool("ps", "-A -ww -o pid= -o ppid= -o stat= -o args=").exits(0);
    let parse = |line: &str| {
        let mut words = line.split_whitespace();
        let [id, parent] = [(); 2].map(|()| Pid::from_raw(words.next().unwrap().parse().unwrap()));
        let state = words.next().unwrap().chars().next().unwrap();
        Process { id, parent, state, command: Vec::from_iter(words).join(" ") }
    };
    listing.stdout.lines().map(parse).collect()
}

/// Every file and folder below this one, by its path from there.
fn contents(folder: &Path) -> Vec<String> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().into_string().unwrap();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            paths.extend(contents(&entry.path()).iter().map(|path| format!("{name}/{path}")));
        }
        paths.push(name);
    }
    paths.sort();
    paths
}

#[track_caller]
fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

/// A running linesmith, with a temporary folder of its own.
struct Job {
    child: Child,
    temporary: TempDir,
    printed: TempDir,
}

impl Job {
    fn start(command: Command) -> Self {
        Self::ignoring(None, command)
    }

    /// It leads a session, by which all its descendants can be found.
    fn ignoring(ignored: Option<Signal>, mut command: Command) -> Self {
        // SAFETY: this is one system call.
        unsafe { command.pre_exec(|| Ok(setsid().map(drop)?)) };
        Self::spawn(ignored, command)
    }

    fn spawn(ignored: Option<Signal>, mut command: Command) -> Self {
        let (temporary, printed) = (TempDir::new().unwrap(), TempDir::new().unwrap());
        let [stdout, stderr] =
            ["stdout", "stderr"].map(|name| File::create(printed.path().join(name)).unwrap());
        let prepare = move || {
            // The tests themselves may have been started with these ignored.
            for one in [SIGHUP, SIGINT, SIGTERM, SIGTSTP] {
                let is_ignored = Some(one) == ignored;
                let action = if is_ignored { SigHandler::SigIgn } else { SigHandler::SigDfl };
                // SAFETY: neither action runs code of ours.
                unsafe { signal(one, action) }?;
            }
            // Ctrl-C on the tests does not reach the job, which must not run on without them.
            #[cfg(target_os = "linux")]
            nix::sys::prctl::set_pdeathsig(if ignored == Some(SIGTERM) {
                SIGHUP
            } else {
                SIGTERM
            })?;
            // SAFETY: this only sets a timer.
            unsafe { libc::alarm(2 * PATIENCE.as_secs() as u32) };
            Ok(())
        };
        // SAFETY: `prepare` makes only system calls.
        unsafe { command.pre_exec(prepare) };
        command.env("TMPDIR", temporary.path()).stdin(Stdio::null()).stdout(stdout).stderr(stderr);
        Self { child: command.spawn().unwrap(), temporary, printed }
    }

    fn id(&self) -> Pid {
        Pid::from_raw(self.child.id().cast_signed())
    }

    fn printed(&self, stream: &str) -> String {
        fs::read_to_string(self.printed.path().join(stream)).unwrap()
    }

    fn session(&self) -> Vec<Process> {
        processes().into_iter().filter(|other| getsid(Some(other.id)) == Ok(self.id())).collect()
    }

    #[track_caller]
    fn reaches(&mut self, what: &str, holds: impl Fn(&Self) -> bool) {
        wait_until(what, || {
            assert_eq!(self.child.try_wait().unwrap(), None, "{what}: {}", self.printed("stderr"));
            holds(self)
        });
    }

    #[track_caller]
    fn runs(&mut self, program: &str) {
        let is_it = |process: &Process| process.command.contains(program);
        self.reaches(program, |job| job.session().iter().any(is_it));
    }

    #[track_caller]
    fn has_temporary(&mut self, name: &str) {
        let is_it = |path: &String| path.contains(name);
        self.reaches(name, |job| contents(job.temporary.path()).iter().any(is_it));
    }

    fn send(&self, (signal, to): (Signal, To)) {
        match to {
            To::Process => kill(self.id(), signal).unwrap(),
            To::Group => killpg(self.id(), signal).unwrap(),
        }
    }

    /// Its status, once it has ended and left nothing.
    #[track_caller]
    fn ends(&mut self) -> ExitStatus {
        wait_until("its end", || self.child.try_wait().unwrap().is_some());
        let survivors = self.session();
        assert!(survivors.is_empty(), "{survivors:#?}");
        assert_eq!(contents(self.temporary.path()), [""; 0]);
        self.child.wait().unwrap()
    }

    #[track_caller]
    fn stop_by(mut self, way: (Signal, To)) {
        self.send(way);
        assert_eq!(self.ends().signal(), Some(way.0 as i32), "{way:?}");
        assert_eq!(self.printed("stdout") + &self.printed("stderr"), "", "{way:?}");
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.session().iter().for_each(|process| _ = kill(process.id, SIGKILL));
        }
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// A command for which a shell script stands in for an outside program.
fn with_stand_in(desk: &Desk, arguments: &str, program: &str, script: &str) -> Command {
    let path = desk.path("bin").join(program);
    fs::create_dir_all(desk.path("bin")).unwrap();
    // Had this process the file open, a child of another test could keep it from being run.
    fs::write(desk.path("bin/source"), format!("#!/bin/sh\n{script}\n")).unwrap();
    desk.tool("cp", &format!("bin/source bin/{program}")).exits(0);
    fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = desk.linesmith_command(arguments);
    let others = std::env::var("PATH").unwrap();
    command.env("PATH", format!("{}:{others}", desk.path("bin").display()));
    command.env_remove("LINESMITH_PINNED_TOOLS");
    command
}

#[test]
fn a_simulation_leaves_nothing_with_any_back_end() {
    for backend in ["native", "icarus", "verilator"] {
        for way in ALL_WAYS {
            let desk = Desk::new();
            let arguments = format!("{ENDLESS_SIM} --backend {backend} --vcd w.vcd");
            let mut job = Job::start(desk.linesmith_command(&arguments));
            job.has_temporary("trace.vcd");
            assert!(!desk.is_empty(), "the waveform is staged");
            job.stop_by(way);
            assert!(desk.is_empty(), "{backend}, {way:?}");
        }
    }
}

#[test]
fn a_compiler_is_stopped_and_leaves_only_whole_entries_in_the_cache() {
    let commands = [ENDLESS_SIM, "sweep fec --out .", ENDLESS_LINETEST]
        .map(|command| format!("{command} --backend verilator"));
    for (arguments, way) in commands.iter().zip(ALL_WAYS) {
        let desk = Desk::new();
        let mut command = desk.linesmith_command(arguments);
        command.env("LINESMITH_CACHE", "cache");
        let mut job = Job::start(command);
        job.runs("cc1");
        job.stop_by(way);
        let is_whole = |path: &str| {
            ["cache", "cache/verilator", ".h", ".h.gch"].iter().any(|end| path.ends_with(end))
        };
        let left = contents(&desk.path(""));
        assert!(left.iter().all(|path| is_whole(path)), "{arguments}: {left:?}");
    }
}

#[test]
fn yosys_and_nextpnr_are_stopped_and_their_temporary_folders_removed() {
    for (arguments, tool, way) in [
        ("synth 4b3t-enc", "yosys", (SIGINT, To::Group)),
        ("synth 4b3t-enc --seeds 32", "--seed ", (SIGTERM, To::Process)),
        ("build baser --board ulx3s-25f --out .", "yosys", (SIGHUP, To::Process)),
    ] {
        let desk = Desk::new();
        let mut command = desk.linesmith_command(arguments);
        command.env("LINESMITH_PINNED_TOOLS", "1");
        let mut job = Job::start(command);
        job.runs(tool);
        job.has_temporary("yowasp_");
        job.stop_by(way);
    }
}

#[test]
fn a_tool_and_its_child_that_ignore_the_request_are_killed() {
    let desk = Desk::new();
    let script = "trap '' INT TERM HUP; mktemp; sleep 1001 & wait";
    let mut job = Job::start(with_stand_in(&desk, "synth 4b3t-enc", "yosys", script));
    job.runs("sleep 1001");
    job.stop_by((SIGTERM, To::Process));
}

#[cfg(target_os = "linux")]
#[test]
fn a_child_that_ctrl_c_has_orphaned_is_ended() {
    let desk = Desk::new();
    // A script's background job ignores SIGINT.
    let mut job = Job::start(with_stand_in(&desk, "synth 4b3t-enc", "yosys", "sleep 1004 & wait"));
    job.runs("sleep 1004");
    job.stop_by((SIGINT, To::Group));
}

#[test]
fn a_tool_that_keeps_starting_programs_leaves_none() {
    let desk = Desk::new();
    let script = "trap '' TERM; for _ in $(seq 300); do sleep 1005 & sleep 0.01; done; wait";
    let mut job = Job::start(with_stand_in(&desk, "synth 4b3t-enc", "yosys", script));
    job.runs("sleep 1005");
    job.stop_by((SIGTERM, To::Process));
}

#[test]
fn a_tool_that_the_same_request_ends_is_not_reported_as_failed() {
    let desk = Desk::new();
    for _ in 0..10 {
        let mut job = Job::start(with_stand_in(&desk, "synth 4b3t-enc", "yosys", "kill -INT 0"));
        assert_eq!(job.ends().signal(), Some(SIGINT as i32));
        assert_eq!(job.printed("stderr"), "");
    }
}

#[test]
fn a_child_that_linesmith_did_not_start_is_left_alone() {
    let desk = Desk::new();
    let stand_in = with_stand_in(&desk, "", "yosys", "exec sleep 1006");
    let mut command = desk.command("sh", "-c");
    command.args([r#"sleep 60 & exec "$0" synth 4b3t-enc"#, env!("CARGO_BIN_EXE_linesmith")]);
    command.envs(stand_in.get_envs().map(|(name, value)| (name, value.unwrap_or_default())));
    let mut job = Job::start(command);
    job.runs("sleep 1006");
    job.send((SIGTERM, To::Process));
    job.child.wait().unwrap();
    let left = Vec::from_iter(job.session().into_iter().map(|process| process.command));
    assert_eq!(left, ["sleep 60"]);
    job.send((SIGKILL, To::Group));
}

#[test]
fn build_leaves_no_half_written_bitstream() {
    let desk = Desk::new();
    let nextpnr = r#"for word; do
        case $flag in
            -l | --textcfg) : >"$word" ;;
            --report) echo '{"utilization": {}, "fmax": {}, "critical_paths": []}' >"$word" ;;
        esac
        flag=$word
    done"#;
    let arguments = "build baser --board ulx3s-25f --out .";
    with_stand_in(&desk, arguments, "yosys", "echo '{\"modules\": {}}' >netlist.json");
    with_stand_in(&desk, arguments, "nextpnr-ecp5", nextpnr);
    let ecppack = ": >line_tester.bit; exec sleep 1000";
    let mut job = Job::start(with_stand_in(&desk, arguments, "ecppack", ecppack));
    job.reaches("the bitstream", |_| desk.path("line_tester.bit").exists());
    job.stop_by((SIGTERM, To::Process));
    assert!(!desk.path("line_tester.bit").exists() && desk.path("line_tester.v").exists());
}

#[test]
fn setup_leaves_no_half_made_environment() {
    let desk = Desk::new();
    let mut command = desk.linesmith_command("setup");
    command.env("LINESMITH_CACHE", "cache").env("PIP_NO_INDEX", "1");
    let mut job = Job::start(command);
    job.runs("ensurepip");
    assert!(desk.path("cache/yowasp").exists());
    job.stop_by((SIGTERM, To::Process));
    assert_eq!(contents(&desk.path("cache")), ["setup.lock"]);
}

#[test]
fn gen_leaves_the_earlier_files_as_they_were() {
    let desk = Desk::new();
    fs::write(desk.path("dut.v"), "earlier").unwrap();
    // It waits at its last file, for a reader that never comes.
    desk.tool("mkfifo", "dut.core").exits(0);
    for way in ALL_WAYS {
        let mut job = Job::start(desk.linesmith_command("gen 4b3t-enc --name dut --out ."));
        job.reaches("staged files", |_| contents(&desk.path("")).len() > 2);
        job.stop_by(way);
        assert_eq!(contents(&desk.path("")), ["dut.core", "dut.v"]);
        assert_eq!(desk.read("dut.v"), "earlier");
    }
}

/// Only Linux shows from outside that the measurement has begun.
#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_ends_a_line_test_with_its_report_and_sigterm_without() {
    let desk = Desk::new();
    let measuring = |ignored| {
        let mut job = Job::ignoring(ignored, desk.linesmith_command(ENDLESS_LINETEST));
        job.reaches("a handler of SIGINT", |job| {
            let mask = desk.tool("ps", &format!("-o caught= -p {}", job.id())).stdout;
            u64::from_str_radix(mask.trim(), 16).unwrap() >> (SIGINT as i32 - 1) & 1 == 1
        });
        job
    };
    for (to, ignored) in [(To::Process, None), (To::Group, None), (To::Process, Some(SIGINT))] {
        let mut job = measuring(ignored);
        job.send((SIGINT, to));
        let status = job.ends();
        let report: serde_json::Value = serde_json::from_str(&job.printed("stdout")).unwrap();
        assert_eq!(report["interrupted"], true);
        assert_eq!(status.code(), Some(i32::from(report["passed"] == false)));
    }
    measuring(None).stop_by((SIGTERM, To::Process));
}

fn flash_command(desk: &Desk, options: &str, loader: &str) -> Command {
    let [preamble, verify_id, done] = [0xffff_bdb3, 0xe200_0000, 0x5e00_0000];
    let bitstream = [preamble, verify_id, 0x4111_1043, done].map(u32::to_be_bytes);
    fs::write(desk.path("a.bit"), bitstream.concat()).unwrap();
    let arguments = format!("flash a.bit --board ulx3s-25f {options}");
    with_stand_in(desk, &arguments, "openFPGALoader", &format!("cd \"${{0%/*}}\"; {loader}"))
}

/// The loader's stand-in goes on writing until there is a file called `go`, or the tests are gone.
fn flashing(desk: &Desk, options: &str) -> Job {
    let tests = std::process::id();
    let script = format!(
        ": >begun; until [ -e go ]; do kill -0 {tests} || exit; sleep 0.05; done; : >written"
    );
    let mut job = Job::start(flash_command(desk, options, &script));
    job.reaches("the loader", |_| desk.path("bin/begun").exists());
    job
}

#[test]
fn a_tool_can_prompt_on_the_terminal() {
    for options in ["", "--persist"] {
        let desk = Desk::new();
        let (mut keyboard, terminal) = TTYPort::pair().unwrap();
        let loader = r#"read -r word </dev/tty; echo "$word" >heard"#;
        let (mut command, descriptor) =
            (flash_command(&desk, options, loader), terminal.as_raw_fd());
        // SAFETY: these are two system calls, and the descriptor is open.
        unsafe {
            command.pre_exec(move || {
                setsid()?;
                Ok(nix::errno::Errno::result(libc::ioctl(descriptor, libc::TIOCSCTTY as _, 0))
                    .map(drop)?)
            })
        };
        let mut job = Job::spawn(None, command);
        keyboard.write_all(b"sesame\n").unwrap();
        assert!(job.ends().success(), "{}", job.printed("stderr"));
        assert_eq!(desk.read("bin/heard"), "sesame\n");
    }
}

#[test]
fn a_write_to_the_flash_is_finished_first() {
    for way in ALL_WAYS {
        let desk = Desk::new();
        let mut job = flashing(&desk, "--persist");
        job.send(way);
        job.reaches("its answer", |job| job.printed("stderr").contains("finishing the write"));
        File::create(desk.path("bin/go")).unwrap();
        assert_eq!(job.ends().signal(), Some(way.0 as i32));
        assert!(desk.path("bin/written").exists() && job.printed("stdout").contains("wrote"));
    }
}

#[test]
fn a_repeated_request_breaks_off_the_flash_and_a_first_one_the_sram() {
    let desk = Desk::new();
    let mut job = flashing(&desk, "--persist");
    wait_until("its end", || {
        job.send((SIGINT, To::Process));
        job.child.try_wait().unwrap().is_some()
    });
    assert_eq!(job.ends().signal(), Some(SIGINT as i32));
    assert!(job.printed("stderr").contains("write it again"));

    flashing(&Desk::new(), "").stop_by((SIGINT, To::Group));
}

#[test]
fn a_request_that_was_ignored_at_the_start_ends_neither_linesmith_nor_its_tool() {
    for (ignored, heeded) in [(SIGHUP, SIGTERM), (SIGINT, SIGTERM), (SIGTERM, SIGINT)] {
        let desk = Desk::new();
        let arguments = format!("{ENDLESS_SIM} --backend icarus --vcd w.vcd");
        let mut job = Job::ignoring(Some(ignored), desk.linesmith_command(&arguments));
        let traced = |job: &Job| {
            let paths = contents(job.temporary.path());
            let trace = paths.iter().find(|path| path.ends_with("trace.vcd"));
            let file = trace.and_then(|path| fs::metadata(job.temporary.path().join(path)).ok());
            file.map_or(0, |file| file.len())
        };
        job.reaches("a waveform", |job| traced(job) > 0);
        job.send((ignored, To::Group));
        let before = traced(&job);
        job.reaches("more of the waveform", |job| traced(job) > before + 100_000);
        job.stop_by((heeded, To::Process));
    }
}

#[test]
fn ctrl_z_pauses_the_tools_too() {
    let desk = Desk::new();
    let mut command = with_stand_in(&desk, "synth 4b3t-enc", "yosys", "exec sleep 1002");
    // The leader of a session cannot be paused in this way.
    command.process_group(0);
    let mut job = Job::spawn(None, command);
    let paused = |job: &Job| {
        let is_tool =
            |process: &Process| process.parent == job.id() && process.command == "sleep 1002";
        let both = processes().into_iter().filter(|one| one.id == job.id() || is_tool(one));
        Vec::from_iter(both.map(|process| process.state == 'T'))
    };
    job.reaches("the tool", |job| paused(job) == [false; 2]);
    job.send((SIGTSTP, To::Group));
    job.reaches("the pause", |job| paused(job) == [true; 2]);
    job.send((SIGCONT, To::Group));
    job.reaches("the end of the pause", |job| paused(job) == [false; 2]);
    job.stop_by((SIGINT, To::Group));
}

#[test]
fn no_descendant_outlives_sigkill_to_the_group() {
    let desk = Desk::new();
    let mut job = Job::start(with_stand_in(&desk, "synth 4b3t-enc", "yosys", "sleep 1003 & wait"));
    job.runs("sleep 1003");
    job.send((SIGKILL, To::Group));
    wait_until("the tool's end", || job.session().iter().all(|process| process.state == 'Z'));
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_does_not_outlive_the_test_that_started_it() {
    let desk = Desk::new();
    let command = desk.linesmith_command(ENDLESS_SIM);
    let mut job = std::thread::spawn(|| Job::start(command)).join().unwrap();
    assert_eq!(job.ends().signal(), Some(SIGTERM as i32));
}
