"""The one way to a model's file: the user's own, an installed package, the cache, a download."""

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.machinery import PathFinder
from pathlib import Path

from ..core.errors import InputError
from .runtime import ModelMissing, open_session
from .sources import Address, Progress, Wheel

# Seconds of silence from the network after which a download on first use gives up.
PATIENCE = 5.0


@dataclass(frozen=True)
class Model:
    """A model of somebody else's, and where to get it."""

    name: str  # as `speaker-tracking models` takes it
    title: str  # as a sentence names it: "the voice detector"
    file: str  # its name in the cache, which tells the version
    source: Address | Wheel
    sha256: str  # empty if none could be verified: the file must then load, at least
    option: str  # the parameter or flag that names a file of the user's
    installed: str = ""  # "package/file" in the publisher's package
    older: str = ""  # "package/file" of an installation for an earlier release


def cache_folder() -> Path:
    """Return where downloads are kept."""
    root = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(root, "speaker_tracking", "models")


def obtain(model: Model, path: str = "") -> Path:
    """Return the file that `path` names, or else the model's, downloading it if need be.

    Raises InputError for a named file that is not there, and ModelMissing if the download fails.
    """
    if path:
        named = Path(os.path.expanduser(path))
        if not os.path.isfile(named):
            raise InputError(f"{model.title} {path} is not a file: check {model.option}")
        return named.absolute()
    if found := find(model) or in_package(model.older):
        return found
    fresh = download(model, PATIENCE)
    try:
        return keep(model, fresh)
    except InputError as error:
        print(f"{error}. Until then, each run downloads it again.", file=sys.stderr)
        return fresh


def find(model: Model) -> Path | None:
    """Return the file in the publisher's package, or else a sound one in the cache."""
    cached = cache_folder() / model.file
    return in_package(model.installed) or (cached if _is_sound(model, cached) else None)


def in_package(name: str) -> Path | None:
    """Return the file "package/file" if it is installed. Importing it could bring in torch."""
    package, _, inside = name.partition("/")
    spec = PathFinder.find_spec(package) if package else None
    folders = (spec and spec.submodule_search_locations) or []
    return next(filter(os.path.isfile, (Path(folder, inside) for folder in folders)), None)


def download(model: Model, patience: float) -> Path:
    """Return the checked file, in a folder that lasts until this process ends."""
    try:
        scratch = tempfile.mkdtemp(prefix="speaker_tracking-")
        atexit.register(shutil.rmtree, scratch, ignore_errors=True)
        fresh = Path(scratch, model.file)
        print(f"Downloading {model.title} from {model.source}", file=sys.stderr)
        with _progress_bar() as progress:
            model.source.download(fresh, patience, progress)
        if not _is_sound(model, fresh):
            raise OSError("its checksum is wrong")
        if not model.sha256:
            open_session(fresh, "what arrived")
    except (OSError, InputError) as error:
        raise ModelMissing(
            f"{model.title} is not on this machine, and its download failed ({error}). With a "
            f"network, run `speaker-tracking models --fetch {model.name}`; or run that elsewhere "
            f"and copy {model.file} to {cache_folder()}; or name a file with {model.option}"
        ) from None
    return fresh


def keep(model: Model, fresh: Path) -> Path:
    """Copy a download into the cache, whole or not at all, so that two processes may at once."""
    target = cache_folder() / model.file
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=target.parent) as scratch:
            with open(shutil.copy(fresh, scratch), "rb") as copy:
                os.fsync(copy.fileno())  # robots are switched off without warning
            os.replace(copy.name, target)
    except OSError as error:
        raise InputError(
            f"cannot keep {model.title} in {target.parent} ({error.strerror}): "
            "set XDG_CACHE_HOME to a folder that can be written"
        ) from None
    return target


def _is_sound(model: Model, file: Path) -> bool:
    try:
        with file.open("rb") as opened:
            return not model.sha256 or model.sha256 == hashlib.sha256(opened.read()).hexdigest()
    except OSError:
        return False


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    try:
        from tqdm import tqdm
    except ImportError:
        yield lambda arrived, size: None
        return
    with tqdm(unit="B", unit_scale=True, disable=None, leave=False) as bar:

        def show(arrived: int, size: int) -> None:
            bar.total = size or None
            bar.update(arrived - bar.n)

        yield show
