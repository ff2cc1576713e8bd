//! Runs a session with no window: lines in, transcript out.

use std::io::{self, BufRead, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::console::Line;
use crate::host::interrupted;
use crate::host::{HostSession, Speed};
use crate::session::{Outcome, SLICE};
use crate::video::Frame;
use crate::video::beam::CYCLES_PER_FRAME;

/// How long to sleep between looks at the host while the guest has nothing to do.
const NAP: Duration = Duration::from_millis(20);

/// Where the keys come from once the session's own are typed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Input {
    None,
    Stdin,
}

/// Runs until the program finishes, the guest waits for keys that will not come or is stuck, or
/// the cycles run out. With `--watch` it goes on until it is interrupted.
///
/// Given a `frame`, it draws each of the machine's frames there.
pub fn run(
    session: &mut HostSession,
    speed: Speed,
    input: Input,
    mut frame: Option<Frame>,
    out: &mut dyn Write,
) -> io::Result<Outcome> {
    let mut lines = (input == Input::Stdin).then(StdinLines::default);
    session.be_patient();
    loop {
        let mut outcome = run_slice(
            session,
            speed,
            if frame.is_some() {
                CYCLES_PER_FRAME
            } else {
                SLICE
            },
        );
        if outcome == Outcome::Running && session.machine().is_stuck() {
            outcome = give_up(session);
        }
        if let Some(frame) = &mut frame {
            session.machine_mut().render(frame);
        }
        session.poll_host();
        let running = outcome == Outcome::Running;
        let stopping = interrupted() || session.out_of_cycles();
        let printed = if running && !stopping {
            session.take_settled_transcript()
        } else {
            session.take_transcript()
        };
        out.write_all(printed.as_bytes())?;
        out.flush()?;
        for notice in session.take_notices() {
            eprintln!("{notice}");
        }
        if stopping {
            let idle = running && lines.is_none() && session.ended_idle();
            return Ok(if idle { Outcome::Waiting } else { outcome });
        }
        let wanted = outcome == Outcome::Waiting || (running && session.wants_line());
        if let Some(source) = lines.as_mut().filter(|_| wanted) {
            match source.next(running) {
                Ok(line) => session.type_line(&line),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => lines = None,
            }
        } else if running {
            continue;
        } else if session.is_watching() {
            thread::sleep(NAP);
        } else {
            return Ok(outcome);
        }
    }
}

/// Ends the run of a guest that is stuck, once the beam has drawn what it left on the screen.
fn give_up(session: &mut HostSession) -> Outcome {
    let address = session.machine().registers().pc;
    session.run_for(2 * CYCLES_PER_FRAME);
    let mut cause = format!("it is stuck in a jump to itself at ${address:04X}");
    if session.boots_a_disk() {
        cause += ". The disk may have no system on it; if it needs Apple's ROM, use --rom FILE";
    }
    Outcome::Crashed(cause)
}

/// Runs at most so many cycles, and takes the time that they should.
pub fn run_slice(session: &mut HostSession, speed: Speed, most: u64) -> Outcome {
    let Speed::Times(times) = speed else {
        return session.run(most);
    };
    let rate = f64::from(session.machine().model().clock_hz()) * times;
    let (started, before) = (Instant::now(), session.cycles_run());
    let outcome = session.run(most.min((rate * NAP.as_secs_f64()).ceil() as u64));
    let due = Duration::from_secs_f64((session.cycles_run() - before) as f64 / rate);
    thread::sleep(due.saturating_sub(started.elapsed()));
    outcome
}

/// Standard input, left unread until the guest wants a key. A thread reads it, so that disks are
/// saved and signals heeded while no line comes.
#[derive(Default)]
struct StdinLines {
    receiver: Option<Receiver<Line>>,
    /// The last call found no line.
    dry: bool,
}

impl StdinLines {
    /// A guest that is `running` is held up only once for each line.
    fn next(&mut self, running: bool) -> Result<Line, RecvTimeoutError> {
        let lines = self.receiver.get_or_insert_with(|| {
            let (sender, receiver) = mpsc::sync_channel(0);
            thread::spawn(move || {
                for line in io::stdin().lock().split(b'\n').map_while(Result::ok) {
                    if sender
                        .send(Line::plain(
                            String::from_utf8_lossy(&line).trim_end_matches('\r'),
                        ))
                        .is_err()
                    {
                        break;
                    }
                }
            });
            receiver
        });
        let line = lines.recv_timeout(if running && self.dry {
            Duration::ZERO
        } else {
            NAP
        });
        self.dry = line.is_err();
        line
    }
}
