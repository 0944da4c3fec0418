"""`speaker-tracking arrays`."""

import argparse
from pathlib import Path

from ..core.arrays.presets import DESCRIPTIONS, PRESETS
from ..core.errors import InputError
from ..formats.outputs import check_outputs, writing
from ..formats.recordings.recording import array_files
from ..formats.text.array_file import load_array
from ..reports.drawing import check_picture, draw_picture, draw_text


def run(options: argparse.Namespace) -> None:
    """List the presets, or draw one array."""
    if not options.array:
        if options.plot:
            raise InputError("name the array to draw")
        print(f"{'name':22}{'channels':12}what it is")
        for name, preset in PRESETS.items():
            used = f"{min(preset.channels)}-{max(preset.channels)} of {preset.source_channels}"
            print(f"{name:22}{used:12}{DESCRIPTIONS[name]}")
        return
    array = load_array(options.array)
    if options.plot:
        check_picture(options.plot)
        check_outputs([options.plot], array_files(options.array, array))
        with writing(options.plot) as scratch:
            draw_picture(array, scratch, Path(options.array).name)
    print(draw_text(array))
    for note in filter(None, (array.assumption, array.caveat)):
        print(f"Note: {note}.")
