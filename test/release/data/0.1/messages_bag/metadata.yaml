rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data:
    source: the nodes of version 0.1
  duration:
    nanoseconds: 257967574
  files:
  - duration:
      nanoseconds: 257967574
    message_count: 55
    path: messages_bag.db3
    starting_time:
      nanoseconds_since_epoch: 1797790847178661412
  message_count: 55
  relative_file_paths:
  - messages_bag.db3
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 1797790847178661412
  storage_identifier: sqlite3
  topics_with_message_count:
  - message_count: 2
    topic_metadata:
      name: /audio
      offered_qos_profiles: ''
      serialization_format: cdr
      type: speaker_tracking_msgs/msg/Audio
      type_description_hash: 
        RIHS01_4970c0c214eace2b9789332541a974160f8bcc06d71ff083b185eb328aa222c4
  - message_count: 2
    topic_metadata:
      name: /speakers/features
      offered_qos_profiles: ''
      serialization_format: cdr
      type: speaker_tracking_msgs/msg/Features
      type_description_hash: 
        RIHS01_adbbf913063f39ccf84954cb442ce23ab2a7434968ae10b620642e52edf91a2c
  - message_count: 2
    topic_metadata:
      name: /speakers/localization
      offered_qos_profiles: ''
      serialization_format: cdr
      type: speaker_tracking_msgs/msg/Localization
      type_description_hash: 
        RIHS01_25db45054685ed675863b43cf13f29f233d69352716c623170d91738f70271d2
  - message_count: 19
    topic_metadata:
      name: /speakers/tracks
      offered_qos_profiles: ''
      serialization_format: cdr
      type: speaker_tracking_msgs/msg/Tracks
      type_description_hash: 
        RIHS01_8d9c8fe982f99f6c87152ec3dc323694d5dee4bfc249c68ba2dd31be5fe8aa85
  - message_count: 17
    topic_metadata:
      name: /speakers/ground_truth
      offered_qos_profiles: ''
      serialization_format: cdr
      type: speaker_tracking_msgs/msg/Tracks
      type_description_hash: 
        RIHS01_8d9c8fe982f99f6c87152ec3dc323694d5dee4bfc249c68ba2dd31be5fe8aa85
  - message_count: 13
    topic_metadata:
      name: /speakers/current
      offered_qos_profiles: ''
      serialization_format: cdr
      type: geometry_msgs/msg/PoseStamped
      type_description_hash: 
        RIHS01_10f3786d7d40fd2b54367835614bff85d4ad3b5dab62bf8bca0cc232d73b4cd8
  version: 8
