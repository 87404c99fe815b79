"""Halts on foot. To a route, a halt is one stop with a few modes: ways of sharing out its walks.

`halts` keeps who is served from where, and `modes` knows the modes of any such group. They come
from `listing`, which tries all ways, or from `greedy`. None of this is compiled for a day on which
nobody walks.
"""
