//! Where the program's arguments and its own file are, be it a process of its own or a module of an interpreter.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::{env, io};

/// What an interpreter that runs the command line knows of it.
pub struct Host {
    /// The first is the script that starts the program.
    pub arguments: Vec<OsString>,
    /// The file that has the program's code.
    pub library: PathBuf,
}

static HOST: OnceLock<Host> = OnceLock::new();

impl Host {
    /// Makes the command line go by this. Only the first call counts.
    pub fn install(self) {
        let _ = HOST.set(self);
    }
}

pub(super) fn arguments() -> Vec<OsString> {
    HOST.get().map_or_else(|| env::args_os().collect(), |host| host.arguments.clone())
}

/// The file to run in order to start the program again.
pub(super) fn launcher() -> io::Result<PathBuf> {
    HOST.get()
        .and_then(|host| host.arguments.first())
        .map_or_else(env::current_exe, std::path::absolute)
}

/// The file that has the program's code.
pub(super) fn code() -> io::Result<PathBuf> {
    HOST.get().map_or_else(env::current_exe, |host| Ok(host.library.clone()))
}
