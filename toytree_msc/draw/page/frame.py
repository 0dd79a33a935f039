from toytree_msc.draw.page.coordinates import Box as Box  # RENAMED
from toytree_msc.draw.page.coordinates import PanelTransform as Frame  # noqa  # RENAMED
