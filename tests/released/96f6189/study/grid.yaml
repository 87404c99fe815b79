run: grid
experiment:
  instances: [R101_8]
  methods: {hm: {tabu_iterations: 50}}
  vary: {max_crew: [1, 2], hm.tabu_crews: [frozen, full]}
