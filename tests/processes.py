"""Running code in a fresh interpreter."""

import inspect
import os
import signal
import subprocess
import sys
import time

import pytest


def run_python(code, **environment):
    result = subprocess.run(
        [sys.executable, "-c", inspect.cleandoc(code)],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stderr
    return result.stdout + result.stderr


_PRELUDE = """
import signal
# A process started in the background inherits an ignored SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)

def announce(owner, name):
    function = getattr(owner, name)
    def first_call(*args):
        setattr(owner, name, function)
        print("ready")
        return function(*args)
    setattr(owner, name, first_call)
"""


def assert_ctrl_c_stops(code, again_after=None):
    """The code prints a line, then starts something that would outlast the timeout.

    ``announce(owner, name)`` prints that line when a function is first called.
    A second Ctrl-C follows the line of standard error that has ``again_after``.
    """
    if os.name != "posix":
        pytest.skip("sends a POSIX signal")
    command = [sys.executable, "-u", "-c", _PRELUDE + inspect.cleandoc(code)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        try:
            assert process.stdout.readline()
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            errors = ""
            while again_after and again_after not in (
                line := process.stderr.readline()
            ):
                assert line, errors
                errors += line
            if again_after:
                time.sleep(0.1)
                process.send_signal(signal.SIGINT)
            errors += process.communicate(timeout=20)[1]
        finally:
            process.kill()
    assert errors.strip().endswith("KeyboardInterrupt"), errors or "it ran to its end"
    return process.returncode
