"""Planners' tables, as CSV or XLSX: stops and edited routes."""
