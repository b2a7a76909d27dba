"""`gtpost view`: a pyvista window on an assessment."""

import os
import sys
from typing import Any

import numpy as np

from gtpost import wording
from gtpost.errors import InputError
from gtpost.language import say
from gtpost.report import opengl
from gtpost.report.scales import BLANK_COLOUR, COLOURS, EXCLUDED_COLOUR, scale_of
from gtpost.results.assessment import NODAL_CHECKS, Assessment


def require_a_screen() -> None:
    """VTK would end the process, or wait for ever on a window that nobody sees."""
    mend = "Open report.html, whose model needs neither, or results.vtu in ParaView."
    if sys.platform.startswith("linux") and not os.environ.get("DISPLAY"):
        raise InputError(f"there is no display for a window: DISPLAY is not set. {mend}")
    if not opengl.opengl_works():
        raise InputError(f"there is no working OpenGL for a window. {mend}")


class Window:
    def __init__(self, assessment: Assessment) -> None:
        import pyvista as pv
        from matplotlib import font_manager

        self.assessment, self.mesh = assessment, assessment.mesh
        self.fields = [check for check in map(assessment.governing, NODAL_CHECKS) if check]
        if not self.fields:
            raise InputError("no nodal check was assessed, so there is no field to show.")
        self.grid = self.mesh.to_pyvista()
        self.grid.point_data["node"] = np.arange(self.mesh.node_count)
        self.shown = 0
        self.plane: tuple[Any, Any] | None = None
        # VTK's own fonts have no Cyrillic, and no ≥.
        self.font = str(font_manager.findfont("DejaVu Sans"))
        self.plotter = plotter = pv.Plotter(
            title=f"gtpost: {assessment.title}",
            window_size=[1200, 800],
            theme=pv.themes.DocumentTheme(),
        )
        self._write(
            "help",
            say("← → field    c: clip plane    right click: a node's values    q: quit"),
            "lower_left",
            9,
        )
        plotter.add_key_event("Right", lambda: self.switch(1))
        plotter.add_key_event("Left", lambda: self.switch(-1))
        plotter.clear_events_for_key("c")
        plotter.add_key_event("c", self.toggle_clip)
        self.switch(0)
        plotter.enable_surface_point_picking(self.pick, show_message=False, show_point=False)
        if assessment.model.frame.axisymmetric:
            radial, hoop, _ = assessment.model.frame.axes
            plotter.view_vector(hoop, viewup=radial)

    def switch(self, step: int) -> None:
        self.shown = (self.shown + step) % len(self.fields)
        check = self.fields[self.shown]
        self._write(
            "title", f"{wording.name_of(check.id)}\n{wording.finding_text(check)}", "upper_left", 10
        )
        self._draw()
        self._show_node(check.index or 0)

    def toggle_clip(self) -> None:
        if self.plane:
            self.plotter.clear_plane_widgets()
            self.plane = None
            self._draw()
            return
        model, node = self.assessment.model, self.fields[self.shown].index or 0
        radial, hoop, _ = model.frame.cylindrical_axes(self.mesh.points[[node]])[0]
        normal, origin = (
            (radial, self.grid.center)
            if model.frame.axisymmetric
            else (hoop, self.mesh.points[node])
        )
        self.plotter.add_plane_widget(
            self._clip, normal=normal, origin=origin, bounds=self.grid.bounds
        )

    def pick(self, point: Any) -> None:
        self._show_node(int(self.grid.find_closest_point(point)))

    def _clip(self, normal: Any, origin: Any) -> None:
        self.plane = normal, origin
        self._draw()

    def _draw(self) -> None:
        from matplotlib.colors import ListedColormap

        assessment, check_id = self.assessment, self.fields[self.shown].id
        checks = [check for check in assessment.checks if check.id == check_id]
        scale, excluded = (
            scale_of(assessment.fields[check_id], assessment.model.zones, checks),
            assessment.model.nodes_in("excluded"),
        )
        known = ~np.isnan(scale.levels)
        # Weighted, so that a cut between a blank node and one with a value takes that value.
        self.grid.point_data["sums"] = np.column_stack(
            [np.nan_to_num(scale.levels), known, excluded]
        )
        solid = self.grid.clip(*self.plane) if self.plane else self.grid
        for name in ("values", "blank", "excluded"):
            self.plotter.remove_actor(name, render=False)
        if not solid.n_points:
            return
        skin = solid.extract_surface(algorithm="dataset_surface")
        sums, weights, grey = np.asarray(skin["sums"]).T
        for name, chosen, colour in (
            ("values", weights > 0.01, None),
            ("blank", weights <= 0.01, BLANK_COLOUR),
            ("excluded", grey > 0.99, EXCLUDED_COLOUR),
        ):
            chosen = chosen & (grey <= 0.99) if name == "blank" else chosen
            skin.point_data["level"] = np.where(
                weights > 0.01, sums / np.maximum(weights, 0.01), np.nan
            )
            part = skin.extract_points(chosen, adjacent_cells=name == "values")
            if not part.n_points:
                continue
            looks: dict[str, Any] = {"color": colour}
            if colour is None:
                part["level"] = np.nan_to_num(part["level"], nan=len(COLOURS) - 0.5)
                looks = {
                    "scalars": "level",
                    "cmap": ListedColormap(list(COLOURS)),
                    "n_colors": len(COLOURS),
                    "clim": (0, len(COLOURS)),
                }
                edges = zip(*(labels for _, labels in scale.columns), strict=True)
                looks["annotations"] = {
                    float(k): " / ".join(labels) for k, labels in enumerate(edges, 1)
                }
                bar = {
                    "title": "",
                    "n_labels": 0,
                    "vertical": True,
                    "position_x": 0.93,
                    "position_y": 0.15,
                    "height": 0.55,
                    "width": 0.05,
                }
                looks["scalar_bar_args"] = bar | {"label_font_size": 14}
            self.plotter.add_mesh(
                part,
                name=name,
                ambient=0.6,
                diffuse=0.45,
                reset_camera=False if self.plotter.camera_set else None,
                **looks,
            )

    def _show_node(self, node: int) -> None:
        model, fields = self.assessment.model, self.assessment.fields
        lines = [
            self.mesh.node_name(node),
            say("r = {r:.6g} mm, z = {z:.6g} mm", r=model.radius[node], z=model.axial[node]),
        ]
        lines += [
            f"{wording.name_of(c.id)}: {wording.value_text(c.id, float(fields[c.id][node]))}"
            for c in self.fields
        ]
        self._write("picked", "\n".join(lines), "left_edge", 9)
        self.plotter.add_points(
            self.mesh.points[[node]],
            name="mark",
            color="black",
            point_size=12,
            render_points_as_spheres=True,
            pickable=False,
            reset_camera=False,
        )

    def _write(self, name: str, text: str, position: str, size: int) -> None:
        self.plotter.add_text(
            text, position=position, font_size=size, name=name, font_file=self.font, color="black"
        )
