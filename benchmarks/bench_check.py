"""The time of `check` with three loads, from a cold start. The target is 1.5 s."""

import subprocess
import sys

from common import seconds

words = (
    "check round-fillet D=50 d=42 r=5 --material 34CrMo4 --roughness 5 "
    "--tension 20kN --bending 400Nm --torsion 300Nm --torsion-mean 1kNm"
)
command = [sys.executable, "-m", "fem_fatigue", *words.split()]
time = seconds(subprocess.run, command, capture_output=True, check=True, repeats=7)
print(f"cold start of check with three loads: {time:.2f} s")
