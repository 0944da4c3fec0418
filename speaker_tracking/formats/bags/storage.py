"""Open a bag, and decode only the topics that are asked for: the others may hold anything."""

import mmap
import shutil
import sqlite3
import struct
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from rosbags import rosbag1, rosbag2
from rosbags.interfaces import MessageDefinitionFormat
from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

from ...core.errors import InputError
from .messages import AUDIO_STAMPED
from .types import VERSIONS, typestore, upgraded

IDL_SEPARATOR = "=" * 80 + "\nIDL: "
# What rosbag2 calls the encoding of a definition that it did not find; `rosbags` refuses the bag.
NOT_FOUND = "unknown"


class Storage:
    """A ROS 2 (mcap, sqlite3) or ROS 1 bag."""

    def __init__(self, path: Path) -> None:
        self.path = self._readable = path
        self.is_ros1 = path.suffix.lower() == ".bag" and not path.is_dir()
        self._scratch: tempfile.TemporaryDirectory[str] | None = None

    @contextmanager
    def open(self) -> Iterator[Any]:
        """Yield the `rosbags` reader."""
        with ExitStack() as stack:
            with self._blaming():
                try:
                    kind = rosbag1.Reader if self.is_ros1 else rosbag2.Reader
                    reader = stack.enter_context(kind(self._readable))
                except KeyError as error:
                    if error.args != (NOT_FOUND,):
                        raise
                    self._scratch = tempfile.TemporaryDirectory()
                    self._readable = _relabelled(self.path, Path(self._scratch.name))
                    reader = stack.enter_context(rosbag2.Reader(self._readable))
            yield reader

    def read(
        self, reader: Any, connections: Sequence[Any], wanted: Callable[[Any], bool]
    ) -> Iterator[tuple[Any, int, Any]]:
        """Yield each message's connection, its arrival and its content.

        That is the decoded message for the connections that are `wanted`, else its bytes.
        """
        if not connections:  # the reader takes none to mean all of them
            return
        with self._blaming():
            decoders = {one.id: self._decoder(one) for one in connections if wanted(one)}
            missing = sum(connection.msgcount for connection in connections)
            for connection, arrival, data in reader.messages(connections):
                missing -= 1
                decode = decoders.get(connection.id)
                yield connection, arrival, decode(data) if decode else data
            if missing > 0:
                raise EOFError(f"{missing} messages are missing")

    def _decoder(self, connection: Any) -> Callable[[bytes], Any]:
        kind = connection.msgtype
        if connection.msgdef.data:
            store = _own_store(connection)
            decode = store.deserialize_ros1 if self.is_ros1 else store.deserialize_cdr
            return lambda data: upgraded(decode(data, kind))

        # Humble stores no definitions, so only the length tells our versions apart.
        variant = "portaudio" if kind == AUDIO_STAMPED else "gstreamer"

        def by_trial(data: bytes) -> Any:
            for version in VERSIONS:
                with suppress(Exception):  # which error depends on the version of `rosbags`
                    return upgraded(typestore(variant, version).deserialize_cdr(data, kind))
            raise ValueError(f"a message is no {kind}")

        return by_trial

    @contextmanager
    def _blaming(self) -> Iterator[None]:
        try:
            yield
        except (InputError, PermissionError):
            raise
        except Exception as error:  # the storage libraries share no base class of errors
            raise InputError(
                f"the bag {self.path} is truncated or damaged ({error}): copy it again, "
                "or repair it with `ros2 bag reindex`, `mcap recover` or `rosbag reindex`"
            ) from None


def _own_store(connection: Any) -> Any:
    """Return the types that a connection defines for itself."""
    store, text = get_typestore(Stores.EMPTY), connection.msgdef.data
    if connection.msgdef.format == MessageDefinitionFormat.MSG:
        store.register(get_types_from_msg(text, connection.msgtype))
    else:
        parts = [part.partition("\n")[2] for part in text.split(IDL_SEPARATOR)[1:]] or [text]
        store.register(
            {name: one for idl in parts for name, one in get_types_from_idl(idl).items()}
        )
    return store


def _relabelled(path: Path, scratch: Path) -> Path:
    """Return a copy of a bag in which the definitions that were not found are just empty."""
    for part in filter(Path.is_file, path.iterdir() if path.is_dir() else [path]):
        copy = shutil.copyfile(part, scratch / part.name)
        if part.suffix == ".db3":
            with closing(sqlite3.connect(copy)) as database, database:
                database.execute("DELETE FROM message_definitions WHERE encoding = ?", [NOT_FOUND])
        elif part.suffix == ".mcap":
            with copy.open("r+b") as file, mmap.mmap(file.fileno(), 0) as content:
                # The footer says where the summary starts, which lists the definitions.
                (start,) = struct.unpack("<Q", content[-28:-20])
                old, new = (b"\7\0\0\0%b\0\0\0\0" % name for name in (b"unknown", b"ros2msg"))
                content[start:] = content[start:].replace(old, new)
    return scratch if path.is_dir() else scratch / path.name
