"""Each module here is a kind of rotor, and is found by its name.

It has `build(random, fails_in_burst) -> Rotor`, and must take all its choices from `random`.
"""

import importlib
import pkgutil
from collections.abc import Callable

from numpy.random import Generator

from trials.rotor import Rotor

NAMES = sorted(module.name for module in pkgutil.iter_modules(__path__))


def builder(name: str) -> Callable[[Generator, bool], Rotor]:
    return importlib.import_module(f"{__name__}.{name}").build
