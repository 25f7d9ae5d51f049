"""The detail of any plan."""

from __future__ import annotations

from functools import lru_cache

from greenlogistics_app.analysis.chain_detail import chain_detail
from greenlogistics_app.analysis.depot_detail import depot_detail
from greenlogistics_app.analysis.detail import PlanDetail
from greenlogistics_app.network.network import Network
from solver.chain.plan import ChainPlan
from solver.depots.plan import DepotPlan
from solver.result import Plan


@lru_cache(maxsize=4)
def detail_of(network: Network, plan: Plan) -> PlanDetail:
    """`network` is the one that the plan was made for. Several views ask for the same plan, so a few are kept."""
    if isinstance(plan, ChainPlan):
        return chain_detail(network, plan)
    assert isinstance(plan, DepotPlan)
    return depot_detail(network, plan)
