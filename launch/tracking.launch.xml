<launch>
  <!-- The three nodes, for any source of audio. -->
  <arg name="namespace" default="" description="Namespace of the nodes and their topics."/>
  <arg name="audio_topic" default="audio" description="Topic of the audio, of any supported type."/>
  <arg name="array" default="" description="A preset or an array file; empty takes what the audio says."/>
  <arg name="channels" default="" description="Channels to use, from 0, as in 0,1,2,3; empty uses all."/>
  <arg name="config" default="" description="A parameter file like config/default.yaml, or paper."/>
  <arg name="frame_id" default="" description="The array's frame; empty takes the audio's, or else Head."/>
  <arg name="joint_states_topic" default="" description="JointState topic with HeadYaw and HeadPitch; empty for a fixed head."/>
  <arg name="odometry_topic" default="" description="Odometry topic with the body's pose; empty for a fixed body."/>
  <arg name="robot_speaking_topic" default="robot_speaking" description="Bool topic, true while the robot talks."/>
  <arg name="speech_topic" default="" description="String topic of the texts that the robot is told to say; empty for none."/>
  <arg name="voices" default="false" description="Also publish each speaker's voice, separated."/>
  <arg name="voice_topic" default="speakers/current_voice" description="Where the voice of whoever has the floor goes, for a recognizer."/>
  <arg name="people" default="false" description="Also know people by their voices. This publishes the voices too."/>
  <arg name="people_model" default="" description="An ONNX speaker model of your own; empty takes the usual one."/>
  <arg name="detector_model" default="" description="An ONNX file of the voice detector; empty takes the usual one."/>
  <arg name="ignore_sectors" default="" description="Sectors whose sources get no id, in degrees, as in 30..60,170..-170."/>
  <arg name="only_sectors" default="" description="The only sectors to listen to, likewise; empty for all round."/>
  <arg name="sectors_frame" default="" description="room for sectors that stay put as the head turns, or array; empty takes the config's, or else room."/>
  <arg name="single_process" default="false" description="Run the three nodes in one process, to save memory."/>
  <arg name="rviz" default="false" description="Start RViz."/>
  <arg name="rviz_frame" default="" description="RViz's fixed frame, such as odom; empty takes the array's."/>

  <group>
    <push-ros-namespace namespace="$(var namespace)"/>
    <set_remap from="audio" to="$(var audio_topic)"/>
    <set_remap from="speakers/current_voice" to="$(var voice_topic)"/>

    <!-- Each node takes the parameters that are its own. -->
    <let unless="$(var single_process)" name="first_node" value="features_node"/>
    <let if="$(var single_process)" name="first_node" value="cascade_node"/>
    <node pkg="speaker_tracking" exec="$(var first_node)" output="screen">
      <param name="config" value="$(var config)" type="str"/>
      <param name="array" value="$(var array)" type="str"/>
      <param name="channels" value="$(var channels)" type="str"/>
      <param name="frame_id" value="$(var frame_id)" type="str"/>
      <param name="joint_states_topic" value="$(var joint_states_topic)" type="str"/>
      <param name="odometry_topic" value="$(var odometry_topic)" type="str"/>
      <param name="robot_speaking_topic" value="$(var robot_speaking_topic)" type="str"/>
      <param name="speech_topic" value="$(var speech_topic)" type="str"/>
      <param name="features.detector_model" value="$(var detector_model)" type="str"/>
      <param name="sectors.ignore" value="$(var ignore_sectors)" type="str"/>
      <param name="sectors.only" value="$(var only_sectors)" type="str"/>
      <param name="sectors.frame" value="$(var sectors_frame)" type="str"/>
      <param name="people" value="$(var people)"/>
    </node>

    <group unless="$(var single_process)">
      <node pkg="speaker_tracking" exec="localization_node" output="screen">
        <param name="config" value="$(var config)" type="str"/>
      </node>
      <node pkg="speaker_tracking" exec="tracking_node" output="screen">
        <param name="config" value="$(var config)" type="str"/>
        <param name="features.detector_model" value="$(var detector_model)" type="str"/>
        <param name="sectors.ignore" value="$(var ignore_sectors)" type="str"/>
        <param name="sectors.only" value="$(var only_sectors)" type="str"/>
        <param name="sectors.frame" value="$(var sectors_frame)" type="str"/>
        <param name="people" value="$(var people)"/>
      </node>
    </group>

    <!-- The people node does all that the voices node does. -->
    <node if="$(var people)" pkg="speaker_tracking" exec="people_node" output="screen">
      <param name="config" value="$(var config)" type="str"/>
      <param name="people_model" value="$(var people_model)" type="str"/>
    </node>
    <group unless="$(var people)">
      <node if="$(var voices)" pkg="speaker_tracking" exec="voices_node" output="screen">
        <param name="config" value="$(var config)" type="str"/>
      </node>
    </group>

    <include if="$(var rviz)" file="$(find-pkg-share speaker_tracking)/launch/rviz.launch.py"/>
  </group>
</launch>
