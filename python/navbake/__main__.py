"""The `navbake` command."""

import signal
import sys

from navbake._native import run_command


def main() -> int:
    # The command handles Ctrl-C itself, so that it leaves no file half written.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["navbake", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
