//! The emulator's speed on this host, beside its peers'.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;
use std::thread;
use std::time::{Duration, Instant};

use crate::support::{self, OURS, Scratch, best_of, is_installed, output};

const RUNS: usize = 3;
const PASSES: usize = 30;
const MEGA: f64 = 1e6;

/// The ways in which `loop.pla` is run: a name and the options.
pub const WORKLOADS: [(&str, &[&str]); 3] = [
    ("IIe, headless", &[]),
    (
        "IIe, every frame drawn and sound made",
        &["--draw", "--wav", "sound.wav"],
    ),
    ("Apple ///, headless", &["--machine", "apple3"]),
];

/// `sim65`'s workload.
const SIEVE_IN_C: &str = "static char flags[8191];
int main(void) {
    unsigned pass, i, k, count;
    for (pass = 0; pass < 100; ++pass) {
        count = 0;
        for (i = 0; i <= 8190; ++i) flags[i] = 1;
        for (i = 0; i <= 8190; ++i)
            if (flags[i]) {
                for (k = i + i + i + 3; k <= 8190; k += i + i + 3) flags[k] = 0;
                ++count;
            }
    }
    return count != 1899;
}";

/// A folder with `loop.pla`, which is `interp` many times over.
pub fn looping_scratch() -> Scratch {
    let scratch = Scratch::new();
    let looping = fs::read_to_string(support::source("interp"))
        .unwrap()
        .replace("\nmain\n", &"\nmain\n".repeat(PASSES));
    fs::write(scratch.path("loop.pla"), looping).unwrap();
    scratch
}

pub fn report() {
    let scratch = looping_scratch();
    println!("\nEmulated MHz");
    let row = |name: &str, mhz: f64| println!("{name:44}{mhz:6.0}");
    for (name, options) in WORKLOADS {
        let runs = (0..RUNS).map(|_| mhz(&scratch, Path::new(OURS), options));
        row(name, runs.fold(0.0, f64::max));
    }
    if is_installed("sim65") {
        row("sim65, a bare CPU", sim65(&scratch));
    }

    if is_installed("mame") {
        row("MAME's IIe, no video or sound", mame(&scratch));
    }

    println!("\nThe whole program");
    let hello = ["--headless", "--type", "+HELLO"];
    println!(
        "{:44}{:6.3} s",
        "+HELLO from start to exit",
        best_of(10, || output(&mut scratch.plasmabox(&hello)))
    );
    if is_installed("time") {
        output(
            scratch
                .command("time")
                .args(["-f", "%M", "-o", "peak", OURS])
                .args(hello),
        );
        let kilobytes: f64 = fs::read_to_string(scratch.path("peak"))
            .unwrap()
            .trim()
            .parse()
            .unwrap();
        println!("{:44}{:6.1} MB", "its peak memory", kilobytes / 1024.0);
    }
    if is_installed("Xvfb") {
        println!(
            "{:44}{:6.1} % of a core",
            "a window idling at the prompt",
            idle_percent(&scratch)
        );
    }
}

/// One run of `loop.pla` by a build of `plasmabox`. Start-up is inside the time, so this errs low.
pub fn mhz(scratch: &Scratch, program: &Path, options: &[&str]) -> f64 {
    let arguments = [&["loop.pla"], options].concat();
    let started = Instant::now();
    let (_, stats) = scratch.emulate_with(program, &arguments);
    stats.cycles as f64 / started.elapsed().as_secs_f64() / MEGA
}

fn sim65(scratch: &Scratch) -> f64 {
    fs::write(scratch.path("sieve.c"), SIEVE_IN_C).unwrap();
    output(
        scratch
            .command("cl65")
            .args(["-O", "-t", "sim6502", "-o", "sieve", "sieve.c"]),
    );
    let mut printed = String::new();
    let seconds = best_of(RUNS, || {
        printed = output(scratch.command("sim65").args(["-c", "sieve"]))
    });
    let cycles: f64 = printed.split_whitespace().next().unwrap().parse().unwrap();
    cycles / seconds / MEGA
}

/// The same program on our ROMs and disk. A short run is subtracted, to leave out the start-up.
fn mame(scratch: &Scratch) -> f64 {
    const SHORT_SECONDS: u32 = 5;
    const LONG_SECONDS: u32 = 105;
    const CLOCK_MHZ: f64 = 1.0205;
    fs::write(scratch.path("AUTORUN#040000"), "+LOOP\r").unwrap();
    for arguments in [
        &["rom", "apple2e", "-o", "apple2e"][..],
        &["build", "loop.pla"],
        &["disk", "system", "disk.hdv"],
        &["disk", "put", "disk.hdv", "LOOP#FE1000", "AUTORUN#040000"],
    ] {
        output(&mut scratch.plasmabox(arguments));
    }
    let rom = |name: &str| fs::read(scratch.path("apple2e").join(name)).unwrap();
    let (motherboard, card) = (rom("apple2e.rom"), rom("block.rom").repeat(16));
    let (low, high) = motherboard.split_at(0x2000);
    for (socket, bytes) in [
        ("342-0135-b.64", low),
        ("342-0134-a.64", high),
        ("342-0133-a.chr", &[0; 4096]),
        ("342-0132-c.e12", &[0; 2048]),
        ("cffa20ee02.bin", &card),
    ] {
        fs::write(scratch.path("apple2e").join(socket), bytes).unwrap();
    }
    let time = |seconds: u32| {
        let options = "apple2e -noreadconfig -rompath . -video none -sound none -nothrottle -skip_gameinfo -sl7 cffa202 -hard1 disk.hdv";
        let mut mame = scratch.command("mame");
        mame.args(options.split(' ')).args([
            "-sl4",
            "",
            "-sl6",
            "",
            "-seconds_to_run",
            &seconds.to_string(),
        ]);
        mame.env("SDL_VIDEODRIVER", "dummy")
            .env("HOME", scratch.path(""));
        best_of(2, || output(&mut mame))
    };
    f64::from(LONG_SECONDS - SHORT_SECONDS) * CLOCK_MHZ / (time(LONG_SECONDS) - time(SHORT_SECONDS))
}

fn idle_percent(scratch: &Scratch) -> f64 {
    const WATCHED: Duration = Duration::from_secs(5);
    let mut xvfb = scratch.command("Xvfb");
    let mut server = xvfb
        .args(["-displayfd", "1", "-nolisten", "tcp"])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut display = String::from(":");
    BufReader::new(server.stdout.as_mut().unwrap())
        .read_line(&mut display)
        .unwrap();
    let mut window = scratch
        .plasmabox(&[])
        .env("DISPLAY", display.trim())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let busy = || -> Duration {
        // Each thread's file begins with its nanoseconds on a core.
        let threads = fs::read_dir(format!("/proc/{}/task", window.id())).unwrap();
        let files = threads
            .map(|thread| fs::read_to_string(thread.unwrap().path().join("schedstat")).unwrap());
        files
            .map(|text| Duration::from_nanos(text.split(' ').next().unwrap().parse().unwrap()))
            .sum()
    };
    thread::sleep(Duration::from_secs(2));
    let before = busy();
    thread::sleep(WATCHED);
    let spent = busy() - before;
    assert!(window.try_wait().unwrap().is_none(), "the window closed");
    for process in [&mut window, &mut server] {
        process.kill().unwrap();
        process.wait().unwrap();
    }
    100.0 * spent.div_duration_f64(WATCHED)
}
