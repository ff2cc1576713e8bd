//! The language server, on standard input and output.

use std::io;

use super::framing::{self, Received};
use crate::host::workspace::HostWorkspace;
use crate::ide::{Server, State};

/// Serves until told to exit, or until the input ends.
pub fn serve() -> io::Result<State> {
    let mut server = Server::new(HostWorkspace::default());
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    while !matches!(server.state(), State::Finished | State::Abandoned) {
        let replies = match framing::receive(&mut input)? {
            Received::Body(body) => server.handle(&body),
            Received::Malformed(cause) => vec![Server::<HostWorkspace>::unreadable(cause)],
            Received::Ended => break,
        };
        for reply in replies {
            framing::send(&mut output, &reply)?;
        }
    }
    Ok(server.state())
}
