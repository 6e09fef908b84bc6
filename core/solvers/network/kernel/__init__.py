"""The search over the batches of a network, as kernels that run in Python or as machine code."""
