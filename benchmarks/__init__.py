"""Speed against the peers. `python -m benchmarks` prints every figure; see docs/performance.md."""

import os

# One thread on both sides. Set before gadjid or numpy starts a pool.
for variable in ("RAYON_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
