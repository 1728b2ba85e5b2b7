# One run in the built-in simulator, driven by the pilot, by a recording or by a person with an amplifier.
launch:
  - arg: {name: scheme, default: tanaka, description: The control scheme}
  - arg: {name: world, default: grid, description: "A bundled world, an SDF file, or a map's YAML file"}
  - arg: {name: places, default: "", description: "A places file; for a map, MAP.places.yaml by default"}
  - arg: {name: start, default: "", description: "Where the chair starts, as X,Y,YAW in metres and radians"}
  - arg: {name: goal, default: "", description: "Where to drive to, as X,Y in metres"}
  - arg: {name: map, default: "", description: "For destinations: a map's YAML file, in place of the world's own"}
  - arg: {name: keepout, default: "", description: "A Nav2 keep-out mask; MAP.keepout.yaml by default"}
  - arg: {name: navigator, default: "", description: "What drives to a place: own or nav2. Empty as in config"}
  - arg: {name: models, default: synthetic, description: "Model files, separated by commas; or synthetic"}
  - arg: {name: file, default: "", description: A recording to play straight through in place of the pilot}
  - arg: {name: pilot, default: $(equals x$(var file) x), description: "ideal (or true), human, or false for no pilot"}
  - let: {name: pace, value: $(if $(equals $(var pilot) true) ideal $(var pilot))}
  - let: {name: pilot, value: $(not-equals $(var pilot) false)}
  - arg: {name: namespace, default: "", description: "The chair's namespace, where several share a ROS domain"}
  - let: {name: suffix, value: $(if $(not-equals x$(var namespace) x) -$(var namespace))}
  - arg: {name: stream, default: $(if $(var pilot) neurochair-pilot$(var suffix)), description: The LSL stream of EEG}
  - arg: {name: pilot_eeg, default: "", description: Recordings for the pilot to play; none for synthetic EEG}
  - arg: {name: labels, default: "", description: "Rules that rename markers, such as T1=left,T2=right"}
  - arg: {name: scramble, default: "false", description: "The control: the pilot plays a random class"}
  - arg: {name: guard, default: "false", description: "The lidar guard, which the papers lacked"}
  - arg: {name: seed, default: "0", description: "Chooses the route, and the pilot's EEG"}
  - arg: {name: speed, default: "1.0", description: "How fast the world runs, in times real time"}
  - arg: {name: config, default: "", description: A YAML file of settings}
  - arg: {name: result, default: "", description: "A file for the outcome, as JSON"}
  - arg: {name: end_on_fault, default: "false", description: End the run when safety stops the chair}
  - arg: {name: map_frame, default: "true", description: "Whether TF has map; false to leave it to slam_toolbox"}
  - arg: {name: console, default: "", description: "A port for the console in the browser; empty for none"}
  - arg: {name: console_host, default: 127.0.0.1, description: "This computer's address, to use a tablet"}
  - arg: {name: record, default: "", description: "A new folder for a bag of the run; empty for none"}
  - arg: {name: stamped, default: "true", description: "Whether cmd_vel is a TwistStamped; false for a Twist"}

  # Each simulated chair has a world, and so a time, of its own.
  - push_ros_namespace: {namespace: $(var namespace)}
  - let: {name: namespace, value: ""}  # An included file must not push it again.
  - set_remap: {from: /clock, to: clock}
  - set_remap: {from: /tf, to: tf}
  - set_remap: {from: /tf_static, to: tf_static}

  # An included file also sees the arguments above.
  - include:
      file: $(dirname)/bci.launch.yaml
      arg:
        - {name: models, value: $(var models)}
        - {name: preset, value: $(var scheme)_$(var world)}
        - {name: arm_on_start, value: "true"}
        - {name: lockstep, value: "true"}
        - {name: ideal_lidar, value: lidar}
        - {name: simulated_world, value: $(var world)}
        - {name: use_sim_time, value: "true"}
        - {name: safety, value: "true"}

  - node:
      pkg: neurochair_nodes
      exec: simulator
      name: simulator
      output: screen
      param:
        - {name: world, value: $(var world), type: str}
        - {name: places, value: $(var places), type: str}
        - {name: start, value: $(var start), type: str}
        - {name: goal, value: $(var goal), type: str}
        - {name: config, value: $(var config), type: str}
        - {name: seed, value: $(var seed)}
        - {name: speed, value: $(var speed)}
        - {name: scheme, value: $(var scheme), type: str}
        - {name: map_frame, value: $(var map_frame)}
        - {name: stamped, value: $(var stamped)}

  - include:
      file: $(dirname)/trial.launch.yaml
