"""What a calibration changed, in a few lines."""

from collections.abc import Sequence

import numpy as np

from ..core.arrays.geometry import MicrophoneArray, Sphere
from ..core.calibration.calibrator import Calibration
from ..core.calibration.walk import progress


def describe_changes(guess: MicrophoneArray, result: Calibration, channels: Sequence[int]) -> str:
    """Return the lines; `channels` are the recording's for each microphone."""
    array, lines = result.array, []
    moves = 1000 * np.linalg.norm(array.places - guess.places[result.order], axis=1)
    for index, channel in enumerate(channels):
        changes = []
        if result.order[index] != index:
            changes.append(f"swapped: it is {guess.names[result.order[index]]} of the guess")
        if array.polarities[index] < 0:
            changes.append("polarity inverted")
        if delay := array.delays[index]:
            changes.append(f"delay of {1e6 * delay:.0f} microseconds")
        lines.append(f"Channel {channel}: {', '.join([*changes, f'moved {moves[index]:.1f} mm'])}.")
    if isinstance(guess.model, Sphere) and isinstance(array.model, Sphere):
        lines.append(_change("The sphere's radius", guess.model.radius, array.model.radius))
    else:
        lines.append(_change("Width", guess.aperture, array.aperture))
    if np.isfinite([result.fit_before, result.fit_after]).all():
        lines.append(f"Fit: {result.fit_before:.1%} before, {result.fit_after:.1%} after.")

    start, elevation = (round(np.degrees(one)) for one in (result.azimuths[0], result.elevation))
    walk = f"The talker started at azimuth {start}, and was at elevation {elevation}"
    if not array.is_line:
        turn = np.degrees(progress(result.azimuths))
        walk += f" for {abs(turn):.0f} degrees {'counter-clockwise' if turn > 0 else 'clockwise'}"
    lines.append(f"{walk}.")
    if result.ambiguous:
        lines.append(
            "Several orders of the channels fit alike. This one is right if the walk was so: "
            "start in front, and go counter-clockwise as seen from above."
        )
    if array.is_line or array.normal is not None:
        lines.append("This array's width rests on that elevation: if it is off, give --elevation.")
    return "\n".join(lines)


def _change(subject: str, before: float, after: float) -> str:
    return f"{subject}: {1000 * before:.1f} mm before, {1000 * after:.1f} mm after."
