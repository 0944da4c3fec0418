"""`speaker-tracking models`."""

import argparse

from ..core.errors import InputError, unknown_name
from ..models.catalogue import MODELS
from ..models.runtime import ModelMissing, import_runtime
from ..models.store import Model, cache_folder, download, find, in_package, keep

# Seconds. Whoever asks for a download will wait longer than a node that is starting.
PATIENCE = 60.0


def run(options: argparse.Namespace) -> None:
    """Fetch the models that are asked for, all if none is named, and say where each one is."""
    for name in options.fetch or ():
        if name not in MODELS:
            raise unknown_name("model", name, MODELS)
    failures = []
    for name in () if options.fetch is None else options.fetch or MODELS:
        try:
            if not find(MODELS[name]):
                keep(MODELS[name], download(MODELS[name], PATIENCE))
        except InputError as error:
            failures.append(str(error))
    for model in MODELS.values():
        print(f"{model.name:10}{model.title}, from {model.source}\n{'':10}{_state(model)}")
    print(f"Downloads are kept in {cache_folder()}")
    try:
        import_runtime("each model")
    except ModelMissing as error:
        print(f"Note: {error}")
    if failures:
        raise InputError("\n".join(failures))


def _state(model: Model) -> str:
    if found := find(model):
        return f"ready: {found}"
    fetch = f"`speaker-tracking models --fetch {model.name}`"
    if older := in_package(model.older):
        return f"an older one is used until you run {fetch}: {older}"
    return f"missing: it is downloaded on first use, or by {fetch}"
