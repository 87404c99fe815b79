# What if service is quicker or slower, and if a crew speeds it up less than in proportion?
run: service
experiment:
  instances: [R1]
  methods:
    lns: {seconds: 3}
  seeds: [1, 2, 3]
  vary:
    service_rate: [1, 2, 3]
    crew_exponent: [0.5, 0.75, 1]
