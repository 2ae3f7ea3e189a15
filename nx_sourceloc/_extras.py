"""Optional dependencies, imported when first needed."""

from collections.abc import Iterable
from importlib import import_module
from typing import Any, TypeVar

Item = TypeVar("Item")


def require(module: str, extra: str, purpose: str) -> Any:
    """Import a module, or say what to do about it."""
    try:
        return import_module(module)
    except ImportError as error:
        if isinstance(error.__cause__, KeyboardInterrupt):  # pybind11 wraps it.
            raise error.__cause__ from None
        package = module.partition(".")[0]
        message = (
            f"{purpose} needs {package}. Run `pip install {package}`, or install "
            f"nx-sourceloc[{extra}]."
        )
        if not (
            isinstance(error, ModuleNotFoundError) and error.name in (module, package)
        ):
            message = (
                f"{purpose} needs {package}, which is installed but fails to import: "
                f"{error}. Import it before other libraries that may clash with it, or "
                "change its version."
            )
        raise ImportError(message, name=package) from error


def progress_bar(*items: Iterable[Any], **options: Any) -> Any:
    return require("tqdm.auto", "progress", "progress=True").tqdm(*items, **options)


def with_progress(items: Iterable[Item], show: bool, **options: Any) -> Iterable[Item]:
    """Pass items on. If ``show`` is set, count them in a tqdm bar."""
    return progress_bar(items, **options) if show else items
