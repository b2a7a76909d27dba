"""A plain disk that is started, held above its steady temperature and shut down."""

from dataclasses import replace

from numpy.random import Generator

from trials.profiles import plain_disk
from trials.rotor import Rotor


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    return replace(plain_disk(random), history="transient")
