"""Figures for papers and for the report. Nothing here uses pyplot or needs a display."""

from hsbench.reporting.figures.canvas import Figure, add_axes, new_canvas, style
from hsbench.reporting.figures.curves import Curve, accuracy_curve
from hsbench.reporting.figures.maps import maps_figure
from hsbench.reporting.figures.palette import colours

__all__ = ["Curve", "Figure", "accuracy_curve", "add_axes", "colours", "maps_figure", "new_canvas", "style"]
