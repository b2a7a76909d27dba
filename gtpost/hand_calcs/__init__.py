"""Methods that need no finite-element model."""
