"""Tables of spectra or of anything else: CSV, TSV and the sheets of a workbook."""

from hsbench.scenes.formats.table.columns import column_numbers, find_column, read_columns
from hsbench.scenes.formats.table.spectra import Table, read_table
from hsbench.scenes.formats.table.writing import write

__all__ = ["Table", "column_numbers", "find_column", "read_columns", "read_table", "write"]
