"""Lets Ctrl-C end the command without a traceback while NumPy and the rest are still loading.

The package imports this first. A program that uses the package as a library keeps its KeyboardInterrupt.
"""

import os
import signal
import sys


def _is_the_command() -> bool:
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":  # Python is still looking for the module, whose name comes before its arguments.
        return sys.orig_argv[-len(sys.argv)] in ("vqembed", "-mvqembed")
    return os.path.basename(program).removesuffix(".exe") == "vqembed"  # noqa: PTH119 (pathlib loads slowly)


if _is_the_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Until `cli.main` sets its own handler.
