import _thread
import math
import multiprocessing
import os
import time
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import pytest
from circuits import strapped

import cryonet as cn
from cryonet.components import Bath, HeatedSurface, Inlet, Outlet, UpflowChannel


def spawned_pool(workers):
    return ProcessPoolExecutor(workers, mp_context=multiprocessing.get_context("spawn"))


@pytest.fixture(scope="module")
def dask_client():
    distributed = pytest.importorskip("distributed")
    quiet = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, **quiet) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(scope="module", params=["threads", "spawned", "dask client", "dask executor"])
def executor(request):
    if request.param.startswith("dask"):
        client = request.getfixturevalue("dask_client")
        yield client if request.param == "dask client" else client.get_executor()
    else:
        with ThreadPoolExecutor(3) if request.param == "threads" else spawned_pool(2) as pool:
            yield pool


def test_the_design_studies_give_the_same_on_workers(executor):
    from scipy.stats import uniform

    def studies(**options):
        net, read = strapped(), "source.port.T"
        spread = cn.uncertainty(
            net, {"strap.slope": uniform(0.1, 1)}, cn.steady, samples=8, read=read, **options
        )
        best = cn.optimize(
            net, {"strap.slope": (0.1, 0.2)}, lambda network: cn.steady(network)[read], **options
        )
        found = cn.fit(net, "strap.slope", pd.DataFrame({read: [5.9, 6.0]}), **options)
        return list(spread.values), best.parameters, found.parameters, found.errors

    assert studies(executor=executor) == studies()


def test_a_users_component_runs_on_workers(executor):
    cases = {"strap.slope": [0.1, -1, 0.2, 0.1]}
    table = cn.sweep(strapped(), cases, cn.steady, read="source.port.T", executor=executor)
    assert list(table["source.port.T"]) == pytest.approx([6, math.nan, math.sqrt(26), 6], nan_ok=True)
    assert "must be positive" in table["error"][1]


def test_workers_derive_a_users_equations_once(executor):
    def derivations(net):
        from cryonet.compiler.kernel import kept_kernel

        before = kept_kernel.cache_info().misses
        cn.steady(net)
        return kept_kernel.cache_info().misses - before

    table = cn.sweep(strapped(), {"strap.slope": range(1, 9)}, derivations, executor=executor)
    assert 1 <= (table["value"] > 0).sum() <= 2


def test_a_hydrogen_bath_runs_on_workers(executor):
    net = cn.Network().chain(HeatedSurface("plate", length=0.1, width=0.1), Bath("bath"))
    table = cn.sweep(net, {"bath.fluid": ["Helium", "ParaHydrogen"]}, executor=executor)
    assert list(table["value"]) == pytest.approx([6118, 72e3], rel=0.015)  # Zuber's formula.


def test_a_hydrogen_channel_gives_the_same_table_on_workers(executor):
    net = cn.Network().chain(
        Inlet("inlet", velocity=5, subcooling=0),
        UpflowChannel("channel", diameter=0.008, length=0.2, wire_diameter=7e-4),
        Outlet("outlet", p=7e5),
    )
    cases = {"inlet.fluid": ["ParaHydrogen", "Hydrogen"], "inlet.subcooling": [0, 5]}
    table = cn.sweep(net, cases, executor=executor)
    assert list(table["value"][:2]) == pytest.approx([140510, 249015], rel=0.03)  # Matsumoto's correlation.
    pd.testing.assert_frame_equal(table, cn.sweep(net, cases), rtol=1e-8)


def test_each_warning_stays_with_its_case(executor):
    def study(net, n):
        warnings.warn(f"case {n}", cn.ValidityWarning, stacklevel=1)
        return cn.steady(net)

    with pytest.warns(cn.ValidityWarning):
        table = cn.sweep(strapped(), {"n": range(6)}, study, executor=executor)
    assert list(table["warnings"]) == [f"case {n}" for n in range(6)]


def test_finished_rows_survive_a_broken_pool():
    with spawned_pool(1) as pool:
        with pytest.warns(UserWarning, match="2 of 4 cases did not finish"):
            table = cn.sweep(
                strapped(), {"n": range(4)}, lambda net, n: os._exit(1) if n == 2 else n, executor=pool
            )
        assert list(table["value"][:2]) == [0, 1]
        assert table["error"][2:].str.startswith("Not finished: BrokenProcessPool").all()
        with pytest.warns(UserWarning, match="4 of 4"):
            cn.sweep(strapped(), {"n": range(4)}, lambda net, n: n, executor=pool)


def test_ctrl_c_keeps_finished_rows_and_cancels_the_rest(ctrl_c_works):
    started = []

    def study(net, n):
        started.append(n)
        if n == 2:
            _thread.interrupt_main()
            time.sleep(1.5)
        return n

    with ThreadPoolExecutor(1) as pool, pytest.warns(UserWarning, match="the sweep was interrupted"):
        table = cn.sweep(strapped(), {"n": range(6)}, study, executor=pool)
    assert list(table["value"][:2]) == [0, 1]
    assert table["error"][3:].notna().all()
    assert started == [0, 1, 2]


def test_a_sweep_within_a_case_does_not_wait_for_itself():
    with ThreadPoolExecutor(2) as pool:

        def outer(net, n):
            return cn.sweep(net, {"m": [1, 2]}, lambda net, m: m * n, executor=pool)["value"].sum()

        assert list(cn.sweep(strapped(), {"n": [1, 2]}, outer, executor=pool)["value"]) == [3, 6]
