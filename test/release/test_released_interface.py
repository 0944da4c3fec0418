"""A program written against an earlier version keeps working."""

import inspect
from operator import attrgetter
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
from released import DATA, INTERFACES, VERSIONS
from signals import ROOT, assert_near, dialogue

import speaker_tracking as package
from speaker_tracking.commands.main import build_parser
from speaker_tracking.core.settings.config import DECLARATIONS
from speaker_tracking.options import NODE_OPTIONS

pytestmark = pytest.mark.filterwarnings("ignore:retired parameters")


def assert_attributes(version, objects):
    for path, names in INTERFACES[version]["attributes"].items():
        assert set(names) - set(dir(attrgetter(path)(SimpleNamespace(**objects)))) == set(), path


@pytest.fixture(params=VERSIONS)
def interface(request):
    return INTERFACES[request.param]


def test_every_call_binds_by_position_and_by_name(interface):
    assert set(interface["names"]) <= set(package.__all__)
    for name, arguments in interface["calls"].items():
        signature = inspect.signature(attrgetter(name)(package))
        arguments = ["self"] * ("." in name) + arguments
        names = [argument.rstrip("=") for argument in arguments]
        signature.bind(**{one: None for one in arguments if one.isidentifier()})
        signature.bind(**{one: None for one in names if one != "*"})
        if name != "Config":
            placed = names[: [*names, "*"].index("*")]
            assert list(signature.bind(*placed).arguments.items()) == [(n, n) for n in placed]


def test_a_program_for_the_first_version():
    config = package.load_config(DATA["0.1"] / "default.yaml").updated({"tracking.lifetime": 5})
    square = package.load_array("locata")
    array = package.MicrophoneArray(square.microphones, square.names, None)
    extractor = package.FeatureExtractor(array, 16000, config.features)
    localizer = package.Localizer(array, extractor.frequencies, config.localization)
    tracker = package.Tracker(extractor.period, config.tracking, 7)
    pipeline = package.Pipeline(array, 16000, config, 7)
    extractor.skip(0)
    features = extractor.step(dialogue(), np.ones_like)
    localization = localizer.step(features)
    tracks, result = tracker.step(localization), pipeline.step(dialogue(), np.ones_like)
    _, same = result
    peaks = localizer.peaks(localization)
    _, azimuths, _ = peaks

    frames = features.frames
    assert_attributes("0.1", locals())
    assert list(tracks.rows.dtype.names[:8]) == INTERFACES["0.1"]["row"]
    assert localization.weights.shape == localization.evidence.shape == (len(frames.times), 72)
    assert features.values.shape == (features.counts.sum(), len(array.pairs))
    assert_near([np.median(np.degrees(azimuths[azimuths > 0]))], [40])
    for rows in (tracks.rows[-2:], same.rows[-2:]):
        assert rows["id"].tolist() == [7, 8]
        assert_near(np.degrees(rows["azimuth"]), [40, -100])
        assert_near(np.degrees(rows["fixed_azimuth"] - 1), [40, -100])
    with pytest.raises(package.InputError):
        package.Config(tracking=config.tracking).updated({"tracking.lifetime": -1})


def test_a_program_for_the_second_version():
    def orientation(times):
        return np.outer(times**0, [0, 0, 1])

    def robot_speaking(times):
        return times < 0

    audio, array = dialogue("nao_v5"), package.load_array("nao_v5")
    config = package.load_config(DATA["0.2"] / "default.yaml").updated({"voices.lead_in": 1})
    extractor = package.FeatureExtractor(array, 16000, config.features, speech_only=True)
    pipeline = package.Pipeline(array, 16000, config)
    localizer, tracker = pipeline.localizer, pipeline.tracker
    features = extractor.step(audio, orientation=orientation, robot_speaking=robot_speaking)
    localization, tracks = result = pipeline.follow(features)
    frames, peaks = features.frames, localizer.peaks(localization)
    separator = package.Separator(array, 16000, config.voices)
    voices = [*separator.hear(audio, start=0), *separator.follow(tracks), *separator.flush()]
    voice = voices[0]
    assert_attributes("0.2", locals())

    assert list(tracks.rows.dtype.names[:11]) == INTERFACES["0.2"]["row"]
    assert_near(np.degrees(tracks.rows["fixed_azimuth"][-2:] - 1), [40, -100])
    assert not extractor.detector_missing and not frames.robot.any()
    assert len(frames.speech) == len(frames) and frames.speech.max() > 0.5
    assert (tracks.rows["speech_probability"][-1] > 0.5) and {one.id for one in voices} == {1, 2}

    # It built a Localization of its own, so the tracker gets no sound.
    own = type(localization)(frames, localization.weights, localization.evidence)
    rows = package.Tracker(frames.period, config.tracking).step(own).rows
    assert_near(np.degrees(rows["azimuth"][-2:]), [40, -100], 5)


def test_every_flag_is_accepted(interface):
    needed = {"locata-to-bag": ["in", "-o", "out"], "track": ["in"], "evaluate": ["in"]}
    needed["calibrate"] = needed["upgrade-bag"] = needed["locata-to-bag"]
    for command, flags in interface["flags"].items():
        start = [command, *needed.get(command, [])]
        plain = build_parser().parse_args(start)
        for flag in flags:
            value = [] if flag in ("--use-pose", "--ignore-motion", "--list") else ["7"]
            assert build_parser().parse_args([*start, flag, *value]) != plain


def test_every_launch_argument_is_declared_and_none_became_needed(interface):
    for name, arguments in interface["launch"].items():
        declared = ElementTree.parse(ROOT / f"launch/{name}.launch.xml").getroot().findall("arg")
        assert set(arguments) <= {one.get("name") for one in declared}
        assert {one.get("name") for one in declared if one.get("default") is None} <= {"input"}


def test_every_parameter_is_known(interface):
    for node in interface["nodes"].values():
        assert set(node["parameters"]) <= DECLARATIONS.keys() | NODE_OPTIONS.keys()
