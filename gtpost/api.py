"""The functions that `import gtpost` offers. They raise gtpost's errors, and never print."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gtpost.errors import InputError
from gtpost.progress import Progress, silent

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from gtpost.mesh import Floats
    from gtpost.results.assessment import Assessment

PathName = str | PathLike[str]


def run(case: PathName | Mapping[str, Any], *, progress: Progress = silent) -> "Assessment":
    """Assesses a case: a TOML file, or a dict with the same keys. Writes nothing."""
    from gtpost.case.case import Case

    # The case is checked first, so that a typo does not wait for the heavy imports.
    checked = Case.from_table(case) if isinstance(case, Mapping) else Case.from_file(Path(case))

    from gtpost.checks.assess import assess
    from gtpost.model.building import build_model

    return assess(build_model(checked, progress), progress)


def save(
    assessment: "Assessment", folder: PathName, *, report: bool = True, progress: Progress = silent
) -> list[str]:
    """Writes all the outputs of `gtpost run`, or none. Returns notices about how they were made."""
    from gtpost.results.assessment import NODAL_CHECKS
    from gtpost.results.folder import replacing
    from gtpost.results.hdf5 import write_hdf5
    from gtpost.results.summary import write_summary
    from gtpost.results.vtu import write_vtu

    outdated = [f"maps/{name}.png" for name in NODAL_CHECKS]
    writers = {"summary.json": write_summary, "results.vtu": write_vtu, "results.h5": write_hdf5}
    with replacing(Path(folder), outdated, map(Path, assessment.inputs)) as scratch:
        for done, (name, write) in enumerate(writers.items()):
            progress("Writing results", done, len(writers))
            write(assessment, scratch / name)
        if not report:
            return []
        from gtpost.report.maps import draw_maps

        return draw_maps(assessment, scratch / "maps", progress)


def load(results: PathName) -> "Assessment":
    """The assessment in a `results.h5`, or in the folder that holds one."""
    from gtpost.results.hdf5 import read_hdf5

    path = Path(results)
    return read_hdf5(path / "results.h5" if path.is_dir() else path)


def equivalent_stress(stress: "ArrayLike") -> tuple["Floats", "Floats"]:
    """Tresca and von Mises of an (n, 6) array of xx yy zz xy yz xz. NaN in gives NaN out."""
    import numpy as np

    from gtpost_kernels import stress as kernels

    tensors = np.asarray(stress)
    if tensors.ndim != 2 or tensors.shape[1] != 6 or tensors.dtype.kind not in "fiu":
        raise InputError(
            f"stress must be real numbers in the shape (n, 6), with the columns xx yy zz xy yz xz; "
            f"it is {tensors.dtype} in the shape {tensors.shape}."
        )
    return kernels.equivalent_stress(tensors.T)
