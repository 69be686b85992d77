"""Seeded families with one integer parameter, awkward symbols and ranges, and often a closed form."""

import random
import warnings

from sympy import Abs, Eq, Max, Min, Mod, Piecewise, Rational, Sum, Symbol, sympify

from boundlab import Family, InputError

NAMES = ["lambda", "Max", "gamma", "two words", "α", "β2", "_u", "Sum", "floor", "oo", "if", "E", "I", "1st"]
ASSUMPTIONS = ["integer", "positive", "negative", "nonnegative", "even", "odd", "real"]


class _Draw:
    """The parts that all shapes share. The index i runs from first to last, which may be an empty range."""

    def __init__(self, seed, assuming):
        self.random, self.family = random.Random(seed), Family(f"random-{seed}")
        pick, odd = self.random.choice, self.random.sample(NAMES, 7)
        self.names = {plain: pick([plain, plain, name]) for plain, name in zip("nijxyfr", odd)}
        declared = {self.names[name]: pick([{}, {pick(ASSUMPTIONS): True}]) for name in "ij"}
        self.i, self.j = (Symbol(name, **own if assuming else {}) for name, own in declared.items())
        self.n = n = self.family.parameter(
            self.names["n"],
            at_least=pick([-2, 0, 0, 1, 1, 1, 2, 3]),
            at_most=pick([None] * 6 + [9, 70]),
            multiple_of=pick([1] * 6 + [2, 3]),
        )
        self.first, self.last = pick([1, 1, 1, 0, 0, -2, 2]), pick([n, n, n, 2 * n, n - 2, n + 1])
        self.all = self.i, self.first, self.last
        self.later = self.i, self.first + 1, self.last
        #: The place in the range, from 1 on.
        self.place = self.i - self.first + 1

    def number(self):
        return sympify(self.random.choice([1, 1, 2, 3, Rational(1, 2), Rational(3, 2)]))

    def positive(self, summed=False):
        """A coefficient that is positive all along the range."""
        k, cut = self.place, self.random.choice([2, 3, 5, 50])

        def step(before, after):
            # SymPy's Sum would pull the variable into a Piecewise.
            if summed:
                return before + (after - before) * Min(1, Max(0, k - cut))
            return Piecewise((before, k <= cut), (after, True))

        choices = [
            self.number,
            self.number,
            lambda: k,
            lambda: k + self.number(),
            lambda: Rational(1, 2) ** k,
            lambda: 2**k,
            lambda: 1 / k,
            lambda: Max(k, cut),
            lambda: Min(k, cut),
            lambda: step(self.number(), self.number()),
            self.sequence,
        ]
        return self.random.choice(choices)()

    def any_sign(self):
        i, cut = self.i, self.random.choice([0, 2, 4, 50])
        choices = [i - cut, cut - i, Max(0, 1 - i), Abs(i - cut), (-1) ** i, Mod(i, 2), self.n - i]
        return self.random.choice(choices) if self.random.random() < 0.6 else self.positive(summed=True)

    def sequence(self):
        initial, rule = self.random.choice(
            [
                ([1, 1], lambda f, k: f(k - 1) + f(k - 2)),
                ([1], lambda f, k: 2 * f(k - 1) + 1),
                ([2], lambda f, k: f(k - 1) + k),
            ]
        )
        name = self.names["f"] + "s" * len(self.family.sequences)
        return self.family.sequence(name, initial, rule)(self.place)

    def variables(self, **bounds):
        return self.family.variables(self.names["x"], self.all, **bounds)

    def push_up(self, objective):
        objective += self.random.choice([0, 0, 0, 1, self.n])
        if self.random.random() < 0.6:
            self.family.maximize(objective)
        else:
            self.family.minimize(-objective)

    def at_most(self, left, right, *ranges, tight=False):
        """The row either way round or, if `tight` allows it, as an equation."""
        forms = [left <= right, right >= left] + [Eq(left, right)] * tight
        self.family.require(f"{self.names['r']}{len(self.family.rows)}", self.random.choice(forms), *ranges)


