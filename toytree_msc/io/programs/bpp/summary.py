"""Make a species tree from BPP's main output alone, for when the samples are not at hand.

At its end, that file lists the posterior mean of each tau (a node's height), theta (a population's size) and parameter
of gene flow. Those are used like one row of the table of samples.
"""

from __future__ import annotations

from toytree_msc.errors import MSCError
from toytree_msc.io.formats.newick import parse_newick
from toytree_msc.io.programs.bpp.description import CONTROL_FILE, RunDescription
from toytree_msc.io.programs.bpp.migration import find_band_columns, with_bands
from toytree_msc.io.programs.bpp.network import PHI_COLUMN, BppNetwork
from toytree_msc.io.programs.bpp.run import find_descriptions
from toytree_msc.io.programs.bpp.species_tree import nodes_in_bpp_order, tree_from_joined_labels, with_taus_and_thetas
from toytree_msc.model.trees.tree import Tree


def summary_tree(output: RunDescription) -> Tree:
    """Return the species tree that a main output reports.

    That is the best tree, if the run estimated the topology. Otherwise it is the fixed tree or network with the
    posterior means, or the tree as it was given if the means are missing.
    """
    if output.best_newick:
        return parse_newick(output.best_newick, output.path, translate={})
    if output.estimates_tree:
        raise MSCError(
            f"{output.path} is from a run that estimates the species tree, but holds only the tree that it started "
            "from. Pass the run's mcmc.txt."
        )
    if output.is_network:
        return _network_with_means(output)
    tree = output.species_tree()
    if tree is None:
        inner_labels = [node.label for node in output.node_means[len(output.species) :]]
        tree = tree_from_joined_labels(inner_labels, output.species)
    if tree is None:
        raise MSCError(f"{output.path} is BPP's main output, but holds no species tree. Pass the run's mcmc.txt.")
    if len(output.node_means) != len(tree) or set(output.species) != set(tree.tip_names):
        return tree
    return _tree_with_means(tree, output)


def _tree_with_means(tree: Tree, output: RunDescription) -> Tree:
    """Return the run's species tree with the mean taus and thetas, and with bands at the mean rates of migration."""
    nodes = nodes_in_bpp_order(tree, output.species)
    means_by_node = dict(zip(nodes, output.node_means, strict=True))
    taus = {node: means.tau for node, means in means_by_node.items()}
    thetas = {node: means.theta for node, means in means_by_node.items() if means.theta > 0}
    node_by_number = dict(enumerate(nodes, 1))
    bands = find_band_columns(tree, list(output.gene_flow_means), node_by_number, output.path)
    cells = [str(mean) for mean in output.gene_flow_means.values()]
    dated_tree = with_taus_and_thetas(tree, taus, thetas, output.path)
    return with_bands(dated_tree, taus, bands, cells).as_summary()


def _network_with_means(output: RunDescription) -> Tree:
    """Return the run's network with the mean taus, thetas and phis, as a species tree with pulses."""
    if not output.node_means:
        raise MSCError(f"{output.path} holds a species network, but not yet its times. Pass the run's mcmc.txt.")
    row = {name: mean for name, mean in output.gene_flow_means.items() if PHI_COLUMN.fullmatch(name)}
    for number, means in enumerate(output.node_means, 1):
        row[f"tau:{number}"] = means.tau
        row[f"theta:{number}"] = means.theta
    # Only the control file shows heredity scalars that are fixed.
    others = find_descriptions(output.path, companions=(), encoding=None)
    control_files = [other for other in others if other.kind == CONTROL_FILE]
    network = BppNetwork(list(row), output.path, [output, *control_files])
    return network.parse_row([str(mean) for mean in row.values()], output.path).as_summary()
