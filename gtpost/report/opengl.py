"""Finds out whether VTK can draw here, in a process that is free to crash."""

import os
import subprocess
import sys
from functools import cache

from gtpost.language import say

RENDERER_VARIABLE = "GTPOST_RENDERER"
NO_OPENGL = say(
    "There is no working OpenGL, so matplotlib drew the maps. For the pyvista ones install Mesa "
    "(Debian and Ubuntu: apt install libegl1 libgl1-mesa-dri; Windows: a graphics driver)."
)

_PROBE = """
import sys
try:
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
except ImportError:
    pass
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow, vtkWindowToImageFilter
window, scene, picture = vtkRenderWindow(), vtkRenderer(), vtkWindowToImageFilter()
window.SetOffScreenRendering(1)
window.SetSize(8, 8)
scene.SetBackground(1, 0, 0)
window.AddRenderer(scene)
window.Render()
picture.SetInput(window)
picture.ReadFrontBufferOff()
picture.Update()
sys.exit(0 if picture.GetOutput().GetPointData().GetScalars().GetTuple(0) == (255, 0, 0) else 1)
"""


def matplotlib_chosen() -> bool:
    return os.environ.get(RENDERER_VARIABLE, "").lower() == "matplotlib"


@cache
def opengl_works() -> bool:
    """With no OpenGL library, VTK does not raise an error: it ends the process."""
    try:
        probe = subprocess.run(
            [sys.executable, "-P", "-c", _PROBE], capture_output=True, timeout=60
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return probe.returncode == 0
