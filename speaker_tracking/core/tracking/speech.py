"""Judge whether each source is a voice, and give an id to those that are."""

import numpy as np

from .lifecycle import longest_silent, overlap, remove
from .state import NO_ID, Settings, State, Track
from .vem import direction

CONVINCING = 1.0


def voice_share(track: Track) -> float:
    """Return the share of a track that is known to be a voice, and 0 for any other."""
    return float(track["share"]) if track["id"] != NO_ID and track["voice"] > 0 else 0.0


def weigh_voices(tracks: np.ndarray, speech: float, settings: Settings) -> None:
    """Move each sounding track's log odds by the probability that someone speaks."""
    known = 0.0
    for track in tracks:
        known += voice_share(track)
    for track in tracks:
        level = track["level"]
        if track["active"] and level > 0:
            # The detector hears all sources at once, so a known voice may explain what it says.
            own = level / (level + settings.explaining * max(known - voice_share(track), 0.0))
            rise = speech**3 * (settings.lone_rise * own**2 + settings.shared_rise)
            change = (rise - settings.fall * (1 - speech) ** 3) * level / (level + settings.audible)
            voice = track["voice"] + settings.period * change
            track["voice"] = min(max(voice, -settings.most_doubt), settings.most_belief)


def speaker_beneath(
    tracks: np.ndarray, track: Track, metric: np.ndarray, settings: Settings
) -> int:
    """Return the index of an active track with an id that lies on top of `track`; else -1."""
    for index, other in enumerate(tracks):
        speaks = other["active"] and other["id"] != NO_ID
        if speaks and overlap(track, direction(other), metric, settings):
            return index
    return -1


def give_ids(
    state: State, count: int, voices_only: bool, metric: np.ndarray, settings: Settings
) -> int:
    """Name the sounding tracks that have earned it; return the number of tracks."""
    tracks, named = state.tracks[:count], 0
    for track in tracks:
        named += track["id"] != NO_ID
    for track in tracks:
        earned = track["active"] and (track["voice"] > CONVINCING or not voices_only)
        if track["id"] != NO_ID or not earned:
            continue
        # On top of a speaker it is the same person, and the stronger of the two has the id.
        same = speaker_beneath(tracks, track, metric, settings)
        if same >= 0 and track["share"] > tracks[same]["share"]:
            track["id"] = tracks[same]["id"]
            return remove(state.tracks, count, same)
        if same < 0:
            full = named >= settings.max_tracks
            giving_way = longest_silent(tracks, True) if full else -1
            if full and giving_way < 0:
                break
            track["id"], named = state.next_id[0], named + 1
            state.next_id[0] += 1
            if full:
                return remove(state.tracks, count, giving_way)
    return count
