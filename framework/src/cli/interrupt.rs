//! Signals that stop a search, so that its best solution is still written.

use std::io;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag::{register, register_conditional_shutdown};

use super::terminal::note;
use crate::Cancel;

/// The first Ctrl-C or request to terminate stops the search. A second ends the program at once.
pub fn cancel_on_signals() -> Cancel {
    let cancel = Cancel::new();
    if let Err(error) = listen(&cancel) {
        note(format_args!("warning: Ctrl-C will not save the result: {error}"));
    }
    cancel
}

fn listen(cancel: &Cancel) -> io::Result<()> {
    for signal in [SIGINT, SIGTERM] {
        register_conditional_shutdown(signal, 130, cancel.flag())?;
        register(signal, cancel.flag())?;
    }
    // A terminal that closes may hang up twice, so that never ends the program.
    #[cfg(unix)]
    if is_heeded(signal_hook::consts::SIGHUP) {
        register(signal_hook::consts::SIGHUP, cancel.flag())?;
    }
    Ok(())
}

/// Whether the process reacts to a signal. Under `nohup` it ignores SIGHUP, and installing a handler would undo that.
/// Without `/proc`, a process with no output on a terminal is taken to run under `nohup`.
#[cfg(unix)]
fn is_heeded(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status
        .lines()
        .find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let has_terminal =
        || io::IsTerminal::is_terminal(&io::stdout()) || io::IsTerminal::is_terminal(&io::stderr());
    ignored.map_or_else(has_terminal, |ignored| ignored >> (signal - 1) & 1 == 0)
}
