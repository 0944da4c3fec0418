# What version 0.2 offered, as it reported itself. An argument that ends in = has a default, and
# those after * are given by name.
names: [Config, FeatureExtractor, InputError, Localizer, MicrophoneArray, Pipeline, Separator, Tracker,
  load_array, load_config]
calls:
  Config: ['*', features=, localization=, tracking=, voices=]
  Config.updated: [values]
  FeatureExtractor: [array, sample_rate, config=, '*', speech_only=]
  FeatureExtractor.skip: [duration]
  FeatureExtractor.step: [samples, yaw=, '*', orientation=, robot_speaking=]
  Localizer: [array, frequencies, config=]
  Localizer.peaks: [localization]
  Localizer.step: [features]
  MicrophoneArray: [microphones, names=, model=, delays=, polarities=, board=, notice=]
  MicrophoneArray.check_size: []
  MicrophoneArray.subset: [indices]
  Pipeline: [array, sample_rate, config=, first_id=]
  Pipeline.follow: [features]
  Pipeline.step: [samples, yaw=, '*', orientation=, robot_speaking=]
  Separator: [array, sample_rate, config=]
  Separator.flush: []
  Separator.follow: [tracks]
  Separator.hear: [samples, '*', start=]
  Separator.step: [samples, tracks, '*', start=]
  Tracker: [period, config=, first_id=]
  Tracker.step: [localization]
  load_array: [name_or_path]
  load_config: [path]
attributes:
  array: [aperture, assumption, board, caveat, channels, check_size, delays, facing, is_line, microphones,
    model, names, normal, notice, pairs, polarities, source_channels, subset]
  pipeline: [extractor, follow, localizer, step, tracker]
  extractor: [detector_missing, frequencies, invalid_samples, monitor, own_voice, period, skip, step]
  localizer: [peaks, step]
  tracker: [next_id, step]
  separator: [complete, flush, follow, hear, step]
  features: [bins, counts, frames, frequencies, values, weights]
  frames: [first, period, pitch, robot, roll, speech, times, yaw]
  result: [localization, tracks]
  localization: [evidence, frames, observations, weights]
  localization.observations: [blur, counts, directions, weights]
  peaks: [azimuth, frame, weight]
  tracks: [frames, rows, times]
  voice: [ended, id, samples, start]
  config: [features, localization, tracking, updated, voices]
  config.features: [consistency, ctf_length, detect_speech, dynamic_range, max_aperture, max_frequency,
    memory, min_frequency, min_speech_share, noise_averaging, noise_ratio, noise_rejection, noise_window,
    onset_averaging, onset_ratio, regularization, spectral_averaging, speech_averaging, speech_ratio,
    subarrays, whitening, window]
  config.localization: [adaptive, elevation_prior, elevations, entropy_weight, full_step_share, idle_share,
    joint_pairs, max_elevation, max_peaks, outlier_likelihood, peak_threshold, smoothing, step_size,
    uniform_share, variance]
  config.tracking: [acceleration, activity_averaging, adaptation, birth_level, birth_likelihood, birth_window,
    clutter, clutter_margin, coasting, confirmation, echo_margin, faint_level, hold, hysteresis, iterations,
    jump_time, lag, lifetime, masking, max_tracks, max_uncertainty, merge_distance, merge_time, min_separation,
    neighbour_margin, prior_averaging, prior_floor, return_distance, return_time, settling, speech_only,
    spread, standing_speed, use_evidence, wake_level, wander, weight_scale]
  config.voices: [lead_in, memory, suppression, window]
row: [frame, id, azimuth, fixed_azimuth, angular_velocity, azimuth_std, level, active, elevation,
  fixed_elevation, speech_probability]
flags:
  track: [--yaw, --robot-speech, --raw, --topic, --array, --channels, --config, -o, --output, --plot,
    --peaks, --voices, --use-pose, --ignore-motion]
  listen: [--device, --list, --rate, --duration, --array, --channels, --config, -o, --output, --plot,
    --peaks, --voices]
  calibrate: [-o, --output, --elevation, --raw, --topic, --array, --channels]
  arrays: [--plot]
  evaluate: [--submission, --locata-array, --jobs, --array, --channels, --config, --use-pose, --ignore-motion]
  locata-to-bag: [-o, --output, --channels]
  upgrade-bag: [-o, --output]
  benchmark: [--seconds, --peer, --input, --array, --runs]
  defaults: []
launch:
  nao: [namespace, array, config, audio_topic, use_motion, joint_states_topic, odometry_topic, robot_speaking_topic,
    speech_topic, voices, single_process, rviz, rviz_frame]
  replay: [input, array, channels, config, output, plot, topic, yaw, use_pose, ignore_motion, robot_speech,
    voices, start_delay, namespace, single_process, rviz, rate]
  tracking: [namespace, audio_topic, array, channels, config, frame_id, joint_states_topic, odometry_topic,
    robot_speaking_topic, speech_topic, voices, single_process, rviz, rviz_frame]
