"""Find the populations that share a theta. BPP's table has one column for all of them.

The setting `thetamodel` says which they are:

    linked-all     all populations
    linked-inner   all ancestors, but for the second parent edge of a hybrid
    linked-msci    the pieces into which introgression cuts a branch
    linked-mscm    the sister and the parent of a species without sequences, if either has migration

Only the control file names the model. Without it, each model is held against the columns and the main output, and a
link counts if all models that fit have it. Equal means are never taken for a link, since they may tie by chance.
Nodes are given by BPP's numbers, counted from 0.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from toytree_msc.errors import comma_list, warn
from toytree_msc.io.programs.bpp.description import CONTROL_FILE, RunDescription
from toytree_msc.io.programs.bpp.network_nodes import NetworkNode

_NONE = "linked-none"
_ALL = "linked-all"
_INNER = "linked-inner"
_MSCI = "linked-msci"
_MSCM = "linked-mscm"
_MODELS = (_NONE, _ALL, _INNER, _MSCI, _MSCM)


@dataclass(frozen=True)
class _Populations:
    """The populations of a run, and what its files say about their thetas."""

    nodes: Sequence[NetworkNode]
    species: Sequence[str]
    migrating: Collection[int]
    """The nodes at either end of a band of migration."""
    with_none: Collection[str] | None
    """The species without sequences, or None if no file has the numbers of sequences."""
    with_two: Collection[str]
    """The species that are known to have two sequences or more."""
    mean_thetas: Sequence[float]
    """Each node's posterior mean, negative if it has no theta; empty if no file has them."""
    most_leaves: int
    """The number of leaves in the largest gene tree that was seen; 0 if none was."""

    def children(self, parent: int) -> list[int]:
        """Return the nodes directly below a node."""
        return [number for number, node in enumerate(self.nodes) if node.parent == parent]

    def sister(self, node: int) -> int:
        """Return the other child of a node's parent, or the node itself if there is none."""
        return next((child for child in self.children(self.nodes[node].parent) if child != node), node)

    def must_have_theta(self, node: int) -> bool:
        """Return whether BPP is known to give a node a theta. A species needs two sequences, or migration."""
        if node >= len(self.species):
            return not self.nodes[node].takes_no_time
        if self.mean_thetas:
            return self.mean_thetas[node] > 0
        return node in self.migrating or self.species[node] in self.with_two

    def may_have_theta(self, node: int) -> bool:
        """Return False for an edge that takes no time, and for a node that the main output lists without a theta."""
        if self.mean_thetas and self.mean_thetas[node] < 0:
            return False
        return not self.nodes[node].takes_no_time


def linked_theta_positions(
    nodes: Sequence[NetworkNode],
    theta_positions: Mapping[int, int],
    descriptions: Sequence[RunDescription],
    *,
    migrating: Collection[int] = (),
    where: str,
) -> dict[int, int]:
    """Return the position of the column for each node that has none of its own, but shares another node's theta.

    `migrating` has the nodes at either end of a band of migration. `where` names the table's header in warnings.
    """
    if not theta_positions:  # The thetas were integrated out.
        return {}
    populations = _describe_populations(nodes, descriptions, migrating)
    # The numbers of sequences are not needed to tell the model if a control file names it.
    links_by_model = _fitting_models(_named_models(descriptions), replace(populations, with_two=()), theta_positions)
    if not links_by_model:  # There is no control file, or it was edited after the run.
        links_by_model = _fitting_models(_MODELS, populations, theta_positions)
    if not links_by_model:
        return {}

    if set(links_by_model) == {_ALL, _INNER} and populations.with_none is None and not populations.mean_thetas:
        warn(
            f"{where}: Only the root has a theta, so all populations are given it, as under thetamodel = {_ALL}. Under "
            f"{_INNER} with one sequence a species, the species have none. Put the run's control file beside this file."
        )
        return links_by_model[_ALL]
    first, *others = links_by_model.values()
    agreed = {node: place for node, place in first.items() if all(links.get(node) == place for links in others)}
    in_doubt = {node for links in links_by_model.values() for node in links} - set(agreed)
    if any(populations.must_have_theta(node) for node in in_doubt):
        warn(
            f"{where}: Some thetas are linked, but the columns fit each of {comma_list(list(links_by_model))}. Sizes "
            "on which those differ are left unknown. Put the run's control file beside this file."
        )
    return agreed


def _named_models(descriptions: Sequence[RunDescription]) -> list[str]:
    """Return the `thetamodel` of each control file."""
    control_files = [description for description in descriptions if description.kind == CONTROL_FILE]
    return [control_file.choice("thetamodel").lower() or _NONE for control_file in control_files]


def _fitting_models(
    models: Sequence[str], populations: _Populations, theta_positions: Mapping[int, int]
) -> dict[str, dict[int, int]]:
    """Return those of the models that the files do not contradict, each with the column of each node that it links."""
    links_by_model = {}
    for model in models:
        links = _links_if_model_fits(model, populations, theta_positions)
        if links is not None:
            links_by_model[model] = links
    return links_by_model


