<?xml version="1.0"?>
<package format="3">
  <name>speaker_tracking</name>
  <version>0.3.0</version>
  <description>Online localization and tracking of speakers, for NAO robots and other arrays.</description>
  <maintainer email="maintainers@example.org">speaker_tracking maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>builtin_interfaces</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>launch_xml</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>

  <!-- The audio types. Without them, `ros2 bag play` skips the audio with only a warning. -->
  <exec_depend>audio_common_msgs</exec_depend>
  <exec_depend condition="$ROS_DISTRO == humble or $ROS_DISTRO == jazzy or $ROS_DISTRO == kilted">naoqi_bridge_msgs</exec_depend>
  <exec_depend condition="$ROS_DISTRO != kilted">hri_msgs</exec_depend>

  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-soundfile</exec_depend>
  <exec_depend>python3-tqdm</exec_depend>
  <exec_depend>python3-yaml</exec_depend>

  <!-- After Ubuntu 22.04, rosdep refuses pip, and apt may lack numba: see docs/ros.md. -->
  <exec_depend condition="$ROS_DISTRO == humble">python3-numba</exec_depend>
  <exec_depend condition="$ROS_DISTRO == humble">python3-rosbags-pip</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <!-- speaker_tracking_msgs lies inside this package, where rosdep does not look, and a key that
       rosdep cannot resolve stops it for the whole workspace. A group matters only to colcon. -->
  <group_depend>speaker_tracking_interfaces</group_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
