"""The search over fills and packs, as kernels that run in Python or as machine code."""
