rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data:
    source: clip.flac
  duration:
    nanoseconds: 1792000006
  files:
  - duration:
      nanoseconds: 1792000006
    message_count: 10
    path: messages_bag.db3
    starting_time:
      nanoseconds_since_epoch: 1000000000000
  message_count: 10
  relative_file_paths:
  - messages_bag.db3
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 1000000000000
  storage_identifier: sqlite3
  topics_with_message_count:
  - message_count: 1
    topic_metadata:
      name: /audio
      offered_qos_profiles: ''
      serialization_format: cdr
      type: speaker_tracking_msgs/msg/Audio
      type_description_hash: 
        RIHS01_615f519f91c77fed5f05dbfd3fe5466e313194bc197e4d38a876f2b8cee7af4a
  - message_count: 1
    topic_metadata:
      name: /speakers/audio
      offered_qos_profiles: ''
      serialization_format: cdr
      type: speaker_tracking_msgs/msg/StreamAudio
      type_description_hash: 
        RIHS01_b238ddcc3193333a04ffa5558e4941ac3b29048da03e1e99cb8a48c0fba18864
  - message_count: 2
    topic_metadata:
      name: /speakers/features
      offered_qos_profiles: ''
      serialization_format: cdr
      type: speaker_tracking_msgs/msg/Features
      type_description_hash: 
        RIHS01_96fd9a31d457a04f0520a615c9421e638499e687c8412020fac72c532ceae54b
  - message_count: 2
    topic_metadata:
      name: /speakers/localization
      offered_qos_profiles: ''
      serialization_format: cdr
      type: speaker_tracking_msgs/msg/Localization
      type_description_hash: 
        RIHS01_711e46a9bd0aca34d2c44a73b5246d4398f85076482a6b4680a87da384ea56de
  - message_count: 4
    topic_metadata:
      name: /speakers/tracks
      offered_qos_profiles: ''
      serialization_format: cdr
      type: speaker_tracking_msgs/msg/Tracks
      type_description_hash: 
        RIHS01_03183ac96e541c12acf80f071a8f1872ee021bec2058f892fbb88f22119a182a
  version: 8
