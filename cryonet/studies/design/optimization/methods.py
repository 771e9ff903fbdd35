"""A problem handed to scipy's optimisers. Each function says whether it has reached an optimum."""

import numpy as np
from scipy.optimize import Bounds, minimize, nnls

from cryonet.language.curve import Array
from cryonet.studies.design.optimization.problem import FEASIBLE, Problem

# Above this many parameters, SLSQP's dense matrices cost more than the studies do.
MOST_DENSE = 40
# Of a criterion's scale. A piece this near to its limit is active, and a gradient this small is zero.
ACTIVE, STATIONARY = 1e-4, 1e-2
MOST_RESTARTS = 3
TOLERANCE = 1e-8  # Of SLSQP. It must stay above that to which a limit is found.
# The method of multipliers. Its penalty doubles whenever a round of iterations leaves a quarter of the gap.
FIRST_PENALTY, HIGHEST_PENALTY, ROUND = 3.0, 1e3, 4
EVEN_SHARE = 0.02  # Of the penalty: what the pieces get regardless of their multipliers.
GAIN = 1e-4  # Of the objective's scale: it stops when less than this is left to gain.


def solve(problem: Problem) -> bool:
    u = problem.variables.start
    problem.rescale(u)
    if u.size > MOST_DENSE:
        return _with_multipliers(problem, u)
    for _ in range(MOST_RESTARTS):
        _minimise_highest(problem, u, "SLSQP")
        problem.rescale(u := problem.best.u)
        if _is_stationary(problem, u):
            return True
        if not problem.best.is_exact:  # Differences cannot settle on a kink inside a study, or in its noise.
            return _minimise_highest(problem, u, "COBYLA")
    return False


def _minimise_highest(problem: Problem, u: Array, method: str) -> bool:
    """The last variable is a ceiling on the objective's pieces. To lower that is a smooth problem."""
    variables, count = problem.variables, problem.levels(u)[0].size

    def slack(x: Array) -> Array:
        objective, *constraints = problem.levels(x[:-1])
        return -np.concatenate([objective - x[-1], *constraints])

    def slack_jacobian(x: Array) -> Array:
        jacobian = -np.vstack(problem.jacobians(x[:-1]))
        return np.column_stack([jacobian, np.arange(len(jacobian)) < count])

    start, last = np.append(u, problem.levels(u)[0].max()), np.eye(u.size + 1)[-1]
    bounds = Bounds(np.append(variables.low, -np.inf), np.append(variables.high, np.inf))
    if method == "SLSQP":
        steps = 50 if problem.point(u).is_exact else 8
        given = {"jac": lambda x: last, "tol": TOLERANCE, "options": {"maxiter": steps + 3 * u.size}}
    else:
        given = {"tol": ACTIVE, "options": {"rhobeg": 0.05, "maxiter": 200 * u.size}}
    constraints = {"type": "ineq", "fun": slack, "jac": slack_jacobian}
    found = minimize(lambda x: x[-1], start, method=method, bounds=bounds, constraints=constraints, **given)
    return bool(found.success)


def _is_stationary(problem: Problem, u: Array) -> bool:
    """The Karush-Kuhn-Tucker conditions: the gradients of what is active balance, with positive weights."""
    variables, (objective, *constraints) = problem.variables, problem.levels(u)
    is_active = np.concatenate([objective - objective.max(), *constraints]) > -ACTIVE
    normals = np.eye(u.size)
    gradients = np.vstack(
        [
            np.vstack(problem.jacobians(u))[is_active],
            -normals[u < variables.low + ACTIVE],
            normals[u > variables.high - ACTIVE],
        ]
    )
    is_objective = np.arange(len(gradients)) < is_active[: objective.size].sum()
    weights, _ = nnls(np.vstack([gradients.T, is_objective]), np.eye(u.size + 1)[-1], maxiter=10_000)
    return bool(np.abs(weights @ gradients).sum() < STATIONARY * weights[is_objective].sum())


def _with_multipliers(problem: Problem, u: Array) -> bool:
    """L-BFGS-B on the augmented Lagrangian, whose gradient takes one adjoint solve however many pieces count.

    See Nocedal and Wright, "Numerical Optimization", on the method of multipliers.
    """
    lagrangian, last_gap = _Lagrangian(problem, u), np.inf
    while True:
        start, highest = u, problem.levels(u)[0].max()
        u = lagrangian.minimised(u)
        objective, *constraints = problem.levels(u)
        if lagrangian.has_new_rivals:
            u = start if objective.max() > highest else u
            lagrangian.share_among_rivals(u)
            continue
        weights = lagrangian.multipliers = lagrangian.weights(u)
        gap = objective.max() - weights[0] @ objective
        gap += sum(w @ np.abs(levels) for w, levels in zip(weights[1:], constraints, strict=True))
        is_feasible = all(levels.max() < FEASIBLE for levels in constraints)
        if is_feasible and gap + lagrangian.expected_gain(u) < GAIN:
            return True
        if np.array_equal(u, start) and lagrangian.penalty == HIGHEST_PENALTY:
            return False
        if gap > max(last_gap / 4, GAIN) or np.array_equal(u, start):
            lagrangian.penalty = min(2 * lagrangian.penalty, HIGHEST_PENALTY)
        last_gap = gap


