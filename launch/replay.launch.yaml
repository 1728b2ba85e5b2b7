# Plays a bag into live decoders and fusion, the console and RViz, all in the namespace `replay`.
# Only the bag knows its scheme and models, so the player starts the bci layer: without safety, and so without cmd_vel.
launch:
  - arg: {name: bag, description: The bag to play}
  - arg: {name: offset, default: "0.0", description: "Where to start, in seconds from the first sample"}
  - arg: {name: rate, default: "1.0", description: "How fast to play, in times the recorded pace"}
  - arg: {name: loop, default: "false", description: Start again at the end}
  - arg: {name: models, default: "", description: "Model files, each in place of the bag's own of that kind"}
  - arg: {name: config, default: "", description: "A YAML file of settings, to lie over the bag's"}
  - arg: {name: scheme, default: "", description: "The control scheme, for a bag that does not name its own"}
  - arg: {name: console, default: "", description: "A port for the console in the browser; empty for none"}
  - arg: {name: rviz, default: "false", description: Open RViz}
  - arg: {name: record, default: "", description: "A new folder for a bag of the replay; empty for none"}
  - arg: {name: namespace, default: "", description: "Goes before `replay`, to play several bags at once"}

  - push_ros_namespace: {namespace: $(var namespace)}
  - push_ros_namespace: {namespace: replay}

  - node:
      if: $(var rviz)
      pkg: rviz2
      exec: rviz2
      args: -d $(find-pkg-share neurochair_bringup)/config/gazebo/view.rviz
      remap:
        - {from: /tf, to: tf}
        - {from: /tf_static, to: tf_static}
        - {from: /scan, to: scan}
        - {from: /ground_truth, to: ground_truth}
        - {from: /odom, to: odom}
        - {from: /map, to: map}
        - {from: /initialpose, to: initialpose}

  - node:
      pkg: neurochair_nodes
      exec: player
      name: player
      output: screen
      on_exit: shutdown
      param:
        - {name: bag, value: $(var bag), type: str}
        - {name: offset, value: $(var offset)}
        - {name: rate, value: $(var rate)}
        - {name: loop, value: $(var loop)}
        - {name: models, value: $(var models), type: str}
        - {name: config, value: $(var config), type: str}
        - {name: scheme, value: $(var scheme), type: str}
        - {name: record, value: $(var record), type: str}

  - include:
      if: $(not-equals x$(var console) x)
      file: $(dirname)/console.launch.yaml
      arg:
        - {name: replayed, value: $(var bag)}
        - {name: namespace, value: ""}  # It is in force already.
