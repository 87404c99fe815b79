"""A planner's tables of stops and of vehicles, as firms really export them."""
