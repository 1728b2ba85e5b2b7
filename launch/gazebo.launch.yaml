# One run in Gazebo Harmonic, driven by the pilot, by a recording or by a person with an amplifier.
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
  - arg: {name: headless, default: "false", description: Run Gazebo without its window}
  - arg: {name: rviz, default: "false", description: Open RViz}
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

  # Gazebo's own traffic stays on this computer, and runs in other domains or namespaces do not hear it.
  - set_env: {name: GZ_IP, value: $(env GZ_IP 127.0.0.1)}
  - set_env: {name: GZ_PARTITION, value: $(env GZ_PARTITION neurochair_$(env ROS_DOMAIN_ID 0)$(var suffix))}
  - let: {name: gazebo_config, value: $(find-pkg-share neurochair_bringup)/config/gazebo}

  # First, so that nothing else starts where there is no bridge. `./run` sets the variable if ros_gz is missing.
  - let: {name: ros_gz, value: $(equals $(env NEUROCHAIR_GZ_RELAY none) none)}
  - let: {name: control, value: /world/neurochair/control}
  - node:
      if: $(var ros_gz)
      pkg: ros_gz_bridge
      exec: parameter_bridge
      name: bridge
      args: $(var control)@ros_gz_interfaces/srv/ControlWorld
      output: screen
      on_exit: shutdown
      param: [&topics {name: config_file, value: $(var gazebo_config)/bridge.yaml, type: str}]
      remap: [&control {from: $(var control), to: gazebo/control}]

  - node:
      unless: $(var ros_gz)
      pkg: neurochair_nodes
      exec: gazebo_bridge
      name: bridge
      output: screen
      on_exit: shutdown
      param: [*topics]
      remap: [*control]

  - node:
      if: $(var rviz)
      pkg: rviz2
      exec: rviz2
      args: -d $(var gazebo_config)/view.rviz
      param: [{name: use_sim_time, value: true}]
      remap:
        - {from: /scan, to: scan}
        - {from: /ground_truth, to: ground_truth}
        - {from: /odom, to: odom}
        - {from: /map, to: map}
        - {from: /initialpose, to: initialpose}
        - {from: /camera/image, to: camera/image}

  - node:
      pkg: neurochair_nodes
      exec: gazebo
      name: gazebo
      output: screen
      on_exit: shutdown
      param:
        - &world {name: world, value: $(var world), type: str}
        - &places {name: places, value: $(var places), type: str}
        - &start {name: start, value: $(var start), type: str}
        - &goal {name: goal, value: $(var goal), type: str}
        - {name: headless, value: $(var headless)}
        - {name: speed, value: $(var speed)}
        - {name: config, value: $(var config), type: str}

  - node:
      pkg: neurochair_nodes
      exec: gazebo_drive
      name: gazebo_drive
      output: screen
      param: [{name: stamped, value: $(var stamped)}]

  - node:
      pkg: neurochair_nodes
      exec: gazebo_senses
      name: gazebo_senses
      output: screen
      param:
        - *world
        - *places
        - *start
        - *goal
        - {name: scheme, value: $(var scheme), type: str}
        - {name: map_frame, value: $(var map_frame)}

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

  - include:
      file: $(dirname)/trial.launch.yaml
