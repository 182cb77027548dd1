"""The `shakedown` command."""

import os
import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line on this process's arguments."""
    # Python would only note a Ctrl-C, and act on it once the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    script = sys.argv[0]
    if script.endswith("__main__.py"):
        script = os.path.join(os.path.dirname(sys.executable), "shakedown")
    return _native.main([script, *sys.argv[1:]], _native.__file__)


if __name__ == "__main__":
    sys.exit(main())
