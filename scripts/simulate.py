"""Write simulated clips with their truth, in the layout that `speaker-tracking evaluate` reads."""

import argparse
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
from scenes import family, seats
from scenes.member import STEP, Member, Voice
from scenes.stress import render_imperfect, stress_scenes

from speaker_tracking.core.arrays.angles import angles_of, rotations
from speaker_tracking.core.arrays.geometry import MicrophoneArray
from speaker_tracking.core.settings.units import SAMPLE_RATE
from speaker_tracking.formats.text.array_file import write_array
from speaker_tracking.formats.text.tables import write_table
from speaker_tracking.simulation.scene import Scene, demo_scene
from speaker_tracking.simulation.voices import VOICES, speak, trimmed


def write_clip(stem: Path, scene: Scene, audio: np.ndarray) -> None:
    """Write STEM.flac, STEM.truth.csv and the folder's array.yaml."""
    stem.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(f"{stem}.flac", 0.5 * audio / np.abs(audio).max(), SAMPLE_RATE)
    write_array(stem.with_name("array.yaml"), MicrophoneArray(scene.array.microphones))
    with open(f"{stem}.truth.csv", "w") as file:
        file.write("time_s,speaker,azimuth_deg,active\n")
        write_table(file, scene.truth())


def write_member(folder: Path, member: Member) -> None:
    """Write a member of the family in a folder of its own, since each has its own array."""
    folder.mkdir(parents=True, exist_ok=True)
    soundfile.write(folder / "clip.flac", member.audio, SAMPLE_RATE)
    write_array(folder / "array.yaml", member.array)
    times = np.arange(len(member.orientation)) * STEP / SAMPLE_RATE
    turns, rows = rotations(*member.orientation.T), []
    for index, fixed in enumerate(member.directions):
        relative = np.degrees(angles_of(np.einsum("tij,ti->tj", turns, fixed))[0])
        place = *np.degrees(angles_of(fixed)), member.distances[index]
        speaker = np.full(len(times), index + 1)
        rows.append(np.column_stack([times, speaker, relative, member.active[index], *place]))
    header = "time_s,speaker,azimuth_deg,active,fixed_azimuth_deg,fixed_elevation_deg,distance_m"
    save = partial(np.savetxt, fmt="%.5g", delimiter=",", comments="")
    save(folder / "clip.truth.csv", np.concatenate(rows), header=header)
    if member.orientation.any():
        poses, header = (
            [times, np.degrees(member.orientation[:, :0:-1])],
            "time_s,yaw_deg,pitch_deg",
        )
        if len(member.odometry):
            poses, header = [*poses, member.odometry], f"{header},x_m,y_m"
        save(folder / "clip.yaw.csv", np.column_stack(poses), header=header)


def read_aloud(files: Sequence[Path], duration: float, random: np.random.Generator) -> np.ndarray:
    """Return whole recordings of one person, about `duration` seconds in all."""
    parts, left = [], duration
    while left > duration / 3:
        drawn = [files[index] for index in random.integers(len(files), size=8)]
        best = min(drawn, key=lambda path: abs(soundfile.info(path).duration - left))
        samples, rate = soundfile.read(best, always_2d=True)
        if not samples[:, 0].any():
            raise SystemExit(f"the first channel of {best} is silent: take the file away")
        parts.append(trimmed(samples[:, 0], rate))
        left -= len(parts[-1]) / SAMPLE_RATE
    return np.concatenate(parts)


def recordings(folder: Path | None) -> list[Voice]:
    """Return a source for each subfolder of recordings."""
    sources = sorted(folder.iterdir()) if folder else []
    return [partial(read_aloud, sorted(source.iterdir())) for source in sources]


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("scenes", choices=["demo", "stress", "family", "seats"])
parser.add_argument("folder", type=Path)
parser.add_argument("--seed", type=int, default=2, help="the defaults were chosen on 1")
parser.add_argument("--count", type=int, default=35, help="members of the family")
parser.add_argument("--voices", type=Path, help="for the family: a subfolder of speech a person")
parser.add_argument("--sounds", type=Path, help="the same for animals, music and other sounds")
parser.add_argument(
    "--gathering",
    default="",
    choices=[*family.GATHERINGS, *family.FURTHER_GATHERINGS],
    help="only this kind; by default the first five in turn",
)
options = parser.parse_args()
if options.scenes == "demo":
    write_clip(options.folder / "simulated", demo_scene(), demo_scene().render())
elif options.scenes == "family":
    synthetic: list[Voice] = [partial(speak, number) for number in range(len(VOICES))]
    voices, sounds = recordings(options.voices) or synthetic, recordings(options.sounds)
    for index in range(options.count):
        drawn = family.draw(options.seed, index, voices, sounds, options.gathering)
        write_member(options.folder / drawn.name, drawn)
elif options.scenes == "seats":
    for index in range(options.count):
        drawn = seats.draw(options.seed, index, seats.invite(options.voices, options.seed, index))
        write_member(options.folder / drawn.name, drawn)
else:
    for name, stress in stress_scenes(options.seed).items():
        write_clip(options.folder / name, stress, render_imperfect(stress))
