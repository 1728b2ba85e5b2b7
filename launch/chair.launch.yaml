# The real chair, or its firmware in an emulator. Nothing moves until `neurochair safety arm`.
launch:
  - arg: {name: port, description: "The chair's serial port, such as /dev/rfcomm0; or emulator"}
  - arg: {name: scheme, default: tanaka, description: The control scheme}
  - arg: {name: models, description: "Model files, separated by commas: one of each kind that the scheme needs"}
  - arg: {name: stream, default: "", description: The LSL stream of EEG; empty for the only one there is}
  - arg: {name: marker_stream, default: "", description: The LSL stream of markers; empty for STREAM-markers}
  - arg: {name: channels, default: "", description: "Names for the stream's electrodes, in order; - leaves one out"}
  - arg: {name: ignore, default: "", description: Electrodes of the stream to leave out}
  - arg: {name: unit, default: "", description: "The unit of the stream's values, such as mV; empty to find it out"}
  - arg: {name: rate, default: "0.0", description: "The stream's true sampling rate; 0 to find it out"}
  - arg: {name: file, default: "", description: A recording to play in place of a stream}
  - arg: {name: labels, default: "", description: "Rules that rename markers, such as T1=left,T2=right"}
  - arg: {name: speed, default: "1.0", description: "How fast to play the file, in times real time"}
  - arg: {name: config, default: "", description: "A YAML file of settings, with the joystick's calibration"}
  - arg: {name: preset, default: $(var scheme), description: "The bundled settings that lie under it"}
  - arg: {name: map, default: "", description: "For destinations: a map's YAML file"}
  - arg: {name: places, default: "", description: "Its places file; MAP.places.yaml by default"}
  - arg: {name: keepout, default: "", description: "A Nav2 keep-out mask; MAP.keepout.yaml by default"}
  - arg: {name: navigator, default: "", description: "What drives to a place: own or nav2. Empty as in config"}
  - arg: {name: guard, default: "true", description: "The lidar guard; false to drive without a lidar"}
  - arg: {name: frames, default: "true", description: "Whether to publish odom to base_link on TF, and the URDF"}
  - arg: {name: console, default: "", description: "A port for the console in the browser; empty for none"}
  - arg: {name: console_host, default: 127.0.0.1, description: "This computer's address, to use a tablet"}
  - arg: {name: record, default: "", description: "A new folder for a bag of the run; empty for none"}
  - arg: {name: stamped, default: "true", description: "Whether cmd_vel is a TwistStamped; false for a Twist"}
  - arg: {name: namespace, default: "", description: "The chair's namespace, where several share a ROS domain"}

  - push_ros_namespace: {namespace: $(var namespace)}
  - let: {name: namespace, value: ""}  # An included file must not push it again.

  - node:
      if: $(equals x$(var port) xemulator)
      pkg: neurochair_nodes
      exec: emulator
      name: emulator
      output: screen
      on_exit: shutdown

  - node:
      pkg: neurochair_nodes
      exec: base
      name: base
      output: screen
      on_exit: shutdown
      param:
        - {name: port, value: $(var port), type: str}
        - {name: config, value: $(var config), type: str}
        - {name: models, value: $(var models), type: str}
        - {name: stamped, value: $(var stamped)}
        - {name: file, value: $(var file), type: str}
        - {name: frames, value: $(var frames)}
        - {name: require_safety, value: true}

  # An included file also sees the arguments above. Those below are fixed, whatever the command line says.
  - include:
      file: $(dirname)/bci.launch.yaml
      arg:
        - {name: models, value: $(var models)}
        - {name: base, value: "true"}
        - {name: arm_on_start, value: "false"}
        - {name: lockstep, value: "false"}
        - {name: ideal_lidar, value: ""}
        - {name: simulated_world, value: ""}
        - {name: use_sim_time, value: "false"}
        - {name: safety, value: "true"}
