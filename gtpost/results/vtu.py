"""results.vtu: the nodal results, for ParaView."""

from pathlib import Path
from typing import Any

import numpy as np

from gtpost.results.assessment import Assessment


def to_pyvista(assessment: Assessment) -> Any:
    """The mesh in mm, with every nodal result."""
    grid = assessment.mesh.to_pyvista()
    steady = [mode.temperature for mode in assessment.modes if mode.steady]
    arrays = {
        "node_id": assessment.mesh.node_ids,
        **assessment.fields,
        "steady_temperature": np.max(steady, axis=0),
    }
    for name, values in arrays.items():
        grid.point_data.set_array(values, name)
    return grid


def write_vtu(assessment: Assessment, path: Path) -> None:
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(to_pyvista(assessment))
    writer.SetFileName(str(path))
    # Inline base64 is what every VTU reader takes; zlib would cost more than the assessment.
    writer.SetDataModeToBinary()
    writer.SetCompressorTypeToNone()
    writer.SetHeaderTypeToUInt64()
    if not writer.Write() or writer.GetErrorCode():
        raise OSError(f"VTK could not write {path.name}")
