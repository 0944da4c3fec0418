import pytest


@pytest.fixture(scope="session")
def standing_rig(ros_context, tmp_path_factory):
    from ros_rig import running_rig

    with running_rig("/standing", tmp_path_factory) as rig:
        rig.start_stages(remember_ids=False)
        yield rig


@pytest.fixture
def standing(standing_rig):
    """The three nodes with their defaults, shared: audio from time 0 starts them anew."""
    with standing_rig.borrowed():
        yield standing_rig
