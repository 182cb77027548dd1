//! Finds the program's arguments and its own file, whether it runs as an executable or as a module of an interpreter,
//! as in the Python package.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::{env, io};

/// The arguments and the code of a command line that runs inside an interpreter.
pub struct Host {
    /// The arguments, of which the first is the script that starts the program.
    pub arguments: Vec<OsString>,
    /// The file that has the program's code.
    pub library: PathBuf,
}

static HOST: OnceLock<Host> = OnceLock::new();

impl Host {
    /// Makes the command line use these in place of the process's own. Only the first call counts.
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
