"""Tasks in forks: their results, messages and failures all reach the caller."""

import subprocess
import sys
import threading

import pytest

from cgtheory.base.forks import can_fork

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="forks are used only on Linux")

# A test runner may have threads, so the forks start from a fresh process.
SCRIPT = """

import os

from cgtheory.base.forks import can_fork, in_forks

assert can_fork()
parent, heard = os.getpid(), []

def works(notify):
    notify("begun")
    return "there" if os.getpid() != parent else "here"

def dies(notify):
    return "repeated" if os.getpid() == parent else os._exit(1)

def cannot_be_sent(notify):
    return lambda: 0

print(list(in_forks([works] * 3, 2, heard.append)), len(heard))
*_, last = results = list(in_forks([dies, cannot_be_sent, works], 2, heard.append))
print("repeated" in results, any(map(callable, results)), last)
try:
    list(in_forks([works, lambda notify: 1 / 0], 2, heard.append))
except ZeroDivisionError:
    print("raised")
try:
    os.wait()
except ChildProcessError:
    print("none left")
"""


def test_results_messages_and_failures_arrive():
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True
    )
    lines = ["['there', 'there', 'there'] 3", "True True here", "raised", "none left"]
    assert done.stdout.splitlines() == lines


def test_there_is_no_fork_beside_another_thread():
    answers = []
    thread = threading.Thread(target=lambda: answers.append(can_fork()))
    thread.start()
    thread.join()
    assert answers == [False]
