"""How kernels are compiled and cached. Importing this imports numba, which takes about a second."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

import numba
import platformdirs

from trainpath.engine.physics import optimiser, steady

Function = TypeVar("Function", bound=Callable[..., object])


# Without reference counts (_nrt), passing a tuple of arrays around costs next to nothing. The price
# is that compiled code cannot allocate: it is given its scratch space.
_OPTIONS = {"error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """A function that is compiled as a part of its callers. Python cannot call it."""
    return _part(function)


def inlined(function: Function) -> Function:
    """A kernel of an innermost loop, where handing it a tuple of arrays would cost the most."""
    return _part(function, forceinline=True)


def _part(function: Function, **options: object) -> Function:
    wrap = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS, **options)
    compiled = wrap(function)
    if hasattr(compiled, "get_call_template"):
        # Numba would compile it anew for every mix of 32-bit, 64-bit and literal arguments.
        template = compiled.get_call_template
        compiled.get_call_template = lambda args, kws: template(tuple(map(_widened, args)), kws)
    return cast(Function, compiled)


def _widened(argument: object) -> object:
    plain = numba.types.unliteral(argument)
    return numba.int64 if isinstance(plain, numba.types.Integer) else plain


def entry_point(function: Function) -> Function:
    """A function that Python calls. It is compiled on first use, cached, and frees the GIL."""
    return _cached(function, **_OPTIONS)


def _cached(function: Function, **options: object) -> Function:
    # The folder is read when the function is wrapped, so other users of numba keep theirs.
    theirs = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(function.__code__.co_filename).parent)
    try:
        wrap = numba.njit(cache=True, nogil=True, no_cfunc_wrapper=True, **options)
        return cast(Function, wrap(function))
    finally:
        numba.config.CACHE_DIR = theirs


@cache
def _cache_folder(package: Path) -> str:
    """Named after all sources of the package, since numba misses a change in a callee's file."""
    # Numba's cache does not tell checked or less optimised code from the usual either.
    digest = hashlib.sha256(f"{numba.config.BOUNDSCHECK} {numba.config.OPT}".encode())
    shared = (Path(__file__).with_name(f"{name}.py") for name in ("compiled", "chance", "records"))
    for source in [*shared, Path(steady.__file__), *sorted(package.glob("*.py"))]:
        digest.update(source.read_bytes())
    root = os.environ.get("TRAINPATH_CACHE_DIR") or platformdirs.user_cache_dir("trainpath")
    return str(Path(root, f"kernels-{digest.hexdigest()[:16]}"))


@cache
def compile_physics() -> None:
    """Have this process run the least-energy optimiser compiled. Its answers stay the same."""
    if numba.config.DISABLE_JIT:
        return
    for part in optimiser.PARTS:
        numba.extending.register_jitable(error_model="numpy")(part)
    numba.extending.overload(optimiser.scalars)(lambda array: lambda array: array)
    optimiser.solve = _cached(optimiser.optimise, error_model="numpy")
