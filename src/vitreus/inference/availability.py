"""Whether JAX can be used on this computer. Most analyses never need it, and it cannot be installed everywhere."""

from __future__ import annotations

import functools
import importlib
import importlib.util
import platform
import sys
import sysconfig

from vitreus.core.errors import InputError

_INSTALL = '"python -m pip install jax numpyro"'


def require_jax(what: str) -> None:
    """For an analysis to call as it checks its input, so that a study is stopped before any work."""
    if fault := _fault():
        raise InputError(
            f"{what} needs the library JAX, {fault} To go on without JAX, take this analysis out. Most others do not "
            "need it, and can take a result that was saved on another computer from its folder."
        )


@functools.cache  # A second try at a failed import gives another error, which hides the cause.
def _fault() -> str:
    try:
        importlib.import_module("jax")
        # It is slow to load, and has no compiled part that could fail.
        return "" if importlib.util.find_spec("numpyro") else f"and NumPyro too. Install that with {_INSTALL}."
    except ModuleNotFoundError as error:
        return _missing() if error.name in ("jax", "jaxlib", None) else _broken(error)
    except Exception as error:
        return _broken(error)


def _missing() -> str:
    # On Windows, `platform.machine` may name the processor, and not the kind of Python that runs on it.
    if sysconfig.get_platform() in ("win-arm64", "win32"):
        return f"which is not made for this kind of Python. Install the 64-bit (x64) Python, and in it run {_INSTALL}."
    if sys.platform == "darwin" and platform.machine() == "x86_64":
        return (
            "which is not made for Intel Macs. If this Mac has an Apple chip, install a Python that is made for it. "
            "If not, use another computer."
        )
    return f"which is not installed. Install it with {_INSTALL}."


def _broken(error: Exception) -> str:
    if "AVX" in str(error):
        return (
            "which cannot run here, since the processor has no AVX instructions. In a virtual machine, ask for them to "
            "be turned on. If not, use another computer."
        )
    fix = 'Install it afresh, with "python -m pip install --upgrade --force-reinstall jax jaxlib numpyro".'
    if "DLL load failed" in str(error):
        fix = "Install the latest Microsoft Visual C++ Redistributable (x64), from Microsoft's website."
    return f"which is installed but does not load ({str(error).rstrip('.')}). {fix}"