def _describe_populations(
    nodes: Sequence[NetworkNode], descriptions: Sequence[RunDescription], migrating: Collection[int]
) -> _Populations:
    """Gather what the descriptions say about the nodes. Those with other species are of another run, and ignored."""
    parents = {node.parent for node in nodes}
    species = [node.label for number, node in enumerate(nodes) if number not in parents and not node.is_mirror]
    sequence_counts: Mapping[str, int] = {}
    mean_thetas: list[float] = []
    for description in descriptions:
        if set(description.species) != set(species):
            continue
        sequence_counts = sequence_counts or description.sequence_counts
        if not mean_thetas and len(description.node_means) == len(nodes):
            order = [description.species.index(name) for name in species] + list(range(len(species), len(nodes)))
            mean_thetas = [description.node_means[number].theta for number in order]
    return _Populations(
        nodes=nodes,
        species=species,
        migrating=migrating,
        with_none=[name for name, count in sequence_counts.items() if count == 0] if sequence_counts else None,
        with_two=[name for name, count in sequence_counts.items() if count > 1],
        mean_thetas=mean_thetas,
        most_leaves=max((description.leaf_count for description in descriptions), default=0),
    )


def _links_if_model_fits(
    model: str, populations: _Populations, theta_positions: Mapping[int, int]
) -> dict[int, int] | None:
    """Return the position of the column for each node that a model links, or None if the files contradict the model.

    Which node of a group has the column differs between BPP's versions, so any may have it.
    """
    undecided = set()
    if model == _MSCM:
        ghost_links = _links_across_ghosts(populations, theta_positions)
        undecided = {parent for parent, child in ghost_links.items() if child is None}
    links = {}
    for group in _groups(_linked_pairs(model, populations, theta_positions), len(populations.nodes)):
        with_column = [node for node in group if node in theta_positions]
        if len(with_column) > 1:
            return None
        if undecided.intersection(group):
            continue
        if not with_column:
            # A group whose species has one sequence takes that species' lack of a theta.
            species = [node for node in group if node < len(populations.species)]
            if any(populations.must_have_theta(node) for node in species or group):
                return None
            continue
        means = {populations.mean_thetas[node] for node in group if populations.mean_thetas}
        if len({mean for mean in means if mean > 0}) > 1:
            return None
        for node in group:
            if node not in theta_positions and populations.may_have_theta(node):
                links[node] = theta_positions[with_column[0]]

    species_count = len(populations.species)
    has_species_theta = any(node in theta_positions or node in links for node in range(species_count))
    if populations.most_leaves > species_count and not has_species_theta:  # Some species has two sequences.
        return None
    return links


def _groups(pairs: Sequence[tuple[int, int]], node_count: int) -> list[list[int]]:
    """Return the groups into which these pairs join the nodes. A node that is in no pair is a group by itself."""
    group_of = [[node] for node in range(node_count)]
    for node, other in pairs:
        group, joined = group_of[node], group_of[other]
        if group is not joined:
            joined.extend(group)
            for member in group:
                group_of[member] = joined
    return [group for node, group in enumerate(group_of) if group[0] == node]


def _linked_pairs(model: str, populations: _Populations, with_column: Collection[int]) -> list[tuple[int, int]]:
    """Return the pairs of nodes to which a model gives one theta."""
    nodes = populations.nodes
    root = len(populations.species) if len(nodes) > 1 else 0
    if model == _ALL:
        return [(node, root) for node in range(len(nodes))]
    if model == _INNER:
        return [(node, root) for node in range(root, len(nodes)) if not nodes[node].is_mirror]
    if model == _MSCI:
        return _pairs_across_introgression(populations)
    if model == _MSCM:
        links = _links_across_ghosts(populations, with_column)
        return [(parent, child) for parent, child in links.items() if child is not None]
    return []


def _pairs_across_introgression(populations: _Populations) -> list[tuple[int, int]]:
    """Return the pairs of linked-msci, as in BPP's `msci_link_thetas`.

    If a hybrid's parent edge takes no time, the branch that it leaves keeps its theta across that point. The hybrid's
    other edge goes on from the hybrid's child. If both edges take time, nothing is linked.
    """
    nodes = populations.nodes
    pairs = []
    for mirror, mirror_node in enumerate(nodes):
        hybrid = mirror_node.mirrored_hybrid
        if hybrid is None or not (nodes[hybrid].takes_no_time or mirror_node.takes_no_time):
            continue
        children = populations.children(hybrid)  # A mirror node comes last among them.
        if len(children) > 1:  # The introgression is bidirectional.
            pairs.append((hybrid, children[0]))
            continue
        for edge in (hybrid, mirror):
            if nodes[edge].takes_no_time:
                pairs.append((nodes[edge].parent, populations.sister(edge)))
            else:
                pairs.extend((edge, child) for child in children)
    return pairs


def _links_across_ghosts(populations: _Populations, with_column: Collection[int]) -> dict[int, int | None]:
    """Return the child whose theta each linked parent has under linked-mscm, as in BPP's `mscm_link_thetas`.

    If the numbers of sequences are unknown, any species whose parent has no column may be one without sequences. Where
    that holds for both of two sisters, the child is None.
    """
    ghosts = populations.with_none
    sisters_by_parent: dict[int, list[int]] = {}
    for tip, name in enumerate(populations.species):
        parent, sister = populations.nodes[tip].parent, populations.sister(tip)
        may_be_ghost = parent not in with_column if ghosts is None else name in ghosts
        if may_be_ghost and (parent in populations.migrating or sister in populations.migrating):
            sisters_by_parent.setdefault(parent, []).append(sister)
    return {parent: sisters[0] if len(sisters) == 1 else None for parent, sisters in sisters_by_parent.items()}
