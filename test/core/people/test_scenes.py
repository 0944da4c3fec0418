"""The real model on people who change seats, where both are at hand."""

import os
from pathlib import Path

import pytest
from signals import ROOT

SCENES = Path(os.environ.get("SPEAKER_TRACKING_SCENES", ROOT.parent / "shared" / "scenes"))
MODEL = SCENES.parent / "models" / "campplus.onnx"


@pytest.mark.skipif(
    not (MODEL.is_file() and SCENES.is_dir()),
    reason="needs SPEAKER_TRACKING_SCENES, and models/campplus.onnx beside it",
)
@pytest.mark.parametrize(
    ("flags", "wrong", "unnamed"), [((), 5, 20), (("--hindsight",), 2, 2)], ids=["live", "late"]
)
def test_adults_keep_their_names_when_they_change_seats(cli, tmp_path, flags, wrong, unnamed):
    for file in SCENES.glob("nao_seats/adults.*"):
        (tmp_path / file.name).symlink_to(file)
    model = f"--people-model={MODEL}"
    code, printed = cli("evaluate", tmp_path, "--array=nao_v5", "--jobs=1", model, *flags)
    lines = printed.splitlines()
    headings = next(line for line in lines if "wrong %" in line)
    row = [line for line in lines if line.endswith(("live", "with hindsight"))][-1]

    def under(heading):
        return float(row[: headings.index(heading) + len(heading)].split()[-1])

    assert code == 0 and under("mixed %") > 30
    assert under("wrong %") <= wrong and under("unnamed %") <= unnamed
