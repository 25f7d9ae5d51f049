"""Random changes to the search's plan. Each leaves the links around it undecided, for `complete` to settle."""

from __future__ import annotations

import numpy as np

from solver.chain.search.records import OFF, Records, Work, below, inlined, lean, uniform
from solver.chain.search.states import free_customer, release, set_ready, set_state, time_allowed

RELEASE, REROUTE, SWAP, CLOSE, MERGE, OPEN, LOOSEN, RETIME, SERVE = range(9)
MOVES = 9


@lean
def _pick_site(w: Work, in_use: bool, optional: bool) -> int:
    """A random site that is in use or is not, or -1. An `optional` one is not forced open."""
    s, chosen, count = w.state[0], -1, 0
    for site in range(s.sites):
        node, link = w.nodes[site], w.links[site]
        matches = node.volume > 0 and link.state != OFF if in_use else node.volume == 0 and link.state == OFF
        if matches and link.options > 0 and not (optional and node.must_open):
            count += 1
            if below(s, count) == 0:
                chosen = site
    s.work += 3 * s.sites
    return chosen


@lean
def _pick_near(w: Work, site: int, in_use: bool) -> int:
    """Another site of the same role, more often a similar one, or -1."""
    s, node = w.state[0], w.nodes[site]
    chance, chosen = 0.4 if uniform(s) < 0.6 else 3 / (3 + node.last_near - node.first_near), -1
    for position in range(node.first_near, node.last_near):
        other = w.near[position]
        if (w.nodes[other].volume > 0) == in_use and (w.links[other].state != OFF) == in_use:
            chosen = other
            if uniform(s) < chance:
                break
    return chosen


@lean
def _release_around(w: Work, site: int, share: float) -> None:
    """Also releases that share of the sites that trade with it."""
    s = w.state[0]
    release(w, site)
    for position in range(s.held if share > 0 else 0):
        link = w.links[w.held[position].link]
        if link.target < s.sites and (link.source == site) != (link.target == site) and uniform(s) < share:
            release(w, link.source + link.target - site)


@lean
def _attract(w: Work, site: int) -> None:
    """Free the single-sourced customers that the site could serve about as cheaply as they are served now."""
    s, node = w.state[0], w.nodes[site]
    margin = 1 + 0.5 * uniform(s)
    for index in range(node.first_out, node.last_out if s.single_source else 0):
        link = w.links[index]
        if link.target < s.sites:
            continue
        serving, allowed = w.nodes[link.target].serving, time_allowed(w, link)
        now = w.arcs[w.links[serving].arc].cost if serving >= 0 else np.inf
        for k in range(link.option, link.option + link.options):
            if w.options[k].time <= allowed and w.options[k].unit <= now * margin:
                free_customer(w, link.target)
                break


@lean
def _open(w: Work, site: int) -> None:
    """With the technology that suits a random high load."""
    s, link = w.state[0], w.links[site]
    volume = w.options[link.option + below(s, link.options)].most * (0.6 + 0.4 * uniform(s))
    chosen, lowest = 0, np.inf
    for k in range(link.options):
        option = w.options[link.option + k]
        if volume <= option.most and option.fixed + option.unit * volume < lowest:
            chosen, lowest = k, option.fixed + option.unit * volume
    set_state(w, site, link.rest if link.rest >> chosen & 1 and link.arcs == 1 else -1 - chosen)
    if s.retimes and uniform(s) < 0.6:
        _retime(w, site)


@lean
def _retime(w: Work, site: int) -> None:
    """Move the split of the lead time at a site to just admit another lane, most often one near the present split."""
    s, node = w.state[0], w.nodes[site]
    inbound, outbound = node.last_in - node.first_in, node.last_out - node.first_out
    if inbound == 0 or outbound == 0:
        return
    chosen, nearest = node.ready, np.inf
    for _ in range(1 + below(s, 12)):
        into = uniform(s) < 0.6
        link = w.links[w.inbound[node.first_in + below(s, inbound)] if into else node.first_out + below(s, outbound)]
        time = w.options[link.option + below(s, link.options)].time
        ready = w.nodes[link.source].ready + time if into else w.nodes[link.target].ready - time
        if 0 < abs(ready - node.ready) < nearest and 0 <= ready <= w.nodes[s.sites].ready:
            chosen, nearest = ready, abs(ready - node.ready)
    set_ready(w, site, chosen)


@inlined
def _pick_customer(w: Work, s: Records) -> int:
    """One whose demand is unmet, if there is any."""
    customers = s.nodes - s.sites
    first = below(s, customers)
    for step in range(customers):
        v = s.sites + (first + step) % customers
        if w.nodes[v].volume < w.nodes[v].demand - s.tiny:
            return v
    return s.sites + first


