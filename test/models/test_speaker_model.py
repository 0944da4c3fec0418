"""The speaker model's wrapper, with tiny models."""

import sys
from dataclasses import replace

import numpy as np
import onnx
import pytest
from model_server import Server
from onnx import helper
from speaker_model import write_model

from speaker_tracking import InputError, SpeakerModel
from speaker_tracking.models import speaker
from speaker_tracking.models.sources import Address
from speaker_tracking.models.store import cache_folder

SOUND = np.random.default_rng(0).standard_normal(8000) * np.hanning(8000)


@pytest.mark.parametrize(
    ("names", "width", "bands", "shape"),
    [
        (("x", "embedding"), 192, 80, None),
        (("feats", "embs"), 256, 80, [1, "T", 80]),
        (("feature", "out"), 512, 64, None),
        (("a", "b"), 16, 80, ["N", "T", "F"]),
    ],
)
def test_any_names_and_widths_work_at_any_level(tmp_path, names, width, bands, shape):
    model = SpeakerModel(write_model(tmp_path / "model.onnx", names, width, bands, shape))
    assert model(SOUND).shape == (width,)
    assert model(1e-6 * SOUND) == pytest.approx(model(SOUND), abs=1e-2)


def cut(path):
    path.write_bytes(path.read_bytes()[:2000])


def edited(change):
    def spoil(path):
        model = onnx.load(path)
        change(model)
        onnx.save(model, path)

    return spoil


def second_input(model):
    model.graph.input.append(helper.make_tensor_value_info("length", onnx.TensorProto.INT64, [1]))


def for_every_frame(model):
    model.graph.node[1].CopyFrom(helper.make_node("Identity", ["size"], ["spread"]))
    model.graph.output[0].type.tensor_type.ClearField("shape")


def zeroed(model):
    model.graph.initializer[0].raw_data = bytes(len(model.graph.initializer[0].raw_data))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.unlink(), "is not a file"),
        (cut, "not a whole ONNX model"),
        (lambda path: path.write_bytes(b""), "not a whole ONNX model"),
        (lambda path: write_model(path, shape=[1, 200, 80]), "fails on such input"),
        (lambda path: write_model(path, bands=257), "it takes x"),
        (lambda path: write_model(path, width=1), r"it gives \(\)"),
        (edited(second_input), "it takes x .* length"),
        (edited(for_every_frame), r"it gives \(18, 24\)"),
        (edited(zeroed), "always the same"),
        (edited(lambda m: helper.set_model_props(m, {"sample_rate": "8000"})), "8000 Hz"),
    ],
)
def test_a_bad_file_is_refused_at_once_with_its_cause(tmp_path, spoil, cause):
    spoil(path := write_model(tmp_path / "mine.onnx"))
    with pytest.raises(InputError, match=f"mine.onnx.*{cause}"):
        SpeakerModel(path)


@pytest.fixture
def server(tmp_path, monkeypatch):
    server = Server(write_model(tmp_path / "served.onnx").read_bytes())
    local = replace(speaker.SPEAKER, source=Address(f"{server.url}/model.onnx"))
    monkeypatch.setattr(speaker, "SPEAKER", local)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    yield server
    server.close()


def test_the_usual_model_is_downloaded_once_and_a_cut_download_is_not_kept(server):
    server.fault = "cut"
    with pytest.raises(InputError, match=r"cut off.*--people-model"):
        SpeakerModel()
    server.fault = ""
    assert SpeakerModel().file == SpeakerModel().file == cache_folder() / speaker.EXPORT
    assert len(server.asked) == 2


@pytest.mark.parametrize("module", ["onnxruntime", "kaldi_native_fbank"])
def test_a_missing_library_is_named_before_any_download(server, monkeypatch, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f"pip install.*{module.replace('_', '-')}"):
        SpeakerModel()
    assert not server.asked
