<launch>
  <!-- Play a recording through the nodes, write the tracks, and end. -->
  <arg name="input" description="An audio file, a LOCATA folder or a bag."/>
  <arg name="array" default="" description="A preset or an array file; empty takes what the input says."/>
  <arg name="channels" default="" description="Channels to use, from 0, as in 0,1,2,3; empty uses all."/>
  <arg name="config" default="" description="A parameter file like config/default.yaml, or paper."/>
  <arg name="output" default="" description="The track table to write; empty for none."/>
  <arg name="plot" default="" description="The plot to write; empty for none."/>
  <arg name="topic" default="" description="The bag's audio topic, if it has several."/>
  <arg name="yaw" default="" description="A table of time_s,yaw_deg, and maybe pitch_deg and x_m,y_m: how the array moves."/>
  <arg name="use_pose" default="false" description="Use LOCATA's pose of the array."/>
  <arg name="ignore_motion" default="false" description="Ignore a bag's joint states and odometry."/>
  <arg name="robot_speech" default="" description="A table of time_s,speaking: when the robot itself talks."/>
  <arg name="voices" default="false" description="Also publish each speaker's voice, separated."/>
  <arg name="voice_topic" default="speakers/current_voice" description="Where the voice of whoever has the floor goes, for a recognizer."/>
  <arg name="people" default="false" description="Also know people by their voices. This publishes the voices too."/>
  <arg name="people_model" default="" description="An ONNX speaker model of your own; empty takes the usual one."/>
  <arg name="detector_model" default="" description="An ONNX file of the voice detector; empty takes the usual one."/>
  <arg name="ignore_sectors" default="" description="Sectors whose sources get no id, in degrees, as in 30..60,170..-170."/>
  <arg name="only_sectors" default="" description="The only sectors to listen to, likewise; empty for all round."/>
  <arg name="sectors_frame" default="" description="room for sectors that stay put as the head turns, or array; empty takes the config's, or else room."/>
  <arg name="start_delay" default="0.5" description="Seconds for DDS to link the nodes, once all are seen."/>
  <arg name="namespace" default="replay" description="Keeps the replay apart from a live robot."/>
  <arg name="single_process" default="false" description="Run the three nodes in one process."/>
  <arg name="rviz" default="true" description="Start RViz, where it is installed."/>
  <let if="$(var rviz)" name="usual_rate" value="1.0"/>
  <let unless="$(var rviz)" name="usual_rate" value="0.0"/>
  <let if="$(var voices)" name="usual_rate" value="1.0"/>
  <arg name="rate" default="$(var usual_rate)" description="Times real time; 0 is as fast as possible, the default without RViz or voices."/>

  <include file="$(find-pkg-share speaker_tracking)/launch/end_with_nodes.launch.py"/>

  <group>
    <set_parameter name="remember_ids" value="false"/>
    <set_parameter name="remember_robot_voice" value="false"/>
    <set_parameter name="wait_for_kernels" value="true"/>
    <set_parameter name="wait_for_names" value="true"/>
    <set_parameter name="max_backlog" value="600.0"/>
    <include file="$(find-pkg-share speaker_tracking)/launch/tracking.launch.xml">
      <!-- The replay node picks the channels, and sends the array along. -->
      <arg name="array" value=""/>
      <arg name="channels" value=""/>
    </include>
  </group>

  <node pkg="speaker_tracking" exec="replay_node" namespace="$(var namespace)" output="screen">
    <param name="input" value="$(var input)" type="str"/>
    <param name="array" value="$(var array)" type="str"/>
    <param name="channels" value="$(var channels)" type="str"/>
    <param name="config" value="$(var config)" type="str"/>
    <param name="output" value="$(var output)" type="str"/>
    <param name="plot" value="$(var plot)" type="str"/>
    <param name="topic" value="$(var topic)" type="str"/>
    <param name="yaw" value="$(var yaw)" type="str"/>
    <param name="robot_speech" value="$(var robot_speech)" type="str"/>
    <param name="use_pose" value="$(var use_pose)"/>
    <param name="ignore_motion" value="$(var ignore_motion)"/>
    <param name="wait_for_voices" value="$(var voices)"/>
    <param name="people" value="$(var people)"/>
    <param name="sectors.ignore" value="$(var ignore_sectors)" type="str"/>
    <param name="sectors.only" value="$(var only_sectors)" type="str"/>
    <param name="sectors.frame" value="$(var sectors_frame)" type="str"/>
    <param name="start_delay" value="$(var start_delay)"/>
    <param name="rate" value="$(var rate)"/>
  </node>
</launch>
