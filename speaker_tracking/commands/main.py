"""The arguments of `speaker-tracking`, and its errors."""

import argparse
import math
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from .. import __version__
from ..core.errors import InputError
from ..core.settings.sectors import FRAMES
from ..options import NODE_OPTIONS
from .interruption import discard

CHANNELS = NODE_OPTIONS["channels"].description
ARRAY = "nao_v5, respeaker_usb or another name from `arrays`; an array file; or ODAS's .cfg."
INPUTS = "WAV or FLAC; one file for each microphone, or their folder; a bag; LOCATA; - for a pipe."
SECTOR_FLAGS = {
    "--ignore-sector": ("sectors.ignore", "Give no id there; degrees, counter-clockwise: -30..30."),
    "--only-sector": ("sectors.only", "Give ids only there. Both flags may be repeated."),
}


def build_parser() -> argparse.ArgumentParser:
    """Return the parser; each subcommand is the module of the same name."""
    parser = argparse.ArgumentParser(
        prog="speaker-tracking", description="Find and follow speakers in multichannel audio."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    track = command("track", "Track the speakers in a recording.")
    track.add_argument("--yaw", default="", metavar="CSV", help=NODE_OPTIONS["yaw"].description)
    track.add_argument(
        "--robot-speech", default="", metavar="CSV", help=NODE_OPTIONS["robot_speech"].description
    )

    listen = command("listen", "Track the speakers that a sound card hears, until Ctrl-C.")
    listen.add_argument("--device", default="", help="Its number, or a part of its name.")
    listen.add_argument("--list", action="store_true", help="Only list the devices.")
    listen.add_argument("--rate", type=int, default=0, metavar="HZ", help="Default: as it can.")
    listen.add_argument(
        "--duration", type=float, default=math.inf, metavar="SECONDS", help="Stop after this long."
    )

    calibrate = command("calibrate", "Mend an array from a minute of someone talking round it.")
    calibrate.add_argument(
        "-o", "--output", type=Path, required=True, metavar="YAML", help="The array file to write."
    )
    calibrate.add_argument(
        "--elevation", type=float, metavar="DEG", help="How far up the talker is, if you know."
    )

    arrays = command("arrays", "List the known arrays, or draw one with its channels and its zero.")
    arrays.add_argument("array", nargs="?", default="", metavar="NAME_OR_FILE")
    arrays.add_argument("--plot", type=Path, metavar="PNG", help="Save the drawing as a picture.")

    evaluate = command("evaluate", "Score localization and tracking against ground truth.")
    evaluate.add_argument(
        "path", type=Path, help="A LOCATA root or recording, or clips with CLIP.truth.csv."
    )
    evaluate.add_argument(
        "--submission", type=Path, metavar="DIR", help="Write the LOCATA challenge's files here."
    )
    evaluate.add_argument(
        "--locata-array", default="benchmark2", metavar="NAME", help="Default: the robot head."
    )
    evaluate.add_argument("--jobs", type=int, default=0, metavar="N", help="Default: all cores.")

    for shared in (track, calibrate):
        shared.add_argument("inputs", type=Path, nargs="+", metavar="INPUT", help=INPUTS)
        shared.add_argument(
            "--raw", default="", metavar="FORMAT:RATE:CHANNELS", help="No header: s16le:16000:4."
        )
        shared.add_argument("--topic", default="", help=NODE_OPTIONS["topic"].description)
    for shared in (track, listen, calibrate, evaluate):
        shared.add_argument("--array", default="", metavar="NAME_OR_FILE", help=ARRAY)
        shared.add_argument("--channels", default="", metavar="LIST", help=CHANNELS)
    for shared in (track, listen, evaluate):
        shared.add_argument("--config", default="", metavar="YAML", help="Parameters, or `paper`.")
        _add_parameter_flags(shared)
    for shared in (track, listen):
        shared.add_argument(
            "-o", "--output", type=Path, metavar="CSV", help="The track table; - for a pipe."
        )
        shared.add_argument("--plot", type=Path, metavar="PNG", help="The plot to write.")
        shared.add_argument("--peaks", type=Path, metavar="CSV", help="The localizer's peaks.")
        shared.add_argument(
            "--voices", type=Path, metavar="DIR", help="Write each speaker's voice, and turns.rttm."
        )
    listen.set_defaults(hindsight=False)
    for shared in (track, evaluate):
        shared.add_argument(
            "--hindsight", action="store_true", help="Hear it all first, for a better answer."
        )
        shared.add_argument("--use-pose", action="store_true", help="Use LOCATA's array pose.")
        shared.add_argument("--ignore-motion", action="store_true", help="Take the array as fixed.")

    bag = command("locata-to-bag", "Write a LOCATA recording as a rosbag2.")
    bag.add_argument(
        "path", type=Path, metavar="RECORDING_DIR", help="A recording or array folder."
    )
    bag.add_argument(
        "-o", "--output", type=Path, required=True, metavar="BAG", help="A new folder."
    )
    bag.add_argument("--channels", default="", metavar="LIST", help="Default: the paper's four.")

    upgrade = command("upgrade-bag", "Copy a bag of version 0.1, with today's messages.")
    upgrade.add_argument("path", type=Path, metavar="OLD", help="A ROS 2 bag, or its one file.")
    upgrade.add_argument(
        "-o", "--output", type=Path, required=True, metavar="NEW", help="A new folder."
    )

    benchmark = command("benchmark", "Measure speed, latency and memory on simulated audio.")
    benchmark.add_argument("--seconds", type=float, default=60, help="The usual length (60).")
    benchmark.add_argument(
        "--peer", default="", metavar="COMMAND", help="A program to time on the same audio."
    )
    benchmark.add_argument("--input", type=Path, metavar="WAV", help="Time this recording too.")
    benchmark.add_argument("--array", default="", metavar="NAME_OR_YAML", help="Its array.")
    benchmark.add_argument("--runs", type=int, default=3, help="Runs; the median counts (3).")
    benchmark.add_argument(
        "--hindsight", action="store_true", help="Time `track` with it, on up to three hours."
    )
    for shared in (track, listen, evaluate, benchmark):
        shared.add_argument("--people", action="store_true", help="Know people by their voices.")
        shared.add_argument(
            "--people-model", default="", metavar="FILE", help="The same, with this ONNX model."
        )
    models = command("models", "List the neural models, or fetch them for use offline.")
    models.add_argument(
        "--fetch", nargs="*", metavar="NAME", help="Download these; by default all."
    )
    command("defaults", "Print a parameter file with every default.")
    return parser


def _add_parameter_flags(parser: argparse.ArgumentParser) -> None:
    """Add the flags that set a parameter; each is stored under the parameter's name."""
    parser.add_argument(
        "--detector-model", dest="features.detector_model", metavar="FILE",
        help="The voice detector's ONNX file, in place of the usual one.",
    )  # fmt: skip
    for flag, (name, purpose) in SECTOR_FLAGS.items():
        parser.add_argument(flag, dest=name, action="append", metavar="FROM..TO", help=purpose)
    parser.add_argument(
        "--sector-frame", dest="sectors.frame", choices=FRAMES,
        help="Sectors stay put in the room (the default), or turn with the array.",
    )  # fmt: skip


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Return the options. Left apart from its flag, a sector like -30..30 would pass for a flag."""
    words: list[str] = []
    for word in arguments:
        if words and words[-1] in SECTOR_FLAGS and not word.startswith("--"):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return build_parser().parse_args(words)


def main(arguments: Sequence[str]) -> int:
    """Run a command; return 0, or 2 after bad input."""
    options = parse(arguments)
    try:
        import_module(f".{options.command.replace('-', '_')}", __package__).run(options)
    except BrokenPipeError:  # the reader has had enough, as `head` does
        discard(sys.stdout)
        return 128 + signal.SIGPIPE
    except (InputError, OSError) as error:
        print(f"speaker-tracking: error: {error}", file=sys.stderr)
        return 2
    except ModuleNotFoundError as error:
        print(f"speaker-tracking: error: this needs {error.name}: pip install it", file=sys.stderr)
        return 2
    return 0
