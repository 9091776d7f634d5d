"""One message for whatever goes wrong in reading a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hsbench.errors import HsbenchWarning, InputError


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn a parser's failure into one message: on damaged bytes they raise exceptions of every kind."""
    try:
        yield
    except (InputError, HsbenchWarning):
        raise
    except (PermissionError, FileNotFoundError) as error:
        raise InputError(f"cannot read {error.filename or path}: {error.strerror}.") from error
    except MemoryError as error:
        raise InputError(f"{path} does not fit in memory. Save it as an ENVI, HDF5 or .npy cube.") from error
    except Exception as error:
        raise damaged(path, str(error) or type(error).__name__) from error


def damaged(path: Path, reason: str) -> InputError:
    reason = " ".join(reason.split())[:200].rstrip(".")
    return InputError(f"{path} is damaged or truncated ({reason}). Copy, download or save it again.")
