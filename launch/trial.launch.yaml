# The pilot and the referee of a simulated run. It takes the arguments of the file that includes it.
launch:
  - node:
      if: $(var pilot)
      pkg: neurochair_nodes
      exec: pilot
      name: pilot
      output: screen
      param:
        - &world {name: world, value: $(var world), type: str}
        - &places {name: places, value: $(var places), type: str}
        - &start {name: start, value: $(var start), type: str}
        - &goal {name: goal, value: $(var goal), type: str}
        - &seed {name: seed, value: $(var seed)}
        - &scheme {name: scheme, value: $(var scheme), type: str}
        - {name: models, value: $(var models), type: str}
        - {name: config, value: $(var config), type: str}
        - {name: stream, value: $(var stream), type: str}
        - {name: pilot_eeg, value: $(var pilot_eeg), type: str}
        - {name: labels, value: $(var labels), type: str}
        - {name: scramble, value: $(var scramble)}
        - {name: pace, value: $(var pace ideal), type: str}
        - {name: map, value: "$(var map '')", type: str}
        - {name: keepout, value: "$(var keepout '')", type: str}

  - node:
      pkg: neurochair_nodes
      exec: referee
      name: referee
      output: screen
      on_exit: shutdown
      param:
        - *world
        - *places
        - *start
        - *goal
        - *seed
        - *scheme
        - {name: result, value: $(var result), type: str}
        - {name: pilot, value: $(var pilot)}
        - {name: end_on_fault, value: $(var end_on_fault)}
