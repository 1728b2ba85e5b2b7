# From EEG to cmd_vel. Every other launch file includes this layer, and adds a chair to drive.
launch:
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
  - arg: {name: config, default: "", description: A YAML file of settings}
  - arg: {name: preset, default: "", description: "The bundled settings that lie under it, named SCHEME_WORLD"}
  - arg: {name: map, default: "", description: "For destinations: a map's YAML file"}
  - arg: {name: places, default: "", description: "Its places file; MAP.places.yaml by default"}
  - arg: {name: keepout, default: "", description: "A Nav2 keep-out mask; MAP.keepout.yaml by default"}
  - arg: {name: navigator, default: "", description: "What drives to a place: own or nav2. Empty as in config"}
  - arg: {name: guard, default: "true", description: "The lidar guard; false to drive without a lidar"}
  - arg: {name: base, default: "false", description: Whether there is a base driver for safety to watch}
  - arg: {name: arm_on_start, default: "false", description: "Arm once, unasked. For simulation only"}
  - arg: {name: lockstep, default: "false", description: "Whether a simulator waits for the graph. For simulation only"}
  - arg: {name: ideal_lidar, default: "", description: "The frame of a simulator's ideal lidar. For simulation only"}
  - arg: {name: simulated_world, default: "", description: "The world whose map is the default. For simulation only"}
  - arg: {name: use_sim_time, default: "false", description: Stamp velocities with a simulator's clock}
  - arg: {name: console, default: "", description: "A port for the console in the browser; empty for none"}
  - arg: {name: console_host, default: 127.0.0.1, description: "This computer's address, to use a tablet"}
  - arg: {name: record, default: "", description: "A new folder for a bag of the run; empty for none"}
  - arg: {name: stamped, default: "true", description: "Whether cmd_vel is a TwistStamped; false for a Twist"}
  - arg: {name: namespace, default: "", description: "The chair's namespace, where several share a ROS domain"}
  - arg: {name: acquisition, default: "true", description: "False if a node of your own publishes eeg"}
  - arg: {name: safety, default: "true", description: "False for a replay: nothing then publishes cmd_vel"}

  - push_ros_namespace: {namespace: $(var namespace)}
  - let: {name: namespace, value: ""}  # An included file must not push it again.

  - node:
      if: $(var acquisition)
      pkg: neurochair_nodes
      exec: acquisition
      name: acquisition
      output: screen
      param:
        - {name: stream, value: $(var stream), type: str}
        - {name: marker_stream, value: $(var marker_stream), type: str}
        - {name: channels, value: $(var channels), type: str}
        - {name: ignore, value: $(var ignore), type: str}
        - {name: unit, value: $(var unit), type: str}
        - {name: rate, value: $(var rate)}
        - {name: file, value: $(var file), type: str}
        - {name: labels, value: $(var labels), type: str}
        - {name: speed, value: $(var speed)}
        - {name: wait_for_fusion, value: true}
        - {name: simulated, value: $(var pilot false)}

  # A decoder that has no model, and that the scheme does not need, leaves at once.
  - node:
      pkg: neurochair_nodes
      exec: decoder
      name: mi
      output: screen
      param:
        - {name: kind, value: mi}
        - &scheme {name: scheme, value: $(var scheme), type: str}
        - &models {name: models, value: $(var models), type: str}
        - &config {name: config, value: $(var config), type: str}
        - &preset {name: preset, value: $(var preset), type: str}

  - node:
      pkg: neurochair_nodes
      exec: decoder
      name: p300
      output: screen
      param: [{name: kind, value: p300}, *scheme, *models, *config, *preset]

  - node:
      pkg: neurochair_nodes
      exec: decoder
      name: ssvep
      output: screen
      param: [{name: kind, value: ssvep}, *scheme, *models, *config, *preset]

  - node:
      pkg: neurochair_nodes
      exec: decoder
      name: clench
      output: screen
      param: [{name: kind, value: clench}, *scheme, *models, *config, *preset]

  - node:
      pkg: neurochair_nodes
      exec: fusion
      name: fusion
      output: screen
      param:
        - *scheme
        - *models
        - *config
        - *preset
        - &time {name: use_sim_time, value: $(var use_sim_time)}
        - &lockstep {name: lockstep, value: $(var lockstep)}
        - {name: wait_for_recorder, value: $(not-equals x$(var record) x)}
        # Files only: a run's start, goal and seed are for the simulator, the pilot and the referee.
        - {name: map, value: $(var map), type: str}
        - {name: places, value: $(var places), type: str}
        - {name: keepout, value: $(var keepout), type: str}
        - {name: simulated_world, value: $(var simulated_world), type: str}
        - {name: navigator, value: $(var navigator), type: str}

  - node:
      if: $(var safety)
      pkg: neurochair_nodes
      exec: safety
      name: safety
      output: screen
      param:
        - *scheme
        - *models
        - *config
        - *preset
        - *time
        - *lockstep
        - {name: guard, value: $(var guard)}
        - {name: base, value: $(var base)}
        - {name: stamped, value: $(var stamped)}
        - {name: display, value: $(not-equals x$(var console) x)}
        - {name: arm_on_start, value: $(var arm_on_start)}
        - {name: ideal_lidar, value: $(var ideal_lidar), type: str}

  - include: {if: $(not-equals x$(var console) x), file: $(dirname)/console.launch.yaml}
  - include: {if: $(not-equals x$(var record) x), file: $(dirname)/record.launch.yaml}
