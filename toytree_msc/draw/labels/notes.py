from toytree_msc.draw.labels.tree_labels import TREE_LABEL_FONT as FONT  # noqa  # RENAMED
from toytree_msc.draw.labels.tree_labels import ArrowLabel as Tag  # noqa  # RENAMED
from toytree_msc.draw.labels.tree_labels import BranchBoxes as Boxes  # noqa  # RENAMED
from toytree_msc.draw.labels.tree_labels import PlacedLabel as Note  # noqa  # RENAMED
from toytree_msc.draw.labels.tree_labels import label_at_point as pinned  # noqa  # RENAMED
from toytree_msc.draw.labels.tree_labels import paint_labels as paint  # noqa  # RENAMED
from toytree_msc.draw.labels.tree_labels import paint_leader as paint_leader  # RENAMED
