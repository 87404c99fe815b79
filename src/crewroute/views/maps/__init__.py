"""A plan on a map.

`scene` says what is shown, and `atlas` lays it out in panels, which `page` draws as SVG and
`plotted` with matplotlib. `files` writes the scene as GeoJSON and GPX.
"""
