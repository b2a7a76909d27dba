"""gtpost's compiled loops: arrays and numbers in, arrays out. Not a public interface.

The kernels take any consistent units. A missing material property is NaN.
"""
