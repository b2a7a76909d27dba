"""The standard's formulas at one node, written plainly and sharing no code with gtpost.

It works in metres and MPa, with LAPACK's eigenvectors, bracketed roots and numerical quadrature,
where gtpost uses millimetres, closed forms and Newton's method. `branches` records each path taken.
"""

from dataclasses import dataclass, field
from functools import partial
from itertools import permutations
from math import inf, log, log10, nan, pi, sqrt

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import ellipe

TEMPERATURES = [20.0, 400.0, 600.0]
YIELD, ULTIMATE = [720.0, 620.0, 300.0], [880.0, 780.0, 340.0]
MODULUS, PSI, TOUGHNESS = [210e3, 190e3, 170e3], [45.0, 50.0, 62.0], [90.0, 110.0, 100.0]
RUPTURE_AT, RUPTURE_HOURS = [420.0, 500.0, 600.0], [1e3, 1e4, 1e5]
RUPTURE = [[640.0, 590.0, 540.0], [480.0, 410.0, 340.0], [240.0, 160.0, 100.0]]
# C falls and then rises, so that either the peak or the hottest mode may govern.
ONSET, PARIS_C = 400.0, [6e-12, 4e-12, 3e-11]


def material(m):
    def table(unit, values):
        return {"unit": unit, "temperature": TEMPERATURES, "values": values}

    return {
        "name": "Reference",
        "class": "pearlitic_steel",
        "source": "made up for tests",
        "density": "7850 kg/m^3",
        "yield_strength": table("MPa", YIELD),
        "ultimate_strength": table("MPa", ULTIMATE),
        "modulus": table("MPa", MODULUS),
        "reduction_of_area": table("%", PSI),
        "fracture_toughness": table("MPa*m^0.5", TOUGHNESS),
        "paris": {"temperature": TEMPERATURES, "c": PARIS_C, "m": [m] * 3}
        | {"length_unit": "m", "intensity_unit": "MPa*m^0.5"},
        "rupture_strength": table("MPa", RUPTURE)
        | {"temperature": RUPTURE_AT, "hours": RUPTURE_HOURS},
    }


def matrix(s):
    return np.array([[s[0], s[3], s[5]], [s[3], s[1], s[4]], [s[5], s[4], s[2]]])


def principal(s):
    values = np.linalg.eigvalsh(matrix(s))[::-1]
    return np.where(np.abs(values) < 1e-11 * np.abs(values).max(), 0.0, values)


def mises(s):
    a, b, c = principal(s)
    return sqrt(((a - b) ** 2 + (b - c) ** 2 + (c - a) ** 2) / 2)


def at(values, temperature):
    return float(np.interp(temperature, TEMPERATURES, values))


def inverse(value):
    return 1 / value if value else inf


def over(a, b):
    return a / b if b > 1e-9 else inf


def rupture_strength(temperature, hours):
    row = [np.interp(temperature, RUPTURE_AT, np.log10(column)) for column in np.array(RUPTURE).T]
    j = 0 if hours <= RUPTURE_HOURS[1] else 1
    slope = (row[j + 1] - row[j]) / log10(RUPTURE_HOURS[j + 1] / RUPTURE_HOURS[j])
    return 10 ** (row[j] + slope * log10(hours / RUPTURE_HOURS[j]))


def manson(strain, temperature):
    if strain < 1e-14 or strain == inf:
        return 0.0 if strain == inf else inf
    ductility = log(100 / (100 - at(PSI, temperature)))
    elastic = 3.5 * at(ULTIMATE, temperature) / at(MODULUS, temperature)

    def excess(lg):
        return ductility**0.6 * 10 ** (-0.6 * lg) + elastic * 10 ** (-0.12 * lg) - strain

    return 10 ** brentq(excess, -30, 200, xtol=1e-13)


@dataclass
class State:
    stress: np.ndarray
    temperature: float
    speed: float
    steady: bool = False


