"""The flags that say which data to read. Apart from --scene, each is a keyword of ``load_scene``."""

from typing import Any

import click

from hsbench.cli.options import Decorator, together


def _one_or_list(context: click.Context, parameter: click.Parameter, values: tuple[str, ...]) -> Any:
    return list(values) if len(values) > 1 else values[0] if values else None


def _repeatable(flag: str, metavar: str, description: str) -> Decorator:
    return click.option(flag, metavar=metavar, multiple=True, callback=_one_or_list, help=description)


scene_option = click.option(
    "--scene", metavar="NAME", help="A scene from `hsbench data list`.  [default: indian_pines]"
)
cube_option = _repeatable(
    "--cube",
    "FILE[:variable]",
    "Your image: ENVI, GeoTIFF, netCDF, HDF5, MATLAB, NumPy. Repeat it, or quote a pattern, for several.",
)
table_option = click.option(
    "--table", metavar="FILE", help="Your spectra: CSV, TSV or a workbook (FILE.xlsx[:sheet])."
)
label_options = together(
    _repeatable(
        "--labels",
        "FILE[:variable]",
        "The classes: a raster or mask, polygons, points, regions, or a table with a row per image or spectrum.",
    ),
    click.option(
        "--label-column", metavar="NAME", help="The column or attribute of classes; in a matrix, its number."
    ),
    _repeatable("--target", "FILE[:variable]", "A quantity to predict, in place of --labels."),
    click.option("--target-column", metavar="NAME", help="The column or attribute of a quantity to predict."),
    click.option(
        "--group-column", metavar="NAME", help="The column or attribute of groups, never split apart."
    ),
    _repeatable(
        "--unlabelled",
        "VALUES",
        "The labels that mean no class, as in 0,255, or none.  [default: 0 in images]",
    ),
)
reading_options = together(
    _repeatable("--white", "FILE", "A white reference, which turns a camera's counts into reflectance."),
    _repeatable("--dark", "FILE", "A dark reference, taken off the image and the white."),
    click.option(
        "--no-data", metavar="VALUE|none", help="A value that marks missing data; none keeps every value."
    ),
    click.option("--wavelength-unit", metavar="nm|um|cm-1", help="The unit of the file's wavelengths."),
    click.option(
        "--band-columns",
        metavar="LIST",
        help="The columns of a table that are bands: names, FIRST:LAST ranges or patterns such as 'vnir_*'.",
    ),
    click.option(
        "--spectra-in", metavar="rows|columns", help="Where a table has its spectra.  [default: detected]"
    ),
)
band_options = together(
    _repeatable("--drop-bands", "LIST", "Bands to leave out, by number or name, as in 104-108,220."),
    click.option(
        "--preprocess",
        metavar="STEPS",
        help="Applied to each spectrum in order, as in snv,savgol:window=11:derivative=1; also absorbance.",
    ),
)
data_options = together(scene_option, cube_option, table_option, label_options, reading_options, band_options)
