"""Seeded small problems, and each one written out for a conic solver from its definition."""

import itertools
import math
import zlib
from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from scipy import optimize, stats
from scipy.special import xlogy

PENALTIES = (
    "L1",
    "SLOPE_LINEAR",
    "SLOPE_BH",
    "SLOPE_OSCAR",
    "SLOPE_GIVEN",
    "GROUP",
    "SPARSE_GROUP",
    "ELASTIC_NET",
    "FUSED",
    "MULTI_TASK",
)
TARGETS = ("rho", "ratio", "pursuit", "noise", "lambda", "sqrt", "pivotal")
OPTIONS = (
    "intercept",
    "standardize",
    "row_weights",
    "penalty_weights",
    "non_negative",
    "refit",
    "poly",
    "bisection",
)
# What each loss but the squared one takes beside those options.
LOSSES = {
    "logistic": ("offset",),
    "poisson": ("offset",),
    "cox": ("offset", "strata", "breslow"),
    "multinomial": (),
}
FREE, EXCLUDED, CONSTANT = 1, 2, 3
TASKS = 3


@dataclass(frozen=True)
class Case:
    penalty: str
    target: str
    options: tuple

    def __str__(self):
        return "-".join([self.penalty, self.target, *self.options])

    @property
    def loss(self):
        return next((option for option in self.options if option in LOSSES), "squared")

    def allowed(self):
        """The case without the options that its model refuses."""
        refused = {"poly"} if self.penalty == "FUSED" else set()
        joint = self.penalty == "MULTI_TASK" or self.loss == "multinomial"
        if joint and "penalty_weights" in self.options:
            refused.add("non_negative")
        if self.loss != "squared":
            refused.add("refit")
        target = (
            "sqrt" if (self.penalty, self.target) == ("ELASTIC_NET", "pivotal") else self.target
        )
        return Case(self.penalty, target, tuple(o for o in self.options if o not in refused))


def cases():
    """Each option alone under each penalty and target, all pairs, all at once, and random mixes."""
    found = [Case(penalty, target, ()) for penalty in PENALTIES for target in TARGETS]
    found += [Case(penalty, "rho", (option,)) for penalty in PENALTIES for option in OPTIONS]
    found += [Case("L1", target, (option,)) for target in TARGETS for option in OPTIONS]
    found += [Case("L1", target, ("newton",)) for target in TARGETS]
    found += [Case("L1", "ratio", pair) for pair in itertools.combinations(OPTIONS, 2)]
    found += [Case(penalty, "ratio", OPTIONS) for penalty in PENALTIES]
    found += [Case("L1", "unreachable", options) for options in [(), OPTIONS[:5]]]
    random = np.random.default_rng(0)
    for penalty, target in itertools.product(PENALTIES, TARGETS):
        mix = tuple(option for option in OPTIONS if random.random() < 0.5)
        found.append(Case(penalty, target, mix))
    for loss, own in LOSSES.items():
        for penalty, target in itertools.product(PENALTIES, ("ratio", "lambda")):
            mix = tuple(option for option in OPTIONS + own if random.random() < 0.5)
            if loss != "multinomial" or not penalty.startswith(("SLOPE", "FUSED")):
                found += [Case(penalty, target, (loss, *options)) for options in [(), mix]]
        found += [Case("L1", "ratio", (loss, option)) for option in OPTIONS + own]
        found += [Case("L1", "unreachable", (loss, "intercept"))]
    found += [Case("L1", "ratio", ("offset", "intercept"))]
    return list(dict.fromkeys(case.allowed() for case in found))


