"""A disk whose tight arm fillets govern, on a mesh that is fine enough for one stress a cell."""

from dataclasses import replace

from numpy.random import Generator

from trials.kinds import disk
from trials.rotor import Rotor


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    return replace(disk.notched(random), scale=random.uniform(0.62, 0.7))
