"""The fem-fatigue command."""

import os

# Our matrices are too small for BLAS's threads, which would spend a core on waiting for them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
