"""Copy a bag, with our messages as they are today."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import yaml
from rosbags.rosbag2 import StoragePlugin

from ...core.errors import InputError
from ..outputs import replacing
from .storage import Storage
from .types import OWN, typestore
from .writer import new_bag

METADATA = "metadata.yaml"
# The writer wants a hash for every type, and Humble stores none.
NO_HASH = "RIHS01_" + "0" * 64


def upgrade_bag(old: Path, new: Path) -> tuple[int, int]:
    """Write every message of `old` to the folder `new`; return how many, and how many are ours."""
    old = old.parent if old.name == METADATA else old
    if not old.exists():
        raise InputError(f"{old} does not exist")
    if new.exists():
        raise InputError(f"{new} exists already: remove it, or choose another name")
    if old.resolve() in new.resolve().parents:
        raise InputError(f"{new} lies inside {old}: choose a place outside it")
    if not (old.suffix in (".db3", ".mcap") or (old / METADATA).is_file()):
        raise InputError(f"{old} is not a ROS 2 bag: give its folder, or a .db3 or .mcap file")
    storage, total, ours = Storage(old), 0, 0
    with storage.open() as reader, replacing(new) as scratch:
        parts, custom_data = _contents(old)
        is_mcap = any(".mcap" in name for name in parts)
        plugin = StoragePlugin.MCAP if is_mcap else StoragePlugin.SQLITE3
        with new_bag(scratch, custom_data or {"upgraded_from": old.name}, plugin) as writer:
            copies = _connect(writer, reader.connections)
            for connection, arrival, data in storage.read(reader, reader.connections, _is_ours):
                if _is_ours(connection):
                    data, ours = typestore().serialize_cdr(data, connection.msgtype), ours + 1
                writer.write(copies[connection.id], arrival, data)
                total += 1
        for database_path in scratch.glob("*.db3"):
            with closing(sqlite3.connect(database_path)) as database, database:
                database.execute(
                    "DELETE FROM message_definitions WHERE encoded_message_definition = ''"
                )
        if old.is_dir():
            shutil.copytree(
                old,
                scratch,
                ignore=lambda folder, _: [METADATA, *parts] if folder == str(old) else [],
                copy_function=shutil.copyfile,
                dirs_exist_ok=True,
            )
            scratch.chmod(0o755)  # it has taken the mode of a folder that may be read-only
    return total, ours


def _is_ours(connection: Any) -> bool:
    return connection.msgtype.startswith(OWN) and connection.msgtype in typestore().types


def _contents(bag: Path) -> tuple[list[str], dict[str, Any]]:
    """Return the names of the files that hold the messages, and the bag's custom data."""
    if not bag.is_dir():
        return [bag.name], {}
    metadata = yaml.safe_load((bag / METADATA).read_text())["rosbag2_bagfile_information"]
    names = [Path(name).name for name in metadata["relative_file_paths"]]
    return names, metadata.get("custom_data") or {}


def _connect(writer: Any, connections: list[Any]) -> dict[int, Any]:
    """Return the new bag's connection for each id of the old one's; twins share theirs."""
    copies, made = {}, {}
    for one in connections:
        key = one.topic, one.msgtype, repr(one.ext)
        if key not in made:
            definition = {"msgdef": one.msgdef.data, "rihs01": one.digest or NO_HASH}
            made[key] = writer.add_connection(
                one.topic,
                one.msgtype,
                offered_qos_profiles=one.ext.offered_qos_profiles,
                **({"typestore": typestore()} if _is_ours(one) else definition),
            )
        copies[one.id] = made[key]
    return copies
