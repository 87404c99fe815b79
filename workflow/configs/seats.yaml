# What does each seat in the cab buy?
run: seats
experiment:
  instances: [R1]
  methods:
    lns: {seconds: 3}
  seeds: [1, 2, 3]
  vary:
    max_crew: [1, 2, 3, 4, 5]
