"""A look at the data before any run: what the files hold, and a figure of what was read."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hsbench.errors import InputError
from hsbench.files import replacing
from hsbench.scenes.data_warnings import held_back
from hsbench.scenes.describing import Facts, data_named, describe, describe_scene, names_several
from hsbench.scenes.loading import load_scene
from hsbench.scenes.preview import preview_of
from hsbench.scenes.scene import Scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".pdf")


def preview(scene: Scene | str | None = None, out: str | Path | None = None, **data: Any) -> "Figure":
    """Draw a false-colour picture under the labels, beside each class's mean spectrum and the dropped bands.

    Parameters
    ----------
    scene
        A loaded scene, or the name of a standard one.
    out
        A ``.png`` or ``.pdf`` file to write.
    **data
        Keywords of ``load_scene``, in place of a loaded scene.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> [axes.get_title() for axes in preview("indian_pines").axes[:3]]
    ['False colour', 'Labels', 'Mean spectra']
    """
    from hsbench.reporting.figures.preview import preview_figure

    if out is not None:
        _check_suffix(Path(out))
    if not isinstance(scene, Scene):
        scene = load_scene(scene, **data)
    elif data:
        raise InputError(f"`{next(iter(data))}` cannot change a loaded scene. Give it to load_scene.")
    if out is not None:
        _write(scene, Path(out))
    return preview_figure(preview_of(scene)).for_python()


def facts_about(sources: Sequence[str], preview: Path | None = None, **options: Any) -> Facts:
    """What ``hsbench data info`` shows. Under ``read`` is the scene, if there is more to it than one file."""
    options = {key: value for key, value in options.items() if value is not None}
    if preview is not None:
        _check_suffix(preview)
    elif not options and not names_several(sources):
        return describe(sources[0])
    scene = load_scene(**data_named(sources), **options)
    if preview is not None:
        _write(scene, preview)
    read = {"read": describe_scene(scene)}
    if options or names_several(sources):  # the file alone would be read differently
        return read
    with held_back():
        return describe(sources[0]) | read


def _check_suffix(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"--preview: {path} must end in {' or '.join(_SUFFIXES)}.")


def _write(scene: Scene, path: Path) -> None:
    from hsbench.reporting.figures.preview import preview_figure

    if path.exists() and (path.is_dir() or any(path.samefile(file) for file in scene.origin.files)):
        raise InputError(
            f"--preview: {path} is {'a folder' if path.is_dir() else 'an input'}. Choose another name."
        )
    rendered = preview_figure(preview_of(scene)).render()
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial:
        partial.write_bytes(rendered.pdf if path.suffix.lower() == ".pdf" else rendered.png)
