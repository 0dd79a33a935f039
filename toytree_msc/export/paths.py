from toytree_msc.export.pdf_workarounds import fill_as_polygons as fill_as_polygons  # RENAMED
