"""A disk whose tight arm fillets govern, with only one or two elements round each of them."""

from dataclasses import replace

from numpy.random import Generator

from trials.kinds import disk
from trials.rotor import Rotor


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    return replace(disk.notched(random), scale=random.uniform(2, 4.5))
