<launch>
  <!-- For a NAO or Pepper whose naoqi_driver2 is already running. -->
  <arg name="namespace" default="" description="Namespace of our nodes and their outputs."/>
  <arg name="array" default="" description="nao_v4, nao_v5, nao_v6, pepper or a file; empty tells V4 from V5 by the channel map."/>
  <arg name="config" default="" description="A parameter file like config/default.yaml, or paper."/>
  <arg name="audio_topic" default="/audio" description="The driver's AudioBuffer topic."/>
  <arg name="use_motion" default="true" description="Keep the tracks steady while the head or the body turns."/>
  <arg name="joint_states_topic" default="/joint_states" description="The driver's JointState topic."/>
  <arg name="odometry_topic" default="/odom" description="The driver's Odometry topic."/>
  <arg name="robot_speaking_topic" default="/robot_speaking" description="Bool topic, true while the robot talks, if you have one."/>
  <arg name="speech_topic" default="/speech" description="The driver's topic of texts to say: each tells that the robot is about to talk."/>
  <arg name="voices" default="false" description="Also publish each speaker's voice, separated."/>
  <arg name="voice_topic" default="speakers/current_voice" description="Where the voice of whoever has the floor goes, for a recognizer."/>
  <arg name="people" default="false" description="Also know people by their voices. This publishes the voices too."/>
  <arg name="people_model" default="" description="An ONNX speaker model of your own; empty takes the usual one."/>
  <arg name="detector_model" default="" description="An ONNX file of the voice detector; empty takes the usual one."/>
  <arg name="ignore_sectors" default="" description="Sectors whose sources get no id, in degrees, as in 30..60,170..-170."/>
  <arg name="only_sectors" default="" description="The only sectors to listen to, likewise; empty for all round."/>
  <arg name="sectors_frame" default="" description="room for sectors that stay put as the head turns, or array; empty takes the config's, or else room."/>
  <arg name="single_process" default="false" description="Run the three nodes in one process, to save memory."/>
  <arg name="rviz" default="true" description="Start RViz, where it is installed."/>
  <arg name="rviz_frame" default="" description="RViz's fixed frame, such as odom; empty takes the array's."/>

  <let name="frame_id" value="Head"/>
  <let unless="$(var use_motion)" name="joint_states_topic" value=""/>
  <let unless="$(var use_motion)" name="odometry_topic" value=""/>

  <!-- The arguments above reach this file under the same names. -->
  <include file="$(find-pkg-share speaker_tracking)/launch/tracking.launch.xml"/>
</launch>
