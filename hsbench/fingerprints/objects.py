"""The code and settings of an object that was passed from Python, such as a class defined in a notebook."""

import dis
import hashlib
import io
import sys
from functools import reduce
from operator import or_
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle

from hsbench.fingerprints.imports import Code, behind_public_names, code_of_file, code_of_modules

_WORDS_ONLY = ("__doc__", "__firstlineno__", "_abc_impl")


class UserFile(NamedTuple):
    """A file as it was when it was run. A module that was made from one holds it as ``__user_file__``."""

    path: Path
    text: str


def code_of_object(given: Any) -> Code:
    """What the object carries with it, and the modules that supply the rest."""
    written = io.BytesIO()
    pickler = _ContentPickler(written)
    pickler.dump(given)
    carried = Code(carried=frozenset([hashlib.sha256(written.getvalue()).hexdigest()]))
    modules = code_of_modules(*pickler.estimator_modules, imported=pickler.modules)
    return reduce(or_, (code_of_file(*file) for file in pickler.files), carried | modules)


class _ContentPickler(cloudpickle.Pickler):
    """Writes what decides behaviour, and nothing that differs between two runs of a script. Never loaded."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.modules: set[str] = set()
        self.estimator_modules: set[str] = set()
        self.files: set[UserFile] = set()

    def persistent_id(self, obj: Any) -> Any:
        if isinstance(obj, UserFile):
            self.files.add(obj)
            return "a file"
        if type(obj) in (set, frozenset):
            return sorted(obj, key=repr)
        # Equal strings are sometimes one object and sometimes two, which a pickle would show.
        return obj.encode(errors="replace") if type(obj) is str else None

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, CodeType):
            return tuple, (self._instructions(obj),)
        reduced = super().reducer_override(obj)
        is_imported = reduced is NotImplemented or len(reduced) < 3
        if isinstance(obj, ModuleType):
            self.modules.add(obj.__name__)
        elif isinstance(obj, type) and not is_imported:
            attributes = {key: value for key, value in reduced[2][0].items() if key not in _WORDS_ONLY}
            return tuple, ((obj.__qualname__, obj.__bases__),), attributes
        elif isinstance(obj, FunctionType) and not is_imported:
            attributes, slots = reduced[2]
            used = [
                sorted(slots["__globals__"].items()),
                obj.__closure__,
                obj.__defaults__,
                obj.__kwdefaults__,
            ]
            return tuple, ((obj.__qualname__, obj.__code__),), [attributes, *used]
        elif isinstance(home := getattr(obj, "__module__", None), str) and callable(obj):
            if file := getattr(sys.modules.get(home), "__user_file__", None):
                self.files.add(file)
            else:
                (self.estimator_modules if hasattr(obj, "fit") else self.modules).add(home)
        return reduced

    def _instructions(self, code: CodeType) -> list[Any]:
        """Without line numbers, the file's name, or the docstring, which no instruction loads."""
        steps = [step for step in dis.get_instructions(code) if step.opname not in ("NOP", "EXTENDED_ARG")]
        module = ""
        for step in steps:
            module = step.argval if step.opname == "IMPORT_NAME" else module
            if step.opname in ("IMPORT_NAME", "IMPORT_FROM"):
                self.modules.add(module if step.opname == "IMPORT_NAME" else f"{module}.{step.argval}")
        self.modules.update(behind_public_names(" ".join(code.co_names)))
        arguments = (code.co_argcount, code.co_kwonlyargcount, code.co_varnames)
        return [arguments, *((step.opname, step.argval) for step in steps)]
