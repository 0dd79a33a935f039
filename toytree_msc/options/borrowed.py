from toytree_msc.options.toytree_keywords import drop_toytree_keywords as without_borrowed  # noqa  # RENAMED
