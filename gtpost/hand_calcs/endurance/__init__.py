"""Endurance limits of parts, by GOST R 59001-2020. Numbers in brackets are its formulas."""
