"""The axis, bodies and sections of a mesh."""
