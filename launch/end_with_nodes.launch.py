"""End the launch when one of our nodes ends, and fail if it failed. Humble's XML cannot say so."""

from launch.actions import RegisterEventHandler, Shutdown
from launch.event_handlers import OnProcessExit
from launch.events.process import ProcessExited

from launch import Action, LaunchContext, LaunchDescription


def on_exit(event: ProcessExited, context: LaunchContext) -> list[Action]:
    """Closing RViz does not end the run."""
    if context.is_shutdown or not event.cmd[0].endswith("_node"):
        return []
    if event.returncode:
        raise RuntimeError(f"{event.process_name} failed: see its message above")
    return [Shutdown(reason="the replay has ended")]


def generate_launch_description() -> LaunchDescription:
    """Return the description."""
    return LaunchDescription([RegisterEventHandler(OnProcessExit(on_exit=on_exit))])
