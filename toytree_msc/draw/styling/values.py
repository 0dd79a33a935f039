from toytree_msc.draw.styling.branch_values import branch_values as branch_column  # noqa  # RENAMED
from toytree_msc.draw.styling.item_values import ItemValues as Column  # noqa  # RENAMED
from toytree_msc.draw.styling.item_values import SizeRange as Ramp  # noqa  # RENAMED
from toytree_msc.draw.styling.item_values import is_number as is_number  # RENAMED
from toytree_msc.draw.styling.vertex_values import vertex_values as gene_column  # noqa  # RENAMED
