"""The names of a model's members in C++. A test holds them against include/catmood."""

# catmood-compile points out a likely misspelling of these, since it would go unseen.
OPTIONAL = """admissible affine allows_vacuum constant_speeds description equilibrium flux_y
    mirror_image odd_fields parameters product quantities rest_flux subcharacteristic
    vacuum_threshold velocity_of""".split()
# And of these, in a model that takes a Place.
OPTIONAL_WITH_PLACE = ["carried", "dries"]
# And of these, in a model with a flux in y.
OPTIONAL_IN_PLANE = ["mirror_image_y", "odd_fields_y"]
ALL = OPTIONAL + OPTIONAL_WITH_PLACE + OPTIONAL_IN_PLANE + """coefficients derived drag effects
    fields flux name rate realizable relaxation relaxed relaxes source sourced speeds speeds_y
    unrealizable""".split()
