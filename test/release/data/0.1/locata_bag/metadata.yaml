rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data:
    source: task6/recording1/benchmark2
  duration:
    nanoseconds: 1591666667
  files:
  - duration:
      nanoseconds: 1591666667
    message_count: 401
    path: locata_bag.db3
    starting_time:
      nanoseconds_since_epoch: 1485907198508333333
  message_count: 401
  relative_file_paths:
  - locata_bag.db3
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 1485907198508333333
  storage_identifier: sqlite3
  topics_with_message_count:
  - message_count: 191
    topic_metadata:
      name: /speakers/ground_truth
      offered_qos_profiles: ''
      serialization_format: cdr
      type: speaker_tracking_msgs/msg/Tracks
      type_description_hash: 
        RIHS01_8d9c8fe982f99f6c87152ec3dc323694d5dee4bfc249c68ba2dd31be5fe8aa85
  - message_count: 191
    topic_metadata:
      name: /array_pose
      offered_qos_profiles: ''
      serialization_format: cdr
      type: nav_msgs/msg/Odometry
      type_description_hash: 
        RIHS01_3cc97dc7fb7502f8714462c526d369e35b603cfc34d946e3f2eda2766dfec6e0
  - message_count: 19
    topic_metadata:
      name: /audio
      offered_qos_profiles: ''
      serialization_format: cdr
      type: naoqi_bridge_msgs/msg/AudioBuffer
      type_description_hash: 
        RIHS01_74b1fa80d19a087b210cef045e054a0bfc34bc8d5621d3500bf6f343696b51cf
  version: 8