@dataclass
class Node:
    """Speeds are shares of the nominal one."""

    mechanical: np.ndarray
    modes: dict[str, State]
    trip: float
    service_life: float
    initial_crack: float
    m: float
    branches: set = field(default_factory=set)

    def yield_margin(self):
        first, _, third = principal(self.mechanical)
        steady = [at(YIELD, mode.temperature) for mode in self.modes.values() if mode.steady]
        return over(min(steady), first - third)

    def total_stress_ratio(self):
        return max(
            np.ptp(principal(m.stress)) / at(YIELD, m.temperature) for m in self.modes.values()
        )

    def _creeping(self):
        for mode in self.modes.values():
            if mode.steady and mode.temperature >= ONSET:
                first, _, third = principal(mode.stress)
                self.branches.add("creep in tension" if third >= 0 else "creep with compression")
                yield mode.temperature, first if third >= 0 else first - third

    def creep_margin(self):
        margins = [over(rupture_strength(t, self.service_life), s) for t, s in self._creeping()]
        self.branches.add("creep" if margins else "no creep")
        return min(margins, default=nan)

    def rupture_hours(self, factor):
        def hours(temperature, stress):
            if stress < 1e-9:
                return inf
            lg = brentq(
                lambda x: log(rupture_strength(temperature, 10**x) / stress), -200, 300, xtol=1e-13
            )
            self.branches.add(
                "before the table" if lg < 3 else "past the table" if lg > 5 else "in it"
            )
            return 10**lg

        return min((hours(t, factor * s) for t, s in self._creeping()), default=inf)

    def ends(self, cycle):
        """The signed stress, temperature and name of its top mode, and of its bottom one."""
        ends = []
        for name in cycle:
            first, _, third = principal(self.modes[name].stress)
            sign = 1 if abs(first) >= abs(third) * (1 - 1e-10) else -1
            signed = round(sign * mises(self.modes[name].stress), 9)
            ends.append((signed, self.modes[name].temperature, name))
        return max(ends), min(ends, key=lambda end: (end[0], -end[1]))

    def strain_ranges(self, cycle, loop=None):
        """The range and its temperature: at the hotter end, and at the hottest mode."""
        (top, t_top, _), (bottom, t_bottom, _) = self.ends(loop or cycle)
        y_top, y_bottom = at(YIELD, t_top), at(YIELD, t_bottom)
        e_top, e_bottom = at(MODULUS, t_top), at(MODULUS, t_bottom)
        strain = abs(top / e_top - bottom / e_bottom)
        if top - bottom > y_top + y_bottom:
            neuber = top * abs(top) / (e_top * y_top) - bottom * abs(bottom) / (e_bottom * y_bottom)
            branch = "yielded loop" if neuber >= strain else "yielded loop, elastic floor"
            strain, mean = max(abs(neuber), strain), (y_top - y_bottom) / 2
        elif top > y_top:
            branch, mean = "yields in tension", y_top - (top - bottom) / 2
        elif bottom < -y_bottom:
            branch, mean = "yields in compression", -y_bottom + (top - bottom) / 2
        else:
            branch, mean = "elastic", (top + bottom) / 2
        found = []
        for hot in (
            max(t_top, t_bottom),
            max(t_top, t_bottom, *(self.modes[name].temperature for name in cycle)),
        ):
            ultimate = at(ULTIMATE, hot)
            self.branches |= {
                branch,
                "mean <= 0" if mean <= 0 else "mean > 0" if mean < ultimate else "mean > σu",
            }
            found.append((strain / (1 - max(mean, 0) / ultimate) if mean < ultimate else inf, hot))
        return found

    def fatigue(self, cycle, choose=max, loop=None):
        """The shorter life, and its strain range."""
        found = []
        for strain, temperature in self.strain_ranges(cycle, loop):
            by_life, by_strain = manson(strain, temperature) / 20, manson(2 * strain, temperature)
            self.branches.add("factor on life" if by_life > by_strain else "factor on strain")
            found.append((choose(by_life, by_strain), strain))
        if found[0][0] != found[1][0]:
            self.branches.add("life at the end" if found[0] < found[1] else "life at the hottest")
        return min(found, key=lambda each: each[0])

    def lcf_cycles(self, cycle, choose=max):
        return self.fatigue(cycle, choose)[0]

    def critical_crack(self, names):
        depths = []
        for mode in (self.modes[name] for name in names):
            raised = max(self.trip**2 - mode.speed**2, 0.0) if mode.speed else 0.0
            stress = principal(mode.stress + raised * self.mechanical)[0]
            proof, ultimate = at(YIELD, mode.temperature), at(ULTIMATE, mode.temperature)
            if not 0 < stress < ultimate:
                self.branches.add("crack closed" if stress <= 0 else "crack at σu")
                depths.append(inf if stress <= 0 else 0.0)
                continue
            self.branches.add("crack near yield" if stress > 0.8 * proof else "crack elastic")
            correction = 1 / sqrt(1 - (stress / ultimate) ** 4) if stress > 0.8 * proof else 1.0
            at_one_metre = 1.1 * stress * sqrt(pi / flaw_shape(stress, proof)) * correction
            depths.append((at(TOUGHNESS, mode.temperature) / at_one_metre) ** 2)
        return min(depths)

    def opening(self, cycle, valleys):
        """The cycle's peak, and the least stress on its plane in the modes `valleys`."""
        states = [self.modes[name] for name in cycle]
        peak = max(states, key=lambda s: (round(principal(s.stress)[0], 9), s.temperature))
        values, vectors = np.linalg.eigh(matrix(peak.stress))
        normals = vectors[:, values >= values[-1] - 1e-9 * np.abs(values).max()]
        self.branches.add(f"{normals.shape[1]} crack normals")
        stresses = (normals.T @ matrix(self.modes[name].stress) @ normals for name in valleys)
        return peak, min(np.linalg.eigvalsh(each)[0] for each in stresses)

    def crack_cycles(self, cycle, critical, valleys=None, passed=()):
        states = [self.modes[name] for name in (*cycle, *passed)]
        peak, least = self.opening(cycle, valleys or cycle)
        stress, proof = principal(peak.stress)[0], at(YIELD, peak.temperature)
        stress_range = min(stress - max(least, 0.0), proof)
        if self.initial_crack >= critical:
            self.branches.add("already critical")
            return 0.0
        if stress_range <= 1e-9:
            self.branches.add("no growth")
            return inf
        self.branches.add(
            "range capped" if stress_range == proof else "stays open" if least > 0 else "closes"
        )
        if critical == inf and self.m <= 2:
            return inf
        shape = flaw_shape(stress, proof)
        own, hot = (
            10 ** at(np.log10(PARIS_C), temperature)
            for temperature in (peak.temperature, max(s.temperature for s in states))
        )
        self.branches.add("C at the hottest" if hot > own else "C at the peak")
        c = max(own, hot)

        def cycles_per_log_depth(x):
            depth = np.exp(x)
            return depth / (c * (1.1 * stress_range * sqrt(pi * depth / shape)) ** self.m)

        span = log(self.initial_crack), min(log(critical), 80.0)
        tail = cycles_per_log_depth(80.0) / (self.m / 2 - 1) if critical == inf else 0.0
        return (quad(cycles_per_log_depth, *span, epsrel=1e-10, limit=200)[0] + tail) / 10

    def joined_fatigue(self, types, choose):
        """Where one of two types has the higher peak and the other the lower valley: the lives of
        the outer and the inner loop of their joined history, and the ends of the outer one.
        """
        for a, b in permutations(types, 2):
            (top, bottom), (other_top, other_bottom) = self.ends(a), self.ends(b)
            if top[0] > other_top[0] + 1e-6 and other_bottom[0] < bottom[0] - 1e-6:
                outer, inner = [top[2], other_bottom[2]], [other_top[2], bottom[2]]
                lives = self.fatigue(a + b, choose, outer)[0], self.fatigue(b, choose, inner)[0]
                return lives, outer
        return (), None

    def joined_cracks(self, types, critical):
        for a, b in permutations(types, 2):
            (peak, least), other = self.opening(a, a), self.opening(a, b)[1]
            higher = principal(peak.stress)[0] > principal(self.opening(b, b)[0].stress)[0] + 1e-6
            if higher and max(other, 0) < least - 1e-6:
                return self.crack_cycles(a, critical, b, b), self.crack_cycles(b, critical, a)
        return ()

    def fields(self, cycles):
        """`cycles` has a row of modes, count and hours for each type: of two at most."""
        counts, types = [count for _, count, _ in cycles], [modes for modes, _, _ in cycles]
        total, strains = sum(counts), [self.fatigue(modes)[1] for modes in types]
        pairs = [(a, b) for modes in types for a in modes for b in modes]

        def mixed(life, joined):
            """The life of the mix, and whether the joined loops shorten it."""
            own = [inverse(life(modes)) for modes in types]
            damage, paired = np.dot(counts, own), sum(inverse(each) for each in joined)
            if shortened := paired > sum(own) * (1 + 1e-12):
                damage += min(counts) * (paired - sum(own))
            return total * inverse(damage), shortened

        critical = self.critical_crack({name for modes in types for name in modes})
        lives, outer = self.joined_fatigue(types, max)
        lcf, by_greater = mixed(self.lcf_cycles, lives)
        lesser, by_lesser = mixed(
            partial(self.lcf_cycles, choose=min), self.joined_fatigue(types, min)[0]
        )
        if by_greater or by_lesser:
            strains.append(self.fatigue(types[0] + types[1], max, outer)[1])
            pairs.append(outer)
            self.branches.add("joined loop")
        crack, shortened = mixed(
            partial(self.crack_cycles, critical=critical), self.joined_cracks(types, critical)
        )
        self.branches |= {"joined crack"} if shortened else set()
        hours, rupture = sum(n * h for _, n, h in cycles) / total, self.rupture_hours(1.5)
        least = min(lcf, crack)
        return {
            "yield_margin": self.yield_margin(),
            "total_stress_ratio": self.total_stress_ratio(),
            "creep_margin": self.creep_margin(),
            "strain_range": max(strains),
            "lcf_cycles": lcf,
            "lcf_cycles_lesser": lesser,
            "critical_crack": 1e3 * critical,
            "crack_cycles": crack,
            "allowed_cycles": rupture / hours
            if least == inf
            else least / (1 + least * hours / rupture),
            "tensor_range": max(
                mises(self.modes[a].stress - self.modes[b].stress) for a, b in pairs
            ),
        }


def flaw_shape(stress, proof):
    return ellipe(1 - 0.2**2) ** 2 - 0.212 * min(stress / proof, 1) ** 2
