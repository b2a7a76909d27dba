"""The hand calculation behind a result. Every number comes from the kernels' own functions."""
