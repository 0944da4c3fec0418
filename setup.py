from glob import glob

from setuptools import find_packages, setup

NAME = "speaker_tracking"
NODES = (
    *("features", "localization", "tracking", "cascade"),
    *("voices", "people", "replay", "follow_speaker"),
)

setup(
    name=NAME,
    version="0.3.0",
    description="Online localization and tracking of speakers, for NAO robots and other arrays",
    license="Apache-2.0",
    python_requires=">=3.10",
    packages=find_packages(include=[NAME, f"{NAME}.*"]),
    package_data={f"{NAME}.formats.text": ["paper.yaml"], f"{NAME}.formats.bags": ["msg/*.msg"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        (f"share/{NAME}/launch", glob("launch/*.launch.*")),
        (f"share/{NAME}/config", glob("config/*.*")),
    ],
    install_requires=[
        "kaldi-native-fbank>=1.20",
        "matplotlib>=3.5",
        "numba>=0.55",
        "numpy>=1.21",
        "onnxruntime>=1.16.1",
        "PyYAML>=5.4",
        "rosbags>=0.11",
        "scipy>=1.8",
        "sounddevice>=0.4",
        "soundfile>=0.10",
        "tqdm",
    ],
    extras_require={
        "simulation": ["pyroomacoustics>=0.8"],
        "test": [
            "import-linter",
            "mypy",
            "onnx",
            "pyannote.metrics",
            "pystoi",
            "pytest",
            "pytest-xdist",
            "ruff",
            "types-PyYAML",
            "types-tqdm",
        ],
    },
    entry_points={
        "console_scripts": [
            f"speaker-tracking = {NAME}.entry_points:command_line",
            *(f"{node}_node = {NAME}.entry_points:{node}_node" for node in NODES),
        ]
    },
    zip_safe=False,
)
