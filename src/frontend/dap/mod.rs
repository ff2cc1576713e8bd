//! The debug adapter, on standard input and output: the Debug Adapter Protocol over [`Debugger`].
//!
//! [`Debugger`]: crate::debugger::Debugger

mod adapter;
mod breakpoints;
mod code;
mod protocol;
mod variables;

use std::io;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use self::adapter::Adapter;
use self::protocol::{Connection, Message};
pub use self::protocol::{LaunchArguments, NativeChoice};
use super::framing::{self, Received};
use super::{headless, window};
use crate::host::{self, HostSession, Speed};
use crate::session::{Outcome, SLICE};
use crate::video::Monitor;

/// How long to wait for a request between polls of the host, when there is no window to keep up.
const POLL_TIMEOUT: Duration = Duration::from_millis(20);
/// The same within one of the window's frames.
const FRAME_SHARE: Duration = Duration::from_millis(2);

/// A machine that `launch` has switched on.
pub struct Launched {
    pub session: HostSession,
    pub speed: Speed,
    pub window: Option<Monitor>,
}

/// Serves one debugging session, which `start` switches on.
pub fn serve(start: &dyn Fn(&LaunchArguments) -> anyhow::Result<Launched>) -> anyhow::Result<()> {
    let inbox = read_in_background();
    let mut connection = Connection::default();
    let Some((launched, mut adapter)) = adapter::await_launch(&inbox, &mut connection, start)?
    else {
        return Ok(());
    };
    let Launched {
        mut session,
        speed,
        window,
    } = launched;
    let mut is_over = false;
    if let Some(monitor) = window {
        let mut has_opened = false;
        let shown = window::run(&mut session, speed, monitor, &mut |session, outcome| {
            has_opened = true;
            Ok(poll(&mut adapter, &inbox, session, outcome, FRAME_SHARE)?)
        });
        match shown {
            Err(cause) if !has_opened => {
                adapter.say(&format!("{cause:#}\nGoing on without a window."))?
            }
            shown => is_over = shown.map(|()| true)?,
        }
    }
    while !is_over && !host::interrupted() && !session.out_of_cycles() {
        let outcome = headless::run_slice(
            &mut session,
            if window.is_some() { Speed::Max } else { speed },
            SLICE,
        );
        session.poll_host();
        is_over = poll(&mut adapter, &inbox, &mut session, &outcome, POLL_TIMEOUT)?.is_break();
    }
    let closed = session.close();
    adapter.finish(&mut session)?;
    Ok(closed?)
}

fn read_in_background() -> Receiver<Message> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        loop {
            let message = match framing::receive(&mut input) {
                Ok(Received::Body(body)) => Message::parse(&body),
                Ok(Received::Malformed(cause)) => Message::unreadable(cause),
                Ok(Received::Ended) | Err(_) => break,
            };
            if sender.send(message).is_err() {
                break;
            }
        }
    });
    receiver
}

/// Reports on a run of the session, then answers the requests that have come.
fn poll(
    adapter: &mut Adapter,
    inbox: &Receiver<Message>,
    session: &mut HostSession,
    outcome: &Outcome,
    timeout: Duration,
) -> io::Result<ControlFlow<()>> {
    adapter.ran(session, outcome)?;
    loop {
        let was_running = adapter.is_running();
        match inbox.recv_timeout(if was_running { Duration::ZERO } else { timeout }) {
            Ok(message) => adapter.handle(session, message)?,
            Err(RecvTimeoutError::Timeout) => return Ok(ControlFlow::Continue(())),
            Err(RecvTimeoutError::Disconnected) => return Ok(ControlFlow::Break(())),
        }
        if adapter.is_disconnected {
            return Ok(ControlFlow::Break(()));
        }
    }
}
