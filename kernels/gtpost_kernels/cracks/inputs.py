"""What the crack kernel reads and writes, and its room to work."""

from typing import NamedTuple

import numpy as np

from gtpost_kernels.compiler import Floats, Integers, Mask
from gtpost_kernels.cracks.elements import MOST_NODES
from gtpost_kernels.cracks.moments import SAMPLES
from gtpost_kernels.formulas.borders import room_for_pairs
from gtpost_kernels.formulas.rainflow import Counter, counter_for

# The kinds of crack. An edge crack is a corner crack that has spread across one of its faces.
BURIED, SURFACE, CORNER, EDGE = range(4)
# How growth ends.
FRACTURE, BREAKTHROUGH, ARREST = range(3)
# The ranges that a crack can leave, as bits.
TOO_DEEP, TOO_WIDE, TOO_NARROW, LIGAMENT_YIELDS, YIELDS_BOTH_WAYS, PLANE_STRESS = 1, 2, 4, 8, 16, 32

# `Room.site`. Vectors take three places: the origin, the plane's normal, the way in from the
# nearest face, the way to the nearest side, and that side's normal. Then the distances to that
# face and that side, the thickness and the width.
ORIGIN, NORMAL, INWARD, SIDEWAYS, SIDE_NORMAL = range(0, 15, 3)
TO_FACE, TO_SIDE, THICKNESS, WIDTH, ELEMENT, NOTCH_SITE = range(15, 21)
# A row of `Room.lines`, for each kind: the line along a, and the width across it. SWAPPED is 1 if a
# corner or edge crack's a runs along the first face. From BLIND on, the line is in plane-stress
# elements; up to REVERSED, it yields both ways. LOAD is its mean stress over the yield strength.
START, DIRECTION, SHIFT = range(0, 9, 3)
LENGTH, BREADTH, READY, SWAPPED, BLIND, REVERSED, LOAD = range(9, 16)
# A row of `Room.trace`. K is the highest of the cycles, and USE the highest share of K_Ic.
CYCLES, KIND, A, C, K_AT_A, K_AT_B, USE, RATE_OF_A, RATE_OF_C, LEFT = range(10)
_MOST_STEPS = 2048
# A row of `Points.notches`: the kind and size of `formulas.notches`, a hole's radius, and the
# angle from r towards z of the direction across a notch that runs round the axis.
NOTCH_KIND, NOTCH_SIZE, HOLE_RADIUS, NOTCH_ANGLE = range(4)
MOST_PLANES = 6


class Fields(NamedTuple):
    """Sum k has the terms from `starts[k]` to `starts[k + 1]`: one of `rows`, weighted.

    The sums are the stress of each mode, the mechanical field, and each mode's temperature. A
    stress has five more rows after the one that a term names.
    """

    values: Floats  # a column a node
    rows: Integers  # those of `values` that are in use
    starts: Integers
    terms: Integers
    weights: Floats
    temperature_offsets: Floats
    axes: Floats  # the matrix from the mesh's axes to local ones


class Duty(NamedTuple):
    # Cycle type k passes through the `modes` from `starts[k]` to `starts[k + 1]`.
    starts: Integers
    modes: Integers
    shares: Floats
    rainflow: Mask
    # By mode: the share of the mechanical field that is added where fracture is judged.
    to_trip: Floats


class Points(NamedTuple):
    places: Floats  # in local axes
    elements: Integers
    notches: Floats  # the kind is −1 where there is none


class Questions(NamedTuple):
    """A size is a flaw's depth, and `aspect` its length over that. With no aspect (0) it is the
    area of an anomaly, which follows the conventions of FAA AC 33.14-1.
    """

    aspect: float
    # Lives, for each of which the size is sought, between two bounds.
    lives: Floats
    bounds: tuple[float, float]
    # (points, k): sizes to grow; and an area for each, to which the cycles are wanted.
    sizes: Floats
    marks: Floats
    # The cycles at which each crack's size is wanted.
    moments: Floats
    # The one plane to try, or −1 for all.
    plane: int


# The last axis of `Answers.lives`; of `Answers.states`.
LIFE, SURE_LIFE, RANGES_LEFT, LAST_DEPTH, TO_MARK, PLANE, END = range(7)
AREA, SURFACE_LENGTH, DEPTH = range(3)


class Answers(NamedTuple):
    """SURE_LIFE leaves out the cycles spent outside a formula's range."""

    sizes: Floats  # (points, lives)
    lives: Floats  # (points, k, 7)
    states: Floats  # (points, k, moments, 3)
    distances: Floats  # (points, 2): to the nearest face and side, in the first plane


class Tables(NamedTuple):
    """By kind of crack and sample of its line, for a crack that reaches that sample.

    The rows of stress are the modes, the mechanical field, and each cycle type's residual stress.
    """

    moments: Floats  # (…, rows, 8)
    temperatures: Floats  # (…, modes)
    toughness: Floats  # (…, modes)
    intensities: Floats  # room for K of each row
    counter: Counter
    pairs: Floats


class Room(NamedTuple):
    site: Floats
    lines: Floats
    # By kind and sample: the rows of stress across the plane; each mode's von Mises stress.
    stresses: Floats
    equivalents: Floats
    # At the origin, and at the last place sampled: a row a sum, with a temperature in column 6.
    at_origin: Floats
    sampled: Floats
    # Of the planes: the normal, the site of a notch, and two measures of harm.
    planes: Floats
    weights: Floats
    values: Floats
    spare: Floats
    trace: Floats
    tables: Tables


def room_for(fields: Fields, duty: Duty) -> Room:
    modes, types = len(duty.to_trip), len(duty.shares)
    by_mode, rows = (4, SAMPLES, modes), modes + 1 + types
    return Room(
        np.zeros(NOTCH_SITE + 1),
        np.zeros((4, LOAD + 1)),
        np.zeros((4, SAMPLES, rows)),
        np.zeros(by_mode),
        np.zeros((modes + 1, 7)),
        np.zeros((modes + 1, 7)),
        np.zeros((MOST_PLANES + 3 * types, 6)),
        np.zeros(MOST_NODES),
        np.zeros(len(fields.rows)),
        np.zeros((4, SAMPLES)),
        np.zeros((_MOST_STEPS, LEFT + 1)),
        Tables(
            np.zeros((4, SAMPLES, rows, 8)),
            np.zeros(by_mode),
            np.zeros(by_mode),
            np.zeros(rows),
            counter_for(int(np.diff(duty.starts).max())),
            room_for_pairs(types),
        ),
    )
