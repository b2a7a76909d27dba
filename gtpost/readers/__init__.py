"""Readers of solver files. Each returns a `ResultFile`, and `open_results` picks the reader."""
