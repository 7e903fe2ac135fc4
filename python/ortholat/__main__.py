"""The `ortholat` command, also run as `python -m ortholat`."""

import sys

from . import _native


def main() -> int:
    """Run the command line and return its exit status. Ctrl-C ends the process."""
    return _native.command(["ortholat", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
