"""The one description of a rotor: its parts, and the load on each disk."""
