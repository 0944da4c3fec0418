"""Run a node whose executor stalls once, from one SIGUSR1 to the next: EXECUTABLE ARGUMENTS.

SIGSTOP would freeze DDS's threads as well, which can lose best-effort messages.
"""

import runpy
import shutil
import signal
import sys
import time


def stall(*_):
    resumed = []
    signal.signal(signal.SIGUSR1, lambda *_: resumed.append(True))
    print("stalled", flush=True)
    while not resumed:
        time.sleep(0.01)


signal.signal(signal.SIGUSR1, stall)
del sys.argv[0]
runpy.run_path(shutil.which(sys.argv[0]), run_name="__main__")