class Problem:
    def __init__(self, case):
        self.case = case
        self.has = set(case.options)
        random = np.random.default_rng(zlib.crc32(str(case).encode()))
        self.loss = case.loss
        curved = self.loss != "squared"
        rows = (
            {"squared": 30, "cox": 60}.get(self.loss, 200) if case.target == "unreachable" else 12
        )
        joint = case.penalty == "MULTI_TASK" and self.loss != "cox"
        tasks = TASKS if joint or self.loss == "multinomial" else 1
        if self.loss == "cox":
            self.has.add("intercept")  # It changes nothing, and so neither does a constant column.
        width = 4 if "poly" in self.has else 16
        self.inputs = random.normal(0.3, 1, (rows, width)) * random.uniform(0.3, 3, width)
        self.inputs[:, CONSTANT] = 1.5
        self.a = self._expanded() if "poly" in self.has else self.inputs
        columns = self.a.shape[1]
        self.w = random.uniform(0.2, 4, rows) if "row_weights" in self.has else np.ones(rows)
        self.penalty_weights = np.ones(columns)
        if "penalty_weights" in self.has:
            self.penalty_weights = random.uniform(0.5, 2, columns)
            self.penalty_weights[[FREE, EXCLUDED]] = 0, np.inf
        self.groups = random.permutation(columns) // 3
        self.group_weights = random.uniform(0.5, 2, self.groups.max() + 1)
        self.parameters = {
            "SLOPE_BH": [0.2],
            "SLOPE_OSCAR": [1.5],
            "SPARSE_GROUP": [0.4],
            "ELASTIC_NET": [0.6],
            "FUSED": [0.3],
        }.get(case.penalty, sorted(random.uniform(0.1, 2, columns), reverse=True))
        self.costs = self._costs()
        # A non-negative mix of allowed columns, so that every target but one is within reach.
        allowed = np.isfinite(self.costs)
        truth = random.exponential(size=(columns, tasks)) ** 3 * allowed[:, None]
        truth[FREE] *= not curved  # Or that column alone might separate the classes.
        self.b = self.a @ truth + (5 if "intercept" in self.has else 0)
        if case.target == "unreachable":
            self.b += self.b.std() * random.normal(size=(rows, tasks))
        self.offsets = random.normal(0, 0.3, rows) * ("offset" in self.has)
        self.events = np.arange(rows) % 4 > 0
        self.strata = np.arange(rows) % 3 * ("strata" in self.has) // 2
        self.b = self._for_loss(self.b)
        self.norm = self._empty_norm()
        ratio = 0.97 if "non_negative" in self.has else 0.6 if self.loss == "cox" else 0.3
        self.kind, self.value = {
            "rho": ("RHO", 0.1 * self.norm),
            "ratio": ("RHO_RATIO", ratio if curved else 0.2 if "offset" in self.has else 0.05),
            "pursuit": ("RHO", 0),
            "unreachable": ("RHO_RATIO", 0.01),
            "noise": ("NOISE_SD", 0.03 * self.norm),
            "lambda": ("LAMBDA", 0.1 * self.norm),
            "sqrt": ("SQRT_LASSO", 0.9),
            "pivotal": ("SQRT_LASSO", math.nan),
        }[case.target]

    def as_json(self):
        finders = {"bisection", "newton"} & self.has
        return {
            "a": self.inputs.tolist(),
            "labels": self.labels().T.tolist(),
            "loss": self.loss.upper(),
            "offsets": self.offsets.tolist() if "offset" in self.has else None,
            "events": (1.0 * self.events).tolist() if self.loss == "cox" else None,
            "strata": self.strata.astype(str).tolist() if "strata" in self.has else None,
            "rowWeights": self.w.tolist(),
            "penaltyWeights": self.penalty_weights.tolist(),
            "penalty": self.case.penalty,
            "parameters": self.parameters,
            "groups": self.groups.tolist(),
            "groupWeights": self.group_weights.tolist(),
            "target": self.kind,
            "value": self.value,
            "rootFinder": finders.pop().upper() if finders else "SECANT",
            "degree": 2 if "poly" in self.has else 0,
            "options": self.case.options,
        }

    def labels(self):
        """A column for each label. The classes that b indicates are one."""
        return self.b.argmax(axis=1, keepdims=True) if self.loss == "multinomial" else self.b

    def rho(self):
        if self.kind == "NOISE_SD":
            fitted = ("intercept" in self.has) + np.count_nonzero(self.costs == 0)
            return self.value * math.sqrt(
                stats.chi2.ppf(0.95, self.b.size - self.b.shape[1] * fitted)
            )
        return self.value * (self.norm if self.kind == "RHO_RATIO" else 1)

    def variables(self):
        """x and the intercept, a column for each label, and the options' constraints on them."""
        tasks = self.b.shape[1]
        x, intercept = cp.Variable((len(self.costs), tasks)), cp.Variable((1, tasks))
        constraints = [x[j] == 0 for j in np.flatnonzero(np.isinf(self.costs))]
        constraints += [x >= 0] if "non_negative" in self.has else []
        constraints += [] if "intercept" in self.has else [intercept == 0]
        return x, intercept, constraints

    def residual(self, x, intercept):
        return np.diag(np.sqrt(self.w)) @ (self.b - self._scores(x, intercept))

    def deviance(self, x, intercept):
        scores = self._scores(x, intercept)
        if self.loss == "squared":
            return cp.sum_squares(self.residual(x, intercept))
        if self.loss == "logistic":
            return 2 * cp.sum(self.w @ cp.logistic(-cp.multiply(2 * self.b - 1, scores)))
        if self.loss == "cox":
            return 2 * self._partial_likelihood(scores[:, 0])
        own = cp.multiply(self.b, scores)
        if self.loss == "multinomial":
            return 2 * self.w @ (cp.log_sum_exp(scores, axis=1) - cp.sum(own, axis=1))
        return 2 * cp.sum(self.w @ (cp.exp(scores) - own - self.b + xlogy(self.b, self.b)))

    def _partial_likelihood(self, scores):
        """Its negative logarithm, less the infimum of that."""
        times, total = self.b[:, 0], 0
        for time, stratum in set(zip(times[self.events], self.strata[self.events], strict=True)):
            at_risk = (times >= time) & (self.strata == stratum)
            tied = at_risk & self.events & (times == time)
            count, weight = tied.sum(), self.w[tied].sum()
            total -= (self.w * tied) @ scores
            for gone in np.arange(count) / count * ("breslow" not in self.has):
                risks = (self.w * (1 - gone * tied))[at_risk] / (weight * (1 - gone))
                total += weight / count * cp.log_sum_exp(scores[at_risk] + np.log(risks))
        return total

    def _scores(self, x, intercept):
        return self.a @ x + np.ones((len(self.a), 1)) @ intercept + self.offsets[:, None]

    def _for_loss(self, b):
        ranks = (stats.rankdata(b, axis=0) - 1) / len(b)
        return {
            "squared": b,
            "logistic": 1.0 * (b > np.median(b, axis=0)),
            "poisson": np.floor(np.exp(3 * ranks - 0.5)),
            "cox": np.ceil(len(b) / 2 * (1 - ranks)),
            "multinomial": np.eye(TASKS)[(TASKS * ranks[:, 0]).astype(int)],
        }[self.loss]

    def _empty_norm(self):
        tasks = self.b.shape[1]
        intercept = cp.Variable((1, tasks), value=np.zeros((1, tasks)))
        deviance = self.deviance(np.zeros((self.a.shape[1], tasks)), intercept)

        def at(values):
            intercept.value = values[None]
            return deviance.value

        best = np.zeros(tasks)
        if "intercept" in self.has and self.loss != "cox":
            mean = np.average(self.b, axis=0, weights=self.w)
            shift = np.average(self.offsets, weights=self.w)
            exposure = np.average(np.exp(self.offsets), weights=self.w)
            best = mean - shift if self.loss == "squared" else np.log(mean / exposure)
            if self.loss == "logistic":
                best = optimize.minimize(at, best, jac="3-point", tol=1e-7).x
        return math.sqrt(at(best))

    def penalty(self, x):
        costs = np.where(np.isinf(self.costs), 0, self.costs)
        if self.case.penalty == "MULTI_TASK":
            return costs @ cp.norm(x, axis=1)
        return sum(self._penalty_of_one(costs, x[:, task]) for task in range(x.shape[1]))

    def _penalty_of_one(self, costs, x):
        u = cp.multiply(costs, x)
        ratio = self.parameters[0]
        if self.case.penalty == "ELASTIC_NET":
            return ratio * cp.norm1(u) + (1 - ratio) * cp.sum_squares(u) / 2
        if self.case.penalty == "FUSED":
            # A column outside the penalty counts with whatever value is cheapest.
            u += cp.multiply(costs == 0, cp.Variable(len(costs)))
            return ratio * cp.norm1(u) + (1 - ratio) * cp.tv(u)
        if self.case.penalty == "L1":
            return cp.norm1(u)
        if self.case.penalty.startswith("SLOPE"):
            steps = -np.diff(self._slope_weights(), append=0)
            terms = [step * cp.sum_largest(cp.abs(u), k) for k, step in enumerate(steps[:-1], 1)]
            return sum(terms) + steps[-1] * cp.norm1(u)
        ratio = ratio if self.case.penalty == "SPARSE_GROUP" else 0
        norms = [w * cp.norm(u[self.groups == g]) for g, w in enumerate(self.group_weights)]
        return ratio * cp.norm1(u) + (1 - ratio) * sum(norms)

    def _slope_weights(self):
        n = len(self.costs)
        i = np.arange(1, n + 1)
        return {
            "SLOPE_LINEAR": 1 - (i - 1) / (n - 1),
            "SLOPE_BH": stats.norm.ppf(1 - self.parameters[0] * i / (2 * n)),
            "SLOPE_OSCAR": 1 + self.parameters[0] * (n - i) / (n - 1),
            "SLOPE_GIVEN": np.array(self.parameters),
        }[self.case.penalty]

    def _expanded(self):
        variables = range(self.inputs.shape[1])
        return np.column_stack(
            [
                self.inputs[:, list(monomial)].prod(axis=1)
                for degree in range(3)
                for monomial in itertools.combinations_with_replacement(variables, degree)
            ]
        )

    def _costs(self):
        costs = self.penalty_weights.copy()
        # A constant adds nothing to an intercept, but may still join two fused runs.
        if "standardize" in self.has or ("intercept" in self.has and self.case.penalty != "FUSED"):
            costs[np.ptp(self.a, axis=0) == 0] = np.inf
        if "standardize" in self.has:
            varied = np.isfinite(costs)
            costs[varied] *= np.sqrt(np.diag(np.cov(self.a.T, aweights=self.w)))[varied]
        return costs
