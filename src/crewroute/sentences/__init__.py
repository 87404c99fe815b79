"""The words for each cause, in every language. What finds a cause states it only as data."""
