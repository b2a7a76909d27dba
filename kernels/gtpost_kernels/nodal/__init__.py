"""Every check of a node, in one pass over the fields.

Nodes go through in blocks that fit the cache: a vectorised loop finds the principal stresses of
each mode, and the branching formulas then read them from there. The functions named `…_at` work
on one node and return every value on the way, which is what a hand calculation shows.
"""
