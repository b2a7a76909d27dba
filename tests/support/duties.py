"""One node's duty, written in each of the ways that a case allows."""

from dataclasses import dataclass
from itertools import count

import numpy as np
import pyvista as pv
from scipy.optimize import brentq

from support import models
from support.models import RPM

_RUPTURE = models.STEEL["rupture_strength"]
_NUMBERS = count()


def hours_to_rupture(stress, temperature):
    """From the sample steel's table: lg σ is linear in temperature and in lg time."""
    logs = np.log10(_RUPTURE["values"]).T
    row = [np.interp(temperature, _RUPTURE["temperature"], column) for column in logs]
    k = int(np.log10(stress) < row[1])
    return 10 ** (3 + k + (np.log10(stress) - row[k]) / (row[k + 1] - row[k]))


def margin_of(hours):
    """The factor on stress at which the time fractions of these states add up to 1."""

    def used(factor):
        return sum(t / hours_to_rupture(factor * s, heat) for (_, s, heat), t in hours.items())

    return brentq(lambda factor: used(factor) - 1, 0.1, 10, xtol=1e-14)


def point(stress, temperature):
    grid = pv.PolyData([[100.0, 0.0, 0.0]]).cast_to_unstructured_grid()
    grid.point_data["stress"] = [np.eye(6)[2] * stress]
    grid.point_data["temperature"] = [temperature]
    return grid


@dataclass
class Duty:
    """`states` has each one's speed in % of nominal, its hoop stress and its temperature."""

    states: dict
    mechanical: float = 150.0

    def state(self, name):
        return (0, 0.0, 20.0) if name == "rest" else self.states[name]

    def speed(self, name):
        return f"{self.state(name)[0] * RPM / 100} rpm"

    def case(self, cycles, hours=None, superposed=False, **changes):
        """The first state is steady, and so is each one that has hours."""
        hours, modes, fields = hours or {}, {}, {}
        for number, (name, (speed, stress, heat)) in enumerate(self.states.items()):
            modes[name] = {"speed": self.speed(name), "data": point(stress, heat)}
            if superposed:
                thermal = stress - self.mechanical * (speed / 100) ** 2
                fields[f"heat_{name}"] = {"data": point(thermal / 2, 20 + (heat - 20) / 2)}
                modes[name] = {"speed": self.speed(name), "fields": {f"heat_{name}": 2}}
            if name in hours:
                modes[name] |= {"steady": True, "hours": f"{hours[name]} h"}
            elif not (number or hours):
                modes[name]["steady"] = True
        case = models.case(point(self.mechanical, 20.0), modes=modes, fields=fields)
        return models.merged(case | {"cycles": cycles}, changes)

    def mission(self, folder, rows, **keys):
        """A cycle from rows of hours and a state's name."""
        path = folder / f"mission_{next(_NUMBERS)}.csv"
        lines = (f"{float(hours)!r},{self.state(name)[0]},{name}\n" for hours, name in rows)
        path.write_text("time (h),speed (%),state\n" + "".join(lines))
        return {"mission": str(path), **keys}

    def transient(self, folder, rows, **keys):
        stem, sets = f"transient_{next(_NUMBERS)}", []
        for number, (hours, name) in enumerate(rows):
            point(*self.state(name)[1:]).save(folder / f"{stem}_{number}.vtu")
            sets.append(f'<DataSet timestep="{3600 * float(hours)!r}" file="{stem}_{number}.vtu"/>')
        path = folder / f"{stem}.pvd"
        path.write_text(
            f'<VTKFile type="Collection"><Collection>{"".join(sets)}</Collection></VTKFile>'
        )
        speeds = [self.speed(name) for _, name in rows]
        return {"transient": {"file": str(path), "speed": speeds}, **keys}
