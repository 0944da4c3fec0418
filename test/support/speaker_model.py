"""A speaker model small enough to build: its embedding is each mel band's spread over time."""

import numpy as np
from onnx import TensorProto, helper, numpy_helper, save


def write_model(path, names=("x", "embedding"), width=24, bands=80, shape=None):
    """Write the model, and return its path. Voices with energy in other bands are other people."""
    mixing = np.random.default_rng(0).standard_normal((bands, width)).astype(np.float32)
    graph = helper.make_graph(
        [
            helper.make_node("Abs", [names[0]], ["size"]),
            helper.make_node("ReduceMean", ["size"], ["spread"], axes=[1], keepdims=0),
            helper.make_node("MatMul", ["spread", "mixing"], [names[1]]),
        ],
        "speaker",
        [helper.make_tensor_value_info(names[0], TensorProto.FLOAT, shape or ["N", "T", bands])],
        [helper.make_tensor_value_info(names[1], TensorProto.FLOAT, ["N", width])],
        [numpy_helper.from_array(mixing - mixing.mean(axis=0), "mixing")],
    )
    save(helper.make_model(graph, opset_imports=[helper.make_opsetid("", 13)], ir_version=8), path)
    return path
