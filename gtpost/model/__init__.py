"""Turns a case and its files into fields on one mesh, in one system of units."""
