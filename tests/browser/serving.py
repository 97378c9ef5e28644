"""A real dashboard server for tests."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import psutil

from solver.methods.warm_up import PARTS, warm_up


def wait_for_port(port):
    deadline = time.monotonic() + 120
    while True:
        try:
            return socket.create_connection(("localhost", port), timeout=1).close()
        except OSError:
            assert time.monotonic() < deadline, "the dashboard did not start"
            time.sleep(0.1)


@contextmanager
def dashboard_server(folder, *arguments):
    for part in PARTS:
        warm_up(part)
    with socket.create_server(("localhost", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-c", "from dashboard.launch import main; main()"]
    process = psutil.Popen(
        [*command, "--no-browser", "--port", str(port), *arguments],
        cwd=folder,
        env=os.environ | {"VRPSTW_DATA": str(folder)},
        stdout=subprocess.DEVNULL,
    )
    try:
        wait_for_port(port)
        yield f"http://localhost:{port}", process
    finally:
        if process.is_running():
            process.terminate()
            process.wait(30)
