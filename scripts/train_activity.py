"""Train the network that says whether a source is in a turn, on the simulated family alone.

Needs jax. It prints the errors on the second folder, which takes no part in the training, for
the network and for a two-state filter that is fitted in the same way to the same inputs.
"""

import argparse
import textwrap
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax.example_libraries.optimizers import adam, clip_grads
from scenes.member import DURATION
from scipy.ndimage import binary_closing

from speaker_tracking import Config
from speaker_tracking.core.arrays.angles import wrap
from speaker_tracking.core.speech import activity
from speaker_tracking.core.table import TrackTable
from speaker_tracking.evaluation.clips import find_clips
from speaker_tracking.evaluation.metrics import GATE_DEG, STEP
from speaker_tracking.formats.recordings.recording import Request, open_recording
from speaker_tracking.formats.text.tables import read_truth
from speaker_tracking.offline import process

UNITS, BATCH, LENGTH, WARM_UP = 16, 48, 600, 120
# Other arrays and rooms give more evidence or less, by up to this factor.
GAIN = 2.5
# A pause shorter than this many seconds is part of its turn.
PAUSE = 0.44
# Missing speech costs this times as much as adding it.
MISS_COST = 1.4
WITH_NOISES = ("noises", "music")
Weights = list[Any]


class Examples(NamedTuple):
    """Each source's rows in turn: inputs (rows, 11), and (rows,) of the rest."""

    inputs: np.ndarray
    born: np.ndarray
    speaking: np.ndarray
    costs: np.ndarray


def label(rows: np.ndarray, truth: TrackTable, with_noises: bool) -> Examples:
    """A talker belongs to the loudest source within the gate. A noise's source is not counted."""
    assert truth.fixed_azimuths is not None
    steps = ((rows["frame"] + 1) * activity.TICK / STEP).round().astype(int)
    speaking, nearest = np.zeros(len(rows), bool), np.full(len(rows), 180.0)
    unsure = np.zeros(len(rows), bool)
    for talker in np.unique(truth.ids):
        own = np.flatnonzero(truth.ids == talker)
        at = own.take(steps, mode="clip")
        turns = truth.active[own] | binary_closing(truth.active[own], np.ones(round(PAUSE / STEP)))
        active = turns.take(steps, mode="clip")
        errors = np.degrees(np.abs(wrap(rows["fixed_azimuth"] - truth.fixed_azimuths[at])))
        rank = np.where(errors < GATE_DEG, rows["awake"] + rows["level"] / (1 + errors), -1)
        best = np.zeros(rows["frame"].max() + 1)
        np.maximum.at(best, rows["frame"], rank)
        speaking |= active & (rank == best[rows["frame"]])
        unsure |= active & (errors < 2 * GATE_DEG) & (best[rows["frame"]] == 0)
        nearest = np.minimum(nearest, errors)
    counted = speaking | ~(unsure | (with_noises & (nearest > GATE_DEG)))
    order = np.argsort(rows["source"], kind="stable")
    inputs = activity.inputs_of(rows)
    born = np.diff(rows["source"][order], prepend=0) > 0
    # Scores are shares of the speech, so a member with little of it counts no less.
    weight = len(best) / (speaking.sum() + LENGTH / 2)
    costs = (weight * counted * np.where(speaking, MISS_COST, 1)).astype(np.float32)
    return Examples(inputs[order], born, speaking[order], costs[order])


def examples(folder: Path) -> Examples:
    """Follow the sources in every member of the family under a folder."""
    config, found = Config().updated({"tracking.speech_only": False}), []
    for clip in find_clips(Request(folder)):
        (step,) = process(open_recording(clip.request, DURATION).events, config)
        if len(step.tracks.sources):
            truth = clip.request.path.with_suffix(".truth.csv")
            noisy = truth.parts[-3] in WITH_NOISES
            found.append(label(step.tracks.sources, read_truth(truth), noisy))
    return Examples(*map(np.concatenate, zip(*found, strict=True)))


def network(weights: Weights, inputs: Any, born: Any) -> Any:
    """Return logits (time, batch); this is `activity.recur`."""
    entry, recurrent, readout = weights

    def squash(value: Any) -> Any:
        return value * jax.lax.rsqrt(1 + value * value)

    def advance(state: Any, given: Any) -> Any:
        state = state * ~given[1][:, None]
        keep, recall, new = jnp.split(given[0], 3, axis=1)
        kept, recalled, old = jnp.split(state @ recurrent, 3, axis=1)
        candidate = squash(new + (1 + squash(recall + recalled)) / 2 * old)
        state += (1 - squash(keep + kept)) / 2 * (candidate - state)
        return state, state

    blank = jnp.zeros((inputs.shape[1], UNITS))
    states = jax.lax.scan(advance, blank, (inputs @ entry[:-1] + entry[-1], born))[1]
    return states @ readout[:-1] + readout[-1]


