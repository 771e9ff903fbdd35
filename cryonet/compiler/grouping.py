"""Sorts the components of a plan into batches, in a reproducible order."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from cryonet.compiler.batch import Batch
from cryonet.compiler.variant import Variant, declarations_with, gain_name
from cryonet.errors import ModelError
from cryonet.language.component import Component
from cryonet.language.parameters import DEFAULT_LOAD, Load, Option, Parameter
from cryonet.language.signals import Signal
from cryonet.language.variables import Lookup, Switch
from cryonet.network.followed import Cell, readings_in, varying_values
from cryonet.network.site import Plan


def batches_of(plan: Plan) -> Iterator[Batch]:
    followed: dict[int, dict[tuple[str, Cell], None]] = {}
    for each in plan.followed:
        followed.setdefault(each.source, {})[each.result, each.cell] = None
    alike: dict[tuple[Any, ...], list[int]] = {}
    for i, (component, settings) in enumerate(zip(plan.flat.components, plan.settings, strict=True)):
        places = component._replaceable
        submodels = (
            tuple((p, type(settings[p])) for p in places if settings.get(p) is not None) if places else ()
        )
        varying = (
            _varying_forms(component, settings) if component._varying or component._inputs or places else ()
        )
        alike.setdefault((type(component), submodels, varying, tuple(followed.get(i, ()))), []).append(i)
    for key, members in alike.items():
        yield from _batches_of_kind(plan, members, *key)


def _varying_forms(component: Component, settings: dict[str, Any]) -> tuple[tuple[str, bool, bool, int], ...]:
    """For each parameter that varies: whether it has a signal and a profile, and how many readings."""
    forms = []
    for name, value in varying_values(component, settings).items():
        has_signal, has_profile = (
            any(getattr(t, part) for t in value.terms) for part in ("signal", "profile")
        )
        forms.append((name, has_signal, has_profile, len(readings_in(value))))
    return tuple(forms)


def _batches_of_kind(
    plan: Plan,
    members: list[int],
    kind: type[Component],
    submodels: tuple[Any, ...],
    varying: Sequence[tuple[str, bool, bool, int]],
    followed: tuple[tuple[str, Cell], ...],
) -> Iterator[Batch]:
    flat, declarations = plan.flat, declarations_with(kind, submodels).items()
    values = [vars(flat.components[i]) for i in members]
    settings = [plan.settings[i] for i in members]
    parameters = kind.declared(Parameter)
    # What each instance is asked, column by column, since most columns tell no two instances apart.
    forms = [
        [type(v[name]) for v in values]
        for name, p in parameters.items()
        if not isinstance(p, Load) or p.default is None
    ]
    choices = {n: [v[n] for v in values] for n, option in kind.declared(Option).items() if option.structural}
    choices |= {n: [s.get(n) for s in settings] for n, each in declarations if isinstance(each, Switch)}
    lookups = [[s.get(n) for s in settings] for n, each in declarations if isinstance(each, Lookup)]
    free = {
        name: (flat.degree[flat.junction[flat.first_terminal[members] + offset]] == 1).tolist()
        for offset, (name, port) in enumerate(kind.ports.items())
        if port.optional
    }
    for group in _groups(kind, len(members), [*forms, *choices.values(), *lookups, *free.values()]):
        first = group[0]
        given = {name: values[first][name] for name in parameters}
        absent = {n for n, value in given.items() if value is None} | {n for n in free if free[n][first]}
        signals = {n for n, value in given.items() if isinstance(value, Signal) or is_load(parameters[n])}
        for name, has_signal, _, count in varying:
            if has_signal or name in signals:
                signals |= {name, *(gain_name(name, number) for number in range(count))}
        variant = Variant(
            kind,
            signals=frozenset(signals - absent),
            absent=frozenset(absent),
            choices=tuple((name, column[first]) for name, column in choices.items()),
            submodels=submodels,
            profiles=frozenset(name for name, _, has_profile, _ in varying if has_profile),
            readings=tuple((name, count) for name, _, _, count in varying if count),
            followed=followed,
        )
        indices = [members[i] for i in group]
        instances = [flat.components[i] for i in indices]
        yield Batch(variant, np.array(indices), instances, [settings[i] for i in group])


def is_load(parameter: Any) -> bool:
    """Studies vary the default load however it was declared."""
    return isinstance(parameter, Load) or parameter.name == DEFAULT_LOAD


def _groups(kind: type, count: int, columns: list[list[Any]]) -> list[list[int]]:
    groups: dict[tuple[Any, ...], list[int]] = {}
    try:
        for key in zip(range(count), *columns, strict=True):
            groups.setdefault(key[1:], []).append(key[0])
    except TypeError as error:
        raise ModelError(
            f"The options, switches and lookups of {kind.__name__} must be hashable: {error}."
        ) from error
    return list(groups.values())
