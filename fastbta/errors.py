"""What fastbta raises and warns with."""

import importlib
from types import ModuleType

# By their own names, which pip finds however fastbta was installed.
EXTRAS = {
    "viz": ("bokeh", "contourpy", "jinja2", "matplotlib", "tornado"),
    "dask": ("dask", "distributed"),
    "sklearn": ("scikit-learn",),
    "formats": ("h5py", "openpyxl", "xlrd"),
}


class InputError(ValueError):
    """The input or an option cannot be used. The message names the cause and the remedy."""


class InputWarning(UserWarning):
    """The input can be used, but probably not with the outcome that the caller has in mind."""


class MissingExtraError(ImportError):
    """An optional dependency is not installed. The message holds the install command."""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {module.partition('.')[0]}, from fastbta's extra '{extra}'. "
            f"Run: pip install {' '.join(EXTRAS[extra])}"
        ) from error
