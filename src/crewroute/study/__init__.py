"""The study: its config, its jobs, the published figures, and the tables made from both."""
