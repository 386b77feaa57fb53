"""The `tinyeki` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command with this process's arguments, and return its exit status."""
    # Python would only note Ctrl-C, and act on it when the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["tinyeki", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