class _Lagrangian:
    """The multipliers of the objective's pieces sum to 1. They are shared by the rivals for the highest."""

    def __init__(self, problem: Problem, u: Array) -> None:
        self._problem, self.penalty = problem, FIRST_PENALTY
        levels = problem.levels(u)
        self._rivals = np.arange(levels[0].size) == levels[0].argmax()
        self.multipliers = [np.zeros(each.size) for each in levels]
        self.share_among_rivals(u)

    @property
    def has_new_rivals(self) -> bool:
        return bool(self._rivals.sum() > 1.5 * self._sharing)

    def share_among_rivals(self, u: Array) -> None:
        """Equal multipliers for the rivals, and for the constraints those that balance them best."""
        self._sharing = self._rivals.sum()
        highest = [np.eye(1, each.size, int(each.argmax()))[0] for each in self._problem.levels(u)[1:]]
        self.multipliers = [self._rivals / self._sharing, *highest]
        if highest:
            objective, *constraints = self._problem.gradients(u, self.multipliers)
            root = np.sqrt(self._curvature(u))
            factors, _ = nnls(np.transpose(constraints / root), -objective / root)
            self.multipliers[1:] = [factor * each for factor, each in zip(factors, highest, strict=True)]

    def weights(self, u: Array) -> list[Array]:
        """The derivatives of the augmented Lagrangian by the levels, which are also the next multipliers."""
        levels, penalties = self._problem.levels(u), self._penalties()
        terms = zip(self.multipliers, penalties, levels, strict=True)
        objective, *constraints = (multiplier + penalty * each for multiplier, penalty, each in terms)
        return [_summing_to_one(objective, penalties[0]), *(each.clip(0) for each in constraints)]

    def minimised(self, u: Array) -> Array:
        problem, variables, root = self._problem, self._problem.variables, np.sqrt(self._curvature(u))

        def value_and_gradient(z: Array) -> tuple[float, Array]:
            x = u + z / root
            levels, weights = problem.levels(x), self.weights(x)
            self._rivals |= levels[0] > levels[0][self._rivals].max() + FEASIBLE
            terms = zip(weights, levels, self.multipliers, self._penalties(), strict=True)
            value = sum(w @ each - ((w - m) ** 2 / penalty).sum() / 2 for w, each, m, penalty in terms)
            return value, problem.gradients(x, weights).sum(axis=0) / root

        def stop_for_new_rivals(_: Array) -> None:
            if self.has_new_rivals:
                raise StopIteration

        found = minimize(
            value_and_gradient,
            np.zeros(u.size),
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds((variables.low - u) * root, (variables.high - u) * root),
            callback=stop_for_new_rivals,
            options={"maxiter": ROUND, "maxcor": ROUND, "ftol": 0, "gtol": 1e-7},
        )
        return u + found.x / root

    def expected_gain(self, u: Array) -> float:
        """What one more step would gain, by the estimated curvature."""
        variables, gradient = (
            self._problem.variables,
            self._problem.gradients(u, self.multipliers).sum(axis=0),
        )
        step = np.clip(-gradient / self._curvature(u), variables.low - u, variables.high - u)
        return float(-gradient @ step)

    def _penalties(self) -> list[Array]:
        """A piece with a small multiplier depends on parameters that matter little, and needs a small one."""
        penalties = []
        for each in self.multipliers:
            shares = each / (each.sum() or 1.0) + EVEN_SHARE / max(int(np.count_nonzero(each)), 1)
            penalties.append(self.penalty * shares)
        return penalties

    def _curvature(self, u: Array) -> Array:
        """For a sum of powers in logarithms, a second derivative is of the size of the first."""
        sizes = np.abs(self._problem.gradients(u, self.multipliers)).sum(axis=0)
        return 2 * sizes + (1e-6 * sizes.mean() or 1.0)


def _summing_to_one(values: Array, rates: Array) -> Array:
    """`values - shift * rates`, cut off at zero, for the shift at which they sum to 1."""
    order = np.argsort(-values / rates)
    shift = np.max((np.cumsum(values[order]) - 1) / np.cumsum(rates[order]))
    return (values - shift * rates).clip(0)
