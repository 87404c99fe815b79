# The whole study on short budgets: `make quick`.
run: quick
methods:
  hm: {tabu_seconds: 0.25}
  bky02: {seconds: 8}
