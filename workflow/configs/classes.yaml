# Do crews save vehicles in all six of Solomon's classes, as they do in the paper's R1?
run: classes
experiment:
  instances: [C1, C2, R1, R2, RC1, RC2]
  methods:
    lns: {seconds: 3}
  seeds: [1, 2, 3]
  vary:
    max_crew: [1, 3]
