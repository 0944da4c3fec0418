"""The simulated gatherings that the defaults were chosen on."""

import numpy as np
import soundfile

from speaker_tracking.simulation import family, seats


def test_people_change_seats_between_rounds_and_are_heard_when_active(tmp_path):
    for person, sound in enumerate(np.random.default_rng(0).normal(0, 0.1, (seats.PEOPLE, 16000))):
        (tmp_path / str(person)).mkdir()
        soundfile.write(tmp_path / str(person) / "words.wav", np.pad(sound, 8000), 16000)
    member = seats.draw(1, 1, seats.invite(tmp_path, 1, 1))
    power = (member.audio[:, 0].reshape(-1, family.STEP) ** 2).mean(axis=1)
    spoken = member.active.any(axis=0)
    assert power[spoken].mean() > 3 * power[~spoken].mean()
    present = member.active.reshape(seats.PEOPLE, seats.ROUNDS, -1).any(axis=2)
    assert present.sum(axis=0).tolist() == [2] * seats.ROUNDS
    first, last = member.directions[:, 0], member.directions[:, -seats.INTERVAL - 1]
    assert np.abs(first - last).max() > 0.3
