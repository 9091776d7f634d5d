"""Telling whether the code behind a stored result is still the same. Docstrings, comments and layout do not count."""

from hsbench.fingerprints.imports import Code, code_of_file, code_of_modules, differences
from hsbench.fingerprints.objects import code_of_object

__all__ = ["Code", "code_of_file", "code_of_modules", "code_of_object", "differences"]