def two_states(weights: Weights, inputs: Any, born: Any) -> Any:
    """The same for a hidden Markov model, whose log likelihood ratio is linear in the inputs."""
    entry, (starts, stops) = weights[0], jax.nn.sigmoid(weights[1])

    def advance(odds: Any, given: Any) -> Any:
        before = jax.nn.sigmoid(odds * ~given[1])
        prior = before * (1 - stops) + (1 - before) * starts
        odds = jnp.log(prior / (1 - prior)) + given[0]
        return odds, odds

    return jax.lax.scan(advance, inputs[0, :, 0] * 0, (inputs @ entry[:-1] + entry[-1], born))[1]


def batch(data: Examples, random: np.random.Generator) -> Examples:
    """Return stretches (LENGTH, BATCH), mostly of sources that are awake."""
    starts = random.integers(len(data.born) - LENGTH, size=4 * BATCH)
    chances = 0.3 + data.inputs[starts + LENGTH // 2, 10].astype(float)
    starts = random.choice(starts, BATCH, replace=False, p=chances / chances.sum())
    inputs, born, speaking, costs = (part[starts + np.arange(LENGTH)[:, None]] for part in data)
    gains = GAIN ** random.uniform(-1, 1, (BATCH, 1)).astype(np.float32)
    inputs[..., :4] = np.log1p(gains * np.expm1(inputs[..., :4]))
    costs[:WARM_UP] *= born[:WARM_UP].cumsum(axis=0) > 0
    return Examples(inputs, born, speaking, costs)


def train(model: Callable[..., Any], weights: Weights, data: Examples, steps: int) -> Weights:
    """Lower the cross entropy by Adam."""
    start, update, current = adam(lambda step: 0.01 * (1 + jnp.cos(jnp.pi * step / steps)) / 2)

    def loss(weights: Weights, given: Examples) -> Any:
        logits = model(weights, given.inputs, given.born)
        return (given.costs * jax.nn.softplus(jnp.where(given.speaking, -logits, logits))).mean()

    @jax.jit
    def descend(step: int, state: Any, given: Examples) -> Any:
        return update(step, clip_grads(jax.grad(loss)(current(state), given), 0.3), state)

    state, random = start(weights), np.random.default_rng(0)
    for step in range(steps):
        state = descend(step, state, batch(data, random))
    return [np.asarray(part) for part in current(state)]


def errors(model: Callable[..., Any], weights: Weights, data: Examples) -> str:
    """Return the frames missed and added, as per cent of those with speech."""
    said = jax.jit(partial(model, weights))(data.inputs[:, None], data.born[:, None])[:, 0] > 0
    wrong = (np.asarray(said) != data.speaking) & (data.costs > 0)
    missed, added = (100 * (wrong & side).sum() for side in (data.speaking, ~data.speaking))
    return f"{missed / data.speaking.sum():.1f} missed, {added / data.speaking.sum():.1f} added"


def first_weights(count: int) -> Weights:
    """Units start with memories of 2 to 100 ticks."""
    random = np.random.default_rng(0)
    entry = random.normal(0, 0.15, (count + 1, 3 * UNITS))
    kept = 1 - 2 / np.geomspace(2, 100, UNITS)
    entry[-1, :UNITS] = kept / np.sqrt(1 - kept**2)
    rest = random.normal(0, 0.15, (UNITS, 3 * UNITS)), random.normal(0, 0.3, UNITS + 1)
    return [jnp.array(part) for part in (entry, *rest)]


def write(path: Path, weights: Weights) -> None:
    """Write the weights as a module, since the core reads no files."""
    lines = ['"""The activity network, written by scripts/train_activity.py."""', ""]
    lines += ["import numpy as np", ""]
    for name, part in zip(("INPUT", "RECURRENT", "READOUT"), weights, strict=True):
        numbers = textwrap.fill(" ".join(f"{round(1000 * value)}" for value in part.flat), 100)
        lines += [f'_{name} = """', numbers, '"""']
        kind = "float" if name == "INPUT" else "np.float32"
        lines += [f"{name} = np.array(_{name}.split(), {kind}).reshape{part.shape} / 1000", ""]
    path.write_text("\n".join(lines).replace(",)", ")"))


def main(data: Examples, unseen: Examples, steps: int, output: Path) -> None:
    """Train both, print their errors and write the network."""
    count = data.inputs.shape[1]
    fitted = train(two_states, [jnp.zeros(count + 1), jnp.full(2, -5.0)], data, steps)
    print("two states:", errors(two_states, fitted, unseen), flush=True)
    fitted = train(network, first_weights(count), data, steps)
    print("network:", errors(network, fitted, unseen))
    write(output, fitted)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("training", type=Path, help="a folder from `simulate.py family`")
    parser.add_argument("unseen", type=Path, help="another, with other seeds and voices")
    parser.add_argument("--steps", type=int, default=2500)
    default = Path(activity.__file__).with_name("weights.py")
    parser.add_argument("--output", type=Path, default=default)
    options = parser.parse_args()
    main(examples(options.training), examples(options.unseen), options.steps, options.output)
