"""The loop over the points, and over the planes that a crack may take at each."""

from math import inf

from gtpost_kernels.compiler import Floats, kernel, stage
from gtpost_kernels.cracks import inputs as at
from gtpost_kernels.cracks.elements import locate
from gtpost_kernels.cracks.faces import Plane
from gtpost_kernels.cracks.growth import cycles_to_area, failing_size, grow, state_after
from gtpost_kernels.cracks.inputs import Answers, Points, Questions, Room
from gtpost_kernels.cracks.lines import Part
from gtpost_kernels.cracks.sites import SITE, choose_planes, sample, survey
from gtpost_kernels.formulas.vectors import put, vector_in


@stage
def _answer(
    part: Part, notch: Floats, room: Room, asked: Questions, out: Answers, i: int, plane: int
) -> None:
    """Keeps what is worse in this plane than in those before."""
    guess = 1.0
    for k in range(len(asked.lives)):
        known = out.sizes[i, k]
        if known > 0.0:
            span, start = (asked.bounds[0], min(known, asked.bounds[1])), known
            start = guess if known == inf else start
            size = failing_size(part, notch, room, asked.aspect, asked.lives[k], span, start)
            out.sizes[i, k] = inf if size >= asked.bounds[1] else size
            guess = max(size, asked.bounds[0])
    for k in range(asked.sizes.shape[1]):
        if not 0.0 < asked.sizes[i, k] < inf:
            continue
        life, own = grow(part, notch, room, asked.sizes[i, k], asked.aspect), out.lives[i, k]
        if not own[at.SURE_LIFE] <= life.cycles - life.outside:
            own[at.SURE_LIFE], own[at.RANGES_LEFT] = life.cycles - life.outside, life.ranges
        if not own[at.LIFE] <= life.cycles:
            own[at.LIFE], own[at.PLANE], own[at.END] = life.cycles, plane, life.end
            last = room.trace[life.steps - 1]
            own[at.LAST_DEPTH] = last[at.A] * (2.0 if last[at.KIND] == at.BURIED else 1.0)
            own[at.TO_MARK] = cycles_to_area(room.trace, life, asked.marks[i, k])
            for j in range(len(asked.moments)):
                state_after(room.trace, life, asked.moments[j], out.states[i, k, j])
        # The mark of the trace's end, for a caller that reads the room.
        room.trace[life.steps, at.KIND] = -1.0


@kernel
def grow_cracks_loop(
    part: Part, points: Points, asked: Questions, room: Room, out: Answers, start: int, stop: int
) -> None:
    """The answers begin as NaN, and sizes as infinite. A point in no element leaves them so."""
    volume, site = part.volume, room.site
    for i in range(start, stop):
        point, element, notch = (
            vector_in(points.places[i], 0),
            points.elements[i],
            points.notches[i],
        )
        body = volume.bodies[element]
        found = locate(volume, point, body, element, 0)
        if found.element < 0:
            continue
        sample(volume, part.fields, found, room.weights, room.values, room.at_origin)
        put(site, at.ORIGIN, point)
        site[at.ELEMENT] = element
        count = choose_planes(
            part.duty, part.law, part.fields.axes, room.at_origin, point, notch, room.planes
        )
        for plane in range(count):
            if asked.plane in (-1, plane):
                site[at.NOTCH_SITE] = room.planes[plane, SITE]
                survey(part.surface, Plane(vector_in(room.planes[plane], 0), body), notch, site)
                for line in room.lines:
                    line[at.READY] = 0.0
                if plane == max(asked.plane, 0):
                    out.distances[i, 0], out.distances[i, 1] = site[at.TO_FACE], site[at.TO_SIDE]
                _answer(part, notch, room, asked, out, i, plane)
