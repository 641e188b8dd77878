"""Measurements of vqembed beside its peers. docs/reference/benchmarks.md has the method."""

import os

# One core, and no setting that would slow NumPy or faiss down. They read these when they load.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
os.environ.pop("OPENBLAS_CORETYPE", None)
os.environ.pop("OPENBLAS_L2_SIZE", None)
