# The console in the browser. Included, it watches that graph; with calibrations:=FOLDER it starts its own.
launch:
  - arg: {name: console, default: "8642", description: "Its port; 0 for any; running, if one serves already"}
  - arg: {name: console_host, default: 127.0.0.1, description: "This computer's address, to use a tablet"}
  - arg: {name: calibrations, default: "", description: "A folder for recordings and models, to calibrate"}
  - arg: {name: scheme, default: tanaka, description: The control scheme}
  - arg: {name: models, default: "", description: "Model files, separated by commas"}
  - arg: {name: config, default: "", description: A YAML file of settings}
  - arg: {name: preset, default: "", description: The bundled settings that lie under it}
  - arg: {name: world, default: "", description: "The world to draw; empty for none"}
  - arg: {name: places, default: "", description: "A places file; for a map, MAP.places.yaml by default"}
  - arg: {name: start, default: "", description: "Where the chair starts, as X,Y,YAW in metres and radians"}
  - arg: {name: goal, default: "", description: "Where to drive to, as X,Y in metres"}
  - arg: {name: seed, default: "0", description: Chooses the route to show}
  - arg: {name: pilot, default: "false", description: "Whether the pilot drives, with a monitor of its own"}
  - arg: {name: pilot_eeg, default: "", description: The recordings that the pilot plays}
  - arg: {name: file, default: "", description: The recording that plays in place of a stream}
  - arg: {name: marker_stream, default: "", description: The LSL stream of another program's stimuli}
  - arg: {name: record, default: "", description: "With calibrations, a folder for a bag of each drive"}
  - arg: {name: replayed, default: "", description: "The bag that is being played, to watch only"}
  - arg: {name: namespace, default: "", description: "The chair's namespace, where several share a ROS domain"}

  - push_ros_namespace: {namespace: $(var namespace)}

  - node:
      unless: $(equals x$(var console) xrunning)
      pkg: neurochair_console
      exec: console
      name: console
      output: screen
      param:
        - {name: port, value: $(var console)}
        - {name: host, value: $(var console_host), type: str}
        - {name: calibrations, value: $(var calibrations), type: str}
        - {name: scheme, value: $(var scheme), type: str}
        - {name: models, value: $(var models), type: str}
        - {name: config, value: $(var config), type: str}
        - {name: preset, value: $(var preset), type: str}
        - {name: world, value: $(var world), type: str}
        - {name: places, value: $(var places), type: str}
        - {name: start, value: $(var start), type: str}
        - {name: goal, value: $(var goal), type: str}
        - {name: seed, value: $(var seed)}
        - {name: pilot, value: $(var pilot)}
        - {name: pilot_eeg, value: $(var pilot_eeg), type: str}
        - {name: file, value: $(var file), type: str}
        - {name: marker_stream, value: $(var marker_stream), type: str}
        - {name: replayed, value: $(var replayed), type: str}
        - {name: record, value: $(var record), type: str}
