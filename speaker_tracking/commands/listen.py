"""`speaker-tracking listen`."""

import argparse
import sys
from contextlib import closing

from ..core.errors import InputError
from ..core.features.framing import check_rate
from ..core.stream.channels import arrange, parse_channels
from ..formats.recordings.recording import Recording, array_files, prepare
from ..formats.recordings.sound_card import SoundCard, input_devices, listing
from ..formats.text.array_file import load_array
from .shared import configure, get_ready
from .track import follow


def run(options: argparse.Namespace) -> None:
    """Track what a sound card hears, until Ctrl-C."""
    if options.list:
        print(listing(input_devices()))
        return
    if not options.array:
        raise InputError("give --array: a name from `speaker-tracking arrays`, or an array file")
    if not options.duration > 0:
        raise InputError(f"--duration is {options.duration:g}: give seconds above 0")
    if options.rate:
        check_rate(options.rate)
    array, channels = load_array(options.array), parse_channels(options.channels)
    config = configure(options)
    count = max([array.source_channels, *(channel + 1 for channel in channels)])
    arrange(count, (), array, tuple(channels))  # refuses a wrong choice before the card is opened
    card = SoundCard(options.device, count, options.rate)
    get_ready(None)
    print(f"Listening to {card.name} at {card.sample_rate} Hz; Ctrl-C stops.", file=sys.stderr)
    with closing(card.chunks(options.duration)) as chunks:
        files = array_files(options.array, array)
        recording = Recording(chunks, None, files, card.caveats, name=card.name, live=True)
        prepare(recording, array, channels)
        follow(recording, config, options, show=True)
    if card.failure:
        raise InputError(f"{card.failure}. The outputs hold what came before")
