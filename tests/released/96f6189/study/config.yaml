run: old
methods:
  hm: {instances: [R101_8], tabu_iterations: 50}
  hm-frozen: {method: hm, tabu_crews: frozen, instances: [R101_8], follows: hm}
  clique:
    instances: [{source: day.csv, vehicles: fleet.csv, shift: 100}]
  exact: {instances: [R101_8], start_from: hm-frozen, verify_seconds: 60}
  mine: {function: "mine.py:solve", instances: [R101_8], seeds: [1, 2]}