hashes: {Audio: RIHS01_615f519f91c77fed5f05dbfd3fe5466e313194bc197e4d38a876f2b8cee7af4a, Features: RIHS01_96fd9a31d457a04f0520a615c9421e638499e687c8412020fac72c532ceae54b,
  Frames: RIHS01_ce1b4fa8ae935a0d053c45e92a8d03333921228eb95b93731ed494f421df5350, Heading: RIHS01_535b0d90b040f0efcac93807d2b8e314d3d79bd771ac81f5d503f57f64838d47,
  Localization: RIHS01_711e46a9bd0aca34d2c44a73b5246d4398f85076482a6b4680a87da384ea56de, MicrophoneArray: RIHS01_b2b5b2f198410de09b4bf2c559f821a1f73fa0b12d006acd6b1882d0dfe6d140,
  Observations: RIHS01_710743aa7d61eb1b77152ded8da64e417213373bef3ca3bd29cf2cd6df7693c4, RobotSpeech: RIHS01_62122521d2aead880728dea663d7ed5b5a14a9d7db5d7016acb728c841fed103,
  StreamAudio: RIHS01_b238ddcc3193333a04ffa5558e4941ac3b29048da03e1e99cb8a48c0fba18864, Track: RIHS01_47389ae78cd042d03180c2f890d9a8e3e7e8c2f1cb04db27907ffa64b42e1616,
  TrackHistory: RIHS01_19c4011cab79eade3f45083ed319f73d78ccb28bc34a25a7bd109f65bcd90836, Tracks: RIHS01_03183ac96e541c12acf80f071a8f1872ee021bec2058f892fbb88f22119a182a}
nodes:
  features:
    name: speaker_features
    parameters: [config, wait_for_kernels, array, channels, frame_id, audio_reliability, max_backlog,
      joint_states_topic, odometry_topic, robot_speaking_topic, speech_topic, remember_robot_voice,
      tracking.speech_only, features.window, features.min_frequency, features.max_frequency, features.max_aperture,
      features.noise_window, features.noise_averaging, features.speech_averaging, features.speech_ratio,
      features.noise_ratio, features.min_speech_share, features.dynamic_range, features.whitening,
      features.noise_rejection, features.onset_ratio, features.onset_averaging, features.spectral_averaging,
      features.ctf_length, features.memory, features.regularization, features.consistency, features.subarrays,
      features.detect_speech]
    publishes: {/diagnostics: diagnostic_msgs/msg/DiagnosticArray, /speakers/audio: speaker_tracking_msgs/msg/StreamAudio,
      /speakers/features: speaker_tracking_msgs/msg/Features}
    subscribes: {/audio: naoqi_bridge_msgs/msg/AudioBuffer, /robot_speaking: std_msgs/msg/Bool, /speakers/forget_robot_voice: std_msgs/msg/Empty}
  localization:
    name: speaker_localization
    parameters: [config, wait_for_kernels, localization.variance, localization.joint_pairs, localization.outlier_likelihood,
      localization.elevations, localization.adaptive, localization.step_size, localization.full_step_share,
      localization.entropy_weight, localization.smoothing, localization.uniform_share, localization.idle_share,
      localization.peak_threshold, localization.max_peaks, localization.max_elevation, localization.elevation_prior]
    publishes: {/diagnostics: diagnostic_msgs/msg/DiagnosticArray, /speakers/localization: speaker_tracking_msgs/msg/Localization}
    subscribes: {/speakers/features: speaker_tracking_msgs/msg/Features}
  tracking:
    name: speaker_tracking
    parameters: [config, wait_for_kernels, remember_ids, tracking.lifetime, tracking.hold, tracking.speech_only,
      tracking.max_tracks, tracking.use_evidence, tracking.iterations, tracking.lag, tracking.spread,
      tracking.weight_scale, tracking.clutter, tracking.prior_averaging, tracking.prior_floor, tracking.wander,
      tracking.acceleration, tracking.max_uncertainty, tracking.adaptation, tracking.coasting, tracking.activity_averaging,
      tracking.wake_level, tracking.settling, tracking.hysteresis, tracking.clutter_margin, tracking.echo_margin,
      tracking.masking, tracking.faint_level, tracking.birth_window, tracking.birth_likelihood, tracking.birth_level,
      tracking.min_separation, tracking.merge_time, tracking.return_distance, tracking.return_time,
      tracking.standing_speed, tracking.neighbour_margin, tracking.jump_time, tracking.merge_distance,
      tracking.confirmation]
    publishes: {/diagnostics: diagnostic_msgs/msg/DiagnosticArray, /speakers/current: geometry_msgs/msg/PoseStamped,
      /speakers/markers: visualization_msgs/msg/MarkerArray, /speakers/tracks: speaker_tracking_msgs/msg/Tracks,
      /tf: tf2_msgs/msg/TFMessage}
    subscribes: {/speakers/ground_truth: speaker_tracking_msgs/msg/Tracks, /speakers/localization: speaker_tracking_msgs/msg/Localization}
  voices:
    name: speaker_voices
    parameters: [config, wait_for_kernels, voices.window, voices.memory, voices.suppression, voices.lead_in]
    publishes: {/diagnostics: diagnostic_msgs/msg/DiagnosticArray, /humans/voices/tracked: hri_msgs/msg/IdsList,
      /speakers/current_voice: audio_common_msgs/msg/AudioData, /tf: tf2_msgs/msg/TFMessage}
    subscribes: {/speakers/audio: speaker_tracking_msgs/msg/StreamAudio, /speakers/tracks: speaker_tracking_msgs/msg/Tracks}
  follow_speaker:
    name: follow_speaker
    parameters: [head_speed, dead_zone]
    publishes: {/joint_angles: naoqi_bridge_msgs/msg/JointAnglesWithSpeed}
    subscribes: {/joint_states: sensor_msgs/msg/JointState, /speakers/current: geometry_msgs/msg/PoseStamped}
  replay:
    name: speaker_replay
    parameters: [config, input, output, plot, array, channels, topic, yaw, use_pose, ignore_motion,
      robot_speech, rate, start_delay, wait_for_voices, show_tracks]
    publishes: {/audio: speaker_tracking_msgs/msg/Audio, /speakers/ground_truth: speaker_tracking_msgs/msg/Tracks}
    subscribes: {/speakers/tracks: speaker_tracking_msgs/msg/Tracks}
