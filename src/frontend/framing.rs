//! Messages with a `Content-Length` header, as the language server and the debug adapter exchange them.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

const LENGTH: &str = "content-length:";
const LONGEST_HEADER: u64 = 4096;
const LONGEST_BODY: u64 = 64 << 20;

pub enum Received {
    Body(Vec<u8>),
    /// What was wrong with its header. Reading may go on.
    Malformed(String),
    Ended,
}

pub fn receive(input: &mut impl BufRead) -> io::Result<Received> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(Received::Ended);
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_header {
            break;
        }
        has_header |= !line.is_empty();
        // After a wrong length, the rest of that body comes before the next header.
        if let Some((_, number)) = line.rsplit_once(LENGTH) {
            length = number.trim().parse::<u64>().ok();
        }
    }
    let length = match length {
        None => {
            return Ok(Received::Malformed(
                "a message needs a Content-Length".to_owned(),
            ));
        }
        Some(length @ ..=LONGEST_BODY) => length,
        Some(_) => {
            return Ok(Received::Malformed(format!(
                "a message may have {} MB",
                LONGEST_BODY >> 20
            )));
        }
    };
    let mut body = Vec::new();
    Ok(
        match input.take(length).read_to_end(&mut body)? as u64 == length {
            true => Received::Body(body),
            false => Received::Ended,
        },
    )
}

pub fn send(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}
