"""Running the renderer within limits on time and memory."""

from __future__ import annotations

import contextlib
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from ...errors import VqeError

MAX_MEMORY = 1 << 30

_POLL_SECONDS = 0.01
_running: set[subprocess.Popen[bytes]] = set()


class Deadline:
    def __init__(self, seconds: int) -> None:
        self.seconds = seconds
        self._end = time.monotonic() + seconds

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise VqeError(f"the SVG file takes more than the limit of {self.seconds} seconds to draw")


def run_renderer(text: bytes, flags: Sequence[str], deadline: Deadline) -> bytes:
    """Return what it writes."""
    command = [sys.executable, str(Path(__file__).with_name("renderer.py")), str(deadline.seconds), *flags]
    with contextlib.ExitStack() as stack:
        drawing, output, errors = (stack.enter_context(tempfile.TemporaryFile()) for _ in range(3))
        drawing.write(text)
        drawing.seek(0)
        status = _watch(subprocess.Popen(command, stdin=drawing, stdout=output, stderr=errors), deadline)
        output.seek(0)
        errors.seek(0)
        if status:
            deadline.check()
            reason = " ".join(errors.read(4096).decode(errors="replace").strip().split("\n")[-1].split())
            raise VqeError(f"the SVG file cannot be drawn: {reason or 'the renderer ran out of stack'}")
        return output.read()


def stop_renderers() -> None:
    """Kill the renderers, before the program ends without waiting for its threads."""
    for renderer in list(_running):
        renderer.kill()


def _watch(renderer: subprocess.Popen[bytes], deadline: Deadline) -> int:
    _running.add(renderer)
    try:
        while renderer.poll() is None:
            deadline.check()
            if _memory_of(renderer.pid) > MAX_MEMORY:
                raise VqeError(
                    f"the SVG file takes more than the limit of {MAX_MEMORY >> 20:,} MiB of memory to draw: "
                    "make it smaller, or use fewer filters"
                )
            time.sleep(_POLL_SECONDS)
        return renderer.returncode
    finally:
        renderer.kill()
        renderer.wait()
        _running.discard(renderer)


def _memory_of(process_id: int) -> int:
    """Watching works on every system, where a limit that is set beforehand holds only on Linux."""
    import psutil  # Here, so that commands without an SVG file start sooner.

    try:
        process = psutil.Process(process_id)
        # On Windows, a virtual environment's python.exe only starts the real one.
        family = [process, *(process.children() if sys.platform == "win32" else [])]
        return sum(int(each.memory_info().rss) for each in family)
    except psutil.Error:
        return 0
