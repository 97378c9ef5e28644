"""The decorators that compile kernels, and where the compiled code is kept."""

import hashlib
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.extending import overload

from solver.kernels.pipelines import BRANCHY, LINK_ONLY

Function = TypeVar("Function", bound=Callable[..., Any])
_INNER = {
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
    "pipeline_class": LINK_ONLY,
}


@cache
def cache_folder(trade: str) -> Path:
    """For the kernels of one subfolder, or with "" for the shared ones, which all may call.

    It is named after their source, since Numba misses edits to a callee in another file.
    """
    here = Path(__file__).resolve().parent
    digest = hashlib.sha256(f"{here} {numba.__version__}".encode())
    for source in sorted(
        {*here.glob("*.py"), *(here / trade).glob("**/*.py" if trade else "*.py")}
    ):
        digest.update(source.read_bytes())
    folder = platformdirs.user_cache_path("vrpstw", appauthor=False) / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="vrpstw-kernels-"))
    return folder


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays. It releases the GIL."""
    return _compile(function)


def lean(function: Function) -> Function:
    """Compile a function that neither allocates nor returns arrays, without reference counting."""
    return _compile(function, _nrt=False)


def branchy(function: Function) -> Function:
    """As `lean`, and quicker to compile, where no loop would gain from being vectorised."""
    return _compile(function, _nrt=False, pipeline_class=BRANCHY)


class _Inner:
    """Kernels see the compiled function. It has no entry from Python, so it compiles faster."""

    def __init__(self, function: Callable[..., Any], **options: bool) -> None:
        self.compiled = numba.njit(no_cpython_wrapper=True, **_INNER, **options)(function)
        self._numba_type_ = numba.typeof(self.compiled)

    def __call__(self, *arguments: Any) -> Any:
        raise TypeError("Only kernels can call this function.")


def inner(function: Function) -> Function:
    """As `lean`, for what only other kernels call."""
    return cast(Function, _Inner(function))


def inlined(function: Function) -> Function:
    """As `inner`, for a small helper in an inner loop."""
    return cast(Function, _Inner(function, forceinline=True))


def specialised(paper: Callable[..., Any], fleet: Callable[..., Any]) -> Callable[..., Any]:
    """One name for two inner functions, chosen when compiling by the network that comes first.

    So the paper's problem neither compiles nor runs any code for fleets.
    """

    def either(net: Any, *others: Any) -> Any:
        raise TypeError("Only kernels can call this function.")

    @overload(either, jit_options={**_INNER, "forceinline": True})
    def choose(net, *others):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN002, ANN202
        chosen = fleet if "vehicles" in net.fields else paper
        return lambda net, *others: chosen(net, *others)

    return either


def _compile(function: Function, **options: Any) -> Function:
    # Numba reads the folder as it decorates; the host program's own setting is put back.
    trade = "/".join(function.__module__.split(".")[2:-1][:1])
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder(trade))
    try:
        options = {"_nrt": True, "cache": True, "nogil": True, "no_cfunc_wrapper": True, **options}
        return cast(Function, numba.njit(error_model="numpy", **options)(function))
    finally:
        numba.config.CACHE_DIR = theirs
