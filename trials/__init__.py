"""Seeded random rotors of known strength, on which gtpost's verdicts are scored.

The truth comes from CalculiX and from hand integrals. Only `running` and `notches` import
gtpost.
Units are mm, N, MPa, tonnes and °C.
"""