def _box(d):
    lower, upper = d.random.choice([(0, d.positive()), (-1, d.number()), (-d.number(), 0), (2, 2)])
    x = d.variables(lower=lower, upper=upper)
    d.push_up(Sum(d.any_sign() * x[d.i], d.all))


def _caps(d):
    x = d.variables(lower=d.random.choice([0, None, -1]))
    d.at_most(d.number() * x[d.i], d.positive(), d.all, tight=True)
    d.push_up(Sum(d.number() * x[d.i], d.all))


def _chain(d):
    x = d.variables(upper=1)
    d.at_most(x[d.i - 1] + d.random.choice([1, 2, 3]) * x[d.i], d.random.choice([1, 2]), d.later)
    d.push_up(Sum(x[d.i], d.all))


def _growth(d):
    x = d.variables(lower=d.random.choice([0, None]))
    d.at_most(x[d.i], d.number(), (d.i, d.first, Min(d.first, d.last)), tight=True)
    d.at_most(x[d.i], d.number() * x[d.i - 1] + d.random.choice([0, 1]), d.later, tight=True)
    d.push_up(Sum(x[d.i], d.all))


def _prefix(d):
    x, k = d.variables(), d.place
    before = Sum(x[d.j], (d.j, d.first, d.i - 1))
    left, right = d.random.choice(
        [(x[d.i] + before, k), (2 * x[d.i] + before, 1), (k * x[d.i] + before, 1), (x[d.i] + before, k**2)]
    )
    d.at_most(left, right, d.all)
    d.push_up(Sum(d.random.choice([1, 1, 1 / k]) * x[d.i], d.all))


def _budget(d):
    x = d.variables(upper=d.random.choice([None, None, 1]))
    y = d.family.variable(d.names["y"], upper=d.number())
    d.at_most(y + Sum(x[d.i], d.all), d.random.choice([1, 3, d.n + 3]))
    d.push_up(y + Sum(d.positive(summed=True) * x[d.i], d.all))


def _ratio(d):
    x, y = d.variables(), d.family.variable(d.names["y"], lower=d.random.choice([0, None]), upper=1)
    d.at_most(y, d.random.choice([1, 2, 1 / d.place, 2**d.place]) * x[d.i], d.all)
    d.at_most(Sum(x[d.i], d.all), d.number())
    d.push_up(y)


def _backwards(d):
    x, mirror = d.variables(), d.last + d.first - d.i
    if d.random.random() < 0.5:
        d.at_most(x[mirror], d.positive(), d.all)
    else:
        d.at_most(x[d.i] + Sum(x[d.j], (d.j, d.i + 1, d.last)), d.last - d.i + d.number(), d.all)
    d.push_up(Sum(x[d.i], d.all))


def _cover(d):
    x = d.family.variables(d.names["x"], (d.i, d.first - 1, d.last))
    d.at_most(d.number(), x[d.i] + d.random.choice([0, 1, 2]) * x[d.i - 1], d.all)
    d.family.minimize(Sum(x[d.i], (d.i, d.first - 1, d.last)))


def _late(d):
    """A row whose range is empty until the parameter is large, so that small sizes mislead."""
    x, start = d.variables(upper=1), d.random.choice([4, 12, 45])
    d.at_most(2 * x[d.i], 1, (d.i, start, d.last))
    d.push_up(Sum(x[d.i], d.all))


SHAPES = [_box, _caps, _chain, _growth, _prefix, _budget, _ratio, _backwards, _cover, _late]
#: The seeds that the prover is tested on: two of each shape.
SEEDS = range(2 * len(SHAPES))


def random_family(seed, assuming=True):
    """The LP has an optimum at every value of its parameter."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*boundlab ignores the assumption")
        draw = _Draw(seed, assuming)
        try:
            SHAPES[seed % len(SHAPES)](draw)
        except InputError as error:
            assert assuming and "SymPy has already turned" in str(error)
            return random_family(seed, assuming=False)
    return draw.family


def sizes(family, far=64):
    """The eleven smallest values of the parameter, and a far one."""
    (own,) = family.parameters.values()
    last = far if own.at_most is None else own.at_most
    allowed = [n for n in range(own.at_least, last + 1) if n % own.multiple_of == 0]
    return sorted({*allowed[:11], allowed[-1]})
