"""Chromium, as the reference for what a designer's file shows."""

import json
import re
import subprocess
import threading


def run_in_chromium(page, folder):
    """Return the JSON that a page's script logs between SEEN and END."""
    (folder / "page.html").write_text(page)
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", "--enable-logging=stderr"]
    line = ["chromium", *flags, f"--user-data-dir={folder}/own", (folder / "page.html").as_uri()]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as browser:
        watchdog = threading.Timer(120, browser.terminate)
        watchdog.start()
        report = next((text for text in browser.stderr if ":CONSOLE" in text and "SEEN" in text), "")
        watchdog.cancel()
        browser.terminate()
    assert "SEEN" in report
    return json.loads(re.search("SEEN (.*) END", report)[1])
