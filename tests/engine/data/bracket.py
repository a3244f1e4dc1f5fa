"""The model of the sample checkpoints. It avoids functions that maths libraries round apart."""

import hivefront as hf


def bracket(x):
    width, height, hole = x
    area = width * height * (1 - hole)
    return area, 1 / (area * height * height), 1 / (area * height)


problem = hf.Problem(
    bracket,
    [0.01, 0.01, 0],
    [1, 1, 0.9],
    ["mass", "sag"],
    outputs=["stress"],
    constraints="stress <= 250",
)