@inlined
def _pick_inbound(w: Work, s: Records, node: Records, urgent: bool) -> tuple[int, float]:
    """The source and the time of a lane that could arrive in time: a cheap one, or if `urgent` a fast one."""
    site, time, lowest = -1, 0.0, np.inf
    for _ in range(1 + below(s, 8) if node.last_in > node.first_in else 0):
        link = w.links[w.inbound[node.first_in + below(s, node.last_in - node.first_in)]]
        option = w.options[link.option + below(s, link.options)]
        closed = w.links[link.source].state == OFF
        score = option.time if urgent else option.unit * (1 + closed)
        in_time = w.nodes[link.source].earliest + option.time <= node.ready * (1 + 1e-12)
        if score < lowest and in_time and (s.moves_sites or not closed):
            site, time, lowest = link.source, option.time, score
    return site, time


@lean
def _serve(w: Work) -> int:
    """Make a route to a customer usable, from the end back, by opening its sites and moving their times."""
    s = w.state[0]
    customer = _pick_customer(w, s)
    node, last = w.nodes[customer], -1
    urgent = s.retimes != 0 and node.volume < node.demand - s.tiny
    while last < 0 or uniform(s) < 0.7:
        site, time = _pick_inbound(w, s, node, urgent)
        if site < 0:
            break
        was_closed, latest, node = w.links[site].state == OFF, node.ready - time, w.nodes[site]
        if was_closed:
            _open(w, site)
        if s.retimes and node.last_in > node.first_in and (node.ready > latest or uniform(s) < 0.5):
            set_ready(w, site, latest)
        if last < 0:
            last = site
            free_customer(w, customer)
        elif was_closed or node.ready != node.old_ready:
            release(w, site)
    return last


@lean
def _reroute(w: Work) -> int:
    """Shut a lane that is in use, so that the flows must find another way. Returns the lane."""
    s = w.state[0]
    for _ in range(60):
        index = w.held[below(s, s.held)].link
        link = w.links[index]
        if index >= s.sites and (link.state < 0 or (s.single_source and link.target >= s.sites)):
            return index
    return -1


@lean
def make_move(w: Work, move: int) -> bool:
    """Returns whether the move forces a change. One that does not can only lead to a better plan."""
    s = w.state[0]
    first = second = third = shut = -1
    if move == REROUTE:
        shut = _reroute(w) if s.held else -1
        if shut >= 0:
            first = w.links[shut].source
            second = w.links[shut].target if w.links[shut].target < s.sites else -1
    elif move == SERVE:
        first = _serve(w)
    elif move == OPEN:
        first = _pick_site(w, False, False)
        if first >= 0:
            _open(w, first)
    else:
        first = _pick_site(w, True, SWAP <= move <= MERGE)
    if first < 0:
        move = RELEASE
    elif move == RETIME:
        _retime(w, first)
    elif SWAP <= move <= MERGE:
        second = _pick_near(w, first, False) if move != CLOSE else -1
        third = _pick_near(w, first, True) if move == MERGE else -1
        set_state(w, first, OFF)
        if second >= 0:
            _open(w, second)
        if third >= 0 and not w.nodes[third].must_open:
            set_state(w, third, OFF)
    elif move == LOOSEN:
        _loosen(w, first)
    _release_all(w, first, second, third)
    if shut >= 0:
        set_state(w, shut, OFF)
    return move != RELEASE and move != LOOSEN


@lean
def _loosen(w: Work, site: int) -> None:
    """Leave it to the flows to choose among a few similar sites."""
    s = w.state[0]
    for step in range(3 + below(s, 4)):
        other = site if step == 0 else _pick_near(w, site, step % 3 == 2)
        if other >= 0:
            set_state(w, other, w.links[other].every)
            release(w, other)
            _attract(w, other)


@lean
def _release_all(w: Work, first: int, second: int, third: int) -> None:
    s = w.state[0]
    share = 0.0 if uniform(s) < 0.3 else uniform(s)
    for site in (first, second, third):
        if site >= 0:
            _release_around(w, site, share)
            if w.links[site].state != OFF:
                _attract(w, site)
    for _ in range(below(s, 4)):
        other = _pick_near(w, first, True) if first >= 0 and uniform(s) < 0.5 else _pick_site(w, True, False)
        if other >= 0:
            release(w, other)
    everyone = uniform(s) < 0.2
    for v in range(s.sites, s.nodes if s.single_source else 0):
        if everyone or w.nodes[v].volume < w.nodes[v].demand - s.tiny:
            free_customer(w, v)
