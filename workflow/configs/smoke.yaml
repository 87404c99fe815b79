# Every rule once or twice, in under a minute: what the tests run.
run: smoke
instances:
  whole: [R101]
  first_five: []
  subsets: [R101_25]
methods:
  hm: {tabu_iterations: 200}
  lns: {instances: [subsets], iterations: 2000, seeds: [1]}
  bky02: {seconds: 20}
  clique: {instances: [subsets]}
  exact: {instances: [subsets], seconds: 20}
