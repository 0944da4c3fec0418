# What version 0.1 offered, as it reported itself. An argument that ends in = has a default.
names: [Config, FeatureExtractor, InputError, Localizer, MicrophoneArray, Pipeline, Tracker, load_array,
  load_config]
calls:
  Config: [features=, localization=, tracking=]
  Config.updated: [values]
  FeatureExtractor: [array, sample_rate, config=]
  FeatureExtractor.step: [samples, yaw=]
  FeatureExtractor.skip: [duration]
  Localizer: [array, frequencies, config=]
  Localizer.step: [features]
  Localizer.peaks: [localization]
  MicrophoneArray: [microphones, names=, model=]
  Pipeline: [array, sample_rate, config=, first_id=]
  Pipeline.step: [samples, yaw=]
  Tracker: [period, config=, first_id=]
  Tracker.step: [localization]
  load_array: [name_or_path]
  load_config: [path]
attributes:
  array: [aperture, caveat, facing, microphones, model, names, pairs]
  pipeline: [extractor, localizer, step, tracker]
  extractor: [frequencies, invalid_samples, monitor, period, skip, step]
  localizer: [peaks, step]
  tracker: [next_id, step]
  features: [bins, counts, frames, frequencies, values, weights]
  frames: [first, period, times, yaw]
  result: [localization, tracks]
  localization: [evidence, frames, weights]
  peaks: [azimuth, frame, weight]
  tracks: [frames, rows, times]
  config: [features, localization, tracking, updated]
  config.features: [consistency, ctf_length, dynamic_range, max_aperture, max_frequency, memory, min_frequency,
    min_speech_share, noise_averaging, noise_ratio, noise_rejection, noise_window, onset_averaging, onset_ratio,
    regularization, spectral_averaging, speech_averaging, speech_ratio, whitening, window]
  config.localization: [elevation_prior, elevations, entropy_weight, full_step_share, idle_share, joint_pairs,
    max_elevation, max_peaks, outlier_likelihood, peak_threshold, smoothing, step_size, uniform_share,
    variance]
  config.tracking: [acceleration, activity_averaging, adaptation, birth_level, birth_likelihood, birth_window,
    clutter, clutter_margin, coasting, confirmation, echo_margin, faint_level, hold, hysteresis, iterations,
    jump_time, lag, lifetime, masking, max_tracks, max_uncertainty, merge_distance, merge_time, min_separation,
    neighbour_margin, prior_averaging, prior_floor, return_distance, return_time, settling, spread, standing_speed,
    use_evidence, wake_level, wander, weight_scale]
row: [frame, id, azimuth, fixed_azimuth, angular_velocity, azimuth_std, level, active]
flags:
  track: [-o, --output, --plot, --peaks, --topic, --yaw, --array, --config, --channels, --use-pose, --ignore-motion]
  evaluate: [--submission, --locata-array, --array, --config, --channels, --use-pose, --ignore-motion]
  locata-to-bag: [-o, --output, --channels]
  benchmark: [--seconds]
  defaults: []
launch:
  nao: [namespace, array, config, audio_topic, use_motion, joint_states_topic, odometry_topic, single_process,
    rviz]
  replay: [input, array, channels, config, output, plot, topic, yaw, use_pose, ignore_motion, namespace,
    single_process, rviz, rate]
  tracking: [namespace, audio_topic, array, channels, config, frame_id, joint_states_topic, odometry_topic,
    single_process, rviz]
hashes: {Audio: RIHS01_4970c0c214eace2b9789332541a974160f8bcc06d71ff083b185eb328aa222c4, Features: RIHS01_adbbf913063f39ccf84954cb442ce23ab2a7434968ae10b620642e52edf91a2c,
  Frames: RIHS01_9420415b70a40c07581ab2123f9c89bb81f6c16c5d23aa5e7c80b27a9cdaa88d, Heading: RIHS01_f286824de613c1510004d7194e5581aee7a05372de07c4a64980fce721253642,
  Localization: RIHS01_25db45054685ed675863b43cf13f29f233d69352716c623170d91738f70271d2, MicrophoneArray: RIHS01_bf79796711e0f2d083528014b6f0034ec81a8d0015a5dfec8feefcff6a091a2b,
  Track: RIHS01_87c053a769b4b46ab9813116775ded3a2da761a521d423b8a13ad8e441fdc70c, TrackHistory: RIHS01_5d3e4d9def84345414d770d58c7bfff6a9901826a08713d602d152a0f5ddb8f3,
  Tracks: RIHS01_8d9c8fe982f99f6c87152ec3dc323694d5dee4bfc249c68ba2dd31be5fe8aa85}
