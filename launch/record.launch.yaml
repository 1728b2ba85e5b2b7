# Records a run as a bag. `record:=BAG` on another launch file includes this one, which then sees that file's
# arguments. On its own it joins a graph that is already running.
launch:
  - arg: {name: record, default: "", description: A new folder for the bag}
  - arg: {name: record_topics, default: "", description: "More topics to record, separated by commas"}
  - arg:
      name: origin
      default: ""
      description: "What the EEG is: real, composite or synthetic. Empty to take an amplifier's or a file's as real"
  - arg: {name: namespace, default: "", description: The namespace of the chair to record}

  - push_ros_namespace: {namespace: $(var namespace)}

  - node:
      pkg: neurochair_nodes
      exec: recorder
      name: recorder
      output: screen
      param:
        - {name: bag, value: $(var record), type: str}
        - {name: topics, value: $(var record_topics), type: str}
        - {name: origin, value: $(var origin), type: str}
        # The rest describes the run, as far as the including file has these arguments.
        - {name: scheme, value: $(var scheme tanaka), type: str}
        - {name: models, value: "$(var models '')", type: str}
        - {name: config, value: "$(var config '')", type: str}
        - {name: preset, value: "$(var preset '')", type: str}
        - {name: stream, value: "$(var stream '')", type: str}
        - {name: file, value: "$(var file '')", type: str}
        - {name: pilot, value: $(var pilot false)}
        - {name: pace, value: "$(if $(var pilot false) $(var pace ideal))", type: str}
        - {name: pilot_eeg, value: "$(var pilot_eeg '')", type: str}
        - {name: scramble, value: $(var scramble false)}
        - {name: labels, value: "$(var labels '')", type: str}
        - {name: speed, value: $(var speed 1.0)}
        - {name: guard, value: $(var guard true)}
        - {name: port, value: "$(var port '')", type: str}
