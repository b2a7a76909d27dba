"""A plain disk on a mission, with holds above and below its steady mode."""

from dataclasses import replace

from numpy.random import Generator

from trials.profiles import plain_disk
from trials.rotor import Rotor


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    return replace(plain_disk(random), history="mission")
