"""The planner's tools: mending a plan, and weighing trucks against people."""
