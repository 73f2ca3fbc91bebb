"""The time from a file of a million samples to a life, from a cold start. The target is 5 s."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import seconds

words = "life round-notch D=12 d=8 r=0.5 --family steel --tensile-strength 900 --miner haibach"
noise = np.random.default_rng(0).normal(20, 30, 10**6)  # two of three samples are reversals
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "signal.csv")
    table = np.c_[np.arange(len(noise)) / 1000, noise]
    np.savetxt(path, table, "%.3f", ",", header="time (s),stress (MPa)", comments="")
    command = [sys.executable, "-m", "fem_fatigue", *words.split(), "--history", path]
    time = seconds(subprocess.run, command, capture_output=True, check=True, repeats=5)
cpu = (os.times().children_user + os.times().children_system) / 5
print(f"cold start of life with a million points: {time:.2f} s, and {cpu:.2f} s of CPU time")
