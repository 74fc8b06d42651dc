"""What the cross-checks share.

Each is a function of cumulative triangles that returns a `CrossCheck`. The triangles may be trapezoids and may lack an
accident year. Data that a method cannot use give a reason; a wrong option raises InputError, placed at its name.
"""
