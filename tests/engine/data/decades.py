import hivefront as hf


def trade(x):
    size = x[0] * x[0] * x[0] * x[0]
    return size + x[1] * x[1] * 1e-3, 1 / size


problem = hf.Problem(trade, [0.01, -1], [1, 1])
