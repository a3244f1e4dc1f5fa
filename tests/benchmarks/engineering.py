"""Design problems from the literature that Tanabe and Ishibuchi (2020) collect, and pymoo's.

Each function returns its objectives, then its constraints, which must be at most 0.
"""

from math import sqrt


def four_bar_truss(x):
    a, b, c, d = x
    root = sqrt(2)
    volume = 200 * (2 * a + root * b + sqrt(c) + d)
    return volume, 0.01 * (2 / a + 2 * root / b - 2 * root / c + 2 / d)


def pressure_vessel(x):
    shell, head, radius, length = 0.0625 * x[0], 0.0625 * x[1], x[2], x[3]
    cost = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    cost += 3.1661 * shell**2 * length + 19.84 * shell**2 * radius
    volume = 3.141592653589793 * radius**2 * (length + 4 / 3 * radius)
    return cost, -volume, 0.0193 * radius - shell, 0.00954 * radius - head


def hatch_cover(x):
    flange, height = x
    bending, deflection = 4500 / (flange * height), 562_000 / (700_000 * flange * height**2)
    limits = bending / 700 - 1, 4 / height - 1, deflection / 1.5 - 1
    return flange + 120 * height, deflection, *limits, bending / (7000 * flange**2) - 1


def coil_spring(x):
    coils, outer, wire = x
    index = outer / wire
    stress = 8 * ((4 * index - 1) / (4 * index - 4) + 0.615 / index) * 1000 * outer
    stress /= 3.141592653589793 * wire**3
    stiffness = 11.5e6 * wire**4 / (8 * coils * outer**3)
    length = 1000 / stiffness + 1.05 * (coils + 2) * wire
    limits = stress / 189_000 - 1, length / 14 - 1, 1 - index / 3, 50 / stiffness - 1
    return 2.4674 * outer * wire**2 * (coils + 2), stress, *limits, 1 - 560 / stiffness


def speed_reducer(x):
    face, module, teeth, first, second, one, two = x
    weight = 0.7854 * face * module**2 * (10 * teeth**2 / 3 + 14.933 * teeth - 43.0934)
    weight += 7.477 * (one**3 + two**3) - 1.508 * face * (one**2 + two**2)
    weight += 0.7854 * (first * one**2 + second * two**2)
    pitch = module * teeth
    stress = sqrt((745 * first / pitch) ** 2 + 1.69e7) / (0.1 * one**3)
    other = sqrt((745 * second / pitch) ** 2 + 1.575e8) / (0.1 * two**3)
    gears = 27 / (face * module * pitch) - 1, 397.5 / (face * pitch**2) - 1, pitch / 40 - 1
    shafts = 1.93 * first**3 / (pitch * one**4) - 1, 1.93 * second**3 / (pitch * two**4) - 1
    room = face / module - 12, 5 - face / module, 1.9 - first + 1.5 * one, 1.9 - second + 1.1 * two
    return weight, stress, *gears, *shafts, *room, stress / 1300 - 1, other / 1100 - 1


def gear_train(x):
    error = abs(6.931 - x[2] / x[0] * x[3] / x[1])
    return error, max(x[0], x[1], x[2], x[3]), error / 6.931 - 0.5


def crashworthiness(x):
    a, b, c, d, e = x
    mass = 1640.2823 + 2.3573285 * a + 2.3220035 * b + 4.5688768 * c + 7.7213633 * d + 4.4559504 * e
    pulse = 6.5856 + 1.15 * a - 1.0427 * b + 0.9738 * c + 0.8364 * d - 0.3695 * a * d
    pulse += 0.0861 * a * e + 0.3628 * b * d - 0.1106 * a**2 - 0.3437 * c**2 + 0.1764 * d**2
    intrusion = -0.0551 + 0.0181 * a + 0.1024 * b + 0.0421 * c - 0.0073 * a * b + 0.024 * b * c
    intrusion -= 0.0118 * b * d + 0.0204 * c * d + 0.008 * c * e + 0.0241 * b**2 - 0.0109 * d**2
    return mass, pulse, intrusion


def water_resources(x):
    a, b, c = x
    flood = 1 / (a * b)
    costs = 106780.37 * (b + c) + 61704.67, 3000 * a, 305700 * 2289 * b / (0.06 * 2289) ** 0.65
    damage = 250 * 2289 * 2.718281828459045 ** (-39.75 * b + 9.9 * c + 2.74)
    return (
        *costs,
        damage,
        25 * (1.39 * flood + 4940 * c - 80),
        0.00139 * flood + 4.94 * c - 1.08,
        0.000306 * flood + 1.082 * c - 1.0986,
        12.307 * flood + 49408.24 * c + 4051.02 - 50000,
        2.098 * flood + 8046.33 * c - 696.71 - 16000,
        2.138 * flood + 7883.39 * c - 705.04 - 10000,
        0.417 * a * b + 1721.26 * c - 136.54 - 2000,
        0.164 * flood + 631.13 * c - 54.48 - 550,
    )


def i_beam(x):
    height, width, web, flange = x
    inner = height - 2 * flange
    inertia = web * inner**3 + 2 * width * flange * (4 * flange**2 + 3 * height * inner)
    sideways = inner * web**3 + 2 * flange * width**3
    stress = 180_000 * height / inertia + 15_000 * width / sideways
    return 2 * width * flange + web * inner, 60_000 / inertia, stress - 16


def stepped_cantilever(x):
    """Five segments of 100 cm, each with a width and a height, under 50 kN at the tip."""
    widths, heights = x[:5], x[5:]
    volume = deflection = 0.0
    limits = []
    for i in range(5):
        volume += 100 * widths[i] * heights[i]
        deflection += ((5 - i) ** 3 - (4 - i) ** 3) * 1e4 / (widths[i] * heights[i] ** 3)
        limits.append(3e7 * (5 - i) / (widths[i] * heights[i] ** 2) / 14_000 - 1)
        limits.append(heights[i] / widths[i] / 20 - 1)
    return volume, deflection, *limits


# The function, its objectives, its bounds, and its integer variables.
DESIGNS = {
    "Four-bar truss": (four_bar_truss, 2, [1, 2**0.5, 2**0.5, 1], [3] * 4, ()),
    "Pressure vessel": (pressure_vessel, 2, [1, 1, 10, 10], [100, 100, 200, 240], (0, 1)),
    "Hatch cover": (hatch_cover, 2, [0.5, 0.5], [4, 50], ()),
    "Coil spring": (coil_spring, 2, [1, 0.6, 0.09], [70, 3, 0.5], (0,)),
    "Speed reducer": (
        speed_reducer,
        2,
        [2.6, 0.7, 17, 7.3, 7.3, 2.9, 5],
        [3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5],
        (2,),
    ),
    "Gear train": (gear_train, 2, [12] * 4, [60] * 4, (0, 1, 2, 3)),
    "Crashworthiness": (crashworthiness, 3, [1] * 5, [3] * 5, ()),
    "Water resources": (water_resources, 5, [0.01] * 3, [0.45, 0.1, 0.1], ()),
    "I-beam": (i_beam, 2, [10, 10, 0.9, 0.9], [80, 50, 5, 5], ()),
    "Stepped cantilever": (stepped_cantilever, 2, [1] * 5 + [30] * 5, [5] * 5 + [65] * 5, ()),
}
