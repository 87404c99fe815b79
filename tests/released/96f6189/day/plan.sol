Route #1: 2 3 1
Crews: 1
Vehicle ids: van
Walks: 3=5,4
Cost: 104.04295634824952
# settings: {"service": "given", "max_crew": 3, "vehicles": "fleet.csv", "shift": 150.0, "overtime": 0.0, "digest": "82c460941ffb9964"}