nodes:
  replay:
    name: speaker_replay
    parameters: [config, input, output, plot, array, channels, topic, yaw, use_pose, ignore_motion, rate,
      show_tracks]
    publishes: {/audio: speaker_tracking_msgs/msg/Audio, /speakers/ground_truth: speaker_tracking_msgs/msg/Tracks}
    subscribes: {/speakers/tracks: speaker_tracking_msgs/msg/Tracks}
  follow_speaker:
    name: follow_speaker
    parameters: [head_speed, dead_zone]
    publishes: {/joint_angles: naoqi_bridge_msgs/msg/JointAnglesWithSpeed}
    subscribes: {/joint_states: sensor_msgs/msg/JointState, /speakers/current: geometry_msgs/msg/PoseStamped}
  localization:
    name: speaker_localization
    parameters: [config, wait_for_kernels, localization.variance, localization.joint_pairs, localization.outlier_likelihood,
      localization.elevations, localization.max_elevation, localization.elevation_prior, localization.step_size,
      localization.full_step_share, localization.entropy_weight, localization.smoothing, localization.uniform_share,
      localization.idle_share, localization.peak_threshold, localization.max_peaks]
    publishes: {/diagnostics: diagnostic_msgs/msg/DiagnosticArray, /speakers/localization: speaker_tracking_msgs/msg/Localization}
    subscribes: {/speakers/features: speaker_tracking_msgs/msg/Features}
  tracking:
    name: speaker_tracking
    parameters: [config, wait_for_kernels, remember_ids, tracking.lifetime, tracking.hold, tracking.max_tracks,
      tracking.use_evidence, tracking.iterations, tracking.lag, tracking.spread, tracking.weight_scale,
      tracking.clutter, tracking.prior_averaging, tracking.prior_floor, tracking.wander, tracking.acceleration,
      tracking.max_uncertainty, tracking.adaptation, tracking.standing_speed, tracking.coasting, tracking.activity_averaging,
      tracking.wake_level, tracking.settling, tracking.hysteresis, tracking.neighbour_margin, tracking.clutter_margin,
      tracking.echo_margin, tracking.masking, tracking.faint_level, tracking.birth_window, tracking.birth_likelihood,
      tracking.birth_level, tracking.min_separation, tracking.jump_time, tracking.merge_distance, tracking.merge_time,
      tracking.return_distance, tracking.return_time, tracking.confirmation]
    publishes: {/diagnostics: diagnostic_msgs/msg/DiagnosticArray, /speakers/current: geometry_msgs/msg/PoseStamped,
      /speakers/markers: visualization_msgs/msg/MarkerArray, /speakers/tracks: speaker_tracking_msgs/msg/Tracks}
    subscribes: {/speakers/ground_truth: speaker_tracking_msgs/msg/Tracks, /speakers/localization: speaker_tracking_msgs/msg/Localization}
  features:
    name: speaker_features
    parameters: [config, wait_for_kernels, array, channels, frame_id, audio_reliability, max_backlog,
      joint_states_topic, odometry_topic, features.window, features.min_frequency, features.max_frequency,
      features.max_aperture, features.noise_window, features.noise_averaging, features.speech_averaging,
      features.speech_ratio, features.noise_ratio, features.min_speech_share, features.dynamic_range,
      features.whitening, features.noise_rejection, features.onset_ratio, features.onset_averaging, features.spectral_averaging,
      features.ctf_length, features.memory, features.regularization, features.consistency]
    publishes: {/diagnostics: diagnostic_msgs/msg/DiagnosticArray, /speakers/features: speaker_tracking_msgs/msg/Features}
    subscribes: {/audio: naoqi_bridge_msgs/msg/AudioBuffer}
