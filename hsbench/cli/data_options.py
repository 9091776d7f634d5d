"""The flags that say which data to read. Apart from --scene, each is a keyword of ``load_scene``."""

import click

from hsbench.cli.options import together

data_options = together(
    click.option(
        "--scene", metavar="NAME", help="A scene from `hsbench data list`.  [default: indian_pines]"
    ),
    click.option(
        "--cube", metavar="FILE[:variable]", help="Your image: MATLAB, ENVI, GeoTIFF, HDF5, NumPy, ERDAS."
    ),
    click.option("--labels", metavar="FILE[:variable]", help="The class of each pixel of the image."),
    click.option("--table", metavar="FILE", help="Your spectra as CSV or TSV, one to a row."),
    click.option("--label-column", metavar="NAME", help="The table's column of classes."),
    click.option("--target-column", metavar="NAME", help="The column of a quantity to predict."),
    click.option("--group-column", metavar="NAME", help="The table's column of groups, never split apart."),
    click.option(
        "--unlabelled", metavar="VALUE", help="The label that means no class.  [default: 0 in images]"
    ),
    click.option("--drop-bands", metavar="LIST", help="Band numbers to leave out, as in 104-108,220."),
)
